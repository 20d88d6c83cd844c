"""Connects vehicle, wind, catenary and pantographs. A port that a part lacks is left out."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...fmus.motions import AXES, motion_names
from ...fmus.wind import CAR_LOADS, CAR_MOTIONS
from ...models.catenary.contact.track_frame import wire_heights
from ...models.pantograph.kinds import Pantograph
from ..master.system import Bond, Connection, Port
from ..scenario.schema.multibody import Multibody
from ..scenario.schema.pantograph import Lumped
from ..scenario.schema.scenario import RailwayScenario
from .catenary.fmu_data import is_spatial
from .part import Part
from .probes import railway_probes
from .roles import Roles
from .wear import wear_probes
from .wind import exposed_cars
from .wiring import Wiring

# Sizes against which coupling errors count, in SI.
_FORCE = 100.0
_IMPACT_FORCE = 1000.0
_ROOF_MOTION = 0.01
_AIR_SPEED = 10.0
_WIRE_LOAD = 10.0
_CAR_LOAD = 50e3
_DISTANCE = 1.0
_STAGGER = 0.2
_MASS = 10.0
# The search for the start begins with each strip pressed into the wire, on at least this stiffness.
_PRESSING = 50e3


def wire_railway(scenario: RailwayScenario, roles: Roles) -> Wiring:
    wirer = _Wirer(scenario, roles)
    for part in roles.parts:
        if part is not roles.travel:
            wirer.travel(part)
    for number, pantograph in enumerate(roles.pantographs, start=1):
        for strip, on_line in enumerate(scenario.strip_numbers(pantograph.name), start=1):
            wirer.strip(pantograph, strip, on_line)
        wirer.base(pantograph, number)
    if roles.wind:
        wirer.wind(roles.wind)
    wirer.wiring.probes += railway_probes(scenario, roles)
    wirer.wiring.probes += wear_probes(scenario, roles)
    return wirer.wiring


def with_idle_ports(part: Part, wiring: Wiring) -> Part:
    """An input mapped to a port with nothing behind it, such as a rigid roof, stays at 0."""
    if part.built_from:
        return part
    driven = {
        port.variable
        for link in wiring.connections
        for port in (link.target, *link.target_rates)
        if port.component == part.name
    }
    idle = {
        port.variable: part.variables[port.variable].from_signal(-port.offset / port.scale)
        for name, port in part.ports.items()
        if part.port(name, "input") and port.variable not in driven
    }
    return replace(part, component=replace(part.component, starts=idle | part.component.starts))


def moves_in_space(scenario: RailwayScenario, pantograph: str) -> bool:
    """All but a vertical chain with a vertical contact, which needs no such connections."""
    model = scenario.pantographs[pantograph].model
    vertical = isinstance(model, Lumped) and not model.is_spatial
    return not vertical or is_spatial(scenario, pantograph)


class _Wirer:
    """Gathers the connections between the roles."""

    def __init__(self, scenario: RailwayScenario, roles: Roles) -> None:
        self._scenario, self._roles = scenario, roles
        self.wiring = Wiring()

    def travel(self, part: Part) -> None:
        travel = self._roles.travel
        if not self._connect(travel, "distance", part, "distance", _DISTANCE, minimum_order=1):
            self._connect(travel, "speed", part, "speed", _AIR_SPEED)

    def strip(self, pantograph: Part, strip: int, on_line: int) -> None:
        scenario, line = self._scenario, self._roles.catenary
        spec = scenario.pantographs[pantograph.name]

        def gives(name: str, nominal: float, **options: Any) -> Port | None:
            return self._connect(
                pantograph, f"{name}[{strip}]", line, f"{name}[{on_line}]", nominal, **options
            )

        def takes(name: str, nominal: float) -> Port | None:
            return self._connect(
                line, f"{name}[{on_line}]", pantograph, f"{name}[{strip}]", nominal
            )

        ahead = spec.model.strip_positions[strip - 1] - spec.offset
        self._connect(
            self._roles.travel, "distance", line, f"strip_x[{on_line}]", _DISTANCE, 1, shift=ahead
        )
        # An error in the strip's height matters by the force that it makes.
        overlap = _FORCE / scenario.contact.stiffness
        guess = self._wire_height(scenario.start_position + ahead)
        if guess is not None:
            guess += (
                _FORCE
                / max(scenario.contact.stiffness, _PRESSING)
                / len(spec.model.strip_positions)
            )
        size = _FORCE if scenario.contact.law == "penalty" else _IMPACT_FORCE
        motion, force = gives("strip_z", overlap, guess=guess), takes("contact_force", size)
        self._bond(f"{pantograph.name} at the wire", force, motion, velocity=False, scale=-1.0)
        own = pantograph.built_from
        chain = own.data.lumped if own and isinstance(own.data, Pantograph) else None
        if chain is None or chain.floats:
            height, rest = f"strip_z[{strip}]", f"rest_z[{strip}]"
            self._connect(
                pantograph, height, pantograph, rest, _ROOF_MOTION, start_only=True, guess=guess
            )
        if scenario.contact.law != "penalty":
            # A mass of 0 switches the yielding off, so the search must not begin there.
            gives("strip_mass", _MASS, start_only=True, guess=_MASS)
            gives("strip_force", size, maximum_order=0)
        if moves_in_space(self._scenario, pantograph.name):
            gives("strip_roll", overlap / _STAGGER)
            gives("strip_y", _STAGGER, minimum_order=1)
            gives("strip_dx", _DISTANCE)
            takes("contact_y", _STAGGER)
            takes("contact_fx", size)
            takes("contact_fy", _FORCE)

    def base(self, pantograph: Part, number: int) -> None:
        car, name = self._roles.vehicle, pantograph.name
        model, in_space = (
            self._scenario.pantographs[name].model,
            moves_in_space(self._scenario, pantograph.name),
        )
        # A damper needs the roof's velocity and a mechanism its acceleration, whatever the order.
        order, follows = 2 if isinstance(model, Multibody) else 1, False
        for axis, load in zip(AXES, ("fx", "fy", "fz", "mx", "my", "mz"), strict=True):
            motion = None
            if in_space or axis == "z":
                for roof, base in zip(
                    motion_names("roof", axis), motion_names("base", axis), strict=True
                ):
                    if driven := self._connect(
                        car, f"{roof}[{number}]", pantograph, base, _ROOF_MOTION, order
                    ):
                        motion, follows = driven if base == f"base_{axis}" else None, True
                        break
            if in_space or axis in "xz":
                reaction = self._connect(
                    pantograph, f"base_{load}", car, f"roof_{load}[{number}]", _FORCE
                )
                self._bond(f"{name} at the roof", reaction, motion, velocity=False, scale=1.0)
        if self._scenario.vehicle and not follows:
            self.wiring.warnings.append(
                f"{name} has no port such as base_z, so the vehicle does not move it"
            )

    def wind(self, wind: Part) -> None:
        scenario, roles, row = self._scenario, self._roles, 0
        for pantograph in roles.pantographs:
            for part in range(1, len(scenario.pantographs[pantograph.name].model.part_areas) + 1):
                row += 1
                for axis in "xyz":
                    load, speed, motion = f"part_f{axis}", f"part_v{axis}", None
                    force = self._connect(
                        wind, f"{load}[{row}]", pantograph, f"{load}[{part}]", _FORCE
                    )
                    if axis == "z" or moves_in_space(self._scenario, pantograph.name):
                        motion = self._connect(
                            pantograph, f"{speed}[{part}]", wind, f"{speed}[{row}]", _AIR_SPEED
                        )
                    self._bond(
                        f"{pantograph.name} in the wind", force, motion, velocity=True, scale=1.0
                    )
        for car in range(1, len(exposed_cars(scenario)) + 1):
            ends = {
                name: self._connect(source, f"{name}[{car}]", target, f"{name}[{car}]", size)
                for source, target, size, names in (
                    (wind, roles.vehicle, _CAR_LOAD, CAR_LOADS),
                    (roles.vehicle, wind, _AIR_SPEED, CAR_MOTIONS),
                )
                for name in names
            }
            self._bond("cars in the wind", ends["car_fy"], ends["car_vy"], velocity=True, scale=1.0)
        count, line_length = roles.stations_per_wire, scenario.line_length
        for station in range(len(scenario.catenary.wires) * roles.ports_per_wire):
            at_end = roles.ports_per_wire == count and station % count in (0, count - 1)
            length = line_length / (count - 1) / (2 if at_end else 1)
            for axis in "yz":
                load, speed = f"wire_f{axis}[{station + 1}]", f"wire_v{axis}[{station + 1}]"
                force = self._connect(wind, load, roles.catenary, load, _WIRE_LOAD)
                motion = self._connect(roles.catenary, speed, wind, speed, _AIR_SPEED)
                self._bond("wires in the wind", force, motion, velocity=True, scale=length)

    def _wire_height(self, x: float) -> float | None:
        line = self._roles.line
        if line is None:
            return None
        return float(wire_heights(line, np.array([x]))[0])

    def _connect(
        self,
        source: Part,
        output: str,
        target: Part,
        input_: str,
        nominal: float,
        minimum_order: int = 0,
        maximum_order: int = 2,
        start_only: bool = False,
        shift: float = 0.0,
        guess: float | None = None,
    ) -> Port | None:
        """Returns the target's port, if both ends exist."""
        given, taken = source.port(output, "output"), target.port(input_, "input")
        if given is None or taken is None:
            return None
        rates = target.rates(input_, "input")
        # Whatever rates a foreign FMU takes may be part of its physics.
        minimum_order = minimum_order if target.built_from else max(minimum_order, len(rates))
        self.wiring.connections.append(
            Connection(
                replace(given, offset=given.offset + shift),
                taken,
                source.rates(output, "output"),
                rates,
                nominal,
                minimum_order,
                maximum_order,
                start_only,
                guess,
                # Motions and forces are smooth, whatever another exporter declares.
                continuous=not source.built_from,
            )
        )
        return taken

    def _bond(
        self, name: str, force: Port | None, motion: Port | None, velocity: bool, scale: float
    ) -> None:
        if force and motion:
            self.wiring.bonds.append(Bond(name, force, motion, velocity, scale))
