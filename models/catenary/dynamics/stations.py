"""Loads per length at stations along the wires, varying linearly in between.

A station's velocity is the wire's mean, weighted as the station's load is spread. Load times
velocity is then the true power, so that the air can only damp a wire that it should damp.
"""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats, Indices
from ...numerics.routines import routine_for


class Stations(NamedTuple):
    """How the stations' loads reach one wire run, whose values lie in flat arrays.

    Entry i: a unit load at stations[i] puts weights[i] on the position and the slope of a node.
    Its lateral position is at places[i], and its other coordinates follow `stride` apart.
    lengths: by station, the whole force of that load on this run.
    """

    stations: Indices
    places: Indices
    stride: int
    weights: Floats
    lengths: Floats


def _across(spread: Stations) -> Indices:
    """By entry, position or slope, and y or z."""
    return spread.places[:, None, None] + spread.stride * np.array([[0, 1], [3, 4]])


def add_loads_plain(spread: Stations, loads: Floats, b: Floats) -> None:
    np.add.at(b, _across(spread), spread.weights[:, :, None] * loads[spread.stations, None, :])


@routine_for(add_loads_plain)
def add_loads(spread: Stations, loads: Floats, b: Floats) -> None:
    """Add to b the nodal forces of `loads`, which has a row of y and z for each station."""
    stride = np.uint32(spread.stride)
    for entry in range(len(spread.places)):
        station, y = spread.stations[entry], spread.places[entry]
        along_y, along_z = loads[station, 0], loads[station, 1]
        position, slope = spread.weights[entry, 0], spread.weights[entry, 1]
        turn = y + stride + stride + stride
        b[y] += position * along_y
        b[y + stride] += position * along_z
        b[turn] += slope * along_y
        b[turn + stride] += slope * along_z


def add_velocities_plain(spread: Stations, v: Floats, sums: Floats) -> None:
    np.add.at(sums, spread.stations, (spread.weights[:, :, None] * v[_across(spread)]).sum(axis=1))


@routine_for(add_velocities_plain)
def add_velocities(spread: Stations, v: Floats, sums: Floats) -> None:
    """Add to each station's sums its integral of v along y and z, weighted as its load is."""
    entry, stride = 0, np.uint32(spread.stride)
    while entry < len(spread.places):
        station, along_y, along_z = spread.stations[entry], 0.0, 0.0
        while entry < len(spread.places) and spread.stations[entry] == station:
            y = spread.places[entry]
            position, slope = spread.weights[entry, 0], spread.weights[entry, 1]
            turn = y + stride + stride + stride
            along_y += position * v[y] + slope * v[turn]
            along_z += position * v[y + stride] + slope * v[turn + stride]
            entry += 1
        sums[station, 0] += along_y
        sums[station, 1] += along_z
