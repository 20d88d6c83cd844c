"""The segments' share of a time step, in vector lanes.

A step's backward substitution waits until the next step begins. Both then go through each group
together, so the factor, which is larger than the fast caches, is read from memory once a step.
"""

from typing import NamedTuple

import numpy as np

from ...numerics import lanes
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.compiled import inner_kernel, kernel_part
from ...numerics.hht import Step
from ...numerics.lanes import LANES, Block, put, take
from ..structure.cholesky import Factor
from ..structure.elimination import Pattern
from ..structure.segments import LONGEST, Segments

# The fields of a node in the state, as `hht` has them; Y is L^-1 b. In `extra`, U has loads on
# the node, and Y a change of Y.
U, V, A, Y, FIELDS = range(5)
_MASS_ROWS = 8

# The columns of a node that move. As a tuple, their number is known when a kernel is compiled.
Dofs = tuple[int, ...]
PLANAR, SPATIAL = (2, 5), (0, 1, 2, 3, 4, 5)


class Groups(NamedTuple):
    """A group's nodes have the slots starts[g]:starts[g + 1], from its right end to its left.

    ends: each lane's left and right joint, by number.
    masses: for each slot and both ends, the 2 by 2 mass on itself and on the node to its right.
    places: by node, where its first entry is in a flat state, or -1 for a joint.
    marked: by group, whether `extra` has loads, and whether it has changes.
    """

    dofs: Indices
    starts: Indices
    ends: Indices
    masses: Floats
    places: Indices
    group_of: Indices
    extra: Floats
    marked: Flags
    scratch: Floats


def _slots(segments: Segments, margin: int) -> tuple[Indices, Indices, Flags]:
    """By slot and lane: the segment and the place in it. `margin` 1 includes its joints."""
    counts = segments.lengths[segments.groups[:, 0]] + 2 * margin
    segment = segments.groups.repeat(counts, axis=0)
    place = counts.cumsum().repeat(counts) - np.arange(counts.sum()) - margin
    return segment, np.broadcast_to(place[:, None], segment.shape), segment >= 0


def _table(by_lane: Floats) -> Floats:
    """From slot, lane and entry."""
    rows = lanes.table(by_lane.shape[0] * by_lane.shape[2], np.empty)
    rows.reshape(by_lane.shape[0], by_lane.shape[2], LANES)[:] = by_lane.transpose(0, 2, 1)
    return rows


def make_groups(segments: Segments, masses: Floats, dofs: Dofs, nodes: int) -> Groups:
    """`masses` are 4 by 4 by element."""
    segment, place, used = _slots(segments, 1)
    to_right = masses[segments.elements[segment, place]]
    to_right *= (used & (place <= segments.lengths[segment]))[:, :, None, None]
    to_left = masses[segments.elements[segment, place - 1]] * (used & (place > 0))[:, :, None, None]
    blocks = np.stack([to_right[..., :2, :2] + to_left[..., 2:, 2:], to_right[..., :2, 2:]], axis=2)

    segment, place, used = _slots(segments, 0)
    lengths = segments.lengths[segments.groups[:, 0]]
    inner, (slot, lane) = segments.nodes[segment, place][used], used.nonzero()
    places, group_of = np.full((2, nodes), -1)
    places[inner] = slot * FIELDS * len(dofs) * LANES + lane
    group_of[inner] = np.arange(len(lengths)).repeat(lengths)[slot]
    return Groups(
        np.array(dofs),
        np.concatenate([[0], lengths.cumsum()]),
        segments.joints.searchsorted(segments.ends[segments.groups].mT.copy()).astype(np.uint32),
        _table(blocks.reshape(len(blocks), LANES, _MASS_ROWS)),
        places,
        group_of,
        lanes.table(len(segment) * FIELDS * len(dofs)),
        np.zeros((len(lengths), 2), dtype=bool),
        lanes.table((LONGEST + 3) * len(dofs)),
    )


def factor_table(segments: Segments, pattern: Pattern, factor: Factor, dofs: Indices) -> Floats:
    """For each slot: its diagonal block's inverse, and the blocks in the rows of the node to its
    right and of the left joint.
    """
    segment, place, used = _slots(segments, 0)
    column = np.where(used, pattern.column_of[segments.nodes[segment, place]], 0)
    first = pattern.starts[column]
    left_first = pattern.rows[first] == segments.nodes[segment, 0]
    inverses, blocks = factor[:2] if len(dofs) == factor.blocks.shape[1] else factor[2:]
    parts = (
        inverses[:, *np.tril_indices(len(dofs))][column],
        blocks.reshape(len(blocks), -1)[first + left_first],
        blocks.reshape(len(blocks), -1)[first + ~left_first],
    )
    by_lane = np.concatenate(parts, axis=2)
    by_lane[~used] = 0.0
    return _table(by_lane)


@kernel_part
def _gather(groups: Groups, dofs: Dofs, group: int, end: int, joints: Floats) -> Block:
    first = (LONGEST + 2) * len(dofs)
    for lane in range(LANES):
        for k in range(len(dofs)):
            groups.scratch[first + k, lane] = joints[groups.ends[group, end, lane], dofs[k]]
    return take(groups.scratch, first, dofs)


@kernel_part
def _add_to_joints(
    groups: Groups, dofs: Dofs, group: int, end: int, block: Block, joints: Floats
) -> None:
    first = (LONGEST + 2) * len(dofs)
    put(groups.scratch, first, block)
    for lane in range(LANES):
        for k in range(len(dofs)):
            joints[groups.ends[group, end, lane], dofs[k]] += groups.scratch[first + k, lane]


@kernel_part
def _prefetch(table: Floats, first: int, count: int) -> None:
    for row in range(first, first + count):
        lanes.prefetch(table, row)


@kernel_part
def _finish_group(
    groups: Groups,
    dofs: Dofs,
    group: int,
    step: Step,
    factor: Floats,
    w: Floats,
    source: Floats,
    target: Floats,
) -> None:
    """Substitute backwards from the joints' solution `w`, and correct as `hht.correct` does."""
    n = len(dofs)
    right_row = n * (n + 1) // 2
    left_row, rows = right_row + n * n, right_row + 2 * n * n
    left, x = _gather(groups, dofs, group, 0, w), _gather(groups, dofs, group, 1, w)
    for slot in range(groups.starts[group], groups.starts[group + 1]):
        own, blocks = slot * FIELDS * n, slot * rows
        y = take(source, own + Y * n, dofs)
        if groups.marked[group, 1]:
            y = y + take(groups.extra, own + Y * n, dofs)
        y = y - lanes.times_transposed(factor, blocks + left_row, left)
        y = y - lanes.times_transposed(factor, blocks + right_row, x)
        x = lanes.upper_times(factor, blocks, y)
        a = (1.0 / step.w_gain) * (x - take(source, own + A * n, dofs))
        put(target, own + U * n, take(source, own + U * n, dofs) + step.u_gain * a)
        put(target, own + V * n, take(source, own + V * n, dofs) + step.v_gain * a)
        put(target, own + A * n, a)


@kernel_part
def _start_group(
    groups: Groups,
    dofs: Dofs,
    group: int,
    step: Step,
    factor: Floats,
    z: Floats,
    b: Floats,
    source: Floats,
    target: Floats,
) -> None:
    """Predict as `hht.predict` does, and substitute forwards into the joints' right-hand side b.

    `z` is what the mass multiplies at the joints.
    """
    n, scratch, masses = len(dofs), groups.scratch, groups.masses
    first, count = groups.starts[group], groups.starts[group + 1] - groups.starts[group]
    u_rate, v_rate = step.size**2 / 2 - step.u_gain, step.size - step.v_gain
    put(scratch, 0, _gather(groups, dofs, group, 1, z))
    for index in range(count):
        own = (first + index) * FIELDS * n
        u, v = take(source, own + U * n, dofs), take(source, own + V * n, dofs)
        a = take(source, own + A * n, dofs)
        u_change, v_change = step.size * v + u_rate * a, v_rate * a
        mean_v = v + step.new_share * v_change
        w = u + step.new_share * u_change + step.rayleigh_beta * mean_v
        put(target, own + U * n, u + u_change)
        put(target, own + V * n, v + v_change)
        put(target, own + A * n, w)
        _prefetch(source, own + count * FIELDS * n, FIELDS * n)
        put(scratch, (index + 1) * n, step.mass_weight * w - step.rayleigh_alpha * mean_v)

    right_row = n * (n + 1) // 2
    left_row, rows = right_row + n * n, right_row + 2 * n * n
    mass, here = (first + 2 * group + count + 1) * _MASS_ROWS, _gather(groups, dofs, group, 0, z)
    on_left = lanes.paired_times(masses, mass, here)
    on_left = on_left + lanes.paired_times(masses, mass + 4, take(scratch, count * n, dofs))
    carried = lanes.paired_times_transposed(masses, mass + 4, here)
    for index in range(count - 1, -1, -1):
        own, blocks, mass = (first + index) * FIELDS * n, (first + index) * rows, mass - _MASS_ROWS
        # This pass works in the cache, so memory is free to bring the next group.
        coming = first + 2 * count - 1 - index
        _prefetch(factor, coming * rows, rows // 2)
        here = take(scratch, (index + 1) * n, dofs)
        load = lanes.paired_times(masses, mass, here)
        load = load + lanes.paired_times(masses, mass + 4, take(scratch, index * n, dofs))
        if groups.marked[group, 0]:
            load = load + take(groups.extra, own + U * n, dofs)
        y = lanes.lower_times(factor, blocks, load + carried)
        put(target, own + Y * n, y)
        _prefetch(factor, coming * rows + rows // 2, rows - rows // 2)
        on_left = on_left - lanes.times(factor, blocks + left_row, y)
        carried = lanes.paired_times_transposed(masses, mass + 4, here)
        carried = carried - lanes.times(factor, blocks + right_row, y)
    carried = carried + lanes.paired_times(masses, mass - _MASS_ROWS, take(scratch, 0, dofs))
    _add_to_joints(groups, dofs, group, 0, on_left, b)
    _add_to_joints(groups, dofs, group, 1, carried, b)


@kernel_part
def _clear_extra(groups: Groups, group: int) -> None:
    n = len(groups.dofs)
    for mark, field in enumerate((U, Y)):
        for slot in range(
            groups.starts[group], groups.starts[group + 1] * groups.marked[group, mark]
        ):
            for row in range((slot * FIELDS + field) * n, (slot * FIELDS + field + 1) * n):
                for lane in range(LANES):
                    groups.extra[row, lane] = 0.0
    groups.marked[group] = False


@inner_kernel
def sweep(
    groups: Groups,
    step: Step,
    factor: Floats,
    finishing: bool,
    starting: bool,
    joints: tuple[Floats, Floats, Floats],
    source: Floats,
    target: Floats,
) -> None:
    """Finish the last step, start the next, or both. `joints` are their w, z and b."""
    (w, z, b), is_planar = joints, len(groups.dofs) == len(PLANAR)
    finished = target if finishing else source
    for group in range(len(groups.ends)):
        if finishing and is_planar:
            _finish_group(groups, PLANAR, group, step, factor, w, source, target)
        elif finishing:
            _finish_group(groups, SPATIAL, group, step, factor, w, source, target)
        if starting and is_planar:
            _start_group(groups, PLANAR, group, step, factor, z, b, finished, target)
        elif starting:
            _start_group(groups, SPATIAL, group, step, factor, z, b, finished, target)
        if groups.marked[group, 0] or groups.marked[group, 1]:
            _clear_extra(groups, group)
