"""Newton's equations of a network at rest, with each segment's inner nodes eliminated.

A general sparse solver is then left with a tenth of the unknowns.
"""

from typing import Any

import numpy as np

from ...numerics.arrays import Floats, Indices
from ...numerics.compiled import kernel
from ..structure import assembly
from ..structure.network import NODE_DOFS, Network
from ..structure.segments import Segments


class Condensed:
    """A network's stiffness and imbalance on the coordinates of its joints, fixed ones too.

    `imbalance` is the network's at equilibrium of the inner nodes. `by_group` is its derivative
    by an unknown for each group of cable elements, whose forces change with it by `rates`.
    """

    def __init__(
        self, network: Network, segments: Segments, groups: Indices, rates: Floats
    ) -> None:
        from scipy import sparse

        stiffness, imbalance = assembly.stiffness(network), assembly.out_of_balance(network)
        count, joints = len(segments.lengths), segments.joints
        self._segments, self._groups = segments, groups[segments.elements[:, 0]]
        self._recovery = np.empty((len(imbalance), NODE_DOFS, 14))
        reduced = np.empty((count, 12, 14))
        _condense(segments, stiffness.blocks, imbalance, rates, reduced, self._recovery)

        self.number_of = np.full(len(imbalance), -1)
        self.number_of[joints] = np.arange(len(joints))
        direct = np.flatnonzero((self.number_of[stiffness.pairs] >= 0).all(axis=1))
        pairs = self.number_of[np.vstack([segments.ends, stiffness.pairs[direct]])]
        blocks = np.concatenate([reduced[:, :, :12], stiffness.blocks[direct]])
        self.stiffness = assembly.NodalMatrix(pairs, blocks, stiffness.diagonal[joints]).to_sparse()
        dofs, size = assembly.pair_dofs(pairs), NODE_DOFS * len(joints)
        carried = np.bincount(dofs[:count].ravel(), reduced[:, :, 12].ravel(), size)
        self.imbalance = imbalance[joints].ravel() + carried
        cables = direct[direct < len(groups)]
        entries = np.concatenate([reduced[:, :, 13], rates[cables]]).ravel()
        columns = np.concatenate([self._groups, groups[cables]]).repeat(12)
        self.by_group: Any = sparse.csc_array(
            (entries, (dofs.ravel()[: len(entries)], columns)), shape=(size, groups.max() + 1)
        )

    def shifts(self, of_joints: Floats, of_groups: Floats) -> Floats:
        """Of all nodes."""
        shifts = np.zeros(self._recovery.shape[:2])
        shifts[self._segments.joints] = of_joints.reshape(-1, NODE_DOFS)
        _recover(self._segments, self._recovery, of_groups[self._groups], shifts)
        return shifts


@kernel
def _condense(
    segments: Segments,
    blocks: Floats,
    imbalance: Floats,
    rates: Floats,
    reduced: Floats,
    recovery: Floats,
) -> None:
    """Gauss-Jordan along each segment, on the rows of a node, the left joint and the next node.

    The columns are the same three, then the imbalance and the rates.
    """
    work = np.empty((18, 20))
    for segment in range(len(segments.lengths)):
        element, work[:] = segments.elements[segment, 0], 0.0
        for i in range(12):
            work[6 + i, 19] = rates[element, i]
            for j in range(12):
                work[6 + i, 6 + j] = blocks[element, i, j]
        for place in range(1, segments.lengths[segment] + 1):
            node, element = segments.nodes[segment, place], segments.elements[segment, place]
            for i in range(6):
                for j in range(20):
                    work[i, j], work[12 + i, j] = work[12 + i, j], 0.0
            for i in range(12):
                for j in range(6):
                    work[i, j], work[i, 12 + j] = work[i, 12 + j], 0.0
            for i in range(12):
                row = i + 6 * (i >= 6)
                work[row, 19] += rates[element, i]
                work[row, 18] += imbalance[node, i] if i < 6 else 0.0
                for j in range(12):
                    work[row, j + 6 * (j >= 6)] += blocks[element, i, j]
            for pivot in range(6):
                scale = 1.0 / work[pivot, pivot]
                for j in range(20):
                    work[pivot, j] *= scale
                for i in range(18):
                    ratio = work[i, pivot] * (i != pivot)
                    for j in range(20):
                        work[i, j] -= ratio * work[pivot, j]
            for i in range(6):
                for j in range(14):
                    recovery[node, i, j] = work[i, 6 + j]
        for i in range(12):
            for j in range(14):
                reduced[segment, i, j] = work[6 + i, 6 + j]


@kernel
def _recover(segments: Segments, recovery: Floats, unknowns: Floats, shifts: Floats) -> None:
    """Write the shifts of the inner nodes, from those of their joints."""
    for segment in range(len(segments.lengths)):
        nodes = segments.nodes[segment]
        for place in range(segments.lengths[segment], 0, -1):
            for i in range(6):
                row = recovery[nodes[place], i]
                total = row[12] + row[13] * unknowns[segment]
                for j in range(6):
                    total += row[j] * shifts[nodes[0], j] + row[6 + j] * shifts[nodes[place + 1], j]
                shifts[nodes[place], i] = -total
