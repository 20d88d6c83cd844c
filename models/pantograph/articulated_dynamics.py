"""Carries a multibody pantograph's loads into the base's frame, and its motion back out."""

import math
from dataclasses import dataclass

import numpy as np

from ..constants import GRAVITY
from ..force_laws import law_parameters
from ..multibody import equations as eq
from ..multibody import integrator, statics
from ..multibody.design import Mechanism
from ..multibody.integrator import Motion
from ..multibody.packing import Tables
from ..multibody.vectors import ZERO, Vector, add_to, at, cross, plus, put, rotated, turn, unrotated
from ..numerics import hermite
from ..numerics.arrays import Floats
from ..numerics.block import span
from ..numerics.core import DONE, Parameter, Target, identifiers
from ..numerics.linear_algebra import copy, fill
from ..numerics.routines import routine
from . import interface as port
from .articulated import ArticulatedPantograph, Fittings, assemble
from .interface import Built, Ports, X, Y, Z
from .trim import ACTUATOR, Trim, find_trim, load_on_base

_LONGEST_STEP = 1e-3
# In the row of the base's frame, beside its position, rotation, velocity and spin.
_ACCELERATION, _ANGLES, _SPIN_RATE, _FRAME_COLUMNS = 18, 21, 24, 27


@dataclass
class ArticulatedDynamics:
    """A multibody pantograph in motion.

    The uplift force is what the head would press with at the nominal `height`.
    assembled: the `state` there, and `first_effort` the actuator's, from which searches start.
    frame: the base's motion.
    """

    ports: Ports
    motion: Motion
    fittings: Fittings
    trim: Trim
    search: statics.Search
    state: Floats
    assembled: Floats
    frame: Floats
    height: float
    first_effort: float

    @property
    def extensions(self) -> Floats:
        """Of each element, and then the joints' gaps."""
        return self.motion.work.values[ACTUATOR + 1 :]

    @routine
    def refit(self, details: Floats) -> int:
        """Trim the actuator again, so that the uplift stays net of the weight."""
        copy(self.assembled, self.state)
        self.motion.work.efforts[ACTUATOR] = self.first_effort
        return DONE if find_trim(self.trim, self.height) else port.NO_TRIM

    @routine
    def settle(self, details: Floats) -> int:
        """Rest on the tether."""
        copy(self.assembled, self.state)
        _apply(self, 0.0, 0.0)
        fill(self.search.x, 0.0)
        is_found = statics.settle(self.motion, self, self.search)
        details[0] = statics.loosest_measure(self.motion)
        return DONE if is_found else port.OUT_OF_REACH

    @routine
    def imbalance(self, x: Floats, out: Floats) -> None:
        """The equations of rest, whose last unknowns are the tether's pull on each strip."""
        ports, centres, first = self.ports, self.fittings.centres, len(self.motion.unknowns)
        for strip in range(len(centres)):
            pull = 0.0, 0.0, x[first + strip] / len(centres)
            put(
                self.motion.work.applied[centres[strip]],
                0,
                unrotated(self.frame, eq.ROTATION, pull),
            )
        statics.balance(self.motion, x, out)
        _read(self)
        for strip in range(len(centres)):
            stretch = ports.contact[strip, port.REST_Z] - ports.strips[strip, port.STRIP_Z]
            out[first + strip] = x[first + strip] / port.TETHER - stretch

    @routine
    def advance(self, step: float, details: Floats) -> int:
        """Take a step, in parts if it is long."""
        parts = max(math.ceil(step / _LONGEST_STEP - 1e-6), 1)
        for part in range(1, parts + 1):
            _apply(self, step * part / parts, 1.0)
            if not integrator.advance(self.motion, step / parts):
                details[0] = statics.loosest_measure(self.motion)
                return port.LOCKED
        _read(self)
        return DONE


def build_articulated(pantograph: ArticulatedPantograph, ports: Ports) -> Built:
    system, fittings, trim = assemble(pantograph)
    arrays, count = integrator.state_of(system.motion), len(system.unknowns) + len(fittings.centres)
    dynamics = ArticulatedDynamics(
        ports,
        system.motion,
        fittings,
        trim,
        statics.make_search(count, count),
        state=span(arrays),
        assembled=np.concatenate([array.ravel() for array in arrays]),
        frame=np.zeros(_FRAME_COLUMNS),
        height=float(pantograph.height),
        first_effort=trim.carrying,
    )
    parameters = _parameters(pantograph.mechanism, system.tables)
    return Built(dynamics, dynamics.state, parameters, system.owners)


def _parameters(mechanism: Mechanism, tables: Tables) -> list[Parameter]:
    """They are named as the scenario's keys. A flexible body's mass is bound up with its modes."""
    found, bodies, elements = [], mechanism.bodies, mechanism.elements
    for index, name in enumerate(identifiers([body.name for body in bodies])):
        if not (body := bodies[index]).modes:
            what, targets = f"Mass of the body {body.name}", [Target(tables.masses, index)]
            found.append(Parameter(f"bodies.{name}.mass", "kg", what, body.mass, targets, True))
    for index, name in enumerate(identifiers([element.name for element in elements])):
        owner, turns = (
            f"the element {elements[index].name}",
            elements[index].coordinate.kind == "angle",
        )
        rows = [ACTUATOR + 1 + index]
        found += law_parameters(tables.laws, rows, f"elements.{name}.{{}}", owner, turns)
    return found


@routine
def _apply(model: ArticulatedDynamics, time: float, moving: float) -> None:
    """Load the mechanism as at a time within the step. With `moving` 0, the base stands still.

    The base's angles are small: they make a rotation vector, and their rates its spin.
    """
    ports, work, fittings, frame = model.ports, model.motion.work, model.fittings, model.frame
    fill(frame, 0.0)
    for axis in range(3):
        shift, velocity, acceleration = port.base_motion(ports, port.BASE_X + axis, time)
        angle, spin, spin_rate = port.base_motion(ports, port.BASE_ROLL + axis, time)
        frame[eq.POSITION + axis], frame[_ANGLES + axis] = shift, angle
        frame[eq.VELOCITY + axis], frame[eq.SPIN + axis] = moving * velocity, moving * spin
        frame[_ACCELERATION + axis] = moving * acceleration
        frame[_SPIN_RATE + axis] = moving * spin_rate
        frame[eq.ROTATION + 4 * axis] = 1.0
    turn(frame, eq.ROTATION, at(frame, _ANGLES), frame, eq.ROTATION)
    felt = plus((0.0, 0.0, -GRAVITY), at(frame, _ACCELERATION), -1.0)
    put(work.field, eq.GRAVITY, unrotated(frame, eq.ROTATION, felt))
    put(work.field, eq.BASE_SPIN, unrotated(frame, eq.ROTATION, at(frame, eq.SPIN)))
    put(work.field, eq.BASE_SPIN_RATE, unrotated(frame, eq.ROTATION, at(frame, _SPIN_RATE)))

    uplift = ports.drive[port.UPLIFT] + ports.drive[port.ACTUATOR]
    work.efforts[ACTUATOR] = model.trim.carrying + model.trim.per_newton * uplift
    fill(work.applied, 0.0)
    for part in range(len(fittings.parts)):
        put(
            work.applied[fittings.parts[part]],
            0,
            unrotated(frame, eq.ROTATION, at(ports.air[part], 0)),
        )
    for strip in range(len(fittings.touching)):
        given, marker = ports.contact[strip], fittings.touching[strip]
        force = given[port.FORCE_X], given[port.FORCE_Y], -port.contact_force(ports, strip, time)
        put(work.applied[marker], 0, unrotated(frame, eq.ROTATION, force))
        centre = _in_world(frame, at(model.trim.nominal[fittings.centres[strip]], 0))
        _slide(model.motion.tables, fittings, strip, given[port.CONTACT_Y] - centre[Y])


@routine
def _in_world(frame: Floats, position: Vector) -> Vector:
    """A point of the base's frame, seen from the track."""
    return plus(at(frame, eq.POSITION), rotated(frame, eq.ROTATION, position), 1.0)


@routine
def _slide(tables: Tables, fittings: Fittings, strip: int, y: float) -> None:
    """Move the strip's marker to `y` from its centre. Its shift is cubic between the samples."""
    points, shapes, marker = (
        fittings.sample_points[strip],
        fittings.sample_shapes[strip],
        fittings.touching[strip],
    )
    spacing = 2.0 * fittings.half_lengths[strip] / (len(points) - 1)
    place = min(max((y + fittings.half_lengths[strip]) / spacing, 0.0), len(points) - 1.0)
    left = min(max(int(place), 0), len(points) - 2) if math.isfinite(place) else 0
    share, weights = place - left, hermite.weights(place - left, spacing)
    put(tables.marker_points[marker], 0, plus(at(points[left], 0), (0.0, spacing, 0.0), share))
    for mode in range(shapes.shape[1]):
        shift, twist = ZERO, ZERO
        for end in range(2):
            shape = shapes[left + end, mode]
            shift = plus(shift, at(shape, eq.SHIFT), weights[2 * end])
            shift = plus(shift, cross(at(shape, eq.TURN), (0.0, 1.0, 0.0)), weights[2 * end + 1])
            twist = plus(twist, at(shape, eq.TURN), share if end else 1.0 - share)
        put(tables.marker_shapes[marker, mode], eq.SHIFT, shift)
        put(tables.marker_shapes[marker, mode], eq.TURN, twist)


@routine
def _marker_motion(model: ArticulatedDynamics, marker: int) -> tuple[Vector, Vector, Vector]:
    """A marker's position, velocity and acceleration in the world, without modal Coriolis terms."""
    motion, frame = model.motion, model.frame
    tables, work, v, a = motion.tables, motion.work, motion.velocity, motion.unknowns
    body, row, count = tables.marker_bodies[marker], work.markers[marker], len(tables.masses)
    position, velocity, relative = at(row, eq.POSITION), at(row, eq.VELOCITY), ZERO
    if body < count:
        pose, spin = work.moved.pose[body], at(v, 6 * body + eq.TURN)
        arm = plus(position, at(pose, eq.POSITION), -1.0)
        relative = plus(at(a, 6 * body), cross(at(a, 6 * body + eq.TURN), arm), 1.0)
        relative = plus(relative, cross(spin, cross(spin, arm)), 1.0)
        flexing = eq.modal_sum(tables, marker, eq.SHIFT, a, 6 * count)
        relative = plus(relative, rotated(pose, eq.ROTATION, flexing), 1.0)
    acceleration = eq.absolute_acceleration(work.field, position, velocity, relative)
    velocity = plus(velocity, cross(at(work.field, eq.BASE_SPIN), position), 1.0)
    return (
        _in_world(frame, position),
        plus(at(frame, eq.VELOCITY), rotated(frame, eq.ROTATION, velocity), 1.0),
        plus(at(frame, _ACCELERATION), rotated(frame, eq.ROTATION, acceleration), 1.0),
    )


@routine
def _read(model: ArticulatedDynamics) -> None:
    """Write the outputs."""
    ports, fittings, frame, nominal = model.ports, model.fittings, model.frame, model.trim.nominal
    strips, height = len(fittings.centres), 0.0
    for centre in fittings.centres:
        height += nominal[centre, Z] / strips
    fill(ports.head, 0.0)
    for strip in range(strips):
        centre, marker, row = fittings.centres[strip], fittings.touching[strip], ports.strips[strip]
        middle, middle_rate, acceleration = _marker_motion(model, centre)
        add_to(ports.head, 0, 1.0 / strips, (middle[Z] - height, middle_rate[Z], acceleration[Z]))
        position, velocity, acceleration = _marker_motion(model, marker)
        touching = model.motion.work.markers[marker]
        along = rotated(frame, eq.ROTATION, at(touching, eq.Y_AXIS))
        spin = rotated(frame, eq.ROTATION, at(touching, eq.SPIN))
        turning = cross(plus(spin, at(frame, eq.SPIN), 1.0), along)
        slope, slope_rate = along[Z] / along[Y], turning[Z] / along[Y]
        lever = position[Y] - middle[Y]
        row[port.STRIP_Z] = position[Z] - height - slope * lever
        row[port.STRIP_VZ], row[port.STRIP_AZ] = velocity[Z] - slope_rate * lever, acceleration[Z]
        row[port.ROLL], row[port.ROLL_RATE] = slope, slope_rate
        row[port.STRIP_Y], row[port.STRIP_VY] = middle[Y], middle_rate[Y]
        row[port.STRIP_DX] = position[X] - nominal[centre, X]
    for part in range(len(fittings.parts)):
        marker, row = fittings.parts[part], ports.parts[part]
        position, velocity, acceleration = _marker_motion(model, marker)
        put(row, port.PART_Z, (position[Z] - nominal[marker, Z], velocity[Z], acceleration[Z]))
        row[port.PART_VX], row[port.PART_VY] = velocity[X], velocity[Y]
    force, moment = load_on_base(model.motion)
    for first, load in (eq.SHIFT, force), (eq.TURN, moment):
        weight = at(model.trim.weight, first)
        put(ports.reaction, first, plus(rotated(frame, eq.ROTATION, load), weight, -1.0))
