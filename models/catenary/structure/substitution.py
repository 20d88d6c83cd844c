"""Forward and backward substitution with a block Cholesky factor. Vectors have a row per node."""

import numpy as np

from ...numerics import sixes
from ...numerics.arrays import Floats, Indices
from ...numerics.routines import routine, routine_for
from ...numerics.views import flat
from .cholesky import Factor
from .elimination import Pattern, block_columns, round_slices
from .network import Z


@routine
def _heights(values: Floats, node: int) -> tuple[float, float]:
    """A node's height and its slope in a flat array. Unsigned places need no test of their sign."""
    return values[np.uint64(6 * node + Z)], values[np.uint64(6 * node + Z + 3)]


@routine
def _put_heights(values: Floats, node: int, height: float, slope: float) -> None:
    """The reverse of `_heights`."""
    values[np.uint64(6 * node + Z)], values[np.uint64(6 * node + Z + 3)] = height, slope


@routine
def _entries(blocks: Floats, block: int) -> tuple[float, float, float, float]:
    """Those of a 2 by 2 block in a flat array, row by row."""
    first = 4 * block
    top = blocks[np.uint64(first)], blocks[np.uint64(first + 1)]
    return top[0], top[1], blocks[np.uint64(first + 2)], blocks[np.uint64(first + 3)]


@routine
def _forward_vertical(pattern: Pattern, factor: Factor, values: Floats, first: int) -> None:
    """Substitute forwards from the column `first` on, for heights and their slopes."""
    store, y, count = flat(factor.vertical), flat(values), len(pattern.nodes)
    for column in range(max(first, 0), count):
        node, (a, _, c, d) = pattern.nodes[column], _entries(store, column)
        height, slope = _heights(y, node)
        height, slope = a * height, c * height + d * slope
        _put_heights(y, node, height, slope)
        for block in range(pattern.starts[column], pattern.starts[column + 1]):
            row, (a, b, c, d) = pattern.rows[block], _entries(store, count + block)
            p, q = _heights(y, row)
            _put_heights(y, row, p - (a * height + b * slope), q - (c * height + d * slope))


@routine
def _backward_vertical(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first: int, stop: int
) -> None:
    """Substitute backwards in some columns, for heights and their slopes."""
    store, solved, count = flat(factor.vertical), flat(x), len(pattern.nodes)
    for column in range(max(first, 0), stop):
        node = pattern.nodes[column]
        height, slope = _heights(flat(y), node)
        for block in range(pattern.starts[column], pattern.starts[column + 1]):
            a, b, c, d = _entries(store, count + block)
            p, q = _heights(solved, pattern.rows[block])
            height, slope = height - (a * p + c * q), slope - (b * p + d * q)
        a, _, c, d = _entries(store, column)
        _put_heights(solved, node, a * height + c * slope, d * slope)


def forward_plain(pattern: Pattern, factor: Factor, y: Floats, first_round: int) -> None:
    owners, blocks = pattern.nodes[block_columns(pattern)], factor.blocks[len(pattern.nodes) :]
    for columns, below in round_slices(pattern)[first_round:]:
        nodes = pattern.nodes[columns]
        y[nodes] = np.einsum("nij,nj->ni", factor.blocks[columns], y[nodes])
        carried = np.einsum("nij,nj->ni", blocks[below], y[owners[below]])
        np.subtract.at(y, pattern.rows[below], carried)


@routine_for(forward_plain)
def forward(pattern: Pattern, factor: Factor, y: Floats, first_round: int) -> None:
    """y <- L^-1 y, where the rounds before the given one are done."""
    if len(factor.vertical):
        _forward_vertical(pattern, factor, y, pattern.rounds[first_round])
    else:
        _forward_spatial(pattern, factor, y, pattern.rounds[first_round])


@routine
def _forward_spatial(pattern: Pattern, factor: Factor, y: Floats, first: int) -> None:
    """Substitute forwards from the column `first` on, for all six coordinates."""
    inverses, blocks = factor.blocks, factor.blocks[len(pattern.nodes) :]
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
    owners, blocks = pattern.nodes[block_columns(pattern)], factor.blocks[len(pattern.nodes) :]
    for columns, below in reversed(round_slices(pattern)[first_round:stop_round]):
        nodes = pattern.nodes[columns]
        x[nodes] = y[nodes]
        carried = np.einsum("nij,ni->nj", blocks[below], x[pattern.rows[below]])
        np.subtract.at(x, owners[below], carried)
        x[nodes] = np.einsum("nij,ni->nj", factor.blocks[columns], x[nodes])


@routine_for(backward_plain)
def backward(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first_round: int, stop_round: int
) -> None:
    """x <- L^-T y, for the nodes of the given rounds. Later rounds must be in x already."""
    # The columns of a round are independent, and memory streams far faster forwards.
    for number in range(stop_round - 1, first_round - 1, -1):
        backward_columns(pattern, factor, y, x, pattern.rounds[number], pattern.rounds[number + 1])


@routine
def backward_columns(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first: int, stop: int
) -> None:
    """Likewise, for some columns of one round."""
    if len(factor.vertical):
        _backward_vertical(pattern, factor, y, x, first, stop)
    else:
        _backward_spatial(pattern, factor, y, x, first, stop)


@routine
def _backward_spatial(
    pattern: Pattern, factor: Factor, y: Floats, x: Floats, first: int, stop: int
) -> None:
    """Substitute backwards in some columns, for all six coordinates."""
    inverses, blocks = factor.blocks, factor.blocks[len(pattern.nodes) :]
    for column in range(first, stop):
        own = 6 * pattern.nodes[column]
        rest = sixes.take(y, own)
        for block in range(pattern.starts[column], pattern.starts[column + 1]):
            below = sixes.take(x, 6 * pattern.rows[block])
            rest = sixes.less(rest, sixes.times_transposed(blocks, 36 * block, below))
        sixes.put(x, own, sixes.times_transposed(inverses, 36 * column, rest))


@routine
def forward_along_path(
    pattern: Pattern, factor: Factor, pair: Indices, load: Floats, path: Indices, y: Floats
) -> int:
    """L^-1 of a load on the two nodes of an element, which is zero off their path to the root.

    Writes that path and the values on it by depth, and returns its length.
    """
    depth, count = pattern.depth, len(pattern.nodes)
    node = pair[0] if depth[pair[0]] > depth[pair[1]] else pair[1]
    length = depth[node] + 1
    for level in range(length):
        for i in range(6):
            y[level, i] = 0.0
    for end in range(2):
        sixes.put(y, 6 * depth[pair[end]], sixes.take(load, 6 * end))
    for level in range(length - 1, -1, -1):
        path[level], column = node, pattern.column_of[node]
        solved = sixes.times(factor.blocks, 36 * column, sixes.take(y, 6 * level))
        sixes.put(y, 6 * level, solved)
        for block in range(count + pattern.starts[column], count + pattern.starts[column + 1]):
            above = 6 * depth[pattern.rows[block - count]]
            carried = sixes.times(factor.blocks, 36 * block, solved)
            sixes.put(y, above, sixes.less(sixes.take(y, above), carried))
        node = pattern.parent[node]
    return length
