"""The input data of the wind FMU, from the sections of a scenario."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...models.catenary.dynamics.reach import Coverage
from ...models.numerics.arrays import Floats
from ...models.wind.field import GUST_COLUMNS, Relay, Weather
from ...models.wind.loads import Coefficients, Exposure
from ...models.wind.turbulence import Turbulence
from ..scenario.origin import Problem
from ..scenario.schema.pantograph import Outline
from ..scenario.schema.rail_vehicle import CarAerodynamics, RailVehicle
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.wind import ForeignWind, Wind
from .catenary.alignment import travelled_alignment
from .records import wind_record
from .vehicle.fmu_data import place_copies

_MOST_TURBULENT_STATIONS = 5000


def air_of(scenario: RailwayScenario) -> Wind | ForeignWind | None:
    """The scenario's wind; or still air, if a pantograph has a data sheet's coefficient."""
    models = (pantograph.model for pantograph in scenario.pantographs.values())
    given = (model.aerodynamics for model in models if isinstance(model, Outline))
    if scenario.wind is None and any(air and air.coefficient is not None for air in given):
        return Wind(speed=0.0, stations_per_span=0)
    return scenario.wind


def wind_data(
    scenario: RailwayScenario, spec: Wind, stations: int, duration: float, line: Coverage | None
) -> Exposure:
    """`line` is that of a route, whose wire runs have stations of their own."""
    places: Floats = np.linspace(0.0, scenario.line_length, stations)
    relay = None
    if line and line.is_moving:
        places, relay, stations = line.stations, Relay(line.ports, line.leaving), line.ports
    if spec.turbulence and stations > _MOST_TURBULENT_STATIONS:
        cause = (
            f"gives {stations} stations; with turbulence the limit is {_MOST_TURBULENT_STATIONS}"
        )
        raise Problem("wind.stations_per_span", cause)
    pantographs, cars = list(scenario.pantographs.values()), exposed_cars(scenario)
    carriers = [n for n, pantograph in enumerate(pantographs) for _ in pantograph.model.part_areas]
    track = travelled_alignment(scenario)
    kinds = "side", "lift", "roll", "pitch", "yaw"
    weather = _weather(scenario, spec, scenario.start_time + duration)
    return Exposure(
        replace(weather, track=track.splines() if track else None, start_time=scenario.start_time),
        np.array([-pantograph.offset for pantograph in pantographs]),
        np.array(carriers, dtype=int),
        _tabulated([areas for p in pantographs for areas in p.model.part_areas], 2),
        places,
        wire_coefficients(scenario, spec),
        np.array([(centre, length) for centre, length, _ in cars]).reshape(-1, 2),
        _tabulated(
            [[_by_yaw(kind, getattr(air, kind)) for kind in kinds] for *_, air in cars],
            len(kinds),
            [[air.area] * 2 + [air.area * air.height] * 3 for *_, air in cars],
        ),
        relay,
    )


def _by_yaw(kind: str, given: Any) -> Any:
    if isinstance(given, dict) or kind in ("lift", "pitch"):
        return given
    return {"table": [(angle, given * math.sin(angle)) for angle in np.linspace(0, math.pi, 61)]}


def exposed_cars(scenario: RailwayScenario) -> list[tuple[float, float, CarAerodynamics]]:
    """The centre, ahead of the train's position, and the length of each car with aerodynamics."""
    if not isinstance(spec := scenario.vehicle, RailVehicle):
        return []
    places = place_copies(spec, [p.offset for p in scenario.pantographs.values()])[0]
    return [
        (place + car.centre[0], car.length, car.aerodynamics)
        for place in places
        for car in spec.cars.values()
        if car.aerodynamics
    ]


def wire_coefficients(scenario: RailwayScenario, spec: Wind) -> Coefficients:
    wires = scenario.catenary.wires
    given = spec.wires.drag_coefficient, spec.wires.lift_coefficient
    return _tabulated([given] * len(wires), 2, [[wire.width] * 2 for wire in wires])


def _tabulated(
    items: Sequence[Sequence[Any]], kinds: int, sizes: list[list[float]] | None = None
) -> Coefficients:
    """Each value is as `laws.by_angle` gives it. All go onto the angles that any table has."""
    tables = [x["table"] if isinstance(x, dict) else [[0.0, x]] for item in items for x in item]
    angles = np.unique([0.0, *(angle for table in tables for angle, _ in table)])
    values = np.array([np.interp(angles, *np.transpose(table)) for table in tables])
    values = values.reshape(len(items), kinds, len(angles)).transpose(0, 2, 1)
    scale = np.reshape(sizes, (-1, 1, kinds)) if sizes else 1.0
    return Coefficients(angles, np.ascontiguousarray(values * scale))


def _weather(scenario: RailwayScenario, spec: Wind, duration: float) -> Weather:
    middles = (None if g.position is None else scenario.position_of(g.position) for g in spec.gusts)
    rows = [
        (g.time, g.duration, x, g.length, g.speed) for g, x in zip(spec.gusts, middles, strict=True)
    ]
    gusts = np.array([[value or 0.0 for value in row] for row in rows]).reshape(-1, GUST_COLUMNS)
    record = wind_record(spec.file, spec.yaw) if spec.file else None
    if record is not None and not record[0, 0] <= 0.0 < duration <= record[0, -1] + 1e-9:
        raise Problem(
            "wind.file",
            f"is too short: it runs from {record[0, 0]:g} s to {record[0, -1]:g} s, "
            f"and the run from 0 s to {duration:g} s",
        )
    if (eddies := spec.turbulence) is None:
        return Weather(gusts, None, record)
    speed, yaw = spec.speed or 0.0, spec.yaw
    if record is not None:
        x, y = record[1:3].mean(axis=1)
        speed, yaw = max(float(np.hypot(*record[1:3]).mean()), 0.5), math.atan2(-y, -x)
    sizes = tuple(eddies.intensity), tuple(eddies.length_scale)
    reach = eddies.decay, eddies.highest_frequency
    return Weather(
        gusts, Turbulence(eddies.spectrum, *sizes, *reach, eddies.seed, speed, yaw), record
    )
