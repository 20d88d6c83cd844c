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
from ..structure.wire_run import WireRun

_ACROSS = np.array([[Y, Y + 1], [Y + 3, Y + 4]])


class Stations(NamedTuple):
    """How the stations' loads reach one wire run.

    Entry i: a unit load at stations[i] puts weights[i] on the position and slope of nodes[i].
    lengths: by station, the whole force of that load on this run.
    """

    stations: Indices
    nodes: Indices
    weights: Floats
    lengths: Floats


def spread_stations(line: Line, run: WireRun, count: int) -> Stations:
    """`count` stations for each role in turn, evenly along the whole line.

    A wire that is thicker than the line's typical one, as with ice, takes more in proportion.
    """
    cables, node_count = run.network.cables, len(run.network.coordinates)
    nodal_loads = ancf.line_load(cables).reshape(-1, 2, 2, 2)
    keys, weights = [np.zeros(0, dtype=int)], [np.zeros((0, 2))]
    for wire in run.wires if count else ():
        elements = wire.elements
        widths = (
            run.diameters[elements, None] / line.diameters[wire.role] if line.diameters else 1.0
        )
        place = (run.x(wire) / line.masts[-1]).clip(0.0, 1.0) * (count - 1)
        before = np.minimum(place.astype(int), count - 2)
        for station, share in (before, before + 1 - place), (before + 1, place - before):
            for loaded, end in np.ndindex(2, 2):
                at_end = slice(loaded, len(elements) + loaded)
                own = wire.role * count + station[at_end]
                keys.append(own * node_count + cables.nodes[elements, end])
                weights.append(widths * share[at_end, None] * nodal_loads[elements, end, :, loaded])
    unique, entry = np.unique(np.concatenate(keys), return_inverse=True)
    summed = np.zeros((len(unique), 2))
    np.add.at(summed, entry, np.concatenate(weights))
    stations, nodes = np.divmod(unique, node_count)
    lengths = np.bincount(stations, summed[:, 0], len(line.roles) * count).astype(float)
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


def add_velocities_plain(spread: Stations, v: Floats, sums: Floats) -> None:
    weighted = spread.weights[:, :, None] * v[spread.nodes[:, None, None], _ACROSS]
    np.add.at(sums, spread.stations, weighted.sum(axis=1))


@kernel_for(add_velocities_plain)
def add_velocities(spread: Stations, v: Floats, sums: Floats) -> None:
    """Add to each station's sums its integral of v along y and z, weighted as its load is."""
    entry = 0
    while entry < len(spread.nodes):
        station, y, z = spread.stations[entry], 0.0, 0.0
        while entry < len(spread.nodes) and spread.stations[entry] == station:
            node, weights = spread.nodes[entry], spread.weights[entry]
            y += weights[0] * v[node, Y] + weights[1] * v[node, Y + 3]
            z += weights[0] * v[node, Y + 1] + weights[1] * v[node, Y + 4]
            entry += 1
        sums[station, 0] += y
        sums[station, 1] += z
