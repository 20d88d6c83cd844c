"""A linear step in two halves: one for the whole line, and one that depends on the strips.

`begin` needs only the state, the step's size and the wind. `conclude` solves the joints and the
segments under the strips. A step that is repeated with other strips needs only that again.
"""

from typing import NamedTuple

import numpy as np

from ...numerics import hht
from ...numerics.arrays import Floats, Indices
from ...numerics.bundle import Bundle
from ...numerics.compiled import kernel, kernel_part
from ...numerics.lanes import LANES
from ..contact import strips as contact
from ..contact import track_frame as track
from ..contact.unilateral import Unilaterals, count_slack, solve_late
from ..structure.cholesky import Factor
from ..structure.elimination import Pattern
from ..structure.segments import Segments
from ..structure.substitution import backward_columns, forward
from . import sweep


class Joints(NamedTuple):
    """Arrays with a row for each joint. number_of: by node.

    state: u, v, a and the last solution w. begun: u, v and a as `hht.predict` leaves them, and
    L^-1 b. loads: those that are known before the step.
    """

    number_of: Indices
    inertia: hht.Inertia
    state: Floats
    begun: Floats
    loads: Floats
    spare: Floats


class Window(NamedTuple):
    """The segments within `reach` of a strip, whose values are copied into arrays by node.

    segments: their count, and then which. changes: what the contacts add to their L^-1 b.
    """

    reach: float
    segment_of: Indices
    segments: Floats
    changes: Floats
    motion: hht.Motion
    y: Floats
    w: Floats
    loads: Floats


class Touch(NamedTuple):
    """What `CatenaryDynamics` keeps of the strips and the droppers."""

    contacts: contact.Contacts
    members: Unilaterals
    track: Floats
    placed: Floats
    touching: Floats
    slack: tuple[Floats, Floats, Floats]


class Fixed(NamedTuple):
    segments: Segments
    pattern: Pattern
    groups: sweep.Groups
    joints: Joints
    window: Window
    touch: Touch


class Prepared(NamedTuple):
    """For one size of step."""

    step: hht.Step
    factor: Factor
    table: Floats


@kernel_part
def _copy_row(source: Floats, row: int, target: Floats, to: int) -> None:
    for k in range(6):
        target[to, k] = source[row, k]


@kernel_part
def _hand_changes_over(segments: Segments, groups: sweep.Groups, window: Window) -> None:
    field = sweep.Y * len(groups.dofs)
    for index in range(int(window.segments[0])):
        segment = int(window.segments[index + 1])
        groups.marked[groups.group_of[segments.nodes[segment, 1]], 1] = True
        for inner in range(segments.lengths[segment]):
            row, lane = divmod(groups.places[segments.nodes[segment, inner + 1]], LANES)
            for k in range(len(groups.dofs)):
                groups.extra[row + field + k, lane] = window.changes[index, inner, k]


@kernel_part
def _hand_loads_over(
    groups: sweep.Groups, number_of: Indices, loaded: Indices, loads: Floats, b: Floats
) -> None:
    """Move the loads on the nodes `loaded` to the joints' b, or to the lanes."""
    for node in loaded:
        row, lane = divmod(groups.places[node], LANES)
        for k, dof in enumerate(groups.dofs):
            if row < 0:
                b[number_of[node], dof] += loads[node, dof]
            else:
                groups.extra[row + k, lane] += loads[node, dof]
                groups.marked[groups.group_of[node], 0] = True
            loads[node, dof] = 0.0


@kernel
def finish(bundle: Bundle[Fixed], sized: Bundle[Prepared], source: Floats, target: Floats) -> None:
    """Bring the segments to the end of the step that `conclude` has solved."""
    fixed, (step, _, table) = bundle.content, sized.content
    _hand_changes_over(fixed.segments, fixed.groups, fixed.window)
    joints = fixed.joints.state[3], fixed.joints.spare, fixed.joints.begun[3]
    sweep.sweep(fixed.groups, step, table, True, False, joints, source, target)


@kernel
def begin(
    bundle: Bundle[Fixed], sized: Bundle[Prepared], unfinished: bool, source: Floats, target: Floats
) -> None:
    """If the last step is `unfinished`, it must have been of this size."""
    fixed, (step, factor, table) = bundle.content, sized.content
    joints, groups, nodes, y = fixed.joints, fixed.groups, fixed.segments.joints, fixed.window.y
    _copy(joints.state[:3].reshape(-1), joints.begun.reshape(-1))
    b, w = joints.begun[3], joints.state[3]
    predicted = hht.Motion(joints.begun[0], joints.begun[1], joints.begun[2])
    hht.predict(step, predicted, joints.inertia, joints.spare, b)
    contacts, members = fixed.touch.contacts, fixed.touch.members
    contact.set_unit_loads(contacts, members)
    contact.add_known_forces(contacts, 1.0 - step.new_share, members, fixed.window.loads)
    loaded = members.pairs[: members.starts[len(contacts.state)]].ravel()
    _hand_loads_over(groups, joints.number_of, loaded, fixed.window.loads, b)
    if unfinished:
        _hand_changes_over(fixed.segments, fixed.groups, fixed.window)
    sweep.sweep(groups, step, table, unfinished, True, (w, joints.spare, b), source, target)
    for joint in range(len(nodes)):
        for k in range(6):
            y[nodes[joint], k] = b[joint, k] + joints.loads[joint, k]
    forward(fixed.pattern, factor, y, fixed.pattern.late_round)
    for joint in range(len(nodes)):
        _copy_row(y, nodes[joint], b, joint)


@kernel_part
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@kernel_part
def _open_window(fixed: Fixed, lanes: Floats) -> None:
    """`lanes` is the flat state after `begin`."""
    window, contacts, groups = fixed.window, fixed.touch.contacts, fixed.groups
    count, n = 0, len(groups.dofs)
    for row in range(len(contacts.state)):
        first, last = _reached(
            contacts, row, fixed.touch.placed[row, contact.STRIP_X], window.reach
        )
        for node in contacts.nodes[first : last + 1]:
            segment = window.segment_of[node]
            for earlier in window.segments[1 : count + 1]:
                segment = -1 if earlier == segment else segment
            if segment >= 0:
                count += 1
                window.segments[count] = segment
    window.segments[0] = count
    for index in range(count):
        segment = int(window.segments[index + 1])
        for node in fixed.segments.nodes[segment, 1 : fixed.segments.lengths[segment] + 1]:
            for k in range(n):
                place, dof = groups.places[node] + k * LANES, groups.dofs[k]
                window.motion.u[node, dof] = lanes[place + sweep.U * n * LANES]
                window.motion.v[node, dof] = lanes[place + sweep.V * n * LANES]
                window.motion.a[node, dof] = lanes[place + sweep.A * n * LANES]
                window.y[node, dof] = lanes[place + sweep.Y * n * LANES]


@kernel_part
def _reached(contacts: contact.Contacts, row: int, x: float, reach: float) -> tuple[int, int]:
    """The first and last of the wire's nodes that a contact about x can meet."""
    start, end = contacts.extents[row, 0], contacts.extents[row, 1]
    places = contacts.x[start : end + 1]
    first = start + np.searchsorted(places, x - reach) - 1
    return max(min(first, end - 1), start), min(
        max(start + np.searchsorted(places, x + reach), start + 1), end
    )


@kernel_part
def _show_joints(fixed: Fixed, values: Floats) -> None:
    """Copy u, v and a of the joints that the contacts can meet into the window."""
    window, contacts = fixed.window, fixed.touch.contacts
    for row in range(len(contacts.state)):
        first, last = _reached(
            contacts, row, fixed.touch.placed[row, contact.STRIP_X], window.reach
        )
        for node in contacts.nodes[first : last + 1]:
            if window.segment_of[node] < 0:
                for field in range(3):
                    _copy_row(
                        values[field], fixed.joints.number_of[node], window.motion[field], node
                    )


@kernel_part
def _close_window(fixed: Fixed, step: hht.Step, factor: Factor, lanes: Floats) -> None:
    window, groups, (u, v, a) = fixed.window, fixed.groups, fixed.window.motion
    n = len(groups.dofs)
    for index in range(int(window.segments[0])):
        segment = int(window.segments[index + 1])
        for inner in range(fixed.segments.lengths[segment] - 1, -1, -1):
            node = fixed.segments.nodes[segment, inner + 1]
            column = np.int64(fixed.pattern.column_of[node]).item()
            backward_columns(fixed.pattern, factor, window.y, window.w, column, column + 1)
            for k in range(n):
                dof, before = groups.dofs[k], lanes[groups.places[node] + (sweep.Y * n + k) * LANES]
                window.changes[index, inner, k] = window.y[node, dof] - before
                a[node, dof] = (window.w[node, dof] - a[node, dof]) / step.w_gain
                u[node, dof] += step.u_gain * a[node, dof]
                v[node, dof] += step.v_gain * a[node, dof]


@kernel
def conclude(bundle: Bundle[Fixed], sized: Bundle[Prepared], begun: Floats, strips: Floats) -> bool:
    """`begun` is the lanes' state after `begin`, and stays as it is."""
    fixed, (step, factor, _) = bundle.content, sized.content
    joints, window, nodes, lanes = fixed.joints, fixed.window, fixed.segments.joints, begun.ravel()
    contacts, members, table, placed, touching, slack = fixed.touch
    track.place_strips(table, strips, contacts.state, placed)
    _open_window(fixed, lanes)
    _show_joints(fixed, joints.begun)
    for joint in range(len(nodes)):
        _copy_row(joints.begun[3], joint, window.y, nodes[joint])
    rate, u_per_w = 1.0 / step.size, step.u_gain / step.w_gain
    contact.place_contacts(contacts, placed, window.motion, rate, step.new_share, u_per_w, members)
    if not solve_late(fixed.pattern, factor, members, window.y, window.w):
        return False
    _close_window(fixed, step, factor, lanes)
    state = joints.state
    _copy(joints.begun[:3].reshape(-1), state.reshape(-1))
    for joint in range(len(nodes)):
        _copy_row(window.w, nodes[joint], state[3], joint)
    hht.correct(step, hht.Motion(state[0], state[1], state[2]), state[3])
    _show_joints(fixed, state)
    contact.read_contacts(contacts, placed, window.motion, step.new_share, members)
    track.gather_contacts(table, contacts.state, touching)
    count_slack(members.force, slack[0], slack[1], slack[2])
    return True
