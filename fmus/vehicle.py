"""The vehicle FMU. Without a train it only travels, and the roof stays where it is."""

from dataclasses import dataclass

from ..models.arrays import Floats
from ..models.vehicle.speed_profile import SpeedProfile
from ..models.vehicle.vertical import Train, TrainDynamics
from .motions import motion_ports
from .ports import Group, fixed, gives, takes, tunable
from .slave import ModelSlave


@dataclass(frozen=True)
class Vehicle:
    """A `profile` takes the place of the parameter train_speed."""

    train: Train | None
    profile: SpeedProfile | None = None


class VehicleSlave(ModelSlave[Vehicle]):
    model_name = "vehicle"
    data_kind = Vehicle

    @staticmethod
    def layout(data: Vehicle) -> dict[str, int]:
        return {"roofs": len(data.train.offsets) if data.train else 0}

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
        loads = (
            takes("roof_fx", "N", "Forward force of the pantograph on the roof"),
            takes("roof_fz", "N", "Upward force of the pantograph on the roof"),
            takes("roof_my", "N.m", "Moment of the pantograph on the roof, about y"),
            takes("roof_fz_rate", "N/s", "Its rate over the step"),
        )
        roof = motion_ports(
            "roof", ("x", "z", "pitch"), "output", ("roof_fx", "roof_fz", "roof_my")
        )
        return {
            "settings": Group(settings),
            "loads": Group(loads, layout["roofs"]),
            "travel": Group(travel),
            "roof": Group(roof, layout["roofs"]),
        }

    def load(self, data: Vehicle) -> list[Floats]:
        self._model = TrainDynamics(data.train) if data.train else None
        self._profile = data.profile
        return [self._model.state] if self._model else []

    def settle(self) -> None:
        self.ports["travel"][:] = self.ports["settings"]
        if self._profile:
            self.ports["travel"][1] = self._profile.speed_at(self.ports["travel"][0])
        if self._model:
            self._model.settle(self.ports["travel"][0], self.ports["loads"][:, :3])
            self.ports["roof"][:] = self._model.roof_motion()

    def advance(self, step: float) -> None:
        travel, loads = self.ports["travel"], self.ports["loads"]
        distance, speed = travel.item(0), self.ports["settings"].item(1)
        if self._profile:
            speed = self._profile.mean_speed(distance, step)
        if self._model:
            last_loads = loads[:, :3].copy()
            last_loads[:, 1] += step * loads[:, 3]
            self._model.advance(step, distance, speed, loads[:, :3], last_loads)
            self.ports["roof"][:] = self._model.roof_motion()
        travel[0], travel[1] = distance + speed * step, speed
        if self._profile:
            travel[1] = self._profile.speed_at(travel[0])
