"""Loads per length at stations along the wires, varying linearly in between.

A station's velocity is the wire's mean, weighted as the station's load is spread. Load times
velocity is then the true power, so that the air can only damp a wire that it should damp.
"""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats, Indices
from ...numerics.compiled import kernel_for
from ..structure import ancf
from ..structure.line import Line
from ..structure.network import Y

_ACROSS = np.array([[Y, Y + 1], [Y + 3, Y + 4]])


class Stations(NamedTuple):
    """Entry i: a unit load at stations[i] puts weights[i] on the position and slope of nodes[i]."""

    stations: Indices
    nodes: Indices
    weights: Floats
    lengths: Floats


def spread_stations(line: Line, count: int) -> Stations:
    """`count` stations for each kind of wire in turn, evenly along the whole line."""
    cables, node_count = line.network.cables, len(line.network.coordinates)
    nodal_loads = ancf.line_load(cables).reshape(-1, 2, 2, 2)
    keys, weights = [np.zeros(0, dtype=int)], [np.zeros((0, 2))]
    for wire, elements in enumerate(line.wires if count else ()):
        x = line.wire_x(wire)
        place = (x / line.masts[-1]).clip(0.0, 1.0) * (count - 1)
        before = np.minimum(place.astype(int), count - 2)
        for station, share in (before, before + 1 - place), (before + 1, place - before):
            for loaded, end in np.ndindex(2, 2):
                at_end = slice(loaded, len(elements) + loaded)
                keys.append(
                    (wire % line.kinds * count + station[at_end]) * node_count
                    + cables.nodes[elements, end]
                )
                weights.append(share[at_end, None] * nodal_loads[elements, end, :, loaded])
    unique, entry = np.unique(np.concatenate(keys), return_inverse=True)
    summed = np.zeros((len(unique), 2))
    np.add.at(summed, entry, np.concatenate(weights))
    stations, nodes = np.divmod(unique, node_count)
    lengths = np.bincount(stations, summed[:, 0], line.kinds * count).astype(float)
    return Stations(stations.astype(np.uint32), nodes.astype(np.uint32), summed, lengths)


def restricted(spread: Stations, rows: Indices) -> Stations:
    """For the nodes that have a row, which is -1 for the others."""
    kept = rows[spread.nodes] >= 0
    own = rows[spread.nodes[kept]].astype(np.uint32)
    return Stations(spread.stations[kept], own, spread.weights[kept], spread.lengths)


def add_loads_plain(spread: Stations, loads: Floats, b: Floats) -> None:
    forces = spread.weights[:, :, None] * loads[spread.stations, None, :]
    np.add.at(b, (spread.nodes[:, None, None], _ACROSS), forces)


@kernel_for(add_loads_plain)
def add_loads(spread: Stations, loads: Floats, b: Floats) -> None:
    """Add to b the nodal forces of `loads`, which has a row of y and z for each station."""
    for entry in range(len(spread.nodes)):
        station, node = spread.stations[entry], spread.nodes[entry]
        for axis in range(2):
            b[node, Y + axis] += spread.weights[entry, 0] * loads[station, axis]
            b[node, Y + axis + 3] += spread.weights[entry, 1] * loads[station, axis]


def average_plain(spread: Stations, v: Floats, means: Floats) -> None:
    weighted = spread.weights[:, :, None] * v[spread.nodes[:, None, None], _ACROSS]
    means[:] = 0.0
    np.add.at(means, spread.stations, weighted.sum(axis=1) / spread.lengths[spread.stations, None])


@kernel_for(average_plain)
def average(spread: Stations, v: Floats, means: Floats) -> None:
    """Write each station's mean of v along y and z."""
    entry = 0
    for station in range(len(means)):
        y = z = 0.0
        while entry < len(spread.nodes) and spread.stations[entry] == station:
            node, weights = spread.nodes[entry], spread.weights[entry]
            y += weights[0] * v[node, Y] + weights[1] * v[node, Y + 3]
            z += weights[0] * v[node, Y + 1] + weights[1] * v[node, Y + 4]
            entry += 1
        means[station, 0] = y / spread.lengths[station]
        means[station, 1] = z / spread.lengths[station]
