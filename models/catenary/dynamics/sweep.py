"""The segments' share of a time step, in vector lanes.

A step's backward substitution waits until the next step begins. Both then go through each group
together, so the factor, which is larger than the fast caches, is read from memory once a step.
"""

from typing import NamedTuple

import numpy as np

from ...numerics import lanes
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.hht import Step, predicted
from ...numerics.lanes import LANES, Block, put, take
from ...numerics.routines import routine, routine_for
from ..structure.cholesky import Factor
from ..structure.segments import LONGEST

# The fields of a node in the state, as `hht` has them; Y is L^-1 b. In `extra`, U has loads on
# the node, and Y a change of Y.
U, V, A, Y, FIELDS = range(5)
MASS_ROWS = 8

# The columns of a node that move. As a tuple, their number is known when a kernel is compiled.
Dofs = tuple[int, ...]
PLANAR, SPATIAL = (2, 5), (0, 1, 2, 3, 4, 5)


class Groups(NamedTuple):
    """A group's nodes have the slots starts[g]:starts[g + 1], from its right end to its left.

    ends: each lane's left and right joint, by number.
    masses: for each slot and both ends, the 2 by 2 mass on itself and on the node to its right.
    blocks: for each slot and lane, where the factor's store has the inverse of its diagonal block,
    and the blocks in the rows of the node to its right and of the left joint; or -1.
    places: by node, where its first entry is in a flat state, or -1 for a joint.
    marked: by group, whether `extra` has loads, and whether it has changes.
    """

    dofs: Indices
    starts: Indices
    ends: Indices
    masses: Floats
    blocks: Indices
    places: Indices
    group_of: Indices
    extra: Floats
    marked: Flags
    scratch: Floats


def _fill_table_plainly(groups: Groups, factor: Factor, table: Floats) -> None:
    store = factor.vertical if len(groups.dofs) == len(PLANAR) else factor.blocks
    inverses, right, left = (store[groups.blocks[:, part]] for part in range(3))
    parts = inverses[:, :, *np.tril_indices(len(groups.dofs))], right, left
    by_lane = np.concatenate([x.reshape(*x.shape[:2], np.prod(x.shape[2:])) for x in parts], axis=2)
    by_lane[groups.blocks[:, 0] < 0] = 0.0
    table[:] = by_lane.transpose(0, 2, 1).reshape(table.shape)


@routine_for(_fill_table_plainly)
def fill_table(groups: Groups, factor: Factor, table: Floats) -> None:
    """Copy the segments' part of the factor into lanes, as `groups.blocks` lists it."""
    dofs, row = groups.dofs, 0
    for slot in range(len(groups.blocks)):
        for part in range(3):
            blocks = groups.blocks[slot, part]
            for i in range(len(dofs)):
                for j in range(len(dofs) if part else i + 1):
                    for lane in range(LANES):
                        entry = factor.blocks[max(blocks[lane], 0), dofs[i], dofs[j]]
                        table[row, lane] = entry if blocks[lane] >= 0 else 0.0
                    row += 1


@routine
def _gather(groups: Groups, dofs: Dofs, group: int, end: int, joints: Floats) -> Block:
    """The values of the joints at one end of a group's segments."""
    first = (LONGEST + 2) * len(dofs)
    for lane in range(LANES):
        for k in range(len(dofs)):
            groups.scratch[first + k, lane] = joints[groups.ends[group, end, lane], dofs[k]]
    return take(groups.scratch, first, dofs)


@routine
def _add_to_joints(
    groups: Groups, dofs: Dofs, group: int, end: int, block: Block, joints: Floats
) -> None:
    """The reverse of `_gather`."""
    first = (LONGEST + 2) * len(dofs)
    put(groups.scratch, first, block)
    for lane in range(LANES):
        for k in range(len(dofs)):
            joints[groups.ends[group, end, lane], dofs[k]] += groups.scratch[first + k, lane]


@routine
def _prefetch(table: Floats, first: int, count: int) -> None:
    """Ask for some rows ahead of their use."""
    for row in range(first, first + count):
        lanes.prefetch(table, row)


@routine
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
        change = x - take(source, own + A * n, dofs)
        put(target, own + U * n, take(source, own + U * n, dofs) + step.u_per_w * change)
        put(target, own + V * n, take(source, own + V * n, dofs) + step.v_per_w * change)
        put(target, own + A * n, step.a_per_w * change)


@routine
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
    put(scratch, 0, _gather(groups, dofs, group, 1, z))
    for index in range(count):
        own = (first + index) * FIELDS * n
        u, v = take(source, own + U * n, dofs), take(source, own + V * n, dofs)
        u, v, w, mean_v = predicted(step, u, v, take(source, own + A * n, dofs))
        put(target, own + U * n, u)
        put(target, own + V * n, v)
        put(target, own + A * n, w)
        _prefetch(source, own + count * FIELDS * n, FIELDS * n)
        put(scratch, (index + 1) * n, step.mass_weight * w - step.rayleigh_alpha * mean_v)

    right_row = n * (n + 1) // 2
    left_row, rows = right_row + n * n, right_row + 2 * n * n
    mass, here = (first + 2 * group + count + 1) * MASS_ROWS, _gather(groups, dofs, group, 0, z)
    on_left = lanes.paired_times(masses, mass, here)
    on_left = on_left + lanes.paired_times(masses, mass + 4, take(scratch, count * n, dofs))
    carried = lanes.paired_times_transposed(masses, mass + 4, here)
    for index in range(count - 1, -1, -1):
        own, blocks, mass = (first + index) * FIELDS * n, (first + index) * rows, mass - MASS_ROWS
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
    carried = carried + lanes.paired_times(masses, mass - MASS_ROWS, take(scratch, 0, dofs))
    _add_to_joints(groups, dofs, group, 0, on_left, b)
    _add_to_joints(groups, dofs, group, 1, carried, b)


@routine
def _clear_extra(groups: Groups, group: int) -> None:
    """Take the loads and changes that a group has used out of `extra`."""
    n = len(groups.dofs)
    for mark, field in enumerate((U, Y)):
        for slot in range(
            groups.starts[group], groups.starts[group + 1] * groups.marked[group, mark]
        ):
            for row in range((slot * FIELDS + field) * n, (slot * FIELDS + field + 1) * n):
                for lane in range(LANES):
                    groups.extra[row, lane] = 0.0
        groups.marked[group, mark] = False


@routine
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
