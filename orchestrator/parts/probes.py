"""The signals that a railway run records."""

from collections.abc import Iterator
from dataclasses import replace

from ..master.system import Port, Probe
from ..scenario.schema.rail_vehicle import RailVehicle
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.wind import Wind
from .catenary.fmu_data import is_spatial
from .part import Part
from .roles import Cast

Signal = tuple[str, str, Port | None]


def railway_probes(scenario: RailwayScenario, cast: Cast) -> Iterator[Probe]:
    owned = {
        part.name: _pantograph(scenario, cast, part, number)
        for number, part in enumerate(cast.pantographs, start=1)
    }
    owned["catenary"] = _catenary(scenario, cast.catenary)
    owned["vehicle"] = _running_gear(cast.vehicle)
    for owner, signals in owned.items():
        yield from (Probe(f"{owner}.{name}", unit, port) for name, unit, port in signals if port)


def _pantograph(scenario: RailwayScenario, cast: Cast, part: Part, number: int) -> Iterator[Signal]:
    distance, strips = cast.travel.ports["distance"], scenario.strip_numbers(part.name)

    def on_line(name: str, strip: int) -> Port | None:
        return cast.catenary.port(f"{name}[{strip}]", "output")

    behind = scenario.pantographs[part.name].offset
    yield "position", "m", replace(distance, offset=distance.offset - behind)
    yield from (("contact_force", "N", on_line("contact_force", strip)) for strip in strips)
    yield "head_z", "m", part.port("head_z", "output") or part.port("strip_z[1]", "output")
    always_zero = replace(distance, scale=0.0, offset=0.0)
    yield "base_z", "m", cast.vehicle.port(f"roof_z[{number}]", "output") or always_zero
    yield "wire_y", "m", on_line("contact_y", strips[0])
    yield "wire_z", "m", on_line("contact_z", strips[0])
    yield "base_force", "N", part.port("base_fz", "output")
    if isinstance(scenario.vehicle, RailVehicle):
        yield "base_y", "m", cast.vehicle.port(f"roof_y[{number}]", "output")
        yield "base_roll", "rad", cast.vehicle.port(f"roof_roll[{number}]", "output")
    if cast.wind and isinstance(air := scenario.wind, Wind) and not air.is_steady:
        for axis in "xyz":
            yield f"wind_v{axis}", "m/s", cast.wind.port(f"wind_v{axis}[{number}]", "output")
    for own, strip in enumerate(strips if strips[1:] else (), start=1):
        yield f"strip_force[{own}]", "N", on_line("contact_force", strip)
    if is_spatial(scenario, part.name):
        yield "head_roll", "rad", part.port("strip_roll[1]", "output")
        for name in "contact_fx", "contact_fy":
            yield from ((name, "N", on_line(name, strip)) for strip in strips)


def _running_gear(vehicle: Part) -> Iterator[Signal]:
    for name, variable in vehicle.variables.items() if vehicle.built_from else ():
        if name.startswith(("wheel_", "floor_", "bridge_")) and variable.unit:
            yield name, variable.unit.name, vehicle.port(name, "output")


def _catenary(scenario: RailwayScenario, line: Part) -> Iterator[Signal]:
    first, last = scenario.analysis_spans
    units = {f"uplift[{arm}]": "m" for arm in range(first - 1, last + 1)}
    for name, unit in (
        units | {"slack_droppers": "1", "slack_events": "1", "last_slack_x": "m"}
    ).items():
        yield name, unit, line.port(name, "output")
