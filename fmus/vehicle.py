"""The vehicle FMU. Without a train it only travels, and the roof stays where it is."""

from typing import Any

from ..models.numerics.core import Blueprint
from ..models.vehicle.kinds import Vehicle
from .core_slave import CoreSlave
from .motions import AXES, motion_ports
from .ports import Group, fixed, gives, takes, tunable
from .wind import CAR_LOADS, CAR_MOTIONS, CAR_ORIGIN

_ROOF_LOADS = {
    "roof_fx": ("N", "Forward force of the pantograph on the roof"),
    "roof_fy": ("N", "Lateral force of the pantograph on the roof"),
    "roof_fz": ("N", "Upward force of the pantograph on the roof"),
    "roof_mx": ("N.m", "Moment of the pantograph on the roof, about x"),
    "roof_my": ("N.m", "Moment of the pantograph on the roof, about y"),
    "roof_mz": ("N.m", "Moment of the pantograph on the roof, about z"),
}


class VehicleSlave(CoreSlave[Vehicle]):
    """The ports of a vehicle."""

    model_name = "vehicle"
    data_kind = Vehicle

    @staticmethod
    def layout(data: Vehicle) -> dict[str, int]:
        if (train := data.spatial) is None:
            curved = {"curved_roofs": len(data.curving.offsets)} if data.curving else {}
            return {"roofs": len(data.train.offsets) if data.train else 0} | curved
        return {
            "roofs": len(train.roofs.bodies),
            "cars": len(train.sails.bodies),
            "floors": len(train.floors.bodies),
            "wheels": 2 * len(train.wheelset_names),
            "bridge_points": len(train.bridge.watched) if train.bridge else 0,
        }

    @staticmethod
    def declare(layout: dict[str, int]) -> dict[str, Group]:
        settings = (
            fixed("start_distance", "m", "Position of the train along the line at the start"),
            tunable("train_speed", "m/s", "Speed at which the train runs"),
        )
        travel = (
            gives("distance", "m", "Position of the train along the line"),
            gives("speed", "m/s", "Speed of the train"),
        )
        in_space = "wheels" in layout
        names = tuple(_ROOF_LOADS) if in_space else ("roof_fx", "roof_fz", "roof_my")
        loads = (
            *(takes(name, *_ROOF_LOADS[name]) for name in names),
            takes("roof_fz_rate", "N/s", "Rate of roof_fz over the step"),
        )
        roof = motion_ports("roof", AXES if in_space else ("x", "z", "pitch"), "output", names)
        felt = tuple(
            gives(
                f"roof_a{axis}", "m/s2", f"Acceleration along {axis} that the track's curves give"
            )
            for axis in ("y" if layout["roofs"] else "xyz")
        )
        return {
            "settings": Group(settings),
            "loads": Group(loads, layout["roofs"]),
            "travel": Group(travel),
            "roof": Group(roof, layout["roofs"]),
            "curving": Group(felt, layout.get("curved_roofs", 0)),
            **(_running_gear(layout) if in_space else {}),
        }

    @staticmethod
    def blueprint(data: Vehicle) -> Blueprint[Any, Any]:
        return data.blueprint()


def _running_gear(layout: dict[str, int]) -> dict[str, Group]:
    wind = (takes(name, unit, f"{what} {CAR_ORIGIN}") for name, (unit, what) in CAR_LOADS.items())
    sway = (gives(name, unit, f"{what} {CAR_ORIGIN}") for name, (unit, what) in CAR_MOTIONS.items())
    wheel = (
        gives("wheel_y", "N", "Force of the wheel on its rail, outwards"),
        gives("wheel_q", "N", "Force of the wheel on its rail, downwards"),
        gives("wheel_x", "N", "Force of the wheel on its rail, backwards"),
        gives("wheel_shift", "m", "Shift of the wheel on its rail, outwards"),
        gives("wheel_yq", "1", "Y over Q, or 0 while the wheel is in the air"),
    )
    extremes = (
        gives("wheel_q_min", "N", "Least wheel_q within the last step"),
        gives("wheel_q_max", "N", "Greatest wheel_q within the last step"),
    )
    floor = (
        gives(f"floor_a{axis}", "m/s2", f"Acceleration along {axis} that is felt on the floor")
        for axis in "xyz"
    )
    deck = (
        gives("bridge_z", "m", "Height of the track on the bridge, from rest"),
        gives("bridge_az", "m/s2", "Its acceleration"),
    )
    return {
        "wind": Group(tuple(wind), layout["cars"]),
        "sway": Group(tuple(sway), layout["cars"]),
        "wheels": Group(wheel, layout["wheels"]),
        "extremes": Group(extremes, layout["wheels"]),
        "floors": Group(tuple(floor), layout["floors"]),
        "deck": Group(deck, layout["bridge_points"]),
    }
