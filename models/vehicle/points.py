"""The places on a train at which loads act and motion is read."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..constants import GRAVITY
from ..multibody.vectors import at, cross, plus
from ..numerics.arrays import Floats, Indices
from ..numerics.linear_algebra import fill
from ..numerics.routines import routine
from . import running
from .interface import ACCELERATION, POSITION
from .running import Cars, Track
from .wheel_rail import BOUNCE, PITCH, ROLL, SURGE, SWAY


@dataclass(frozen=True)
class Points:
    """Places on the train: each one's copy of the vehicle, its body, and where it is on that."""

    copies: Indices
    bodies: Indices
    coordinates: Floats


class Readout(NamedTuple):
    """Points, with what `read_points` finds for each."""

    copies: Indices
    bodies: Indices
    coordinates: Floats
    scratch: Floats
    motions: Floats
    felt: Floats


def make_readout(*groups: Points) -> Readout:
    bodies = np.concatenate([group.bodies for group in groups]).astype(np.int64)
    return Readout(
        np.concatenate([group.copies for group in groups]).astype(np.int64),
        bodies,
        np.concatenate([group.coordinates for group in groups]),
        np.zeros((3, 6)),
        np.zeros((len(bodies), 6, 3)),
        np.zeros((len(bodies), 3)),
    )


@routine
def spread_loads(cars: Cars, readout: Readout, loads: Floats, out: Floats) -> None:
    """Write the generalised forces of a force and a moment at each of the first points."""
    copies, bodies, points = readout.copies, readout.bodies, readout.coordinates
    centres, size = cars.centres, len(cars.masses)
    fill(out, 0.0)
    for point in range(len(loads)):
        first, force = copies[point] * size + 6 * bodies[point], at(loads[point], 0)
        arm = plus(at(points[point], 0), at(centres[bodies[point]], 0), -1.0)
        moment = plus(at(loads[point], ROLL), cross(arm, force), 1.0)
        for axis in range(3):
            out[first + axis] += force[axis]
            out[first + ROLL + axis] += moment[axis]


@routine
def read_points(
    cars: Cars, track: Track, distance: float, speed: float, state: Floats, readout: Readout
) -> None:
    """Write each point's motion from the track, and the acceleration that is felt there."""
    copies, bodies, points = readout.copies, readout.bodies, readout.coordinates
    scratch, motions, felt = readout.scratch, readout.motions, readout.felt
    for point in range(len(motions)):
        body, place, own = bodies[point], cars.places[copies[point]], motions[point]
        first = copies[point] * len(cars.masses) + 6 * body
        arm = plus(at(points[point], 0), at(cars.centres[body], 0), -1.0)
        fill(scratch, 0.0)
        if len(track.alignment):
            running.follow(track, distance, speed, place, cars.centres[body], scratch, 0)
        for order in range(3):
            turn = plus(at(state[order], first + ROLL), at(scratch[order], ROLL), 1.0)
            shift = plus(at(state[order], first), at(scratch[order], 0), 1.0)
            shift = plus(shift, cross(turn, arm), 1.0)
            for axis in range(3):
                own[axis, order], own[ROLL + axis, order] = shift[axis], turn[axis]
        felt[point, SURGE] = own[SURGE, ACCELERATION] - GRAVITY * own[PITCH, POSITION]
        felt[point, SWAY] = own[SWAY, ACCELERATION] + GRAVITY * own[ROLL, POSITION]
        felt[point, BOUNCE] = own[BOUNCE, ACCELERATION]
        if len(track.alignment):
            running.follow(track, distance, speed, place, points[point], scratch, 0)
            for order in range(3):
                for axis in range(6):
                    own[axis, order] -= scratch[order, axis]
