"""The wind FMU."""

from ..models.arrays import Floats
from ..models.wind.steady import Exposure, part_loads, wind_velocity, wire_loads
from .ports import Group, gives, takes, tunable
from .slave import ModelSlave


class WindSlave(ModelSlave[Exposure]):
    model_name = "wind"
    data_kind = Exposure

    @staticmethod
    def layout(data: Exposure) -> dict[str, int]:
        return {"parts": len(data.parts), "stations": len(data.stations)}

    @staticmethod
    def declare(layout: dict[str, int]) -> dict[str, Group]:
        settings = (
            tunable("wind_speed", "m/s", "Speed of the wind over the ground"),
            tunable("yaw", "rad", "Where it comes from: 0 ahead, pi/2 the left"),
            tunable("air_density", "kg/m3", "Density of the air", start=1.225),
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
        return {
            "settings": Group(settings),
            "travel": Group((takes("speed", "m/s", "Speed of the train"),)),
            "part_velocity": Group(part_velocity, layout["parts"]),
            "wire_velocity": Group(wire_velocity, layout["stations"]),
            "on_parts": Group(on_parts, layout["parts"]),
            "on_wires": Group(on_wires, layout["stations"]),
        }

    def load(self, data: Exposure) -> list[Floats]:
        self._exposure = data
        return []

    def settle(self) -> None:
        ports, exposure = self.ports, self._exposure
        wind_speed, yaw, density = ports["settings"].tolist()
        wind_x, wind_y = wind_velocity(wind_speed, yaw)
        past_train = wind_x - ports["travel"].item(0)
        own = ports["part_velocity"]
        part_loads(density, past_train, wind_y, exposure.parts, own, ports["on_parts"])
        wire_loads(density, wind_y, exposure.stations, ports["wire_velocity"], ports["on_wires"])

    def advance(self, step: float) -> None:
        self.settle()
