"""Forward and backward substitution with a block Cholesky factor. Vectors have a row per node."""

import numpy as np

from ...numerics import sixes
from ...numerics.arrays import Floats, Indices
from ...numerics.compiled import inner_kernel, kernel_for, kernel_part
from .cholesky import Factor
from .elimination import Pattern, block_columns, round_slices
from .network import Z


@kernel_part
def _forward_vertical(pattern: Pattern, factor: Factor, y: Floats, first: int) -> None:
    inverses, blocks = factor.vertical_inverses, factor.vertical_blocks
    for column in range(first, len(pattern.nodes)):
        node = pattern.nodes[column]
        slope = inverses[column, 1, 0] * y[node, Z] + inverses[column, 1, 1] * y[node, Z + 3]
        height = inverses[column, 0, 0] * y[node, Z]
        y[node, Z], y[node, Z + 3] = height, slope
        for block in range(pattern.starts[column], pattern.starts[column + 1]):
            row = pattern.rows[block]
            y[row, Z] -= blocks[block, 0, 0] * height + blocks[block, 0, 1] * slope
            y[row, Z + 3] -= blocks[block, 1, 0] * height + blocks[block, 1, 1] * slope


@kernel_part
def _backward_vertical(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first: int, stop: int
) -> None:
    inverses, blocks = factor.vertical_inverses, factor.vertical_blocks
    for column in range(first, stop):
        node = pattern.nodes[column]
        height, slope = y[node, Z], y[node, Z + 3]
        for block in range(pattern.starts[column], pattern.starts[column + 1]):
            row = pattern.rows[block]
            height -= blocks[block, 0, 0] * x[row, Z] + blocks[block, 1, 0] * x[row, Z + 3]
            slope -= blocks[block, 0, 1] * x[row, Z] + blocks[block, 1, 1] * x[row, Z + 3]
        x[node, Z] = inverses[column, 0, 0] * height + inverses[column, 1, 0] * slope
        x[node, Z + 3] = inverses[column, 1, 1] * slope


def forward_plain(pattern: Pattern, factor: Factor, y: Floats, first_round: int) -> None:
    owners = pattern.nodes[block_columns(pattern)]
    for columns, below in round_slices(pattern)[first_round:]:
        nodes = pattern.nodes[columns]
        y[nodes] = np.einsum("nij,nj->ni", factor.inverses[columns], y[nodes])
        carried = np.einsum("nij,nj->ni", factor.blocks[below], y[owners[below]])
        np.subtract.at(y, pattern.rows[below], carried)


@kernel_for(forward_plain)
def forward(pattern: Pattern, factor: Factor, y: Floats, first_round: int) -> None:
    """y <- L^-1 y, where the rounds before the given one are done."""
    if len(factor.vertical_inverses):
        _forward_vertical(pattern, factor, y, pattern.rounds[first_round])
    else:
        _forward_spatial(pattern, factor, y, pattern.rounds[first_round])


@kernel_part
def _forward_spatial(pattern: Pattern, factor: Factor, y: Floats, first: int) -> None:
    inverses, blocks = factor.inverses, factor.blocks
    for column in range(first, len(pattern.nodes)):
        own = 6 * pattern.nodes[column]
        solved = sixes.times(inverses, 36 * column, sixes.take(y, own))
        sixes.put(y, own, solved)
        for block in range(pattern.starts[column], pattern.starts[column + 1]):
            row = 6 * pattern.rows[block]
            sixes.put(
                y, row, sixes.less(sixes.take(y, row), sixes.times(blocks, 36 * block, solved))
            )


def backward_plain(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first_round: int, stop_round: int
) -> None:
    owners = pattern.nodes[block_columns(pattern)]
    for columns, below in reversed(round_slices(pattern)[first_round:stop_round]):
        nodes = pattern.nodes[columns]
        x[nodes] = y[nodes]
        carried = np.einsum("nij,ni->nj", factor.blocks[below], x[pattern.rows[below]])
        np.subtract.at(x, owners[below], carried)
        x[nodes] = np.einsum("nij,ni->nj", factor.inverses[columns], x[nodes])


@kernel_for(backward_plain)
def backward(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first_round: int, stop_round: int
) -> None:
    """x <- L^-T y, for the nodes of the given rounds. Later rounds must be in x already."""
    # The columns of a round are independent, and memory streams far faster forwards.
    for number in range(stop_round - 1, first_round - 1, -1):
        backward_columns(pattern, factor, y, x, pattern.rounds[number], pattern.rounds[number + 1])


@inner_kernel
def backward_columns(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first: int, stop: int
) -> None:
    """Likewise, for some columns of one round."""
    if len(factor.vertical_inverses):
        _backward_vertical(pattern, factor, y, x, first, stop)
    else:
        _backward_spatial(pattern, factor, y, x, first, stop)


@kernel_part
def _backward_spatial(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first: int, stop: int
) -> None:
    inverses, blocks = factor.inverses, factor.blocks
    for column in range(first, stop):
        own = 6 * pattern.nodes[column]
        rest = sixes.take(y, own)
        for block in range(pattern.starts[column], pattern.starts[column + 1]):
            below = sixes.take(x, 6 * pattern.rows[block])
            rest = sixes.less(rest, sixes.times_transposed(blocks, 36 * block, below))
        sixes.put(x, own, sixes.times_transposed(inverses, 36 * column, rest))


@inner_kernel
def forward_along_path(
    pattern: Pattern, factor: Factor, pair: Indices, load: Floats, path: Indices, y: Floats
) -> int:
    """L^-1 of a load on the two nodes of an element, which is zero off their path to the root.

    Writes that path and the values on it by depth, and returns its length.
    """
    depth = pattern.depth
    node = pair[0] if depth[pair[0]] > depth[pair[1]] else pair[1]
    length = depth[node] + 1
    y[:length] = 0.0
    for end in range(2):
        for i in range(6):
            y[depth[pair[end]], i] = load[end, i]
    for level in range(length - 1, -1, -1):
        path[level], column = node, pattern.column_of[node]
        for i in range(5, -1, -1):
            total = 0.0
            for j in range(i + 1):
                total += factor.inverses[column, i, j] * y[level, j]
            y[level, i] = total
        for block in range(pattern.starts[column], pattern.starts[column + 1]):
            above = depth[pattern.rows[block]]
            for i in range(6):
                total = 0.0
                for j in range(6):
                    total += factor.blocks[block, i, j] * y[level, j]
                y[above, i] -= total
        node = pattern.parent[node]
    return length
