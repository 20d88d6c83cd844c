"""The signals that a railway run records, and the records through which they are read."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from ..master.observers import Signals, numbered
from ..master.system import Floats, Port, Probe, Signal
from ..scenario.schema.rail_vehicle import RailVehicle
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.wind import Wind
from .catenary.fmu_data import is_spatial
from .part import Part
from .roles import Roles

SLACK_EVENTS, LAST_SLACK_X = Signal("catenary", "slack_events"), Signal("catenary", "last_slack_x")


@dataclass(frozen=True)
class PantographSignals:
    """What was recorded at one pantograph. A signal that its FMUs do not give is None."""

    time: Floats
    position: Floats
    contact_force: Floats
    head_z: Floats
    base_z: Floats
    base_y: Floats | None = None
    wire_y: Floats | None = None
    wire_z: Floats | None = None
    wind_vx: Floats | None = None
    wind_vy: Floats | None = None
    wind_vz: Floats | None = None

    @classmethod
    def of(cls, signals: Signals, name: str) -> Self:
        return cls(**_owned(cls, signals, name) | {"time": signals.time})


@dataclass(frozen=True)
class SlackSignals:
    """What was recorded of slack droppers: how many are now, how many went, and where the last."""

    slack_droppers: Floats | None
    slack_events: Floats | None
    last_slack_x: Floats | None

    @classmethod
    def of(cls, signals: Signals) -> Self:
        return cls(**_owned(cls, signals, "catenary"))


@dataclass(frozen=True)
class RunningGearSignals:
    """What was recorded of a multibody vehicle, with a row for each wheel or watched point."""

    time: Floats
    wheel_x: Floats
    wheel_y: Floats
    wheel_q: Floats
    wheel_q_min: Floats
    wheel_q_max: Floats
    wheel_yq: Floats
    wheel_shift: Floats
    floor_ax: Floats
    floor_ay: Floats
    floor_az: Floats
    bridge_z: Floats
    bridge_az: Floats

    @classmethod
    def quantities(cls) -> list[str]:
        return [own.name for own in fields(cls) if own.name != "time"]

    @classmethod
    def of(cls, signals: Signals) -> Self:
        rows = (numbered(signals.columns, "vehicle", name).values() for name in cls.quantities())
        return cls(signals.time, *(np.array(list(own)) for own in rows))


def _owned(record: Any, signals: Signals, owner: str) -> dict[str, Any]:
    return {own.name: signals.columns.get(Signal(owner, own.name)) for own in fields(record)}


def railway_probes(scenario: RailwayScenario, roles: Roles) -> Iterator[Probe]:
    """Stored checkpoints hold the signals in this order."""
    for number, part in enumerate(roles.pantographs, start=1):
        yield from _pantograph(scenario, roles, part, number)
    yield from _catenary(scenario, roles.catenary)
    if roles.vehicle.built_from:
        order = list(roles.vehicle.variables)
        yield from sorted(_running_gear(roles.vehicle), key=lambda x: order.index(x.port.variable))


def _probes(signal: Signal, unit: str, *ports: Port | None) -> list[Probe]:
    """The signal is the sum of those ports that exist."""
    return [Probe(signal, unit, port) for port in ports if port]


def _pantograph(scenario: RailwayScenario, roles: Roles, part: Part, number: int) -> list[Probe]:
    distance, strips = roles.travel.ports["distance"], scenario.strip_numbers(part.name)
    found: list[Probe] = []

    def record(quantity: str, unit: str, *ports: Port | None, strip: int | None = None) -> None:
        found.extend(_probes(Signal(part.name, quantity, strip), unit, *ports))

    def on_line(name: str) -> list[Port | None]:
        return [roles.catenary.port(f"{name}[{strip}]", "output") for strip in strips]

    def on_roof(name: str) -> Port | None:
        return roles.vehicle.port(f"{name}[{number}]", "output")

    behind = scenario.pantographs[part.name].offset
    record("position", "m", replace(distance, offset=distance.offset - behind))
    record("contact_force", "N", *on_line("contact_force"))
    record("head_z", "m", part.port("head_z", "output") or part.port("strip_z[1]", "output"))
    always_zero = replace(distance, scale=0.0, offset=0.0)
    record("base_z", "m", on_roof("roof_z") or always_zero)
    record("wire_y", "m", on_line("contact_y")[0])
    record("wire_z", "m", on_line("contact_z")[0])
    record("base_force", "N", part.port("base_fz", "output"))
    if isinstance(scenario.vehicle, RailVehicle):
        record("base_y", "m", on_roof("roof_y"))
        record("base_roll", "rad", on_roof("roof_roll"))
    if roles.wind and isinstance(air := scenario.wind, Wind) and not air.is_steady:
        for name in "wind_vx", "wind_vy", "wind_vz":
            record(name, "m/s", roles.wind.port(f"{name}[{number}]", "output"))
    for strip, port in enumerate(on_line("contact_force") if strips[1:] else (), start=1):
        record("strip_force", "N", port, strip=strip)
    if is_spatial(scenario, part.name):
        record("head_roll", "rad", part.port("strip_roll[1]", "output"))
        for name in "contact_fx", "contact_fy":
            record(name, "N", *on_line(name))
    return found


def _running_gear(vehicle: Part) -> Iterator[Probe]:
    for quantity in RunningGearSignals.quantities():
        number = 1
        while port := vehicle.port(f"{quantity}[{number}]", "output"):
            unit = vehicle.variables[port.variable].unit
            yield Probe(Signal("vehicle", quantity, number), unit.name if unit else "1", port)
            number += 1


def _catenary(scenario: RailwayScenario, line: Part) -> Iterator[Probe]:
    first, last = scenario.analysis_spans
    for mast in range(first - 1, last + 1):
        port = line.port(f"uplift[{mast}]", "output")
        yield from _probes(Signal("catenary", "uplift", mast), "m", port)
    for name, unit in {"slack_droppers": "1", "slack_events": "1", "last_slack_x": "m"}.items():
        yield from _probes(Signal("catenary", name), unit, line.port(name, "output"))
