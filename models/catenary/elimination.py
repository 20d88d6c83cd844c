"""The order in which nodes are eliminated, and the pattern of the factor that follows from it.

Each round takes nodes that are not neighbours, as cyclic reduction does on a chain. The
elimination tree then has logarithmic depth, so that a point load reaches few columns, and all the
columns of a round can be worked on at once.
"""

from itertools import pairwise
from statistics import median_high
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Indices


class Pattern(NamedTuple):
    """Column c belongs to node nodes[c] and has blocks starts[c]:starts[c + 1], in `rows`.

    rounds: the first column of each round, and the number of columns.
    late_round: the round from which only the nodes that were asked to come last remain.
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


def eliminate(pairs: Indices, last: Flags) -> Pattern:
    neighbours: list[set[int]] = [set() for _ in last]
    for first, second in pairs.tolist():
        neighbours[first].add(second)
        neighbours[second].add(first)
    early = _rounds(neighbours, np.flatnonzero(~last).tolist())
    late = _rounds(neighbours, np.flatnonzero(last).tolist())
    nodes = [node for chosen in early + late for node in chosen]
    column_of = np.argsort(nodes).tolist()
    rows = [sorted(neighbours[node], key=column_of.__getitem__) for node in nodes]
    parent, depth = list(range(len(nodes))), [0] * len(nodes)
    for node, below in zip(reversed(nodes), reversed(rows), strict=True):
        if below:
            parent[node], depth[node] = below[0], depth[below[0]] + 1

    # Unsigned indices spare the kernels their checks for negative ones.
    def indices(values: object) -> Indices:
        return np.array(values, dtype=np.uint32)

    return Pattern(
        indices(nodes),
        indices(np.cumsum([0, *map(len, rows)])),
        indices([row for below in rows for row in below]),
        np.cumsum([0, *map(len, early + late)]),
        len(early),
        indices(column_of),
        indices(parent),
        np.array(depth),
        max(depth),
    )


def round_slices(pattern: Pattern) -> list[tuple[slice, slice]]:
    """Each round's columns and blocks."""
    return [
        (slice(first, stop), slice(pattern.starts[first], pattern.starts[stop]))
        for first, stop in pairwise(pattern.rounds)
    ]


def block_columns(pattern: Pattern) -> Indices:
    return np.repeat(np.arange(len(pattern.nodes)), np.diff(pattern.starts))


def _rounds(neighbours: list[set[int]], remaining: list[int]) -> list[list[int]]:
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
