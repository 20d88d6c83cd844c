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
from ..contact.unilateral import Slack, Unilaterals, count_slack, solve_late
from ..structure.cholesky import Factor
from ..structure.elimination import Pattern
from ..structure.network import Z
from ..structure.segments import Segments
from ..structure.substitution import backward_columns, forward
from . import sweep
from .sweep import A, U, V

# The last field of the joints' `state`, and of what is `begun`.
W = B = 3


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
    """What `PlainRun` keeps of the strips and the droppers, and then the fields of its `Reports`.

    watched: the joints whose rise is reported.
    """

    contacts: contact.Contacts
    members: Unilaterals
    table: Floats
    placed: Floats
    slack: Slack
    watched: Indices
    reported: Floats
    rises: Floats
    touching: Floats
    slack_counts: Floats


class RunArrays(NamedTuple):
    """All that the step of one wire run reads and writes, but for the lanes and the factor."""

    segments: Segments
    pattern: Pattern
    groups: sweep.Groups
    joints: Joints
    window: Window
    touch: Touch


class Prepared(NamedTuple):
    """The constants and the factor for one size of step."""

    step: hht.Step
    factor: Factor
    table: Floats


@kernel_part
def _copy_row(source: Floats, row: int, target: Floats, to: int) -> None:
    """Copy one node's six values."""
    for k in range(6):
        target[to, k] = source[row, k]


@kernel_part
def _hand_changes_over(segments: Segments, groups: sweep.Groups, window: Window) -> None:
    """Move what the contacts added to the window's L^-1 b into the lanes."""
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
def finish(
    bundle: Bundle[RunArrays], sized: Bundle[Prepared], source: Floats, target: Floats
) -> None:
    """Bring the segments to the end of the step that `conclude` has solved."""
    run, (step, _, table) = bundle.content, sized.content
    _hand_changes_over(run.segments, run.groups, run.window)
    joints = run.joints.state[W], run.joints.spare, run.joints.begun[B]
    sweep.sweep(run.groups, step, table, True, False, joints, source, target)


@kernel
def begin(
    bundle: Bundle[RunArrays],
    sized: Bundle[Prepared],
    unfinished: bool,
    source: Floats,
    target: Floats,
) -> None:
    """Begin a step for the whole run. If the last one is `unfinished`, it was of this size."""
    run, (step, factor, table) = bundle.content, sized.content
    joints, groups, nodes, y = run.joints, run.groups, run.segments.joints, run.window.y
    _copy(joints.state[:W].reshape(-1), joints.begun.reshape(-1))
    b, w = joints.begun[B], joints.state[W]
    predicted = hht.Motion(joints.begun[U], joints.begun[V], joints.begun[A])
    hht.predict(step, predicted, joints.inertia, joints.spare, b)
    contacts, members = run.touch.contacts, run.touch.members
    contact.set_unit_loads(contacts, members)
    contact.add_known_forces(contacts, 1.0 - step.new_share, members, run.window.loads)
    loaded = members.pairs[: members.starts[len(contacts.state)]].ravel()
    _hand_loads_over(groups, joints.number_of, loaded, run.window.loads, b)
    if unfinished:
        _hand_changes_over(run.segments, run.groups, run.window)
    sweep.sweep(groups, step, table, unfinished, True, (w, joints.spare, b), source, target)
    for joint in range(len(nodes)):
        for k in range(6):
            y[nodes[joint], k] = b[joint, k] + joints.loads[joint, k]
    forward(run.pattern, factor, y, run.pattern.late_round)
    for joint in range(len(nodes)):
        _copy_row(y, nodes[joint], b, joint)


@kernel_part
def _copy(source: Floats, target: Floats) -> None:
    """Copy into the start of a flat array."""
    for i in range(len(source)):
        target[i] = source[i]


@kernel_part
def _open_window(run: RunArrays, lanes: Floats) -> None:
    """Copy the segments near the strips out of `lanes`, the flat state after `begin`."""
    window, contacts, groups = run.window, run.touch.contacts, run.groups
    count, n = 0, len(groups.dofs)
    for row in range(len(contacts.state)):
        first, last = _reached(contacts, row, run.touch.placed[row, contact.STRIP_X], window.reach)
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
        for node in run.segments.nodes[segment, 1 : run.segments.lengths[segment] + 1]:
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
def _show_joints(run: RunArrays, values: Floats) -> None:
    """Copy u, v and a of the joints that the contacts can meet into the window."""
    window, contacts = run.window, run.touch.contacts
    for row in range(len(contacts.state)):
        first, last = _reached(contacts, row, run.touch.placed[row, contact.STRIP_X], window.reach)
        for node in contacts.nodes[first : last + 1]:
            if window.segment_of[node] < 0:
                for field in range(3):
                    _copy_row(values[field], run.joints.number_of[node], window.motion[field], node)


@kernel_part
def _close_window(run: RunArrays, step: hht.Step, factor: Factor, lanes: Floats) -> None:
    """Finish the step for the window's segments, so that the contacts can be read."""
    window, groups, (u, v, a) = run.window, run.groups, run.window.motion
    n = len(groups.dofs)
    for index in range(int(window.segments[0])):
        segment = int(window.segments[index + 1])
        for inner in range(run.segments.lengths[segment] - 1, -1, -1):
            node = run.segments.nodes[segment, inner + 1]
            column = np.int64(run.pattern.column_of[node]).item()
            backward_columns(run.pattern, factor, window.y, window.w, column, column + 1)
            for k in range(n):
                dof, before = groups.dofs[k], lanes[groups.places[node] + (sweep.Y * n + k) * LANES]
                window.changes[index, inner, k] = window.y[node, dof] - before
                a[node, dof] = (window.w[node, dof] - a[node, dof]) / step.w_gain
                u[node, dof] += step.u_gain * a[node, dof]
                v[node, dof] += step.v_gain * a[node, dof]


@kernel
def conclude(
    bundle: Bundle[RunArrays], sized: Bundle[Prepared], begun: Floats, strips: Floats
) -> bool:
    """Solve the contacts and the joints. `begun` is the lanes after `begin`, and stays as it is."""
    run, (step, factor, _) = bundle.content, sized.content
    joints, window, nodes, lanes = run.joints, run.window, run.segments.joints, begun.ravel()
    touch = run.touch
    contacts, members, placed = touch.contacts, touch.members, touch.placed
    track.place_strips(touch.table, strips, touch.touching, contacts.state, placed)
    _open_window(run, lanes)
    _show_joints(run, joints.begun)
    for joint in range(len(nodes)):
        _copy_row(joints.begun[B], joint, window.y, nodes[joint])
    rate, u_per_w = 1.0 / step.size, step.u_gain / step.w_gain
    contact.place_contacts(contacts, placed, window.motion, rate, step.new_share, u_per_w, members)
    if not solve_late(run.pattern, factor, members, window.y, window.w):
        return False
    _close_window(run, step, factor, lanes)
    state = joints.state
    _copy(joints.begun[:W].reshape(-1), state.reshape(-1))
    for joint in range(len(nodes)):
        _copy_row(window.w, nodes[joint], state[W], joint)
    hht.correct(step, hht.Motion(state[U], state[V], state[A]), state[W])
    _show_joints(run, state)
    contact.read_contacts(contacts, placed, window.motion, step.new_share, members)
    track.report_contacts(touch.table, contacts.state, touch.reported)
    for index, joint in enumerate(touch.watched):
        touch.rises[index] = state[U, joint, Z]
    count_slack(members.force, touch.slack, touch.slack_counts)
    return True
