"""The equations of motion in the base's frame, as a residual (Ambrósio 2.1).

The base's motion enters as inertial loads only, so the joints do not depend on time, and a jump in
an input cannot tear them. With mean axes and free-free modes, a body's rigid and elastic inertia
are uncoupled, apart from terms in (angular velocity / modal frequency) that are left out.
"""

import math
from typing import NamedTuple

import numpy as np

from ..force_laws import tension
from ..numerics.arrays import Floats
from ..numerics.compiled import inner_kernel
from ..numerics.routines import routine
from .packing import ALIGNMENT, DISTANCE, OFFSET, TRAVEL, Tables
from .vectors import ZERO, Vector, add_to, at, cross, dot, plus, put, rotated, turn, unrotated

# Where a body's or a marker's row has its position, rotation, velocity and angular velocity, and
# where a marker's has the force and moment on it.
POSITION, ROTATION, VELOCITY, SPIN, FORCE, MOMENT, MARKER_COLUMNS = 0, 3, 12, 15, 18, 21, 24
# The second column of the rotation.
Y_AXIS = ROTATION + 3
# Where the six motions of a body, or of a marker in a mode, have their shift and their turn.
SHIFT, TURN = 0, 3
# In `Workspace.field`: gravity less the base's acceleration, its angular velocity, and that's rate.
GRAVITY, BASE_SPIN, BASE_SPIN_RATE = 0, 3, 6


class Configuration(NamedTuple):
    """Where a mechanism is: its bodies' positions and rotations, its modes and its sliders."""

    pose: Floats
    modal: Floats
    sliders: Floats


class Workspace(NamedTuple):
    """The loads on a mechanism (`field`, `applied` and `efforts`), and what `residual` finds.

    applied: a force on each marker. efforts: what drives each element to extend.
    moved: the configuration after the shift. values: of every measure.
    """

    field: Floats
    applied: Floats
    efforts: Floats
    moved: Configuration
    markers: Floats
    values: Floats


def make_workspace(tables: Tables, pose: Floats) -> Workspace:
    markers, elements = len(tables.marker_bodies), len(tables.laws.stiffness)
    return Workspace(
        np.zeros(9),
        np.zeros((markers, 3)),
        np.zeros(elements),
        Configuration(pose.copy(), np.zeros(len(tables.modal_stiffness)), np.zeros(elements)),
        np.zeros((markers, MARKER_COLUMNS)),
        np.zeros(len(tables.kinds)),
    )


@routine
def modal_sum(tables: Tables, marker: int, column: int, modal: Floats, first: int) -> Vector:
    """The marker's shift or turn, as `column` says, for modal values from `first` on."""
    body, total = tables.marker_bodies[marker], ZERO
    start, shapes = tables.first_modes[body], tables.marker_shapes
    for mode in range(tables.first_modes[body + 1] - start):
        shape = (
            shapes[marker, mode, column],
            shapes[marker, mode, column + 1],
            shapes[marker, mode, column + 2],
        )
        total = plus(total, shape, modal[first + start + mode])
    return total


@routine
def _move(tables: Tables, start: Configuration, shift: Floats, v: Floats, work: Workspace) -> None:
    """Place the bodies and their markers at `start` moved by `shift`, with the velocities v."""
    count, moved = len(tables.masses), work.moved
    for body in range(count):
        before, after = start.pose[body], moved.pose[body]
        put(after, POSITION, plus(at(before, POSITION), at(shift, 6 * body), 1.0))
        turn(before, ROTATION, at(shift, 6 * body + TURN), after, ROTATION)
    for mode in range(len(moved.modal)):
        moved.modal[mode] = start.modal[mode] + shift[6 * count + mode]
    for marker in range(len(work.markers)):
        body, row = tables.marker_bodies[marker], work.markers[marker]
        pose, local = moved.pose[body], at(tables.marker_points[marker], 0)
        velocity, spin = (at(v, 6 * body), at(v, 6 * body + TURN)) if body < count else (ZERO, ZERO)
        own_spin = spin
        if tables.first_modes[body] < tables.first_modes[body + 1]:
            local = plus(local, modal_sum(tables, marker, SHIFT, moved.modal, 0), 1.0)
            twist = rotated(pose, ROTATION, modal_sum(tables, marker, TURN, moved.modal, 0))
            turn(pose, ROTATION, twist, row, ROTATION)
            flexing = rotated(pose, ROTATION, modal_sum(tables, marker, SHIFT, v, 6 * count))
            twisting = rotated(pose, ROTATION, modal_sum(tables, marker, TURN, v, 6 * count))
            velocity, own_spin = plus(velocity, flexing, 1.0), plus(spin, twisting, 1.0)
        else:
            for entry in range(ROTATION, VELOCITY):
                row[entry] = pose[entry]
        arm = rotated(pose, ROTATION, local)
        put(row, POSITION, plus(at(pose, POSITION), arm, 1.0))
        put(row, VELOCITY, plus(velocity, cross(spin, arm), 1.0))
        put(row, SPIN, own_spin)
        put(row, FORCE, at(work.applied[marker], 0))
        put(row, MOMENT, ZERO)


@routine
def _measure(
    kind: int, first: Floats, second: Floats, vectors: Floats
) -> tuple[float, Vector, Vector, Vector]:
    """The value, and its gradient by the chord and by the turn of either marker."""
    chord, e = plus(at(second, POSITION), at(first, POSITION), -1.0), at(vectors[0], 0)
    if kind == OFFSET:
        return dot(chord, e), e, ZERO, ZERO
    if kind == DISTANCE:
        length = math.sqrt(dot(chord, chord))
        return length, plus(ZERO, chord, 1.0 / length), ZERO, ZERO
    e = rotated(first, ROTATION, e)
    if kind == TRAVEL:
        return dot(chord, e), e, cross(e, chord), ZERO
    f = rotated(second, ROTATION, at(vectors[1], 0))
    if kind == ALIGNMENT:
        return dot(e, f), ZERO, cross(e, f), cross(f, e)
    origin = rotated(first, ROTATION, at(vectors[1], 0))
    return math.atan2(dot(e, cross(origin, f)), dot(origin, f)), ZERO, plus(ZERO, e, -1.0), e


@routine
def _connect(tables: Tables, start: Configuration, multipliers: Floats, work: Workspace) -> None:
    """Load the markers by elements and joints. Friction is left out where sliders are NaN."""
    elements = len(start.sliders)
    for index in range(len(tables.kinds)):
        first, second = (
            work.markers[tables.ends[index, 0]],
            work.markers[tables.ends[index, 1]],
        )
        value, along, first_turn, second_turn = _measure(
            tables.kinds[index], first, second, tables.vectors[index]
        )
        value = work.values[index] = value - tables.zeros[index]
        if index < elements:
            rate = dot(along, plus(at(second, VELOCITY), at(first, VELOCITY), -1.0))
            rate += dot(first_turn, at(first, SPIN)) + dot(second_turn, at(second, SPIN))
            slider = value if math.isnan(start.sliders[index]) else start.sliders[index]
            pull, _, _, work.moved.sliders[index] = tension(tables.laws, index, value, rate, slider)
            pull -= work.efforts[index]
        elif index - elements < len(multipliers):
            pull = multipliers[index - elements]
        else:
            continue
        add_to(first, FORCE, pull, along)
        add_to(second, FORCE, -pull, along)
        add_to(first, MOMENT, -pull, first_turn)
        add_to(second, MOMENT, -pull, second_turn)


@routine
def absolute_acceleration(
    field: Floats, position: Vector, velocity: Vector, relative: Vector
) -> Vector:
    """The acceleration of a point of the base's frame, without that of the base's origin."""
    spin = at(field, BASE_SPIN)
    carried = plus(
        cross(at(field, BASE_SPIN_RATE), position), cross(spin, cross(spin, position)), 1.0
    )
    return plus(plus(relative, carried, 1.0), cross(spin, velocity), 2.0)


@inner_kernel
def residual(
    tables: Tables,
    start: Configuration,
    shift: Floats,
    v: Floats,
    unknowns: Floats,
    work: Workspace,
    out: Floats,
) -> None:
    """M a + gyroscopic terms - forces, then the joints' gaps, at `start` moved by `shift`.

    `unknowns` are the accelerations, then a multiplier for each of the first joint measures; any
    further measures are redundant, and only evaluated.
    """
    count, size, field, moved = len(tables.masses), len(v), work.field, work.moved
    _move(tables, start, shift, v, work)
    _connect(tables, start, unknowns[size:], work)
    for body in range(count):
        pose, inertia, first = moved.pose[body], tables.inertias[body], 6 * body
        linear = absolute_acceleration(field, at(pose, POSITION), at(v, first), at(unknowns, first))
        put(out, first, plus(ZERO, plus(linear, at(field, GRAVITY), -1.0), tables.masses[body]))
        spin = plus(at(v, first + TURN), at(field, BASE_SPIN), 1.0)
        angular = plus(at(unknowns, first + TURN), at(field, BASE_SPIN_RATE), 1.0)
        angular = plus(angular, cross(at(field, BASE_SPIN), spin), 1.0)
        spin, angular = unrotated(pose, ROTATION, spin), unrotated(pose, ROTATION, angular)
        moment = plus(rotated(inertia, 0, angular), cross(spin, rotated(inertia, 0, spin)), 1.0)
        put(out, first + TURN, rotated(pose, ROTATION, moment))
    for mode in range(len(moved.modal)):
        i = 6 * count + mode
        out[i] = (
            unknowns[i]
            + tables.modal_damping[mode] * v[i]
            + tables.modal_stiffness[mode] * moved.modal[mode]
        )
    for marker in range(len(work.markers)):
        body, row = tables.marker_bodies[marker], work.markers[marker]
        if body < count:
            pose, force, moment = moved.pose[body], at(row, FORCE), at(row, MOMENT)
            arm = plus(at(row, POSITION), at(pose, POSITION), -1.0)
            add_to(out, 6 * body, -1.0, force)
            add_to(out, 6 * body + TURN, -1.0, plus(moment, cross(arm, force), 1.0))
            first_mode = tables.first_modes[body]
            if first_mode < tables.first_modes[body + 1]:
                force, moment = unrotated(pose, ROTATION, force), unrotated(pose, ROTATION, moment)
                for mode in range(tables.first_modes[body + 1] - first_mode):
                    shape = tables.marker_shapes[marker, mode]
                    out[6 * count + first_mode + mode] -= dot(at(shape, SHIFT), force) + dot(
                        at(shape, TURN), moment
                    )
    for joint in range(len(unknowns) - size):
        out[size + joint] = work.values[len(start.sliders) + joint]
