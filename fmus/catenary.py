"""The catenary FMU. It holds the contact law, solved against the strips' predicted positions."""

import json
import math
from dataclasses import replace

import numpy as np

from ..models.catenary.contact import strips as column
from ..models.catenary.dynamics.first_format import FirstLine, converted_state
from ..models.catenary.dynamics.line import LineDynamics
from ..models.catenary.dynamics.plain import Catenary
from ..models.catenary.structure.network import Z
from ..models.errors import ModelError
from ..models.numerics.arrays import Floats
from .data import decode
from .ports import Group, Port, fixed, gives, takes
from .slave import ModelSlave

# Fifty times what any standard allows: no real contact does this, but unstable coupling does.
_DIVERGED_FORCE = 20e3
_STATIC_YIELD = 2e-5
VIEW_POINTS = 100
# The column of strip_mass among the ports of a strip's motion.
_STRIP_MASS = 8

_ALL_INPUTS = (
    *("distance", "speed", "wire_fy", "wire_fz", "strip_z", "strip_vz", "strip_az", "strip_roll"),
    *("strip_roll_rate", "strip_y", "strip_vy", "strip_dx", "strip_mass", "strip_force"),
)


class CatenarySlave(ModelSlave[Catenary]):
    """An overhead line of any wire runs, with its contacts to the strips."""

    model_name = "catenary"
    data_kind = Catenary

    @classmethod
    def read_data(cls, text: str) -> Catenary:
        document = json.loads(text)
        if "network" not in document.get("model", {}).get("line", {}):
            return decode(Catenary, text)
        line = decode(FirstLine, json.dumps(document | {"model": document["model"]["line"]}))
        document["model"]["line"] = None
        return replace(decode(Catenary, json.dumps(document)), line=line.as_wire_runs())

    @staticmethod
    def layout(data: Catenary) -> dict[str, int]:
        return {
            "strips": len(data.strips),
            "steady_arms": len(data.line.masts) - 2,
            "stations": data.wind_stations * len(data.line.roles),
            "wires": data.line.most_in_view,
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
            takes("strip_roll", "rad", "Slope of the strip, rising to the left"),
            takes("strip_roll_rate", "rad/s", "Its rate"),
            takes("strip_y", "m", "Lateral position of the strip's centre"),
            takes("strip_vy", "m/s", "Lateral velocity of the strip"),
            takes("strip_dx", "m", "Distance of the strip ahead of its nominal position"),
            takes("strip_mass", "kg", "Mass by which the strip yields to a change of force, or 0"),
            takes("strip_force", "N", "Contact force that the strip's motion assumes"),
        )
        contact = (
            gives("contact_force", "N", "Vertical force between strip and wire", _ALL_INPUTS),
            gives("contact_x", "m", "Position of the strip along the line", _ALL_INPUTS[:2]),
            gives("contact_y", "m", "Lateral position of the wire at the strip", _ALL_INPUTS[:2]),
            gives("contact_z", "m", "Height of the wire at the strip", _ALL_INPUTS[:2]),
            gives("contact_fx", "N", "Forward force of the wire on the strip", _ALL_INPUTS),
            gives("contact_fy", "N", "Lateral force of the wire on the strip", _ALL_INPUTS),
        )
        slack = (
            Port("slack_droppers", "output", "1", "Droppers that are slack now", "discrete"),
            Port("slack_events", "output", "1", "Times that a dropper has gone slack", "discrete"),
            Port("last_slack_x", "output", "m", "Place of the last to go slack", "discrete"),
        )
        wind = (
            takes("wire_fy", "N/m", "Lateral load on a typical wire at the station"),
            takes("wire_fz", "N/m", "Vertical load on a typical wire at the station"),
        )
        velocity = (
            gives("wire_vy", "m/s", "Lateral velocity of the wire about the station"),
            gives("wire_vz", "m/s", "Vertical velocity of the wire about the station"),
        )
        offset = fixed("strip_offset", "m", "Distance of the strip behind the train's position")
        uplift = gives(
            "uplift", "m", "Rise of the contact wire at the mast; of several, the highest"
        )
        view = (
            fixed("view_from", "m", "Start of the stretch that view_rise shows"),
            fixed("view_to", "m", "Its end"),
        )
        rise = Port("view_rise", "local", "m", "Rise of a wire, at even steps along the view")
        return {
            "offsets": Group((offset,), strips),
            "travel": Group(travel),
            "motion": Group(motion, strips),
            "wind": Group(wind, stations),
            "contact": Group(contact, strips),
            "slack": Group(slack),
            "uplift": Group((uplift,), layout["steady_arms"]),
            "velocity": Group(velocity, stations),
            "view": Group(view),
            "rise": Group((rise,), VIEW_POINTS * layout["wires"]),
        }

    def load(self, data: Catenary) -> list[Floats]:
        self._model, self._catenary = LineDynamics(data), data
        self._strips = np.zeros((len(data.strips), column.STRIP_COLUMNS))
        return self._model.save()

    def upgrade_state(self, saved: list[Floats]) -> list[Floats] | None:
        return converted_state(self._catenary, saved)

    def save_model(self) -> list[Floats]:
        return self._model.save()

    def restore_model(self, saved: list[Floats]) -> None:
        self._model.restore(saved)

    def settle(self) -> None:
        ahead = [strip.ahead for strip in self._catenary.strips]
        self._strips[:, column.HEAD_X] = (
            self.ports["travel"][0] - self.ports["offsets"][:, 0] - ahead
        )
        strips, is_told = self._strips_after(0.0), self.ports["motion"][:, _STRIP_MASS] > 0.0
        # Where a strip says what force it assumes, yielding to any other softens a stiff contact
        # for the master's search, and leaves the equilibrium as it is.
        strips[:, column.YIELD] = is_told * _STATIC_YIELD
        self._model.settle(strips, self.ports["wind"])
        self._write_outputs()

    def advance(self, step: float) -> None:
        parts = max(math.ceil(step / self._catenary.max_step - 1e-6), 1)
        for part in range(1, parts + 1):
            strips = self._strips_after(step * part / parts)
            self._model.advance(step / parts, strips, self.ports["wind"])
        self._check_contacts()
        self._write_outputs()

    def observe(self) -> None:
        line, (start, end) = self._catenary.line, self.ports["view"]
        points, wires = np.linspace(start, end, VIEW_POINTS), line.wires_between(start, end)
        shifts = {run: self._model.runs[run].whole_motion()[0] for run in dict(wires)}
        rises = [
            np.interp(points, line.runs[run].x(wire), shifts[run][line.runs[run].nodes(wire), Z])
            for run, wire in wires
        ]
        self.ports["rise"][: len(rises) * VIEW_POINTS, 0] = np.concatenate(rises)

    def _strips_after(self, time: float) -> Floats:
        ports = self.ports
        column.predict_strips(
            ports["travel"], ports["offsets"], ports["motion"], time, self._strips
        )
        return self._strips

    def _check_contacts(self) -> None:
        for index, strip in enumerate(self._catenary.strips):
            force = self._model.touching.item(index, column.FORCE)
            if not force < _DIVERGED_FORCE:
                raise ModelError(
                    f"the run diverged: the contact force of {strip.name} reached {force:.3g} N. "
                    "Use a shorter coupling step or a softer contact"
                )
            if abs(off_centre := self._model.aside.item(index)) <= strip.length / 2:
                continue
            x, masts = self._model.touching.item(index, column.POINT_X), self._catenary.line.masts
            if masts[0] <= x <= masts[-1]:
                raise ModelError(
                    f"dewirement of {strip.name} at {x:.1f} m, in span "
                    f"{max(masts.searchsorted(x), 1)}: the wire is {abs(off_centre):.3f} m to the "
                    f"{'left' if off_centre > 0 else 'right'} of the centre of a strip that is "
                    f"{strip.length:g} m long"
                )

    def _write_outputs(self) -> None:
        model, ports = self._model, self.ports
        ports["contact"][:] = model.touching
        ports["slack"][:] = model.slack_counts
        ports["uplift"][:, 0] = model.uplifts
        if len(ports["velocity"]):
            model.station_velocities(ports["velocity"])
