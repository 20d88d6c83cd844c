"""Lays a wire run's segments out side by side, as `sweep` takes them."""

import numpy as np

from ...numerics import lanes
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.lanes import LANES
from ..structure.elimination import Pattern
from ..structure.segments import LONGEST, Segments, side_by_side
from .sweep import FIELDS, MASS_ROWS, Dofs, Groups


def slots(lengths: Indices, grouped: Indices, margin: int) -> tuple[Indices, Indices, Flags]:
    """By slot and lane: the segment, the place in it, and whether the lane is used.

    `margin` 1 includes the segments' joints.
    """
    counts = lengths[grouped[:, 0]] + 2 * margin
    segment = grouped.repeat(counts, axis=0)
    place = counts.cumsum().repeat(counts) - np.arange(counts.sum()) - margin
    return segment, np.broadcast_to(place[:, None], segment.shape), segment >= 0


def make_groups(segments: Segments, pattern: Pattern, masses: Floats, dofs: Dofs) -> Groups:
    """The nodes are numbered as they are eliminated. `masses` are 4 by 4 by element."""
    grouped, count = side_by_side(segments.lengths, LANES), len(pattern.nodes)
    segment, place, used = slots(segments.lengths, grouped, 0)
    lengths, nodes = segments.lengths[grouped[:, 0]], segments.nodes[segment, place]
    (slot, lane), (places, group_of) = used.nonzero(), np.full((2, count), -1)
    places[nodes[used]] = slot * FIELDS * len(dofs) * LANES + lane
    group_of[nodes[used]] = np.arange(len(lengths)).repeat(lengths)[slot]
    first = pattern.starts[np.where(used, nodes, 0)].astype(np.int64)
    left_first = pattern.rows[first] == segments.nodes[segment, 0]
    blocks = np.stack([nodes, count + first + left_first, count + first + ~left_first], axis=1)
    return Groups(
        np.array(dofs),
        np.concatenate([[0], lengths.cumsum()]),
        (segments.ends[grouped].mT - (count - len(segments.joints))).astype(np.uint32, order="C"),
        _mass_table(segments, grouped, masses),
        np.where(used[:, None], blocks, -1),
        places,
        group_of,
        lanes.table(len(segment) * FIELDS * len(dofs)),
        np.zeros((len(lengths), 2), dtype=bool),
        lanes.table((LONGEST + 1) * len(dofs)),
    )


def table_rows(groups: Groups) -> int:
    """Of the factor in lanes: a triangle and two full blocks for each slot."""
    n = len(groups.dofs)
    return len(groups.blocks) * (n * (n + 1) // 2 + 2 * n * n)


def _mass_table(segments: Segments, grouped: Indices, masses: Floats) -> Floats:
    segment, place, used = slots(segments.lengths, grouped, 1)
    to_right = masses[segments.elements[segment, place]]
    to_right *= (used & (place <= segments.lengths[segment]))[:, :, None, None]
    to_left = masses[segments.elements[segment, place - 1]] * (used & (place > 0))[:, :, None, None]
    blocks = np.stack([to_right[..., :2, :2] + to_left[..., 2:, 2:], to_right[..., :2, 2:]], axis=2)
    return blocks.reshape(len(blocks), LANES, MASS_ROWS).transpose(0, 2, 1).reshape(-1, LANES)
