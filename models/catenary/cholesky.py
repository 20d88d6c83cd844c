"""The Cholesky factor A = L L^T of a nodal matrix, in 6 by 6 blocks."""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..errors import ModelError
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
    count = len(pattern.nodes)
    row_columns = pattern.column_of[pattern.rows].astype(int)
    columns = block_columns(pattern)
    keys = columns * count + row_columns

    # One store holds the diagonal blocks by column, and after them the blocks below.
    store = np.zeros((count + len(keys), NODE_DOFS, NODE_DOFS))

    def add(rows: Indices, columns: Indices, blocks: Floats) -> None:
        below = count + np.searchsorted(keys, columns * count + rows)
        slots = np.where(rows == columns, rows, below)
        entries = slots[:, None] * NODE_DOFS**2 + np.arange(NODE_DOFS**2)
        np.add.at(store.reshape(-1), entries.ravel(), blocks.ravel())

    free = ~fixed
    mask = free[matrix.pairs].reshape(-1, 12)
    blocks = (matrix.blocks * mask[:, :, None] * mask[:, None, :]).reshape(-1, 2, 6, 2, 6)
    ends = pattern.column_of[matrix.pairs].astype(int)
    for row, column in np.ndindex(2, 2):
        lower = ends[:, row] >= ends[:, column]
        add(ends[lower, row], ends[lower, column], blocks[lower, row, :, column])
    store[:count] += np.where(free, matrix.diagonal, 1.0)[pattern.nodes, :, None] * np.eye(6)

    factor = Factor(store[:count], store[count:], *np.zeros((2, 0, 2, 2)))
    for in_round, below in round_slices(pattern):
        try:
            inverses = np.linalg.inv(np.linalg.cholesky(factor.inverses[in_round]))
        except np.linalg.LinAlgError:
            raise ModelError("the line is not stable in its position at rest") from None
        factor.inverses[in_round] = np.tril(inverses) * free[pattern.nodes[in_round], None, :]
        factor.blocks[below] = factor.blocks[below] @ factor.inverses[columns[below]].mT
        first = np.arange(below.start, below.stop)
        for distance in range(np.diff(pattern.starts)[in_round].max()):
            first = first[first + distance < pattern.starts[columns[first] + 1]]
            second = first + distance
            update = -factor.blocks[second] @ factor.blocks[first].mT
            add(row_columns[second], row_columns[first], update)
    if free[:, Z::3].sum() == free.sum():
        return Factor(*factor[:2], *(part[:, Z::3, Z::3].copy() for part in factor[:2]))
    return factor
