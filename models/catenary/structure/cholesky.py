"""The Cholesky factor A = L L^T of a nodal matrix, in 6 by 6 blocks.

A store holds a matrix's diagonal blocks by column, and after them the blocks below, as the pattern
numbers them.
"""

import math
from typing import NamedTuple

import numpy as np

from ...errors import ModelError
from ...numerics import sixes
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.compiled import inner_kernel
from ...numerics.routines import routine, routine_for
from .assembly import NodalMatrix
from .elimination import Pattern, block_columns, round_slices
from .network import NODE_DOFS, Z

UNSTABLE = "the line is not stable in its position at rest"


class Factor(NamedTuple):
    """The store of L, with each diagonal block replaced by its inverse.

    The inverses are zero for fixed coordinates, so these stay zero whatever their load.
    Where only heights and their slopes are free, `vertical` repeats those as 2 by 2 blocks.
    """

    blocks: Floats
    vertical: Floats


def factorise(matrix: NodalMatrix, fixed: Flags, pattern: Pattern) -> Factor:
    store = assembled(pattern, matrix.pairs, matrix.blocks, matrix.diagonal)
    factor = Factor(store, np.zeros((len(store) * is_vertical(fixed), 2, 2)))
    if not _decompose(pattern, ~fixed, factor):
        raise ModelError(UNSTABLE)
    return factor


def is_vertical(fixed: Flags) -> bool:
    return bool((~fixed[:, Z::3]).sum() == (~fixed).sum())


def assembled(pattern: Pattern, pairs: Indices, elements: Floats, diagonal: Floats) -> Floats:
    """The store of the elements' matrices and a diagonal by node, for nodes of any size."""
    size, count = diagonal.shape[1], len(pattern.nodes)
    store = np.zeros((count + len(pattern.rows), size, size))
    blocks, ends = elements.reshape(-1, 2, size, 2, size), pattern.column_of[pairs].astype(int)
    for row, column in np.ndindex(2, 2):
        lower = ends[:, row] >= ends[:, column]
        _add(pattern, store, ends[lower, row], ends[lower, column], blocks[lower, row, :, column])
    store[:count] += diagonal[pattern.nodes, :, None] * np.eye(size)
    return store


def _add(pattern: Pattern, store: Floats, rows: Indices, columns: Indices, blocks: Floats) -> None:
    count, size = len(pattern.nodes), store[0].size
    keys = block_columns(pattern) * count + pattern.column_of[pattern.rows]
    slots = np.where(rows == columns, rows, count + np.searchsorted(keys, columns * count + rows))
    np.add.at(store.reshape(-1), (slots[:, None] * size + np.arange(size)).ravel(), blocks.ravel())


def decompose_plain(pattern: Pattern, free: Flags, factor: Factor) -> bool:
    store, columns = factor.blocks, block_columns(pattern)
    blocks, row_columns = store[len(pattern.nodes) :], pattern.column_of[pattern.rows].astype(int)
    for in_round, below in round_slices(pattern):
        own = free[pattern.nodes[in_round]]
        kept = own[:, :, None] & own[:, None, :]
        try:
            roots = np.linalg.cholesky(np.where(kept, store[in_round], np.eye(NODE_DOFS)))
        except np.linalg.LinAlgError:
            return False
        store[in_round] = np.tril(np.linalg.inv(roots)) * kept
        blocks[below] = blocks[below] @ store[columns[below]].mT
        first = np.arange(below.start, below.stop)
        for distance in range(np.diff(pattern.starts)[in_round].max()):
            first = first[first + distance < pattern.starts[columns[first] + 1]]
            update = -blocks[first + distance] @ blocks[first].mT
            _add(pattern, store, row_columns[first + distance], row_columns[first], update)
    factor.vertical[:] = store[: len(factor.vertical), Z::3, Z::3]
    return True


@routine
def _slot(pattern: Pattern, row: int, column: int) -> int:
    """In the store, of the block of two nodes."""
    if row == column:
        return 0 + pattern.column_of[row]
    block = 0 + pattern.starts[pattern.column_of[column]]
    while pattern.rows[block] != row:
        block += 1
    return len(pattern.nodes) + block


@routine
def _invert_root(block: Floats, free: Flags) -> bool:
    """Replace a diagonal block by the inverse of the Cholesky factor of its free part."""
    for j in range(6):
        for i in range(j, 6):
            rest = block[i, j] if free[i] and free[j] else 0.0
            for k in range(j):
                rest -= block[i, k] * block[j, k]
            if i > j:
                block[i, j], block[j, i] = rest * block[j, j], 0.0
            elif free[j] and not rest > 0.0:
                return False
            else:
                block[j, j] = 1.0 / math.sqrt(rest) if free[j] else 0.0
    for j in range(6):
        for i in range(j + 1, 6):
            rest = 0.0
            for k in range(j, i):
                rest -= block[i, k] * block[k, j]
            block[i, j] = rest * block[i, i]
    return True


@routine_for(decompose_plain)
def decompose(pattern: Pattern, free: Flags, factor: Factor) -> bool:
    """Turn the matrix in the factor's store into the factor. False if it is not definite."""
    count, store = len(pattern.nodes), factor.blocks
    for column in range(count):
        start, stop = 0 + pattern.starts[column], 0 + pattern.starts[column + 1]
        if not _invert_root(store[column], free[pattern.nodes[column]]):
            return False
        for own in range(36 * (count + start), 36 * (count + stop), 6):
            sixes.put(store, own, sixes.times(store, 36 * column, sixes.take(store, own)))
        for upper in range(start, stop):
            for lower in range(upper, stop):
                target = 36 * _slot(pattern, pattern.rows[lower], pattern.rows[upper])
                for i in range(0, 36, 6):
                    below = sixes.take(store, 36 * (count + lower) + i)
                    update = sixes.times(store, 36 * (count + upper), below)
                    sixes.put(store, target + i, sixes.less(sixes.take(store, target + i), update))
    for block in range(len(factor.vertical)):
        for i in range(2):
            for j in range(2):
                factor.vertical[block, i, j] = store[block, Z + 3 * i, Z + 3 * j]
    return True


@inner_kernel
def _decompose(pattern: Pattern, free: Flags, factor: Factor) -> bool:
    """The way into `decompose` from Python."""
    return decompose(pattern, free, factor)
