"""What a wire run puts on its masts, at rest or in a steady wind."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats
from ..dynamics.reach import Coverage
from ..dynamics.stations import add_loads
from ..structure import assembly
from ..structure.line import Line
from ..structure.network import X
from ..structure.wire_run import WireRun
from .equilibrium import rebalance


class SupportLoads(NamedTuple):
    """The loads that a wire run puts on its masts.

    Forces along x, y and z with a row for each mast: on the fittings that carry or anchor the
    wires, and at the pivots of the steady arms.
    """

    carrying: Floats
    steadying: Floats


def support_loads(run: WireRun) -> SupportLoads:
    network, springs, nodes = run.network, run.network.springs, run.supports.nodes
    forces = -(assembly.out_of_balance(network) * network.fixed)[:, :3]
    stretch = network.coordinates[springs.nodes, :3] - springs.anchor
    forces[springs.nodes] += springs.stiffness * stretch
    # A tensioner is a constant load on the wire's end, and pulls the mast the other way.
    forces[nodes[[0, -1]], X] -= network.loads[nodes[[0, -1]], X]
    steadying = np.zeros((len(nodes), 3))
    np.add.at(steadying, run.arms.supports, forces[network.bars.nodes[run.arms.bars, 1]])
    return SupportLoads(forces[nodes].sum(axis=1), steadying)


def in_wind(line: Line, loads: Floats) -> Line:
    """At rest, with the full elastic forces, under a load per length in y and z for each role."""

    def blown(run: WireRun) -> WireRun:
        network, forces = run.network, np.zeros_like(run.network.loads)
        add_loads(Coverage(line, None, 2).spread(0, run), loads.repeat(2, axis=0), forces.ravel())
        found = rebalance(lambda share: replace(network, loads=network.loads + share * forces))
        return replace(run, network=found)

    return replace(line, runs=tuple(map(blown, line.runs)))
