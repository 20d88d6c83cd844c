"""The wind FMU."""

from typing import Any

from ..models.numerics.core import Blueprint
from ..models.wind.dynamics import wind_blueprint
from ..models.wind.loads import Exposure
from .core_slave import CoreSlave
from .ports import Group, gives, takes, tunable

CAR_LOADS = {
    "car_fy": ("N", "Lateral force"),
    "car_fz": ("N", "Upward force"),
    "car_mx": ("N.m", "Moment about x"),
    "car_my": ("N.m", "Moment about y"),
    "car_mz": ("N.m", "Moment about z"),
}
CAR_MOTIONS = {"car_vy": ("m/s", "Lateral velocity"), "car_yaw_rate": ("rad/s", "Rate of yaw")}
CAR_ORIGIN = "of the car, at the rails' top under its centre"


class WindSlave(CoreSlave[Exposure]):
    """The ports of the wind."""

    model_name = "wind"
    data_kind = Exposure

    @staticmethod
    def layout(data: Exposure) -> dict[str, int]:
        return {
            "parts": len(data.carriers),
            "stations": data.ports * len(data.wires.values),
            "roofs": len(data.pantographs),
            "cars": len(data.bodies),
        }

    @staticmethod
    def declare(layout: dict[str, int]) -> dict[str, Group]:
        settings = (
            tunable("wind_speed", "m/s", "Mean speed of the wind over the ground"),
            tunable("yaw", "rad", "Where it comes from: 0 ahead, pi/2 the left"),
            tunable("air_density", "kg/m3", "Density of the air", start=1.225),
        )
        travel = (
            takes("distance", "m", "Position of the train along the line"),
            takes("speed", "m/s", "Speed of the train"),
        )
        past_part, past_wire = ("speed", "part_vx", "part_vy", "part_vz"), ("wire_vy", "wire_vz")
        on_parts = (
            gives("part_fx", "N", "Forward force on the pantograph part", past_part),
            gives("part_fy", "N", "Lateral force on the pantograph part", past_part),
            gives("part_fz", "N", "Upward force on the pantograph part", past_part),
        )
        wire_velocity = (
            takes("wire_vy", "m/s", "Lateral velocity of the wire about the station"),
            takes("wire_vz", "m/s", "Vertical velocity of the wire about the station"),
        )
        on_wires = (
            gives("wire_fy", "N/m", "Lateral load on the wire at the station", past_wire),
            gives("wire_fz", "N/m", "Vertical load on the wire at the station", past_wire),
        )
        part_velocity = tuple(
            takes(f"part_v{axis}", "m/s", f"Velocity of the part along {axis}, beside the train's")
            for axis in "xyz"
        )
        air = tuple(
            gives(f"wind_v{axis}", "m/s", f"Wind over the ground along {axis}, at the pantograph")
            for axis in "xyz"
        )
        car_velocity = tuple(
            takes(name, unit, f"{what} {CAR_ORIGIN}") for name, (unit, what) in CAR_MOTIONS.items()
        )
        on_cars = tuple(
            gives(name, unit, f"{what} {CAR_ORIGIN}", ("speed", *CAR_MOTIONS))
            for name, (unit, what) in CAR_LOADS.items()
        )
        return {
            "settings": Group(settings),
            "travel": Group(travel),
            "part_velocity": Group(part_velocity, layout["parts"]),
            "wire_velocity": Group(wire_velocity, layout["stations"]),
            "car_velocity": Group(car_velocity, layout["cars"]),
            "on_parts": Group(on_parts, layout["parts"]),
            "on_wires": Group(on_wires, layout["stations"]),
            "on_cars": Group(on_cars, layout["cars"]),
            "air": Group(air, layout["roofs"]),
        }

    @staticmethod
    def blueprint(data: Exposure) -> Blueprint[Any, Any]:
        return wind_blueprint(data)
