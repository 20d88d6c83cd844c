"""Forward and backward substitution with a block Cholesky factor. Vectors have a row per node."""

import numpy as np

from ..arrays import Floats, Indices
from ..compiled import inner_kernel, kernel, kernel_for
from .cholesky import Factor
from .elimination import Pattern, block_columns, round_slices
from .network import Z


@inner_kernel
def _forward_vertical(pattern: Pattern, factor: Factor, y: Floats) -> None:
    inverses, blocks = factor.vertical_inverses, factor.vertical_blocks
    for column in range(len(pattern.nodes)):
        node = pattern.nodes[column]
        slope = inverses[column, 1, 0] * y[node, Z] + inverses[column, 1, 1] * y[node, Z + 3]
        height = inverses[column, 0, 0] * y[node, Z]
        y[node, Z], y[node, Z + 3] = height, slope
        for block in range(pattern.starts[column], pattern.starts[column + 1]):
            row = pattern.rows[block]
            y[row, Z] -= blocks[block, 0, 0] * height + blocks[block, 0, 1] * slope
            y[row, Z + 3] -= blocks[block, 1, 0] * height + blocks[block, 1, 1] * slope


@inner_kernel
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


def forward_plain(pattern: Pattern, factor: Factor, y: Floats) -> None:
    owners = pattern.nodes[block_columns(pattern)]
    for columns, below in round_slices(pattern):
        nodes = pattern.nodes[columns]
        y[nodes] = np.einsum("nij,nj->ni", factor.inverses[columns], y[nodes])
        carried = np.einsum("nij,nj->ni", factor.blocks[below], y[owners[below]])
        np.subtract.at(y, pattern.rows[below], carried)


@kernel_for(forward_plain)
def forward(pattern: Pattern, factor: Factor, y: Floats) -> None:
    """y <- L^-1 y"""
    if len(factor.vertical_inverses):
        _forward_vertical(pattern, factor, y)
        return
    nodes, starts, rows = pattern.nodes, pattern.starts, pattern.rows
    inverses, blocks = factor.inverses.reshape(-1, 6, 6), factor.blocks.reshape(-1, 6, 6)
    y = y.reshape(-1, 6)
    for column in range(len(nodes)):
        node, m = nodes[column], inverses[column]
        a, b, c, d, e, f = y[node, 0], y[node, 1], y[node, 2], y[node, 3], y[node, 4], y[node, 5]
        f = m[5, 0] * a + m[5, 1] * b + m[5, 2] * c + m[5, 3] * d + m[5, 4] * e + m[5, 5] * f
        e = m[4, 0] * a + m[4, 1] * b + m[4, 2] * c + m[4, 3] * d + m[4, 4] * e
        d = m[3, 0] * a + m[3, 1] * b + m[3, 2] * c + m[3, 3] * d
        c = m[2, 0] * a + m[2, 1] * b + m[2, 2] * c
        b = m[1, 0] * a + m[1, 1] * b
        a = m[0, 0] * a
        y[node, 0], y[node, 1], y[node, 2], y[node, 3], y[node, 4], y[node, 5] = a, b, c, d, e, f
        for block in range(starts[column], starts[column + 1]):
            row, m = rows[block], blocks[block]
            for i in range(6):
                y[row, i] -= (
                    m[i, 0] * a + m[i, 1] * b + m[i, 2] * c + m[i, 3] * d + m[i, 4] * e
                ) + m[i, 5] * f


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
        first, stop = pattern.rounds[number], pattern.rounds[number + 1]
        if len(factor.vertical_inverses):
            _backward_vertical(pattern, factor, y, x, first, stop)
        else:
            _backward_spatial(pattern, factor, y, x, first, stop)


@kernel
def _backward_spatial(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first: int, stop: int
) -> None:
    nodes, starts, rows = pattern.nodes, pattern.starts, pattern.rows
    inverses, blocks = factor.inverses.reshape(-1, 6, 6), factor.blocks.reshape(-1, 6, 6)
    x, y = x.reshape(-1, 6), y.reshape(-1, 6)
    for column in range(first, stop):
        node = nodes[column]
        a, b, c, d, e, f = y[node, 0], y[node, 1], y[node, 2], y[node, 3], y[node, 4], y[node, 5]
        for block in range(starts[column], starts[column + 1]):
            row, m = rows[block], blocks[block]
            for i in range(6):
                s = x[row, i]
                a, b, c = a - m[i, 0] * s, b - m[i, 1] * s, c - m[i, 2] * s
                d, e, f = d - m[i, 3] * s, e - m[i, 4] * s, f - m[i, 5] * s
        m = inverses[column]
        a = m[0, 0] * a + m[1, 0] * b + m[2, 0] * c + m[3, 0] * d + m[4, 0] * e + m[5, 0] * f
        b = m[1, 1] * b + m[2, 1] * c + m[3, 1] * d + m[4, 1] * e + m[5, 1] * f
        c = m[2, 2] * c + m[3, 2] * d + m[4, 2] * e + m[5, 2] * f
        d = m[3, 3] * d + m[4, 3] * e + m[5, 3] * f
        e = m[4, 4] * e + m[5, 4] * f
        f = m[5, 5] * f
        x[node, 0], x[node, 1], x[node, 2], x[node, 3], x[node, 4], x[node, 5] = a, b, c, d, e, f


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
