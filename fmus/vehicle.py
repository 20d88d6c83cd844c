"""The vehicle FMU. Without a train it only travels, and the roof stays where it is."""

from dataclasses import dataclass

import numpy as np

from ..models.numerics.arrays import Floats
from ..models.track.speed_profile import SpeedProfile
from ..models.vehicle import bridge, wheel_rail
from ..models.vehicle.curving import Curving, base_accelerations
from ..models.vehicle.spatial import SpatialDynamics, SpatialTrain
from ..models.vehicle.vertical import Train, TrainDynamics
from .motions import AXES, motion_ports
from .ports import Group, fixed, gives, takes, tunable
from .slave import ModelSlave
from .wind import CAR_LOADS, CAR_MOTIONS, CAR_ORIGIN

_ROOF_LOADS = {
    "roof_fx": ("N", "Forward force of the pantograph on the roof"),
    "roof_fy": ("N", "Lateral force of the pantograph on the roof"),
    "roof_fz": ("N", "Upward force of the pantograph on the roof"),
    "roof_mx": ("N.m", "Moment of the pantograph on the roof, about x"),
    "roof_my": ("N.m", "Moment of the pantograph on the roof, about y"),
    "roof_mz": ("N.m", "Moment of the pantograph on the roof, about z"),
}


@dataclass(frozen=True)
class Vehicle:
    """At most one of the trains. A `profile` takes the place of the parameter train_speed."""

    train: Train | None
    profile: SpeedProfile | None = None
    spatial: SpatialTrain | None = None
    curving: Curving | None = None


class VehicleSlave(ModelSlave[Vehicle]):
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

    def load(self, data: Vehicle) -> list[Floats]:
        self._profile, self._curving = data.profile, data.curving
        self._model: _Vertical | _Spatial | None = None
        if data.spatial:
            self._model = _Spatial(data.spatial, self.ports)
        elif data.train:
            self._model = _Vertical(data.train, self.ports)
        return self._model.state if self._model else []

    def settle(self) -> None:
        self.ports["travel"][:] = self.ports["settings"]
        if self._profile:
            self.ports["travel"][1] = self._profile.speed_at(self.ports["travel"][0])
        if self._model:
            self._model.settle(*self.ports["travel"].tolist())
        self._add_curving()

    def advance(self, step: float) -> None:
        travel = self.ports["travel"]
        distance, speed = travel.item(0), self.ports["settings"].item(1)
        if self._profile:
            speed = self._profile.mean_speed(distance, step)
        if self._model:
            self._model.advance(step, distance, speed)
        travel[0], travel[1] = distance + speed * step, speed
        if self._profile:
            travel[1] = self._profile.speed_at(travel[0])
        self._add_curving()

    def _add_curving(self) -> None:
        """The roofs move with the track, so its acceleration is part of theirs."""
        if (curving := self._curving) is None:
            return
        (distance, speed), track = self.ports["travel"].tolist(), curving.track
        felt, roofs = np.empty((len(curving.offsets), 3)), self.ports["roof"]
        x = distance - track.start
        base_accelerations(track.points, x, speed, curving.offsets, curving.height, felt)
        if isinstance(self._model, _Spatial):
            roofs[:, 2:9:3] += felt
        elif self._model:
            roofs[:, 2:6:3] += felt[:, ::2]
            self.ports["curving"][:, 0] = felt[:, 1]
        else:
            self.ports["curving"][:] = felt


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


class _Vertical:
    def __init__(self, train: Train, ports: dict[str, Floats]) -> None:
        self._model, self._loads, self._roof = TrainDynamics(train), ports["loads"], ports["roof"]
        self.state: list[Floats] = [self._model.state]

    def settle(self, distance: float, speed: float) -> None:
        self._model.settle(distance, self._loads[:, :3])
        self._roof[:] = self._model.roof_motion()

    def advance(self, step: float, distance: float, speed: float) -> None:
        last_loads = self._loads[:, :3].copy()
        last_loads[:, 1] += step * self._loads[:, 3]
        self._model.advance(step, distance, speed, self._loads[:, :3], last_loads)
        self._roof[:] = self._model.roof_motion()


class _Spatial:
    def __init__(self, train: SpatialTrain, ports: dict[str, Floats]) -> None:
        self._model, self._ports = SpatialDynamics(train), ports
        self.state = self._model.state
        self._roofs = len(ports["roof"])
        self._loads = np.zeros((2, self._roofs + len(ports["wind"]), 6))
        self._deck = bridge.rises(train.bridge) if train.bridge else None

    def settle(self, distance: float, speed: float) -> None:
        self._model.settle(distance, speed, self._read(0.0)[0])
        self._write()

    def advance(self, step: float, distance: float, speed: float) -> None:
        self._model.advance(step, distance, speed, *self._read(step))
        self._write()

    def _read(self, step: float) -> Floats:
        given, loads, roofs = self._ports["loads"], self._loads, self._roofs
        loads[:, :roofs], loads[:, roofs:, 1:] = given[:, :6], self._ports["wind"]
        loads[1, :roofs, 2] += step * given[:, 6]
        return loads

    def _write(self) -> None:
        model, ports, roofs, loaded = self._model, self._ports, self._roofs, self._loads.shape[1]
        ports["roof"][:] = model.motions[:roofs].reshape(roofs, -1)
        ports["sway"][:] = model.motions[roofs:loaded, 1::4, 1]
        ports["floors"][:], ports["extremes"][:] = model.felt[loaded:], model.extremes
        ports["wheels"][:] = model.wheels[:, : wheel_rail.HEIGHT]
        if self._deck is not None:
            ports["deck"][:] = self._deck @ model.motion[:3:2, -self._deck.shape[1] :].T
