"""The pantograph FMU: one set of ports for every kind of model."""

from typing import Any

from ..models.numerics.core import Blueprint
from ..models.pantograph.kinds import Pantograph
from .core_slave import CoreSlave
from .motions import AXES, motion_names, motion_ports
from .ports import Group, fixed, gives, takes, tunable

_FORCES = "contact_force", "contact_fx", "contact_fy", "part_fx", "part_fy", "part_fz"
_BASE = tuple(name for axis in AXES for name in motion_names("base", axis))
_ALL_LOADS = *_FORCES, *_BASE, "contact_y", "actuator_force"


class PantographSlave(CoreSlave[Pantograph]):
    """The ports of a pantograph."""

    model_name = "pantograph"
    data_kind = Pantograph

    @staticmethod
    def layout(data: Pantograph) -> dict[str, int]:
        return {"strips": data.strips, "parts": data.parts}

    @staticmethod
    def declare(layout: dict[str, int]) -> dict[str, Group]:
        strips, parts = layout["strips"], layout["parts"]
        drive = (
            tunable("uplift_force", "N", "Force that raises the pantograph, net of its weight"),
            takes("actuator_force", "N", "Force added to the uplift force"),
        )
        contact = (
            takes("contact_force", "N", "Downward force of the wire on the strip"),
            takes("contact_force_rate", "N/s", "Its rate over the step"),
            takes("contact_fx", "N", "Forward force of the wire on the strip"),
            takes("contact_fy", "N", "Lateral force of the wire on the strip"),
            takes("contact_y", "m", "Lateral position of the wire at the strip"),
            takes("rest_z", "m", "Height of the strip to settle at, if no spring gives it one"),
        )
        air = (
            takes("part_fx", "N", "Forward aerodynamic force on the part"),
            takes("part_fy", "N", "Lateral aerodynamic force on the part"),
            takes("part_fz", "N", "Upward aerodynamic force on the part"),
        )
        strip = (
            gives("strip_z", "m", "Height of the strip above the wire's nominal height"),
            gives("strip_vz", "m/s", "Vertical velocity of the strip"),
            gives("strip_az", "m/s2", "Vertical acceleration of the strip", _ALL_LOADS),
            gives("strip_roll", "rad", "Slope of the strip under the wire, rising to the left"),
            gives("strip_roll_rate", "rad/s", "Its rate"),
            gives("strip_y", "m", "Lateral position of the strip's centre"),
            gives("strip_vy", "m/s", "Lateral velocity of the strip"),
            gives("strip_dx", "m", "Distance of the strip ahead of its nominal position"),
        )
        yielding = (
            gives("strip_mass", "kg", "Free mass that a brief push would move as far as the strip"),
            gives("strip_force", "N", "Contact force at the end of the last step", _FORCES[:1]),
        )
        head = (
            gives("head_z", "m", "Height of the strips' centres above the wire's nominal height"),
            gives("head_vz", "m/s", "Vertical velocity of the head"),
            gives("head_az", "m/s2", "Vertical acceleration of the head", _ALL_LOADS),
        )
        sensors = (
            gives("part_z", "m", "Height of the part above its nominal position"),
            gives("part_vz", "m/s", "Vertical velocity of the part"),
            gives("part_az", "m/s2", "Vertical acceleration of the part", _ALL_LOADS),
            gives("part_vx", "m/s", "Forward velocity of the part, beside the train's"),
            gives("part_vy", "m/s", "Lateral velocity of the part"),
        )
        reaction = tuple(
            gives(
                f"base_{letter}{axis}",
                unit,
                f"{what} {axis} on the roof, without the weight",
                _ALL_LOADS,
            )
            for letter, unit, what in (("f", "N", "Force along"), ("m", "N.m", "Moment about"))
            for axis in "xyz"
        )
        resting = "Contact force to rest against at the start; if negative, the input's"
        total = gives("total_force", "N", "Contact force on all the strips", _FORCES[:1])
        return {
            "drive": Group(drive),
            "start": Group((fixed("start_force", "N", resting, start=-1.0),), strips),
            "contact": Group(contact, strips),
            "base": Group(motion_ports("base", AXES, "input")),
            "air": Group(air, parts),
            "strips": Group(strip, strips),
            "yielding": Group(yielding, strips),
            "head": Group(head),
            "total": Group((total,)),
            "parts": Group(sensors, parts),
            "reaction": Group(reaction),
        }

    @staticmethod
    def blueprint(data: Pantograph) -> Blueprint[Any, Any]:
        return data.blueprint()
