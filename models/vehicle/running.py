"""The equations of rail vehicles that run along a track, and their step.

Each body's coordinates q count from a pose that follows the track's curves and cant. With r the
shift of those poses from a straight track, M (q + r)'' = F(q + r, (q + r)') + wheel forces + loads.
The coordinates of each copy of the vehicle stand end to end. Oscillators of unit mass follow: the
rail's shift and rise under each wheel, where it yields, and then the bridge's modes.
"""

import math
from typing import NamedTuple

from ..constants import GRAVITY
from ..force_laws import Laws, tension
from ..multibody.integrator import ALPHA_M, BETA, GAMMA, NEW_SHARE
from ..multibody.vectors import add_to
from ..numerics.arrays import Floats, Indices
from ..numerics.compiled import inner_kernel, kernel_part
from ..numerics.splines import spline_at
from ..track import alignment
from ..track import irregularity as track
from . import bridge
from . import wheel_rail as w
from .contact_table import PLACE, RADIUS, TREAD

# Creep is evaluated as if the train ran at least this fast; it would be a rigid hold at rest.
SLOWEST_ROLLING = 2.0


class Cars(NamedTuple):
    """One vehicle's `Suspension`, with the gradients and the geometric stiffness as sparse rows.

    The rows of the laws come first. seats: each wheel's overlap with the rail at rest.
    places: where each copy's origin is, ahead of the train's position.
    """

    centres: Floats
    masses: Floats
    starts: Indices
    columns: Indices
    entries: Floats
    laws: Laws
    wheelsets: Indices
    wheel_loads: Floats
    seats: Floats
    places: Floats


class Way(NamedTuple):
    """origins: the starts of the irregularity, the alignment and the bridge.

    modes: each oscillator's stiffness and damping. rail_shape: how far a rail moves with its own,
    or 0 for rigid rails. Without curves, `alignment` has no rows.
    """

    contact: Floats
    friction: float
    rail_shape: float
    origins: Floats
    irregularity: Floats
    alignment: Floats
    shapes: Floats
    modes: Floats


class Work(NamedTuple):
    """followed: r, r' and r'' of one vehicle. wheels: a row of `wheel_rail` for each wheel."""

    followed: Floats
    whole: Floats
    rail: Floats
    wheels: Floats
    extremes: Floats
    moved_sliders: Floats
    forces: Floats


@inner_kernel
def follow(way: Way, distance: float, speed: float, place: float, point: Floats, r: Floats) -> None:
    """Write r, r' and r'' of a point of the vehicle at `place`, as three rows of six.

    They count from the track's tangent at `distance`.
    """
    x = distance - way.origins[1]
    y0, heading0, _, _ = spline_at(way.alignment, alignment.CENTRE, alignment.SPACING, x)
    ahead = place + point[0]
    centre = spline_at(way.alignment, alignment.CENTRE, alignment.SPACING, x + ahead)
    rolls = spline_at(way.alignment, alignment.ROLL, alignment.SPACING, x + ahead)
    ys = centre[0] - y0 - heading0 * ahead, centre[1] - heading0, centre[2]
    yaws = centre[1] - heading0, centre[2], centre[3]
    for order in range(3):
        rate = speed**order
        y, yaw, roll = rate * ys[order], rate * yaws[order], rate * rolls[order]
        r[order, 0], r[order, 1], r[order, 2] = (
            -point[1] * yaw,
            y - point[2] * roll,
            point[1] * roll,
        )
        r[order, 3], r[order, 4], r[order, 5] = roll, 0.0, yaw


@kernel_part
def _suspend(cars: Cars, whole: Floats, sliders: Floats, moved: Floats, out: Floats) -> None:
    for row in range(len(cars.starts) - 1):
        extension = rate = 0.0
        for entry in range(cars.starts[row], cars.starts[row + 1]):
            extension += cars.entries[entry] * whole[0, cars.columns[entry]]
            rate += cars.entries[entry] * whole[1, cars.columns[entry]]
        if row >= len(sliders):
            out[row - len(sliders)] -= extension
            continue
        pull, _, _, moved[row] = tension(cars.laws, row, extension, rate, sliders[row])
        for entry in range(cars.starts[row], cars.starts[row + 1]):
            out[cars.columns[entry]] -= cars.entries[entry] * pull


@kernel_part
def _lay_rails(
    way: Way, x: float, speed: float, modal: Floats, rates: Floats, rails: Floats
) -> None:
    """The left and the right rail at x."""
    along, lever = x - way.origins[0], way.contact[TREAD, way.contact.shape[1] // 2, PLACE]
    z, rise = track.value_and_slope(way.irregularity[track.VERTICAL], along)
    y, heading = track.value_and_slope(way.irregularity[track.LATERAL], along)
    level, twist = track.value_and_slope(way.irregularity[track.CROSS_LEVEL], along)
    gauge, widening = track.value_and_slope(way.irregularity[track.GAUGE], along)
    for index in range(2):
        rail, side = rails[index], 1.0 - 2.0 * index
        rail[w.RAIL_Y], rail[w.RAIL_HEADING] = y + side * gauge / 2, heading + side * widening / 2
        rail[w.RAIL_Z], rail[w.RAIL_VZ] = z + side * level / 2, speed * (rise + side * twist / 2)
        rail[w.RAIL_VY] = 0.0
    for mode in range(len(modal)):
        up, shift, roll = _mode_at(way, mode, x)
        for index in range(2):
            rail, arm = rails[index], (1.0 - 2.0 * index) * lever
            height, slope = up[0] + arm * roll[0], up[1] + arm * roll[1]
            rail[w.RAIL_Z] += height * modal[mode]
            rail[w.RAIL_VZ] += height * rates[mode] + speed * slope * modal[mode]
            rail[w.RAIL_Y] += shift[0] * modal[mode]
            rail[w.RAIL_VY] += shift[0] * rates[mode]
            rail[w.RAIL_HEADING] += shift[1] * modal[mode]


Derivatives = tuple[float, float, float, float]


@kernel_part
def _mode_at(way: Way, mode: int, x: float) -> tuple[Derivatives, Derivatives, Derivatives]:
    x = min(max(x - way.origins[2], bridge.SPACING), (len(way.shapes) - 2) * bridge.SPACING)
    first = bridge.COLUMNS * mode
    return (
        spline_at(way.shapes, first + bridge.RISE, bridge.SPACING, x),
        spline_at(way.shapes, first + bridge.SHIFT, bridge.SPACING, x),
        spline_at(way.shapes, first + bridge.TWIST, bridge.SPACING, x),
    )


@kernel_part
def _roll_on(
    cars: Cars, way: Way, copy: int, distance: float, speed: float, q: Floats, v: Floats, work: Work
) -> None:
    """Add the wheels' forces on the wheelsets and on the bridge."""
    out, count, bridge_modes = (
        work.forces,
        len(cars.wheelsets),
        way.shapes.shape[1] // bridge.COLUMNS,
    )
    modal = len(q) - bridge_modes
    rolling, centred = max(speed, SLOWEST_ROLLING), way.contact[TREAD, way.contact.shape[1] // 2]
    for index in range(count):
        body = 6 * cars.wheelsets[index]
        first = copy * len(cars.masses) + body
        x = distance + cars.places[copy] + cars.centres[cars.wheelsets[index], 0]
        _lay_rails(way, x, speed, q[modal:], v[modal:], work.rail)
        cant, cant_rate = work.followed[0, body + 3], work.followed[1, body + 3]
        turning = v[first + 5] + work.followed[1, body + 5] * rolling / max(speed, 1e-9)
        velocity = rolling + v[first], v[first + 1], v[first + 2]
        spin = v[first + 3], rolling / centred[RADIUS] + v[first + 4], turning
        for side in range(2):
            sign, at_rest = 1.0 - 2.0 * side, cars.wheel_loads[index, side]
            number, rail = 2 * (copy * count + index) + side, work.rail[side]
            own, shape = len(q) - len(way.modes) + 2 * number, way.rail_shape
            if shape:
                rail[w.RAIL_Y] += shape * q[own]
                rail[w.RAIL_Z] += shape * q[own + 1]
                rail[w.RAIL_VY] += shape * v[own]
                rail[w.RAIL_VZ] += shape * v[own + 1]
            pose, seat, wheel = q[first : first + 6], cars.seats[index, side], work.wheels[number]
            force, moment = w.wheel_forces(
                way.contact, way.friction, sign, seat, pose, velocity, spin, rail, wheel
            )
            if shape:
                out[own] -= shape * force[1]
                out[own + 1] -= shape * (force[2] - at_rest)
            add_to(out, first, 1.0, (force[0], force[1] - cant * at_rest, force[2] - at_rest))
            add_to(out, first + 3, 1.0, moment)
            out[first + 3] -= sign * centred[PLACE] * at_rest
            for mode in range(bridge_modes):
                up, shift, roll = _mode_at(way, mode, x)
                height = up[0] + sign * centred[PLACE] * roll[0]
                out[modal + mode] -= height * force[2] + shift[0] * force[1]
        momentum = cars.masses[body + 4] * speed / centred[RADIUS]
        out[first + 3] += momentum * turning
        out[first + 5] -= momentum * (v[first + 3] + cant_rate)


@inner_kernel
def find_forces(
    cars: Cars,
    way: Way,
    distance: float,
    speed: float,
    state: Floats,
    sliders: Floats,
    loads: Floats,
    work: Work,
) -> None:
    """Write M q'' into `work.forces`, for the q and q' that are the first rows of `state`."""
    size, q, v, r = len(cars.masses), state[0], state[1], work.followed
    for mode in range(len(way.modes)):
        i = len(q) - len(way.modes) + mode
        work.forces[i] = -way.modes[mode, 0] * q[i] - way.modes[mode, 1] * v[i]
    for copy in range(len(cars.places)):
        first = copy * size
        out = work.forces[first : first + size]
        for body in range(len(cars.centres) if len(way.alignment) else 0):
            own = r[:, 6 * body : 6 * body + 6]
            follow(way, distance, speed, cars.places[copy], cars.centres[body], own)
        for i in range(size):
            work.whole[0, i], work.whole[1, i] = q[first + i] + r[0, i], v[first + i] + r[1, i]
            out[i] = loads[first + i] - cars.masses[i] * r[2, i]
        for i in range(2, 6 * len(cars.centres), 6):
            # Of second order in the cant, but a few percent of the wheels' loads.
            cant = r[0, i + 1]
            out[i] += cars.masses[i] * (r[2, i - 1] * cant + GRAVITY * (1.0 - math.cos(cant)))
        _suspend(cars, work.whole, sliders[copy], work.moved_sliders[copy], out)
        _roll_on(cars, way, copy, distance, speed, q, v, work)


@inner_kernel
def advance(
    cars: Cars,
    way: Way,
    travel: tuple[float, float, float, int],
    inverse: Floats,
    state: Floats,
    sliders: Floats,
    loads: Floats,
    work: Work,
) -> None:
    """Generalised-alpha steps with one correction each, in which only the suspension is implicit.

    travel: distance, speed, the step and the number of steps. state: q, q', q'' and the method's
    own acceleration. loads: at the start, their change in a step, and room for their sum.
    inverse: of M + gamma h C + beta h^2 K for one vehicle, transposed.
    """
    distance, speed, step, steps = travel
    q, v, a, auxiliary = state[0], state[1], state[2], state[3]
    size, modal, change = len(cars.masses), len(q) - len(way.modes), loads[2]
    v_gain, q_gain = NEW_SHARE * GAMMA * step, NEW_SHARE * BETA * step * step
    for number in range(1, steps + 1):
        for i in range(len(q)):
            old = auxiliary[i]
            new = auxiliary[i] = (a[i] - ALPHA_M * old) / (1.0 - ALPHA_M)
            q[i] += step * (v[i] + step * ((0.5 - BETA) * old + BETA * new))
            v[i] += step * ((1.0 - GAMMA) * old + GAMMA * new)
            loads[2, i] = loads[0, i] + number * loads[1, i]
        there = distance + speed * step * number
        find_forces(cars, way, there, speed, state, sliders, loads[2], work)
        for wheel in range(len(work.wheels)):
            load, (least, most) = work.wheels[wheel, w.DOWNWARD], work.extremes[wheel]
            work.extremes[wheel, 0] = min(least, load) if number > 1 else load
            work.extremes[wheel, 1] = max(most, load) if number > 1 else load
        change[:] = 0.0
        for first in range(0, modal, size):
            own = change[first : first + size]
            for j in range(size):
                miss, column = work.forces[first + j] - cars.masses[j] * a[first + j], inverse[j]
                for i in range(size):
                    own[i] += column[i] * miss
        for i in range(modal, len(q)):
            inertia = 1.0 + q_gain * way.modes[i - modal, 0] + v_gain * way.modes[i - modal, 1]
            change[i] = (work.forces[i] - a[i]) / inertia
        for i in range(len(q)):
            a[i] += change[i]
            auxiliary[i] += NEW_SHARE * change[i]
            v[i] += v_gain * change[i]
            q[i] += q_gain * change[i]
        for copy in range(len(sliders)):
            for law in range(sliders.shape[1]):
                sliders[copy, law] = work.moved_sliders[copy, law]
