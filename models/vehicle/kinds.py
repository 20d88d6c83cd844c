"""A vehicle of any kind: its data, and the entry point of its core."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats, Indices
from ..numerics.block import span
from ..numerics.compiled import inner_kernel
from ..numerics.core import ADVANCE, DONE, RETUNED, SETTLE, Blueprint, Core, retune
from ..numerics.linear_algebra import interpolate
from ..numerics.routines import routine
from ..track.alignment import track_acceleration
from ..track.speed_profile import SpeedProfile
from .curving import Curving
from .interface import ACCELERATION, DISTANCE, SPEED, Built, Dynamics, Ports, make_ports
from .spatial import SpatialTrain
from .spatial_dynamics import CAUSES, MESSAGES, build_spatial
from .vertical import Train
from .vertical_dynamics import build_vertical


class Journey(NamedTuple):
    """A vehicle's dynamics, with the speed and the curves that every kind follows.

    positions, square_speeds: those of the speed profile, if there is one.
    track, track_start, offsets, height: those of the `Curving`, if there is one.
    """

    dynamics: Dynamics
    shifts: Indices
    positions: Floats
    square_speeds: Floats
    track: Floats
    track_start: float
    offsets: Floats
    height: float


@dataclass
class _Rigid:
    """A train that only travels, and whose roofs stay where they are."""

    @routine
    def refit(self) -> None:
        """It has no parameters."""

    @routine
    def settle(self, distance: float, speed: float, details: Floats) -> int:
        """It is always at rest."""
        return DONE

    @routine
    def advance(self, step: float, distance: float, speed: float, details: Floats) -> int:
        """Nothing moves on it."""
        return DONE


@dataclass(frozen=True)
class Vehicle:
    """The data of a vehicle, with at most one of the trains.

    A `profile` takes the place of the parameter train_speed.
    """

    train: Train | None
    profile: SpeedProfile | None = None
    spatial: SpatialTrain | None = None
    curving: Curving | None = None

    def blueprint(self) -> Blueprint[Ports, Journey]:
        built, wheels = Built(_Rigid(), make_ports(), [], (-1, -1, -1), []), []
        if spatial := self.spatial:
            built = build_spatial(spatial)
            wheels = [spatial.wheel_name(wheel) for wheel in range(len(built.ports.wheels))]
        elif self.train:
            built = build_vertical(self.train)
        profile, curving = self.profile, self.curving
        offsets = np.array(curving.offsets if curving else [], dtype=float)
        built.ports.curving = np.zeros((len(offsets), built.shifts.count(-1)))
        journey = Journey(
            built.dynamics,
            np.array(built.shifts, dtype=np.int64),
            positions=np.array(profile.positions if profile else [], dtype=float),
            square_speeds=np.array(profile.speeds if profile else [], dtype=float) ** 2,
            track=curving.track.points if curving else np.zeros((0, 0)),
            track_start=float(curving.track.start if curving else 0.0),
            offsets=offsets,
            height=float(curving.height if curving else 0.0),
        )
        state, names = span(built.state), {"wheel": wheels, "cause": CAUSES}
        return Blueprint(run, built.ports, journey, state, built.parameters, MESSAGES, names)


@inner_kernel
def run(core: Core[Ports, Journey], action: int, step: float) -> int:
    """The entry point of every vehicle."""
    journey, ports, code = core.model, core.ports, retune(core.tuning, core.details)
    if code == RETUNED:
        journey.dynamics.refit()
    elif code != DONE:
        return code
    if action == SETTLE:
        distance = ports.settings[DISTANCE]
        code = journey.dynamics.settle(distance, _speed_at(core, distance), core.details)
    elif action == ADVANCE:
        distance = ports.travel[DISTANCE]
        speed = _speed_at(core, distance)
        speed = (speed + _speed_at(core, distance + speed * step)) / 2
        code = journey.dynamics.advance(step, distance, speed, core.details)
        distance += speed * step
    else:
        return DONE
    ports.travel[DISTANCE], ports.travel[SPEED] = distance, _speed_at(core, distance)
    _add_curving(journey, ports)
    return code


@routine
def _speed_at(core: Core[Ports, Journey], distance: float) -> float:
    """The profile's speed, or else the parameter's."""
    journey = core.model
    if not len(journey.positions):
        return core.ports.settings[SPEED]
    return math.sqrt(interpolate(distance, journey.positions, journey.square_speeds))


@routine
def _add_curving(journey: Journey, ports: Ports) -> None:
    """Add the track's acceleration to that of the roofs, which move with it."""
    for roof in range(len(journey.offsets)):
        x = ports.travel[DISTANCE] - journey.track_start - journey.offsets[roof]
        felt, column = track_acceleration(journey.track, x, ports.travel[SPEED], journey.height), 0
        for axis in range(3):
            if journey.shifts[axis] < 0:
                ports.curving[roof, column] = felt[axis]
                column += 1
            else:
                ports.roof[roof, journey.shifts[axis], ACCELERATION] += felt[axis]
