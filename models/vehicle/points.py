"""The places on a train at which loads act and motion is read."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..constants import GRAVITY
from ..multibody.vectors import at, cross, plus
from ..numerics.arrays import Floats, Indices
from ..numerics.compiled import inner_kernel
from . import running
from .running import Cars, Way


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
    bodies = np.concatenate([group.bodies for group in groups])
    return Readout(
        np.concatenate([group.copies for group in groups]),
        bodies,
        np.concatenate([group.coordinates for group in groups]),
        np.zeros((3, 6)),
        np.zeros((len(bodies), 6, 3)),
        np.zeros((len(bodies), 3)),
    )


@inner_kernel
def spread_loads(cars: Cars, readout: Readout, loads: Floats, out: Floats) -> None:
    """Write the generalised forces of a force and a moment at each of the first points."""
    (copies, bodies, points), centres, size = readout[:3], cars.centres, len(cars.masses)
    out[:] = 0.0
    for point in range(len(loads)):
        first, force = copies[point] * size + 6 * bodies[point], at(loads[point], 0)
        arm = plus(at(points[point], 0), at(centres[bodies[point]], 0), -1.0)
        moment = plus(at(loads[point], 3), cross(arm, force), 1.0)
        for axis in range(3):
            out[first + axis] += force[axis]
            out[first + 3 + axis] += moment[axis]


@inner_kernel
def read_points(
    cars: Cars, way: Way, distance: float, speed: float, state: Floats, readout: Readout
) -> None:
    copies, bodies, points, scratch, motions, felt = readout
    for point in range(len(motions)):
        body, place, own = bodies[point], cars.places[copies[point]], motions[point]
        first = copies[point] * len(cars.masses) + 6 * body
        arm = plus(at(points[point], 0), at(cars.centres[body], 0), -1.0)
        scratch[:, :6] = 0.0
        if len(way.alignment):
            running.follow(way, distance, speed, place, cars.centres[body], scratch)
        for order in range(3):
            turn = plus(at(state[order], first + 3), at(scratch[order], 3), 1.0)
            shift = plus(at(state[order], first), at(scratch[order], 0), 1.0)
            shift = plus(shift, cross(turn, arm), 1.0)
            for axis in range(3):
                own[axis, order], own[axis + 3, order] = shift[axis], turn[axis]
        felt[point, 0] = own[0, 2] - GRAVITY * own[4, 0]
        felt[point, 1], felt[point, 2] = own[1, 2] + GRAVITY * own[3, 0], own[2, 2]
        if len(way.alignment):
            running.follow(way, distance, speed, place, points[point], scratch)
            for order in range(3):
                for axis in range(6):
                    own[axis, order] -= scratch[order, axis]
