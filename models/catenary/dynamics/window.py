"""The segments under the strips, whose values are copied out of the lanes for the contacts."""

from typing import NamedTuple

from ...numerics import hht
from ...numerics.arrays import Floats, Indices
from ...numerics.lanes import LANES
from ...numerics.routines import routine
from ...numerics.views import count_below
from ..contact.strips import STRIP_X, Contacts
from ..structure.cholesky import Factor
from ..structure.elimination import Pattern
from ..structure.segments import Segments
from ..structure.substitution import backward_columns
from .sweep import A, Groups, U, V, Y


class Window(NamedTuple):
    """The segments within `reach` of a strip, whose values are copied into arrays by node.

    listed: their count, and then which. changes: what the contacts add to their L^-1 b.
    The joints are the last nodes. All have their `y` and `w` here, and those within reach a motion.
    """

    reach: float
    segments: Segments
    segment_of: Indices
    listed: Floats
    changes: Floats
    motion: hht.Motion
    y: Floats
    w: Floats


@routine
def reached(contacts: Contacts, row: int, x: float, reach: float) -> tuple[int, int]:
    """The first and last of the wire's nodes that a contact about x can meet."""
    start, end = contacts.extents[row, 0], contacts.extents[row, 1]
    places = contacts.x[start : end + 1]
    first = start + count_below(places, x - reach) - 1
    last = start + count_below(places, x + reach)
    return max(min(first, end - 1), start), min(max(last, start + 1), end)


@routine
def open_window(
    window: Window, groups: Groups, contacts: Contacts, placed: Floats, lanes: Floats
) -> None:
    """Copy the segments near the strips out of `lanes`, the flat state of a begun step."""
    count, n, segments = 0, len(groups.dofs), window.segments
    for row in range(len(placed)):
        first, last = reached(contacts, row, placed[row, STRIP_X], window.reach)
        for place in range(first, last + 1):
            segment = window.segment_of[contacts.nodes[place]]
            for earlier in range(1, count + 1):
                segment = -1 if window.listed[earlier] == segment else segment
            if segment >= 0:
                count += 1
                window.listed[count] = segment
    window.listed[0] = count
    for index in range(count):
        segment = int(window.listed[index + 1])
        for inner in range(segments.lengths[segment]):
            node = segments.nodes[segment, inner + 1]
            for k in range(n):
                place, dof = groups.places[node] + k * LANES, groups.dofs[k]
                window.motion.u[node, dof] = lanes[place + U * n * LANES]
                window.motion.v[node, dof] = lanes[place + V * n * LANES]
                window.motion.a[node, dof] = lanes[place + A * n * LANES]
                window.y[node, dof] = lanes[place + Y * n * LANES]


@routine
def show_joints(window: Window, contacts: Contacts, placed: Floats, joints: hht.Motion) -> None:
    """Copy the motion of the joints near the strips into the window."""
    motion, first_joint = window.motion, len(window.y) - len(joints.u)
    for row in range(len(placed)):
        first, last = reached(contacts, row, placed[row, STRIP_X], window.reach)
        for node in contacts.nodes[first : last + 1]:
            for dof in range(6 if node >= first_joint else 0):
                motion.u[node, dof] = joints.u[node - first_joint, dof]
                motion.v[node, dof] = joints.v[node - first_joint, dof]
                motion.a[node, dof] = joints.a[node - first_joint, dof]


@routine
def close_window(
    window: Window, groups: Groups, pattern: Pattern, factor: Factor, step: hht.Step, lanes: Floats
) -> None:
    """Finish the step for the window's segments, so that the contacts can be read."""
    n, motion, segments = len(groups.dofs), window.motion, window.segments
    for index in range(int(window.listed[0])):
        segment = int(window.listed[index + 1])
        for inner in range(segments.lengths[segment] - 1, -1, -1):
            node = segments.nodes[segment, inner + 1]
            backward_columns(pattern, factor, window.y, window.w, node, node + 1)
            for k in range(n):
                dof, before = groups.dofs[k], lanes[groups.places[node] + (Y * n + k) * LANES]
                window.changes[index, inner, k] = window.y[node, dof] - before
                change = window.w[node, dof] - motion.a[node, dof]
                motion.u[node, dof] += step.u_per_w * change
                motion.v[node, dof] += step.v_per_w * change


@routine
def hand_changes_over(window: Window, groups: Groups) -> None:
    """Move what the contacts added to the window's L^-1 b into the lanes."""
    field, segments = Y * len(groups.dofs), window.segments
    for index in range(int(window.listed[0])):
        segment = int(window.listed[index + 1])
        groups.marked[groups.group_of[segments.nodes[segment, 1]], 1] = True
        for inner in range(segments.lengths[segment]):
            row, lane = divmod(groups.places[segments.nodes[segment, inner + 1]], LANES)
            for k in range(len(groups.dofs)):
                groups.extra[row + field + k, lane] = window.changes[index, inner, k]
