"""A wire run's linear step, in two halves: one for all of it, and one that depends on the strips.

`_begin` needs only the state, the step's size and the wind. `_conclude` solves the joints and the
segments under the strips. The other segments wait for the next step to finish this one.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...numerics import bdf2, hht
from ...numerics.arrays import Floats, Indices
from ...numerics.core import DONE
from ...numerics.lanes import LANES
from ...numerics.linear_algebra import add_scaled, copy, fill
from ...numerics.routines import routine
from ...numerics.views import count_below, flat
from ..contact import placing
from ..contact import strips as contact
from ..contact.unilateral import (
    Responses,
    Slack,
    Unilaterals,
    count_slack,
    place_rigid_droppers,
    solve_late,
)
from ..structure.cholesky import Factor
from ..structure.elimination import Pattern
from ..structure.network import Z
from ..structure.substitution import forward
from . import line_state as shared
from . import stations
from .factors import NOT_DEFINITE, Factors, find_factor
from .gauges import Gauged, Gauges, read_bending, read_droppers
from .line_state import LineState
from .sweep import A, Groups, U, V, sweep
from .window import Window, close_window, hand_changes_over, open_window, show_joints

# The last field of the joints' state, and of what is `begun`.
W = B = 3
# In place of the size of an unfinished step.
FINISHED = -1.0


class Joints(NamedTuple):
    """Arrays with a row for each joint. Their state is u, v, a and the last solution w.

    begun: u, v and a as `hht.predict` leaves them, and L^-1 b. weights: constant loads.
    """

    inertia: hht.Inertia
    begun: Floats
    weights: Floats
    spare: Floats
    stations: stations.Stations


class Wires(NamedTuple):
    """The nodes and the x of all a run's wires, end to end. Wire i has starts[i]:starts[i + 1]."""

    starts: Indices
    nodes: Indices
    x: Floats


@dataclass
class FastRun:
    """One wire run as a page of a line's core. Its nodes are numbered as they are eliminated.

    number: in the line, from 1. damping: its own alpha and beta, or NaN for the line's.
    memory: those of its arrays that decide what follows, which the line keeps between steps.
    unfinished: the size of the step that the segments have still to finish.
    past: for BDF-2 alone, the size of the last step, and then the lanes and joints before it.
    watched, rises, rows: the joints at its supports, their rise, and where the line wants that.
    stations: how the wind reaches the lanes. channels: those of its contact wires, if any.
    """

    number: int
    damping: Floats
    pattern: Pattern
    groups: Groups
    factors: Factors
    joints: Joints
    window: Window
    contacts: contact.Contacts
    members: Unilaterals
    responses: Responses
    slack: Slack
    track: Floats
    placed: Floats
    reported: Floats
    watched: Indices
    rises: Floats
    rows: Indices
    stations: stations.Stations
    wires: Wires
    channels: Indices
    gauges: Gauges
    unfinished: Floats
    past: Floats
    memory: Floats
    loads: Floats
    spare_lanes: Floats

    @routine
    def reset(self, line: LineState, slot: int) -> None:
        """Be at rest, with no past."""
        fill(flat(line.lanes[slot]), 0.0)
        fill(flat(line.joints[slot]), 0.0)
        fill(self.memory, 0.0)
        state, strips = self.contacts.state, line.strips
        for row in range(len(state)):
            state[row, contact.ARRIVING] = strips[row % len(strips), contact.HEAD_X] < -1e-9
        self.unfinished[0] = FINISHED
        copy(self.memory, line.memory[slot])

    @routine
    def advance(self, line: LineState, slot: int, size: float) -> int:
        """Take a step. One of size 0 is a pass towards static equilibrium."""
        copy(line.memory[slot][: len(self.memory)], self.memory)
        lanes, wires = line.lanes[slot], len(self.placed) // max(len(line.strips), 1)
        if self.unfinished[0] != size and not line.is_repeating:
            _finish(self, line, slot, lanes)
            self.unfinished[0] = FINISHED
        step = _constants(self, line, size)
        row = find_factor(self.factors, self.pattern, self.groups, step)
        if row == NOT_DEFINITE:
            return shared.NO_STABILITY
        # Twin wires share the law's stiffness and damping.
        law: Any = self.contacts
        law.stiffness = line.settings[shared.STIFFNESS] / max(wires, 1)
        law.damping = line.settings[shared.CONTACT_DAMPING] / max(wires, 1)
        factor = Factor(self.factors.blocks[row], self.factors.vertical[row])
        if len(self.past):
            _extrapolate(self, line, slot, size)
        if not line.is_repeating:
            _begin(self, line, slot, step, factor, self.factors.tables[row])
        if not _conclude(self, line, slot, step, factor):
            return shared.NO_FORCES
        self.unfinished[0] = size
        if len(self.stations.lengths) or len(self.gauges.wires) or len(self.past):
            _finish(self, line, slot, lanes)
            self.unfinished[0] = FINISHED
            fill(self.past[:1], size)
        if len(line.ports.bending):
            _read_gauges(self, line, slot, step)
        if len(self.stations.lengths):
            velocities = line.ports.velocity
            stations.add_velocities(self.joints.stations, flat(line.joints[slot, V]), velocities)
            stations.add_velocities(self.stations, flat(lanes[6 * V :]), velocities)
            add_scaled(line.station_lengths, 1.0, self.stations.lengths)
        copy(self.memory, line.memory[slot])
        return DONE

    @routine
    def show(self, line: LineState, slot: int, first: int) -> None:
        """Write the rise of each wire along the view, from the view's wire `first` on.

        The step is finished on a copy, so that looking changes nothing, not even rounding.
        """
        copy(line.memory[slot][: len(self.memory)], self.memory)
        _finish(self, line, slot, self.spare_lanes)
        lanes = flat(line.lanes[slot] if self.unfinished[0] == FINISHED else self.spare_lanes)
        wires, view, points = self.wires, line.ports.viewed, shared.VIEW_POINTS
        # The height is the last of a node's positions.
        height, first_joint = (len(self.groups.dofs) // 2 - 1) * LANES, _first_joint(self)
        for wire in range(len(wires.starts) - 1):
            x = wires.x[wires.starts[wire] : wires.starts[wire + 1]]
            for point in range(points):
                place, rise = view[0] + (view[1] - view[0]) * point / (points - 1), 0.0
                left = min(max(count_below(x, place) - 1, 0), len(x) - 2)
                share = min(max((place - x[left]) / (x[left + 1] - x[left]), 0.0), 1.0)
                for end in range(2):
                    node = wires.nodes[wires.starts[wire] + left + end]
                    if node < first_joint:
                        own = lanes[self.groups.places[node] + height]
                    else:
                        own = line.joints[slot, U, node - first_joint, Z]
                    rise += own * (share if end else 1.0 - share)
                line.ports.rise[(first + wire) * points + point, 0] = rise


@routine
def _first_joint(run: FastRun) -> int:
    """The node that is the first of the joints."""
    return len(run.loads) - len(run.joints.spare)


@routine
def _constants(run: FastRun, line: LineState, size: float) -> hht.Step:
    """Of a step, with the run's own damping or else the line's."""
    damping = line.settings[shared.ALPHA :] if math.isnan(run.damping[0]) else run.damping
    if len(run.past):
        part = bdf2.weights(size, run.past[0])[1]
        return bdf2.euler_constants(part, size, damping[0], damping[1])
    return hht.constants(size, line.hht_alpha, damping[0], damping[1])


@routine
def _extrapolate(run: FastRun, line: LineState, slot: int, size: float) -> None:
    """Bring the state to where a step of BDF-2 starts. The last step is finished."""
    share, start = bdf2.weights(size, run.past[0])[0], 1 + len(run.spare_lanes) * LANES
    bdf2.extrapolate(share, flat(line.lanes[slot]), run.past[1:start])
    for field in U, V:
        end = start + len(flat(run.joints.spare))
        bdf2.extrapolate(share, flat(line.joints[slot, field]), run.past[start:end])
        start = end


@routine
def _finish(run: FastRun, line: LineState, slot: int, target: Floats) -> None:
    """Write the segments at the end of the step that is unfinished, if there is one."""
    if run.unfinished[0] != FINISHED:
        step = _constants(run, line, run.unfinished[0])
        table = run.factors.tables[find_factor(run.factors, run.pattern, run.groups, step)]
        hand_changes_over(run.window, run.groups)
        joints = line.joints[slot, W], run.joints.spare, run.joints.begun[B]
        sweep(run.groups, step, table, True, False, joints, line.lanes[slot], target)


@routine
def _read_gauges(run: FastRun, line: LineState, slot: int, step: hht.Step) -> None:
    """After a finished step. The window's arrays are free, and take the contact wires' heights."""
    motion, lanes, n = run.window.motion, flat(line.lanes[slot]), len(run.groups.dofs)
    first = _first_joint(run)
    for node in run.contacts.nodes[: len(run.gauges.is_wire)]:
        for slope in range(2):
            dof, place = Z + 3 * slope, run.groups.places[node] + ((slope + 1) * n // 2 - 1) * LANES
            if node >= first:
                motion.u[node, dof] = line.joints[slot, U, node - first, dof]
                motion.v[node, dof] = line.joints[slot, V, node - first, dof]
                motion.a[node, dof] = line.joints[slot, A, node - first, dof]
            else:
                motion.u[node, dof] = lanes[place + U * n * LANES]
                motion.v[node, dof] = lanes[place + V * n * LANES]
                motion.a[node, dof] = lanes[place + A * n * LANES]
    speed = line.ports.travel[shared.SPEED] if step.size else 0.0
    gauged = Gauged(run.gauges, run.contacts, run.members, motion, speed, step.rayleigh_beta)
    read_droppers(gauged, run.window.w, line.ports.droppers)
    read_bending(gauged, line.ports.bending)


@routine
def _begin(
    run: FastRun, line: LineState, slot: int, step: hht.Step, factor: Factor, table: Floats
) -> None:
    """Begin a step for the whole run. If the last one is unfinished, it was of this size."""
    joints, groups, state, lanes = run.joints, run.groups, line.joints[slot], line.lanes[slot]
    begun, is_unfinished = joints.begun, run.unfinished[0] != FINISHED
    b = run.window.y[_first_joint(run) :]
    before, after = (
        hht.Motion(state[U][: len(b)], state[V][: len(b)], state[A][: len(b)]),
        hht.Motion(begun[U], begun[V], begun[A]),
    )
    hht.predict(step, before, after, joints.inertia, joints.spare, b)
    add_scaled(flat(b), 1.0, flat(joints.weights))
    if len(run.stations.lengths):
        stations.add_loads(joints.stations, line.ports.wind, flat(b))
        stations.add_loads(run.stations, line.ports.wind, flat(groups.extra))
        for group in range(len(groups.marked)):
            groups.marked[group, 0] = True
    _add_known_forces(run, step, b)
    if is_unfinished:
        hand_changes_over(run.window, groups)
    sweep(groups, step, table, is_unfinished, True, (state[W], joints.spare, b), lanes, lanes)
    forward(run.pattern, factor, run.window.y, run.pattern.late_round)
    copy(flat(b), flat(begun[B]))


@routine
def _add_known_forces(run: FastRun, step: hht.Step, b: Floats) -> None:
    """Add the contacts' forces of the last step to the joints' b, or to the lanes."""
    groups, members, loads, first_joint = run.groups, run.members, run.loads, _first_joint(run)
    contact.set_unit_loads(run.contacts, members)
    contact.add_known_forces(run.contacts, 1.0 - step.new_share, members, loads)
    for point in range(members.starts[members.contacts]):
        for end in range(2):
            node = members.pairs[point, end]
            row, lane = divmod(groups.places[node], LANES)
            for k in range(len(groups.dofs)):
                dof = groups.dofs[k]
                if node >= first_joint:
                    b[node - first_joint, dof] += loads[node, dof]
                else:
                    groups.extra[row + k, lane] += loads[node, dof]
                    groups.marked[groups.group_of[node], 0] = True
                loads[node, dof] = 0.0


@routine
def _conclude(run: FastRun, line: LineState, slot: int, step: hht.Step, factor: Factor) -> bool:
    """Solve the contacts and the joints. What `_begin` has written stays as it is."""
    window, begun, state, lanes = run.window, run.joints.begun, line.joints[slot], line.lanes[slot]
    contacts, members, placed, first = run.contacts, run.members, run.placed, _first_joint(run)
    placing.place_strips(run.track, line.strips, line.ports.contact, contacts.state, placed)
    open_window(window, run.groups, contacts, placed, flat(lanes))
    motion, predicted = window.motion, hht.Motion(begun[U], begun[V], begun[A])
    show_joints(window, contacts, placed, predicted)
    if len(members.rigid.pull):
        copy(flat(begun[U]), flat(motion.u[first:]))
        copy(flat(begun[A]), flat(motion.a[first:]))
    if line.is_repeating:
        copy(flat(begun[B]), flat(window.y[first:]))
    contact.place_contacts(contacts, placed, motion, step, members)
    place_rigid_droppers(members, motion, step)
    if not solve_late(run.pattern, factor, members, run.responses, window.y, window.w):
        return False
    close_window(window, run.groups, run.pattern, factor, step, flat(lanes))
    count, w = len(begun[U]), window.w[first:]
    after = hht.Motion(state[U][:count], state[V][:count], state[A][:count])
    hht.correct(step, predicted, w, after)
    copy(flat(w), flat(state[W]))
    show_joints(window, contacts, placed, after)
    contact.read_contacts(contacts, placed, motion, step.new_share, members)
    for row in range(len(placed) if step.size == 0.0 else 0):
        contacts.state[row, contact.IMPACT] = 0.0
    placing.report_contacts(run.track, contacts.state, run.reported)
    for index in range(len(run.watched)):
        run.rises[index] = after.u[run.watched[index] - first, Z]
    count_slack(members.force, run.slack, line.ports.slack)
    return True
