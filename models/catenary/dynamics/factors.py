"""Keeps a wire run's factors for the latest sizes of step, and makes one for a new size."""

import math
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.hht import Step
from ...numerics.routines import routine, routine_for
from ..structure.cholesky import Factor, decompose
from ..structure.elimination import Pattern
from .sweep import Groups, fill_table

SIZES_KEPT = 12
NOT_DEFINITE = -1
# Columns of the keys.
_MASS_WEIGHT, _DAMPER_WEIGHT = range(2)


class Factors(NamedTuple):
    """The matrices of a run, and room for factors of mass_weight M + damper_weight D + K.

    stiffness, mass: stores as `cholesky` has them, the mass in 2 by 2 blocks for any axis.
    dampers, free: by node. The other arrays have a row for each factor: the two weights that it is
    for, its rank by last use (0 for none), its `Factor`, and its table for the lanes.
    """

    stiffness: Floats
    mass: Floats
    dampers: Floats
    free: Flags
    keys: Floats
    ranks: Indices
    blocks: Floats
    vertical: Floats
    tables: Floats


@routine
def rounded(size: float) -> float:
    """To ten digits. Masters that subtract float times send one size with different last ones."""
    scale = 10.0 ** (9.0 - math.floor(math.log10(size)))
    return math.floor(size * scale + 0.5) / scale


@routine
def find_factor(factors: Factors, pattern: Pattern, groups: Groups, step: Step) -> int:
    """The row of the factor for a step. A new one takes the place of the one longest unused."""
    keys, ranks, oldest, newest, found = factors.keys, factors.ranks, 0, 0, -1
    for row in range(len(ranks)):
        if (
            ranks[row]
            and keys[row, _MASS_WEIGHT] == step.mass_weight
            and keys[row, _DAMPER_WEIGHT] == step.damper_weight
        ):
            found = row
        oldest = row if ranks[row] < ranks[oldest] else oldest
        newest = max(newest, ranks[row])
    if found < 0:
        found, factor = oldest, Factor(factors.blocks[oldest], factors.vertical[oldest])
        ranks[found] = 0
        _assemble(factors, step, factor.blocks)
        if not decompose(pattern, factors.free, factor):
            return NOT_DEFINITE
        fill_table(groups, factor, factors.tables[found])
        keys[found, _MASS_WEIGHT], keys[found, _DAMPER_WEIGHT] = (
            step.mass_weight,
            step.damper_weight,
        )
    ranks[found] = newest + 1
    return found


def _assemble_plainly(factors: Factors, step: Step, store: Floats) -> None:
    store[:] = factors.stiffness + step.mass_weight * np.kron(factors.mass, np.eye(3))
    store[: len(factors.dampers)] += step.damper_weight * factors.dampers[:, :, None] * np.eye(6)


@routine_for(_assemble_plainly)
def _assemble(factors: Factors, step: Step, store: Floats) -> None:
    """Write the step's matrix."""
    for block in range(len(store)):
        for i in range(6):
            for j in range(6):
                store[block, i, j] = factors.stiffness[block, i, j]
            for j in range(2):
                store[block, i, 3 * j + i % 3] += step.mass_weight * factors.mass[block, i // 3, j]
            if block < len(factors.dampers):
                store[block, i, i] += step.damper_weight * factors.dampers[block, i]
