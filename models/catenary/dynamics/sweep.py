"""The segments' share of a time step, in vector lanes.

A step's backward substitution waits until the next step begins. Both then go through each group
together, so the factor, which is larger than the fast caches, is read from memory once a step.
"""

from typing import NamedTuple

import numpy as np

from ...numerics import lanes
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.hht import Step, predicted
from ...numerics.lanes import LANES, put, take
from ...numerics.routines import routine, routine_for
from ..structure.cholesky import Factor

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
def _sweep_group(
    groups: Groups,
    dofs: Dofs,
    group: int,
    step: Step,
    factor: Floats,
    finishing: bool,
    starting: bool,
    joints: tuple[Floats, Floats, Floats],
    source: Floats,
    target: Floats,
) -> None:
    """Leftwards, substitute back from the joints' w, and correct and predict as `hht` does.

    Then rightwards, substitute into the joints' b. Their z is what the mass multiplies there.
    """
    (w, z, b), n, scratch, masses = joints, len(dofs), groups.scratch, groups.masses
    first, count = groups.starts[group], groups.starts[group + 1] - groups.starts[group]
    lefts, rights, (is_loaded, is_changed) = (
        groups.ends[group, 0],
        groups.ends[group, 1],
        groups.marked[group],
    )
    right_row = n * (n + 1) // 2
    left_row, rows = right_row + n * n, right_row + 2 * n * n
    left, x = lanes.gather(w, lefts, dofs), lanes.gather(w, rights, dofs)
    for index in range(count):
        own, blocks = (first + index) * FIELDS * n, (first + index) * rows
        if finishing:
            y = take(source, own + Y * n, dofs)
            if is_changed:
                y = y + take(groups.extra, own + Y * n, dofs)
            y = y - lanes.times_transposed(factor, blocks + left_row, left)
            y = y - lanes.times_transposed(factor, blocks + right_row, x)
            x = lanes.upper_times(factor, blocks, y)
        u, v = take(source, own + U * n, dofs), take(source, own + V * n, dofs)
        a = take(source, own + A * n, dofs)
        if finishing:
            change = x - a
            u, v, a = u + step.u_per_w * change, v + step.v_per_w * change, step.a_per_w * change
        if starting:
            u, v, a, mean_v = predicted(step, u, v, a)
            put(scratch, (index + 1) * n, step.mass_weight * a - step.rayleigh_alpha * mean_v)
        put(target, own + U * n, u)
        put(target, own + V * n, v)
        put(target, own + A * n, a)
    if not starting:
        return

    put(scratch, 0, lanes.gather(z, rights, dofs))
    mass, here = (first + 2 * group + count + 1) * MASS_ROWS, lanes.gather(z, lefts, dofs)
    on_left = lanes.paired_times(masses, mass, here)
    on_left = on_left + lanes.paired_times(masses, mass + 4, take(scratch, count * n, dofs))
    carried = lanes.paired_times_transposed(masses, mass + 4, here)
    for index in range(count - 1, -1, -1):
        own, blocks, mass = (first + index) * FIELDS * n, (first + index) * rows, mass - MASS_ROWS
        here = take(scratch, (index + 1) * n, dofs)
        load = lanes.paired_times(masses, mass, here)
        load = load + lanes.paired_times(masses, mass + 4, take(scratch, index * n, dofs))
        if is_loaded:
            load = load + take(groups.extra, own + U * n, dofs)
        y = lanes.lower_times(factor, blocks, load + carried)
        put(target, own + Y * n, y)
        on_left = on_left - lanes.times(factor, blocks + left_row, y)
        carried = lanes.paired_times_transposed(masses, mass + 4, here)
        carried = carried - lanes.times(factor, blocks + right_row, y)
    carried = carried + lanes.paired_times(masses, mass - MASS_ROWS, take(scratch, 0, dofs))
    lanes.add_to(b, lefts, on_left)
    lanes.add_to(b, rights, carried)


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
    for group in range(len(groups.ends)):
        if len(groups.dofs) == len(PLANAR):
            _sweep_group(
                groups, PLANAR, group, step, factor, finishing, starting, joints, source, target
            )
        else:
            _sweep_group(
                groups, SPATIAL, group, step, factor, finishing, starting, joints, source, target
            )
        if groups.marked[group, 0] or groups.marked[group, 1]:
            _clear_extra(groups, group)
