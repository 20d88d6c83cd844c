"""The wind FMU."""

import numpy as np

from ..models.numerics.arrays import Floats
from ..models.wind.field import WindField
from ..models.wind.loads import Exposure, car_loads, part_loads, wire_loads
from .ports import Group, gives, takes, tunable
from .slave import ModelSlave

CAR_LOADS = {
    "car_fy": ("N", "Lateral force"),
    "car_fz": ("N", "Upward force"),
    "car_mx": ("N.m", "Moment about x"),
    "car_my": ("N.m", "Moment about y"),
    "car_mz": ("N.m", "Moment about z"),
}
CAR_MOTIONS = {"car_vy": ("m/s", "Lateral velocity"), "car_yaw_rate": ("rad/s", "Rate of yaw")}
CAR_ORIGIN = "of the car, at the rails' top under its centre"


class WindSlave(ModelSlave[Exposure]):
    model_name = "wind"
    data_kind = Exposure

    @staticmethod
    def layout(data: Exposure) -> dict[str, int]:
        return {
            "parts": len(data.carriers),
            "stations": len(data.stations) * len(data.wires.values),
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

    def load(self, data: Exposure) -> list[Floats]:
        self._exposure, self._time = data, np.zeros(1)
        self._field = WindField(data.weather, data.stations, data.points)
        return [self._time]

    def settle(self) -> None:
        self.advance(0.0)

    def advance(self, step: float) -> None:
        ports, exposure, field = self.ports, self._exposure, self._field
        wind_speed, yaw, density = ports["settings"].tolist()
        distance, speed = ports["travel"].tolist()
        time = self._time[0] = self._time.item() + step
        field.blow(time, distance + speed * step, wind_speed, yaw)
        roofs, parts, wires, cars = len(ports["air"]), exposure.parts, exposure.wires, exposure.cars
        ports["air"][:] = field.at_points[:roofs]
        part_loads(
            *(density, speed, field.at_points, exposure.carriers, parts.angles, parts.values),
            *(ports["part_velocity"], ports["on_parts"]),
        )
        wire_loads(
            *(density, field.at_stations, wires.angles, wires.values),
            *(ports["wire_velocity"], ports["on_wires"]),
        )
        if len(exposure.bodies):
            car_loads(
                *(density, speed, field.at_points[roofs:], exposure.bodies),
                *(cars.angles, cars.values, ports["car_velocity"], ports["on_cars"]),
            )
