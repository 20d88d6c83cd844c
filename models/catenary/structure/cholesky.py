"""The Cholesky factor A = L L^T of a nodal matrix, in 6 by 6 blocks."""

from typing import NamedTuple

import numpy as np

from ...errors import ModelError
from ...numerics import sixes
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.compiled import kernel_for, kernel_part
from .assembly import NodalMatrix
from .elimination import Pattern, block_columns, round_slices
from .network import NODE_DOFS, Z


class Factor(NamedTuple):
    """The inverse of L's diagonal block for each column, and L's blocks below the diagonal.

    The inverses are zero for fixed coordinates, so these stay zero whatever their load.
    Where only heights and their slopes are free, the last two repeat those as 2 by 2 blocks.
    """

    inverses: Floats
    blocks: Floats
    vertical_inverses: Floats
    vertical_blocks: Floats


def factorise(matrix: NodalMatrix, fixed: Flags, pattern: Pattern) -> Factor:
    count, free = len(pattern.nodes), ~fixed
    # One store holds the diagonal blocks by column, and after them the blocks below.
    store = np.zeros((count + len(pattern.rows), NODE_DOFS, NODE_DOFS))
    if not fill_factor(pattern, matrix.pairs, matrix.blocks, matrix.diagonal, free, store):
        raise ModelError("the line is not stable in its position at rest")
    vertical = (
        store[:, Z::3, Z::3].copy() if free[:, Z::3].sum() == free.sum() else np.zeros((0, 2, 2))
    )
    return Factor(store[:count], store[count:], vertical[:count], vertical[count:])


def fill_factor_plain(
    pattern: Pattern, pairs: Indices, elements: Floats, diagonal: Floats, free: Flags, store: Floats
) -> bool:
    count = len(pattern.nodes)
    row_columns = pattern.column_of[pattern.rows].astype(int)
    columns = block_columns(pattern)
    keys = columns * count + row_columns

    def add(rows: Indices, columns: Indices, blocks: Floats) -> None:
        below = count + np.searchsorted(keys, columns * count + rows)
        slots = np.where(rows == columns, rows, below)
        entries = slots[:, None] * NODE_DOFS**2 + np.arange(NODE_DOFS**2)
        np.add.at(store.reshape(-1), entries.ravel(), blocks.ravel())

    mask = free[pairs].reshape(-1, 12)
    blocks = (elements * mask[:, :, None] * mask[:, None, :]).reshape(-1, 2, 6, 2, 6)
    ends = pattern.column_of[pairs].astype(int)
    for row, column in np.ndindex(2, 2):
        lower = ends[:, row] >= ends[:, column]
        add(ends[lower, row], ends[lower, column], blocks[lower, row, :, column])
    store[:count] += np.where(free, diagonal, 1.0)[pattern.nodes, :, None] * np.eye(6)

    factor = Factor(store[:count], store[count:], *np.zeros((2, 0, 2, 2)))
    for in_round, below in round_slices(pattern):
        try:
            inverses = np.linalg.inv(np.linalg.cholesky(factor.inverses[in_round]))
        except np.linalg.LinAlgError:
            return False
        factor.inverses[in_round] = np.tril(inverses) * free[pattern.nodes[in_round], None, :]
        factor.blocks[below] = factor.blocks[below] @ factor.inverses[columns[below]].mT
        first = np.arange(below.start, below.stop)
        for distance in range(np.diff(pattern.starts)[in_round].max()):
            first = first[first + distance < pattern.starts[columns[first] + 1]]
            second = first + distance
            update = -factor.blocks[second] @ factor.blocks[first].mT
            add(row_columns[second], row_columns[first], update)
    return True


@kernel_part
def _slot(pattern: Pattern, row: int, column: int) -> int:
    """In the store, of the block of two nodes."""
    if row == column:
        return np.int64(pattern.column_of[row]).item()
    block = np.int64(pattern.starts[pattern.column_of[column]]).item()
    while pattern.rows[block] != row:
        block += 1
    return len(pattern.nodes) + block


@kernel_part
def _invert_root(store: Floats, column: int, root: Floats) -> bool:
    """Replace a diagonal block by the inverse of its Cholesky factor."""
    for j in range(6):
        for i in range(j, 6):
            rest = store[column, i, j]
            for k in range(j):
                rest -= root[i, k] * root[j, k]
            if i == j and not rest > 0.0:
                return False
            root[i, j] = np.sqrt(rest) if i == j else rest / root[j, j]
    for j in range(6):
        for i in range(6):
            rest = 1.0 * (i == j)
            for k in range(j, i):
                rest -= root[i, k] * store[column, k, j]
            store[column, i, j] = rest / root[i, i]
    return True


@kernel_for(fill_factor_plain)
def fill_factor(
    pattern: Pattern, pairs: Indices, elements: Floats, diagonal: Floats, free: Flags, store: Floats
) -> bool:
    """Assemble the matrix in the empty `store` and factorise it. False if it is not definite."""
    count, root = len(pattern.nodes), np.empty((6, 6))
    for element in range(len(pairs)):
        for first in range(2):
            for second in range(2):
                row, node = pairs[element, first], pairs[element, second]
                if pattern.column_of[row] >= pattern.column_of[node]:
                    slot = _slot(pattern, row, node)
                    for i in range(6):
                        for j in range(6):
                            entry = elements[element, 6 * first + i, 6 * second + j]
                            store[slot, i, j] += entry * (free[row, i] & free[node, j])
    for column in range(count):
        node, start, stop = (
            pattern.nodes[column],
            pattern.starts[column],
            pattern.starts[column + 1],
        )
        for i in range(6):
            store[column, i, i] += diagonal[node, i] if free[node, i] else 1.0
        if not _invert_root(store, column, root):
            return False
        for i in range(6):
            store[column, i, i] *= free[node, i]
        for own in range(36 * (count + start), 36 * (count + stop), 6):
            sixes.put(store, own, sixes.times(store, 36 * column, sixes.take(store, own)))
        for upper in range(start, stop):
            for lower in range(upper, stop):
                target = 36 * _slot(pattern, pattern.rows[lower], pattern.rows[upper])
                for i in range(0, 36, 6):
                    below = sixes.take(store, 36 * (count + lower) + i)
                    update = sixes.times(store, 36 * (count + upper), below)
                    sixes.put(store, target + i, sixes.less(sixes.take(store, target + i), update))
    return True
