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
from ..multibody.vectors import add_to, put
from ..numerics.arrays import Floats, Indices
from ..numerics.compiled import inner_kernel
from ..numerics.linear_algebra import add_scaled, fill
from ..numerics.routines import routine
from ..numerics.splines import spline_at
from ..track import alignment, irregularity
from . import bridge
from . import wheel_rail as w
from .contact_table import PLACE, RADIUS, TREAD
from .wheel_rail import BOUNCE, PITCH, ROLL, SURGE, SWAY, YAW

# Creep is evaluated as if the train ran at least this fast; it would be a rigid hold at rest.
SLOWEST_ROLLING = 2.0
# The rows of a step's loads: those at its start, their change in each part, and room for the sum.
AT_START, CHANGE, NOW = range(3)
LEAST, GREATEST = range(2)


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


class Track(NamedTuple):
    """The rails, their alignment and any bridge, with the chainage at which each table starts.

    friction: that between wheel and rail, as its only element.
    rail_shape: how far a rail moves with its own oscillator, or 0 for rigid rails.
    alignment: without curves, it has no rows. shapes: those of the bridge's modes.
    """

    contact: Floats
    friction: Floats
    rail_shape: float
    irregularity: Floats
    irregularity_start: float
    alignment: Floats
    alignment_start: float
    shapes: Floats
    bridge_start: float
    modal_stiffness: Floats
    modal_damping: Floats


class Work(NamedTuple):
    """What the equations write as they go.

    followed: r, r' and r'' of one vehicle. wheels: a row of `wheel_rail` for each wheel.
    """

    followed: Floats
    whole: Floats
    rail: Floats
    wheels: Floats
    extremes: Floats
    moved_sliders: Floats
    forces: Floats


@routine
def follow(
    track: Track, distance: float, speed: float, place: float, point: Floats, r: Floats, first: int
) -> None:
    """Write r, r' and r'' of a point of the vehicle at `place`, as six columns from `first` on.

    They count from the track's tangent at `distance`.
    """
    x = distance - track.alignment_start
    y0, heading0, _, _ = spline_at(track.alignment, alignment.CENTRE, alignment.SPACING, x)
    ahead = place + point[0]
    centre = spline_at(track.alignment, alignment.CENTRE, alignment.SPACING, x + ahead)
    rolls = spline_at(track.alignment, alignment.ROLL, alignment.SPACING, x + ahead)
    ys = centre[0] - y0 - heading0 * ahead, centre[1] - heading0, centre[2]
    yaws = centre[1] - heading0, centre[2], centre[3]
    for order in range(3):
        rate = speed**order
        y, yaw, roll = rate * ys[order], rate * yaws[order], rate * rolls[order]
        put(r[order], first + SURGE, (-point[1] * yaw, y - point[2] * roll, point[1] * roll))
        put(r[order], first + ROLL, (roll, 0.0, yaw))


@routine
def _suspend(cars: Cars, whole: Floats, sliders: Floats, moved: Floats, out: Floats) -> None:
    """Add the forces of one vehicle's suspension, and write where its sliders move to."""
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


@routine
def _lay_rails(
    track: Track, x: float, speed: float, modal: Floats, rates: Floats, rails: Floats
) -> None:
    """Write where the left and the right rail are at x, and how they move."""
    along, lever = (
        x - track.irregularity_start,
        track.contact[TREAD, track.contact.shape[1] // 2, PLACE],
    )
    z, rise = irregularity.value_and_slope(track.irregularity[irregularity.VERTICAL], along)
    y, heading = irregularity.value_and_slope(track.irregularity[irregularity.LATERAL], along)
    level, twist = irregularity.value_and_slope(track.irregularity[irregularity.CROSS_LEVEL], along)
    gauge, widening = irregularity.value_and_slope(track.irregularity[irregularity.GAUGE], along)
    for index in range(2):
        rail, side = rails[index], 1.0 - 2.0 * index
        rail[w.RAIL_Y], rail[w.RAIL_HEADING] = y + side * gauge / 2, heading + side * widening / 2
        rail[w.RAIL_Z], rail[w.RAIL_VZ] = z + side * level / 2, speed * (rise + side * twist / 2)
        rail[w.RAIL_VY] = 0.0
    for mode in range(len(modal)):
        up, shift, roll = _mode_at(track, mode, x)
        for index in range(2):
            rail, arm = rails[index], (1.0 - 2.0 * index) * lever
            height, slope = up[0] + arm * roll[0], up[1] + arm * roll[1]
            rail[w.RAIL_Z] += height * modal[mode]
            rail[w.RAIL_VZ] += height * rates[mode] + speed * slope * modal[mode]
            rail[w.RAIL_Y] += shift[0] * modal[mode]
            rail[w.RAIL_VY] += shift[0] * rates[mode]
            rail[w.RAIL_HEADING] += shift[1] * modal[mode]


Derivatives = tuple[float, float, float, float]


@routine
def _mode_at(track: Track, mode: int, x: float) -> tuple[Derivatives, Derivatives, Derivatives]:
    """The rise, the shift and the twist of one of the bridge's modes at x."""
    x = min(max(x - track.bridge_start, bridge.SPACING), (len(track.shapes) - 2) * bridge.SPACING)
    first = bridge.COLUMNS * mode
    return (
        spline_at(track.shapes, first + bridge.RISE, bridge.SPACING, x),
        spline_at(track.shapes, first + bridge.SHIFT, bridge.SPACING, x),
        spline_at(track.shapes, first + bridge.TWIST, bridge.SPACING, x),
    )


@routine
def _roll_on(
    cars: Cars,
    track: Track,
    copy: int,
    distance: float,
    speed: float,
    q: Floats,
    v: Floats,
    work: Work,
) -> None:
    """Add the wheels' forces on the wheelsets and on the bridge."""
    out, count, bridge_modes = (
        work.forces,
        len(cars.wheelsets),
        track.shapes.shape[1] // bridge.COLUMNS,
    )
    modal = len(q) - bridge_modes
    rolling, centred = (
        max(speed, SLOWEST_ROLLING),
        track.contact[TREAD, track.contact.shape[1] // 2],
    )
    for index in range(count):
        body = 6 * cars.wheelsets[index]
        first = copy * len(cars.masses) + body
        x = distance + cars.places[copy] + cars.centres[cars.wheelsets[index], 0]
        _lay_rails(track, x, speed, q[modal:], v[modal:], work.rail)
        cant, cant_rate = work.followed[0, body + ROLL], work.followed[1, body + ROLL]
        turning = v[first + YAW] + work.followed[1, body + YAW] * rolling / max(speed, 1e-9)
        velocity = rolling + v[first], v[first + SWAY], v[first + BOUNCE]
        spin = v[first + ROLL], rolling / centred[RADIUS] + v[first + PITCH], turning
        for side in range(2):
            sign, at_rest = 1.0 - 2.0 * side, cars.wheel_loads[index, side]
            number, rail = 2 * (copy * count + index) + side, work.rail[side]
            own, shape = len(q) - len(track.modal_stiffness) + 2 * number, track.rail_shape
            if shape:
                rail[w.RAIL_Y] += shape * q[own]
                rail[w.RAIL_Z] += shape * q[own + 1]
                rail[w.RAIL_VY] += shape * v[own]
                rail[w.RAIL_VZ] += shape * v[own + 1]
            pose, seat, wheel = q[first : first + 6], cars.seats[index, side], work.wheels[number]
            force, moment = w.wheel_forces(
                track.contact, track.friction[0], sign, seat, pose, velocity, spin, rail, wheel
            )
            if shape:
                out[own] -= shape * force[1]
                out[own + 1] -= shape * (force[2] - at_rest)
            add_to(out, first, 1.0, (force[0], force[1] - cant * at_rest, force[2] - at_rest))
            add_to(out, first + ROLL, 1.0, moment)
            out[first + ROLL] -= sign * centred[PLACE] * at_rest
            for mode in range(bridge_modes):
                up, shift, roll = _mode_at(track, mode, x)
                height = up[0] + sign * centred[PLACE] * roll[0]
                out[modal + mode] -= height * force[2] + shift[0] * force[1]
        momentum = cars.masses[body + PITCH] * speed / centred[RADIUS]
        out[first + ROLL] += momentum * turning
        out[first + YAW] -= momentum * (v[first + ROLL] + cant_rate)


@inner_kernel
def find_forces(
    cars: Cars,
    track: Track,
    distance: float,
    speed: float,
    state: Floats,
    sliders: Floats,
    loads: Floats,
    work: Work,
) -> None:
    """Write M q'' into `work.forces`, for the q and q' that are the first rows of `state`."""
    size, q, v, r = len(cars.masses), state[0], state[1], work.followed
    for mode in range(len(track.modal_stiffness)):
        i = len(q) - len(track.modal_stiffness) + mode
        work.forces[i] = -track.modal_stiffness[mode] * q[i] - track.modal_damping[mode] * v[i]
    for copy in range(len(cars.places)):
        first = copy * size
        out = work.forces[first : first + size]
        for body in range(len(cars.centres) if len(track.alignment) else 0):
            follow(track, distance, speed, cars.places[copy], cars.centres[body], r, 6 * body)
        for i in range(size):
            work.whole[0, i], work.whole[1, i] = q[first + i] + r[0, i], v[first + i] + r[1, i]
            out[i] = loads[first + i] - cars.masses[i] * r[2, i]
        for body in range(0, 6 * len(cars.centres), 6):
            # Of second order in the cant, but a few percent of the wheels' loads.
            cant, inwards = r[0, body + ROLL], r[2, body + SWAY]
            lift = inwards * cant + GRAVITY * (1.0 - math.cos(cant))
            out[body + BOUNCE] += cars.masses[body + BOUNCE] * lift
        _suspend(cars, work.whole, sliders[copy], work.moved_sliders[copy], out)
        _roll_on(cars, track, copy, distance, speed, q, v, work)


@routine
def advance(
    cars: Cars,
    track: Track,
    travel: tuple[float, float, float, int],
    inverse: Floats,
    state: Floats,
    sliders: Floats,
    loads: Floats,
    work: Work,
) -> None:
    """Take generalised-alpha steps of one correction each, with only the suspension implicit.

    travel: distance, speed, the step and the number of steps. state: q, q', q'' and the method's
    own acceleration.
    inverse: of M + gamma h C + beta h^2 K for one vehicle, transposed.
    """
    distance, speed, step, steps = travel
    q, v, a, auxiliary = state[0], state[1], state[2], state[3]
    size, modal, change = len(cars.masses), len(q) - len(track.modal_stiffness), loads[NOW]
    v_gain, q_gain = NEW_SHARE * GAMMA * step, NEW_SHARE * BETA * step * step
    for number in range(1, steps + 1):
        for i in range(len(q)):
            old = auxiliary[i]
            new = auxiliary[i] = (a[i] - ALPHA_M * old) / (1.0 - ALPHA_M)
            q[i] += step * (v[i] + step * ((0.5 - BETA) * old + BETA * new))
            v[i] += step * ((1.0 - GAMMA) * old + GAMMA * new)
            loads[NOW, i] = loads[AT_START, i] + number * loads[CHANGE, i]
        there = distance + speed * step * number
        find_forces(cars, track, there, speed, state, sliders, loads[NOW], work)
        for wheel in range(len(work.wheels)):
            load, seen = work.wheels[wheel, w.DOWNWARD], work.extremes[wheel]
            seen[LEAST] = min(seen[LEAST], load) if number > 1 else load
            seen[GREATEST] = max(seen[GREATEST], load) if number > 1 else load
        fill(change, 0.0)
        for first in range(0, modal, size):
            own = change[first : first + size]
            for j in range(size):
                add_scaled(own, work.forces[first + j] - cars.masses[j] * a[first + j], inverse[j])
        for i in range(modal, len(q)):
            inertia = (
                1.0
                + q_gain * track.modal_stiffness[i - modal]
                + v_gain * track.modal_damping[i - modal]
            )
            change[i] = (work.forces[i] - a[i]) / inertia
        for i in range(len(q)):
            a[i] += change[i]
            auxiliary[i] += NEW_SHARE * change[i]
            v[i] += v_gain * change[i]
            q[i] += q_gain * change[i]
        for copy in range(len(sliders)):
            for law in range(sliders.shape[1]):
                sliders[copy, law] = work.moved_sliders[copy, law]
