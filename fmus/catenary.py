"""The catenary FMU. It holds the contact law, solved against the strips' predicted positions."""

import json
from dataclasses import replace
from typing import Any

from ..models.catenary.dynamics.blueprint import line_blueprint, support_count, wear_counts
from ..models.catenary.dynamics.first_format import FirstLine
from ..models.catenary.dynamics.first_state import convert_state
from ..models.catenary.dynamics.line_state import VIEW_POINTS as VIEW_POINTS
from ..models.catenary.dynamics.plain import Catenary
from ..models.catenary.structure.line import Line
from ..models.numerics.arrays import Floats
from ..models.numerics.core import Blueprint
from .core_slave import CoreSlave
from .data import decode
from .ports import Group, Port, fixed, gives, takes
from .stored_runs import StoredRuns

_ALL_INPUTS = (
    *("distance", "speed", "wire_fy", "wire_fz", "strip_z", "strip_vz", "strip_az", "strip_roll"),
    *("strip_roll_rate", "strip_y", "strip_vy", "strip_dx", "strip_mass", "strip_force"),
)


class CatenarySlave(CoreSlave[Catenary]):
    """An overhead line of any wire runs, with its contacts to the strips."""

    model_name = "catenary"
    data_kind = Catenary

    @classmethod
    def read_data(cls, text: str) -> Catenary:
        document = json.loads(text)
        given = document.get("model", {}).get("line", {})
        if "network" in given:
            line = decode(FirstLine, json.dumps(document | {"model": given})).as_wire_runs()
        elif isinstance(given.get("runs"), dict):
            line = decode(Line, json.dumps(document | {"model": given | {"runs": []}}))
            line = replace(line, runs=StoredRuns(tuple(given["runs"]["files"])))
        else:
            return decode(Catenary, text)
        document["model"]["line"] = None
        return replace(decode(Catenary, json.dumps(document)), line=line)

    @staticmethod
    def layout(data: Catenary) -> dict[str, int]:
        return {
            "strips": len(data.strips),
            "steady_arms": 0 if data.reach else len(data.line.masts) - 2,
            "supports": support_count(data),
            "stations": data.coverage.ports * len(data.line.roles),
            "wires": data.line.most_in_view,
        } | wear_counts(data)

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
        peaks = (
            Port("highest_uplift", "local", "m", "Highest rise of the wire at the support so far"),
            Port("lowest_uplift", "local", "m", "Its lowest"),
        )
        channel = (
            gives("channel_force", "N", "Force between one wire and the strip", _ALL_INPUTS),
            gives("channel_y", "m", "Lateral position of that wire", _ALL_INPUTS[:2]),
        )
        dropper = (
            Port("dropper_force", "local", "N", "Pull of the dropper"),
            Port("dropper_slackenings", "local", "1", "Slackenings near the train", "discrete"),
            Port("dropper_peak_force", "local", "N", "Its highest pull so far"),
            Port("dropper_compression", "local", "m", "The most by which it was slack"),
        )
        bending = (
            Port("peak_curvature", "local", "1/m", "Most change of curvature in the half span"),
            Port("peak_curvature_x", "local", "m", "Its place"),
        )
        return {
            "offsets": Group((offset,), strips),
            "travel": Group(travel),
            "motion": Group(motion, strips),
            "wind": Group(wind, stations),
            "contact": Group(contact, strips),
            "slack": Group(slack),
            "uplift": Group((uplift,), layout["steady_arms"]),
            "velocity": Group(velocity, stations),
            "viewed": Group(view),
            "rise": Group((rise,), VIEW_POINTS * layout["wires"]),
            "peaks": Group(peaks, layout["supports"]),
            "channels": Group(channel, layout["channels"]),
            "droppers": Group(dropper, layout["droppers"]),
            "bending": Group(bending, layout["half_spans"]),
        }

    @staticmethod
    def blueprint(data: Catenary) -> Blueprint[Any, Any]:
        return line_blueprint(data)

    def load(self, data: Catenary) -> list[Floats]:
        self._catenary = data
        return super().load(data)

    def upgrade_state(self, saved: list[Floats]) -> list[Floats] | None:
        core = self._runner.core
        return [core.state.copy()] if convert_state(self._catenary, saved, core.model) else None
