"""The catenary FMU. It holds the contact law, solved against the strips' predicted positions."""

import math

import numpy as np

from ..models.arrays import Floats
from ..models.catenary.dynamics import Catenary, CatenaryDynamics
from ..models.errors import ModelError
from .ports import Group, Port, fixed, gives, takes
from .slave import ModelSlave

# Fifty times what any standard allows: no real contact does this, but unstable coupling does.
_DIVERGED_FORCE = 20e3

_ALL_INPUTS = ("distance", "speed", "strip_z", "strip_vz", "strip_az", "wire_fy", "wire_fz")


class CatenarySlave(ModelSlave[Catenary]):
    model_name = "catenary"
    data_kind = Catenary

    @staticmethod
    def layout(data: Catenary) -> dict[str, int]:
        return {
            "strips": data.strips,
            "steady_arms": len(data.line.steady_arm_nodes),
            "stations": data.wind_stations * len(data.line.wires),
        }

    @staticmethod
    def declare(layout: dict[str, int]) -> dict[str, Group]:
        strips, stations = layout["strips"], layout["stations"]
        travel = (
            takes("distance", "m", "Position of the train along the line"),
            takes("speed", "m/s", "Speed of the train"),
        )
        motion = (
            takes("strip_z", "m", "Height of the strip above the wire's nominal height"),
            takes("strip_vz", "m/s", "Vertical velocity of the strip"),
            takes("strip_az", "m/s2", "Vertical acceleration of the strip"),
        )
        contact = (
            gives("contact_force", "N", "Force between strip and wire", _ALL_INPUTS),
            gives("contact_x", "m", "Position of the strip along the line", _ALL_INPUTS[:2]),
            gives("contact_y", "m", "Lateral position of the wire at the strip", _ALL_INPUTS[:2]),
            gives("contact_z", "m", "Height of the wire at the strip", _ALL_INPUTS[:2]),
        )
        slack = (
            Port("slack_droppers", "output", "1", "Droppers that are slack now", "discrete"),
            Port("slack_events", "output", "1", "Times that a dropper has gone slack", "discrete"),
        )
        wind = (
            takes("wire_fy", "N/m", "Lateral load on the wire at the station"),
            takes("wire_fz", "N/m", "Vertical load on the wire at the station"),
        )
        velocity = (
            gives("wire_vy", "m/s", "Lateral velocity of the wire about the station"),
            gives("wire_vz", "m/s", "Vertical velocity of the wire about the station"),
        )
        offset = fixed("strip_offset", "m", "Distance of the strip behind the train's position")
        uplift = gives("uplift", "m", "Rise of the contact wire at the steady arm")
        return {
            "offsets": Group((offset,), strips),
            "travel": Group(travel),
            "motion": Group(motion, strips),
            "wind": Group(wind, stations),
            "contact": Group(contact, strips),
            "slack": Group(slack),
            "uplift": Group((uplift,), layout["steady_arms"]),
            "velocity": Group(velocity, stations),
        }

    def load(self, data: Catenary) -> list[Floats]:
        self._model = CatenaryDynamics(data)
        self._max_step = data.max_step
        return self._model.state

    def settle(self) -> None:
        self._model.settle(*self._strips_after(0.0), self.ports["wind"])
        self._write_outputs()

    def advance(self, step: float) -> None:
        parts = max(math.ceil(step / self._max_step - 1e-6), 1)
        for part in range(1, parts + 1):
            strips = self._strips_after(step * part / parts)
            self._model.advance(step / parts, *strips, self.ports["wind"])
        for strip, force in enumerate(self._model.contact_forces.tolist(), start=1):
            if not force < _DIVERGED_FORCE:
                raise ModelError(
                    f"the run diverged: contact_force[{strip}] reached {force:.3g} N. "
                    "Use a shorter coupling step or a softer contact"
                )
        self._write_outputs()

    def _strips_after(self, time: float) -> tuple[Floats, Floats]:
        distance, speed = self.ports["travel"].tolist()
        x = distance + speed * time - self.ports["offsets"][:, 0]
        return x, self.ports["motion"].dot(np.array((1.0, time, time * time / 2)))

    def _write_outputs(self) -> None:
        model, ports = self._model, self.ports
        ports["contact"][:, 0] = model.contact_forces
        ports["contact"][:, 1:] = model.contact_points
        ports["slack"][:] = model.slack_counts
        ports["uplift"][:, 0] = model.uplifts()
        model.station_velocities(ports["velocity"])
