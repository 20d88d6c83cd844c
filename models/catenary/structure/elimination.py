"""The order in which nodes are eliminated, and the pattern of the factor that follows from it.

Each round takes nodes that are not neighbours, so all its columns can be worked on at once. The
early rounds go along every segment. The late ones take the joints as cyclic reduction takes a
chain, so that the elimination tree has logarithmic depth and a point load reaches few columns.
"""

from itertools import pairwise
from statistics import median_high
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Indices
from .segments import Segments


class Pattern(NamedTuple):
    """Column c belongs to node nodes[c] and has blocks starts[c]:starts[c + 1], in `rows`.

    rounds: the first column of each round, and the number of columns.
    late_round: the round from which only the joints remain.
    column_of, parent, depth: by node; a root is its own parent, at depth 0.
    """

    nodes: Indices
    starts: Indices
    rows: Indices
    rounds: Indices
    late_round: int
    column_of: Indices
    parent: Indices
    depth: Indices
    deepest: int


def eliminate(pairs: Indices, segments: Segments) -> Pattern:
    chains, lengths, joints = segments.nodes, segments.lengths, segments.joints
    neighbours: dict[int, set[int]] = {joint: set() for joint in joints.tolist()}
    direct = pairs[np.isin(pairs, joints).all(axis=1)]
    for first, second in np.vstack([direct, segments.ends]).tolist():
        neighbours[first].add(second)
        neighbours[second].add(first)
    late = _rounds(neighbours, joints.tolist())
    last = [node for chosen in late for node in chosen]
    place, segment = (np.arange(1, lengths.max(initial=0) + 1)[:, None] <= lengths).nonzero()
    nodes = np.concatenate([chains[segment, place + 1], last])
    column_of = np.argsort(nodes)

    early_rows = np.column_stack([chains[segment, place + 2], chains[segment, 0]])
    early_rows = np.take_along_axis(early_rows, column_of[early_rows].argsort(axis=1), axis=1)
    late_rows = [sorted(neighbours[node], key=column_of.item) for node in last]
    rows = np.array([*early_rows.ravel().tolist(), *(row for below in late_rows for row in below)])
    starts = np.cumsum([0, *[2] * len(segment), *map(len, late_rows)])
    rounds = np.cumsum([0, *np.bincount(place), *map(len, late)])
    parent, depth = np.arange(len(nodes)), np.zeros(len(nodes), dtype=np.int64)
    for first, stop in reversed(list(pairwise(rounds))):
        columns = first + np.flatnonzero(np.diff(starts[first : stop + 1]))
        parent[nodes[columns]] = rows[starts[columns]]
        depth[nodes[columns]] = depth[parent[nodes[columns]]] + 1

    # Unsigned indices spare the kernels their checks for negative ones.
    def indices(values: Indices) -> Indices:
        return values.astype(np.uint32)

    return Pattern(
        indices(nodes),
        indices(starts),
        indices(rows),
        rounds,
        len(rounds) - 1 - len(late),
        indices(column_of),
        indices(parent),
        depth,
        int(depth.max()),
    )


def by_column(pattern: Pattern) -> Pattern:
    """The same pattern, for nodes that are numbered as they are eliminated."""
    same, new = np.arange(len(pattern.nodes), dtype=np.uint32), pattern.column_of
    return pattern._replace(
        nodes=same,
        rows=new[pattern.rows],
        column_of=same,
        parent=new[pattern.parent[pattern.nodes]],
        depth=pattern.depth[pattern.nodes],
    )


def round_slices(pattern: Pattern) -> list[tuple[slice, slice]]:
    """Each round's columns and blocks."""
    return [
        (slice(first, stop), slice(pattern.starts[first], pattern.starts[stop]))
        for first, stop in pairwise(pattern.rounds)
    ]


def block_columns(pattern: Pattern) -> Indices:
    return np.repeat(np.arange(len(pattern.nodes)), np.diff(pattern.starts))


def _rounds(neighbours: dict[int, set[int]], remaining: list[int]) -> list[list[int]]:
    """Eliminate `remaining`. An eliminated node keeps the neighbours that it had last."""
    rounds = []
    while remaining:
        # Taking only the nodes with the very fewest neighbours would peel the line from its ends.
        most = median_high(len(neighbours[node]) for node in remaining)
        chosen, waiting, blocked = [], [], set[int]()
        for node in remaining:
            around = neighbours[node]
            if node in blocked or len(around) > most:
                waiting.append(node)
                continue
            chosen.append(node)
            blocked |= around
            for other in around:
                neighbours[other] |= around
                neighbours[other] -= {node, other}
        rounds.append(chosen)
        remaining = waiting
    return rounds
