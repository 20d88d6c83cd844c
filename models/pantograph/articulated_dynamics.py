"""Carries a multibody pantograph's loads into the base's frame, and its motion back out."""

import math
from typing import Any

import numpy as np

from ..constants import GRAVITY
from ..errors import ModelError
from ..multibody import equations as eq
from ..multibody import integrator
from ..multibody.equations import Workspace
from ..multibody.packing import Tables
from ..multibody.vectors import ZERO, Vector, add_to, at, cross, plus, put, rotated, turn, unrotated
from ..numerics import hermite
from ..numerics.arrays import Floats
from ..numerics.bundle import Bundle, Rebundler
from ..numerics.compiled import inner_kernel, kernel, kernel_part
from . import interface as port
from .articulated import ArticulatedPantograph, Fittings, assemble
from .interface import Loads, Readings

_LONGEST_STEP = 1e-3
# In the row of the base's frame, beside its position, rotation, velocity and spin.
_ACCELERATION, _ANGLES, _SPIN_RATE, _FRAME_COLUMNS = 18, 21, 24, 27


class ArticulatedDynamics:
    """The uplift force is what the head would press with at the nominal height."""

    def __init__(self, pantograph: ArticulatedPantograph) -> None:
        self.system, self.fittings = assemble(pantograph)
        self.state = self.system.state
        self._assembled = [part.copy() for part in self.state]
        self._frame = np.zeros(_FRAME_COLUMNS)
        self._fixed = self.system.tables, self.system.work, self.fittings, self._frame
        self._parts = Rebundler()

    def settle(self, loads: Loads, readings: Readings) -> None:
        system, centres = self.system, self.fittings.centres
        for part, assembled in zip(self.state, self._assembled, strict=True):
            part[...] = assembled
        at_rest = loads._replace(base=loads.base * [1.0, 0.0, 0.0])
        _apply(*self._fixed, at_rest, 0.0)
        upward = self._frame[eq.ROTATION + 2 : eq.VELOCITY : 3].copy()

        def pull(tether: Floats) -> None:
            system.work.applied[centres] = tether[:, None] / len(centres) * upward

        def slack(tether: Floats) -> Floats:
            _read(*self._fixed, system.velocity, system.unknowns, readings)
            stretch = loads.contact[:, port.REST_Z] - readings.strips[:, port.STRIP_Z]
            return tether / port.TETHER - stretch

        if not system.settle(np.zeros(len(centres)), pull, slack):
            raise ModelError(
                "the pantograph cannot reach the wire: it parts at the joint "
                + system.loosest_joint()
            )
        system.work.applied[centres] = 0.0
        _read(*self._fixed, system.velocity, system.unknowns, readings)

    def advance(self, step: float, loads: Loads, readings: Readings) -> None:
        parts, system = max(math.ceil(step / _LONGEST_STEP - 1e-6), 1), self.system
        bundled = self._parts.of(self._fixed, system.arguments, loads, readings)
        for part in range(1, parts + 1):
            if not _advance(bundled, step / parts, step * part / parts):
                system.finish_step(step / parts)
                _read(*self._fixed, system.velocity, system.unknowns, readings)


@kernel
def _advance(parts: Bundle[Any], step: float, time: float) -> bool:
    """Up to `time` within the coupling step. False asks for `MultibodySystem.finish_step`."""
    (tables, work, fittings, frame), (_, start, v, a, _, stepping), loads, readings = parts.content
    _apply(tables, work, fittings, frame, loads, time)
    done = integrator.advance(tables, start, v, a, work, stepping, step)
    _read(tables, work, fittings, frame, v, a, readings)
    return done


@inner_kernel
def _apply(
    tables: Tables, work: Workspace, fittings: Fittings, frame: Floats, loads: Loads, time: float
) -> None:
    """The base's angles are small: they make a rotation vector, and their rates its spin."""
    frame[eq.ROTATION : eq.VELOCITY] = 0.0
    for axis in range(3):
        shift, tilt = port.base_motion(loads, axis, time), port.base_motion(loads, axis + 3, time)
        frame[eq.POSITION + axis], frame[eq.VELOCITY + axis], frame[_ACCELERATION + axis] = shift
        frame[_ANGLES + axis], frame[eq.SPIN + axis], frame[_SPIN_RATE + axis] = tilt
        frame[eq.ROTATION + 4 * axis] = 1.0
    turn(frame, eq.ROTATION, at(frame, _ANGLES), frame, eq.ROTATION)
    felt = plus((0.0, 0.0, -GRAVITY), at(frame, _ACCELERATION), -1.0)
    put(work.field, eq.GRAVITY, unrotated(frame, eq.ROTATION, felt))
    put(work.field, eq.BASE_SPIN, unrotated(frame, eq.ROTATION, at(frame, eq.SPIN)))
    put(work.field, eq.BASE_SPIN_RATE, unrotated(frame, eq.ROTATION, at(frame, _SPIN_RATE)))

    uplift = loads.drive[port.UPLIFT] + loads.drive[port.ACTUATOR]
    work.efforts[0] = fittings.effort[0] + fittings.effort[1] * uplift
    for part, marker in enumerate(fittings.parts):
        put(work.applied[marker], 0, unrotated(frame, eq.ROTATION, at(loads.air[part], 0)))
    for strip, marker in enumerate(fittings.touching):
        given = loads.contact[strip]
        force = given[port.FORCE_X], given[port.FORCE_Y], -port.contact_force(loads, strip, time)
        put(work.applied[marker], 0, unrotated(frame, eq.ROTATION, force))
        centre = _in_world(frame, at(fittings.nominal[fittings.centres[strip]], 0))
        _slide(tables, fittings, strip, given[port.CONTACT_Y] - centre[1])


@kernel_part
def _in_world(frame: Floats, position: Vector) -> Vector:
    return plus(at(frame, eq.POSITION), rotated(frame, eq.ROTATION, position), 1.0)


@kernel_part
def _slide(tables: Tables, fittings: Fittings, strip: int, y: float) -> None:
    """Move the strip's marker to `y` from its centre. Its shift is cubic between the samples."""
    points, shapes, marker = (
        fittings.sample_points[strip],
        fittings.sample_shapes[strip],
        fittings.touching[strip],
    )
    spacing = 2.0 * fittings.half_lengths[strip] / (len(points) - 1)
    place = min(max((y + fittings.half_lengths[strip]) / spacing, 0.0), len(points) - 1.0)
    left = min(int(place), len(points) - 2)
    share, weights = place - left, hermite.weights(place - left, spacing)
    put(tables.marker_points[marker], 0, plus(at(points[left], 0), (0.0, spacing, 0.0), share))
    for mode in range(shapes.shape[1]):
        shift, twist = ZERO, ZERO
        for end in range(2):
            shape = shapes[left + end, mode]
            shift = plus(shift, at(shape, 0), weights[2 * end])
            shift = plus(shift, cross(at(shape, 3), (0.0, 1.0, 0.0)), weights[2 * end + 1])
            twist = plus(twist, at(shape, 3), share if end else 1.0 - share)
        put(tables.marker_shapes[marker, mode], 0, shift)
        put(tables.marker_shapes[marker, mode], 3, twist)


@kernel_part
def _motion(
    tables: Tables, work: Workspace, frame: Floats, v: Floats, a: Floats, marker: int
) -> tuple[Vector, Vector, Vector]:
    """A marker's position, velocity and acceleration in the world, without modal Coriolis terms."""
    body, row, count = tables.marker_bodies[marker], work.markers[marker], len(tables.bodies)
    position, velocity, relative = at(row, eq.POSITION), at(row, eq.VELOCITY), ZERO
    if body < count:
        pose, spin = work.moved.pose[body], at(v, 6 * body + 3)
        arm = plus(position, at(pose, eq.POSITION), -1.0)
        relative = plus(at(a, 6 * body), cross(at(a, 6 * body + 3), arm), 1.0)
        relative = plus(relative, cross(spin, cross(spin, arm)), 1.0)
        flexing = eq.modal_sum(tables, marker, 0, a, 6 * count)
        relative = plus(relative, rotated(pose, eq.ROTATION, flexing), 1.0)
    acceleration = eq.absolute_acceleration(work.field, position, velocity, relative)
    velocity = plus(velocity, cross(at(work.field, eq.BASE_SPIN), position), 1.0)
    return (
        _in_world(frame, position),
        plus(at(frame, eq.VELOCITY), rotated(frame, eq.ROTATION, velocity), 1.0),
        plus(at(frame, _ACCELERATION), rotated(frame, eq.ROTATION, acceleration), 1.0),
    )


@inner_kernel
def _read(
    tables: Tables,
    work: Workspace,
    fittings: Fittings,
    frame: Floats,
    v: Floats,
    a: Floats,
    readings: Readings,
) -> None:
    strips, height = len(fittings.centres), 0.0
    for centre in fittings.centres:
        height += fittings.nominal[centre, 2] / strips
    readings.head[:] = 0.0
    for strip in range(strips):
        centre, marker, row = (
            fittings.centres[strip],
            fittings.touching[strip],
            readings.strips[strip],
        )
        middle = _motion(tables, work, frame, v, a, centre)
        add_to(readings.head, 0, 1.0 / strips, (middle[0][2] - height, middle[1][2], middle[2][2]))
        position, velocity, acceleration = _motion(tables, work, frame, v, a, marker)
        along = rotated(frame, eq.ROTATION, at(work.markers[marker], eq.ROTATION + 3))
        spin = rotated(frame, eq.ROTATION, at(work.markers[marker], eq.SPIN))
        turning = cross(plus(spin, at(frame, eq.SPIN), 1.0), along)
        slope, slope_rate = along[2] / along[1], turning[2] / along[1]
        lever = position[1] - middle[0][1]
        row[port.STRIP_Z] = position[2] - height - slope * lever
        row[port.STRIP_VZ], row[port.STRIP_AZ] = velocity[2] - slope_rate * lever, acceleration[2]
        row[port.ROLL], row[port.ROLL_RATE] = slope, slope_rate
        row[port.STRIP_Y], row[port.STRIP_VY] = middle[0][1], middle[1][1]
        row[port.STRIP_DX] = position[0] - fittings.nominal[centre, 0]
    for part, marker in enumerate(fittings.parts):
        position, velocity, acceleration = _motion(tables, work, frame, v, a, marker)
        rise = position[2] - fittings.nominal[marker, 2]
        put(readings.parts[part], 0, (rise, velocity[2], acceleration[2]))
        readings.parts[part, 3], readings.parts[part, 4] = velocity[0], velocity[1]
    force, moment = ZERO, ZERO
    for marker in range(len(work.markers)):
        if tables.marker_bodies[marker] == len(tables.bodies):
            row = work.markers[marker]
            force = plus(force, at(row, eq.FORCE), 1.0)
            moment = plus(moment, at(row, eq.MOMENT), 1.0)
            moment = plus(moment, cross(at(row, eq.POSITION), at(row, eq.FORCE)), 1.0)
    put(
        readings.reaction, 0, plus(rotated(frame, eq.ROTATION, force), at(fittings.weight, 0), -1.0)
    )
    put(
        readings.reaction,
        3,
        plus(rotated(frame, eq.ROTATION, moment), at(fittings.weight, 3), -1.0),
    )
