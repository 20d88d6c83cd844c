"""Warnings about pantograph data that do not act as their author would expect."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...models.errors import ModelError
from ...models.pantograph.kinds import Pantograph
from ...models.pantograph.stops import has_stops, pressing
from ..scenario.origin import Key, Origin
from ..scenario.schema.multibody import Multibody
from ..scenario.schema.pantograph import Outline
from ..scenario.schema.rail_vehicle import RailVehicle
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.wind import Wind
from ..scenario.shipped import PRESET_KINDS
from .part import Part
from .roles import Roles
from .wind import air_of

_STILL_AIR = "add `wind: {speed: 0}` for still air"
# In N s²/m². Data sheets lie between these, and 13 times lower if N/(km/h)² is left unsaid.
_LEAST_COEFFICIENT, _MOST_COEFFICIENT = 0.0025, 0.1
_PRESET_FOLDERS = tuple(f"presets/{kind}/" for kind in PRESET_KINDS)


def advise_on_pantographs(scenario: RailwayScenario, roles: Roles, origin: Origin) -> Iterator[str]:
    for part in roles.pantographs:
        yield from _idle_aerodynamics(scenario, roles, part, origin)
        yield from _coefficient(part.name, scenario.pantographs[part.name].model)
        yield from resting_stops(scenario, part, scenario.target_force(part.name))
    if roles.wind is None and isinstance(scenario.vehicle, RailVehicle):
        for name, car in scenario.vehicle.cars.items():
            if car.aerodynamics and _is_users(origin, ("vehicle", "cars", name, "aerodynamics")):
                yield f"the `aerodynamics` of the car {name} have no effect without `wind`"


def resting_stops(
    scenario: RailwayScenario, part: Part, force: float | None, height: float = 0.0
) -> Iterator[str]:
    """At that mean force, or else at the one that the uplift and the air give."""
    data = part.built_from.data if part.built_from else None
    if not isinstance(data, Pantograph) or not has_stops(data):
        return
    uplift, air = scenario.pantographs[part.name].uplift_force, air_of(scenario)
    areas = [
        [_head_on(x) for x in pair] for pair in scenario.pantographs[part.name].model.part_areas
    ]
    pressure = air.density * scenario.speed**2 / 2 if isinstance(air, Wind) else 0.0
    loads = pressure * np.reshape(areas, (-1, 2)) @ [[-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]
    try:
        state = pressing(data, uplift or force or 0.0, loads, height, force)
    except ModelError:
        return  # the run says why it has no rest
    for stop, limit in state.limits.items():
        key, at = f"elements.{stop}.stops", f"{limit:g}"
        if isinstance(stop, int):
            key, at = f"stops[{stop}]", f"{1e3 * limit:g} mm"
        yield (
            f"{part.name} rests on `{key}`: at a mean force of {state.force:.0f} N the stop at "
            f"{at} is engaged, so that its spring does not work. Stops count from the unloaded "
            "spring, not from the working position"
        )


def _idle_aerodynamics(
    scenario: RailwayScenario, roles: Roles, part: Part, origin: Origin
) -> Iterator[str]:
    model, name = scenario.pantographs[part.name].model, part.name
    if not model.part_areas:
        if scenario.wind:
            yield f"{name} has no `aerodynamics`, so the wind does not act on it"
        return
    if not any(area for pair in model.part_areas for area in pair):
        return
    idle = f"the `aerodynamics` of {name} have no effect"
    data = part.built_from.data if part.built_from else None
    if roles.wind is None:
        keys: list[Key] = [("aerodynamics", key) for key in ("lift_areas", "drag_areas")]
        if isinstance(model, Multibody):
            keys = [
                ("bodies", n, "aerodynamics") for n, b in model.bodies.items() if b.aerodynamics
            ]
        if any(_is_users(origin, (*part.key, *key)) for key in keys):
            yield f"{idle} without `wind`, so its lift is missing from the force: {_STILL_AIR}"
    elif not _has_loads(roles.wind, "output"):
        yield f"{idle}, since the wind's FMU has no port such as part_fz[1]"
    elif not _has_loads(part, "input"):
        yield f"{idle}, since its FMU has no port such as part_fz[1]"
    elif isinstance(data, Pantograph) and data.scripted and "part_fz" not in data.scripted.source:
        yield f"{idle}, since its class never reads `inputs.part_fz`"


def _coefficient(name: str, model: Outline | Multibody) -> Iterator[str]:
    air = model.aerodynamics if isinstance(model, Outline) else None
    size = sum(map(abs, air.coefficients)) if air else 0.0
    if size and not _LEAST_COEFFICIENT < size < _MOST_COEFFICIENT:
        yield (
            f"the aerodynamic `coefficient` of {name} gives {size * (300 / 3.6) ** 2:.3g} N at "
            "300 km/h, where 20 N to 200 N are usual. A bare number is in N s²/m²: write its "
            "unit, as in `0.00097 N/(km/h)^2`"
        )


def _has_loads(part: Part, causality: str) -> bool:
    return any(name.startswith("part_f") and part.port(name, causality) for name in part.ports)


def _is_users(origin: Origin, key: Key) -> bool:
    """A preset brings data for any use, and the user's own were written for this one."""
    places = [place for inner, place in origin.places.items() if inner[: len(key)] == key]
    return not all(place.startswith(_PRESET_FOLDERS) for place in [origin.place(key), *places])


def _head_on(area: Any) -> float:
    return float(np.interp(0.0, *np.transpose(area["table"])) if isinstance(area, dict) else area)
