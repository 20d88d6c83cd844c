"""Where collector strips meet the contact wire (Gregori 3.1.3; Kulkarni 4.2).

Off the line a strip runs under a rigid, level wire. For a strip that arrives from there, the real
wire takes over smoothly along the first span, as in an overlap; along the last it hands back. A
strip that met the held end of the wire directly would be struck by the sudden change of slope.

A strip meets every contact wire above it. Beyond its ends its horns curve down, so that a wire
comes on and goes off sideways.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ...numerics import hermite
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.complementarity import EXPONENT, GAIN, HYSTERESIS, PREVIOUS
from ...numerics.hht import Motion, Step
from ...numerics.routines import routine
from ...numerics.views import count_below
from ..structure.network import X, Y, Z
from .unilateral import Unilaterals, project

# Columns of the strips at the end of a step. Z is at the strip's centre. The strip gives way by
# YIELD for each newton by which the force exceeds FELT, the force that its prediction assumes.
# HEAD_X is the nominal position of its pantograph.
STRIP_X, STRIP_Y, STRIP_Z, ROLL, STRIP_VX, STRIP_VY, YIELD, FELT, HEAD_X, STRIP_COLUMNS = range(10)
# Columns of the contacts. The horizontal forces act on the strip. PLACE is the x at rest of the
# wire's material there, and ARRIVING is 1 if its pantograph started before the line.
FORCE, POINT_X, POINT_Y, POINT_Z, FORCE_X, FORCE_Y, PLACE, OVERLAP, IMPACT, ARRIVING, COLUMNS = (
    range(11)
)
# The columns before this one are what a strip is told.
REPORTED = PLACE
# Rows of the ends of a wire.
_START, _END = range(2)

# Keeps a rigid contact solvable where the wire is held too.
_LEAST_COMPLIANCE = 1e-9
OUT_OF_REACH = 10.0
_SLOWEST_SLIDING = 0.01
_SEARCH_ITERATIONS = 3
# In metres, of the horns where they leave the strip.
_HORN_RADIUS = 0.4


@dataclass(frozen=True)
class Strip:
    """A collector strip, `ahead` of its pantograph's position. For `spatial`, see `Contacts`."""

    name: str
    length: float
    ahead: float = 0.0
    spatial: bool = False


class Contacts(NamedTuple):
    """A run's contact wires end to end, the law, and a row for each strip under each wire in turn.

    extents: the first and last node of a row's wire. levels, transitions: the height of the rigid
    wire before and after it, and the length over which that takes over.
    A strip that is not `spatial` touches the wire's material at its own x, with a vertical force.
    """

    nodes: Indices
    x: Floats
    lengths: Floats
    coordinates: Floats
    extents: Indices
    levels: Floats
    transitions: Floats
    samples: Floats
    stiffness: float
    exponent: float
    damping: float
    hysteresis: float
    least_impact_speed: float
    friction: float
    spatial: Flags
    half_lengths: Floats
    state: Floats


@routine
def predict_strips(
    travel: Floats, offsets: Floats, motion: Floats, time: float, strips: Floats
) -> None:
    """Where the strips are after `time`, from the train's distance and speed and their own motion.

    A free mass m that the trapezoidal rule steps yields by time^2 / 4m to a change of force.
    Knowing that keeps a stiff contact stable without iteration.
    """
    distance, speed = travel
    for index in range(len(strips)):
        z, vz, az, roll, roll_rate, y, vy, dx, mass, felt = motion[index]
        strip = strips[index]
        strip[STRIP_X] = distance + speed * time - offsets[index, 0] + dx
        strip[STRIP_Y], strip[STRIP_Z] = y + vy * time, z + (vz + az * time / 2.0) * time
        strip[ROLL], strip[STRIP_VX], strip[STRIP_VY] = roll + roll_rate * time, speed, vy
        strip[YIELD], strip[FELT] = time * time / (4.0 * mass) if mass > 0.0 else 0.0, felt


@routine
def _locate(contacts: Contacts, strip: int, place: float) -> tuple[int, float, float, float]:
    """Find the wire's material that is at `place`.

    Returns its element and xi, the real wire's share there, and the height of the rigid one.
    """
    first = contacts.extents[strip, 0]
    x = contacts.x[first : contacts.extents[strip, 1] + 1]
    element = min(max(count_below(x, place) - 1, 0), len(x) - 2)
    xi = (place - x[element]) / (x[element + 1] - x[element])
    inside, end = (x[-1] - place) / contacts.transitions[strip, _END], _END
    entered = (place - x[0]) / contacts.transitions[strip, _START]
    begins_aloft = contacts.levels[strip, _START] == OUT_OF_REACH
    if (contacts.state[strip, ARRIVING] or begins_aloft) and entered < inside:
        inside, end = entered, _START
    inside = min(max(inside, 0.0), 1.0)
    share = inside * inside * inside * (10.0 - 15.0 * inside + 6.0 * inside * inside)
    return first + element, min(max(xi, 0.0), 1.0), share, contacts.levels[strip, end]


@routine
def _interpolate(
    contacts: Contacts, element: int, weights: hermite.Weights, nodal: Floats, axis: int
) -> float:
    """A field of the nodes, along one axis, at a point of an element."""
    first, second = contacts.nodes[element], contacts.nodes[element + 1]
    return (
        weights[0] * nodal[first, axis]
        + weights[1] * nodal[first, axis + 3]
        + weights[2] * nodal[second, axis]
        + weights[3] * nodal[second, axis + 3]
    )


@routine
def _displaced(
    contacts: Contacts, element: int, weights: hermite.Weights, u: Floats, axis: int
) -> float:
    """The wire's place along one axis, at rest plus the displacement u."""
    at_rest = _interpolate(contacts, element, weights, contacts.coordinates, axis)
    return at_rest + _interpolate(contacts, element, weights, u, axis)


@routine
def _wire_point(contacts: Contacts, strip: int, u: Floats) -> tuple[float, float]:
    """y and z of the wire that the strip runs under, averaged as the force is spread."""
    y = z = 0.0
    for sample in range(len(contacts.samples)):
        place = contacts.state[strip, PLACE] + contacts.samples[sample, 0]
        element, xi, share, level = _locate(contacts, strip, place)
        shape = hermite.weights(xi, contacts.lengths[element])
        y += contacts.samples[sample, 1] * _displaced(contacts, element, shape, u, Y)
        real = _displaced(contacts, element, shape, u, Z)
        z += contacts.samples[sample, 1] * (share * real + (1.0 - share) * level)
    return y, z


@routine
def _set_unit_load(contacts: Contacts, strip: int, members: Unilaterals) -> None:
    """Make the strip's member an upward unit force on the wire."""
    for sample in range(len(contacts.samples)):
        place = contacts.state[strip, PLACE] + contacts.samples[sample, 0]
        element, xi, share, _ = _locate(contacts, strip, place)
        shape = hermite.weights(xi, contacts.lengths[element])
        point, weight = members.starts[strip] + sample, share * contacts.samples[sample, 1]
        for end in range(2):
            members.pairs[point, end] = contacts.nodes[element + end]
            members.load[point, end, Z] = weight * shape[2 * end]
            members.load[point, end, Z + 3] = weight * shape[2 * end + 1]


@routine
def set_unit_loads(contacts: Contacts, members: Unilaterals) -> None:
    """Make every contact's member an upward unit force at its last place."""
    for strip in range(len(contacts.state)):
        _set_unit_load(contacts, strip, members)


@routine
def add_known_forces(contacts: Contacts, old_share: float, members: Unilaterals, b: Floats) -> None:
    """Add to b HHT's share of the last vertical force, and the horizontal ones, a step late.

    They act where `set_unit_loads` has put the members.
    """
    for strip in range(len(contacts.state)):
        row = contacts.state[strip]
        for point in range(members.starts[strip], members.starts[strip + 1]):
            for end in range(2):
                for slope in range(0, 6, 3):
                    node, weight = members.pairs[point, end], members.load[point, end, Z + slope]
                    b[node, X + slope] -= weight * row[FORCE_X]
                    b[node, Y + slope] -= weight * row[FORCE_Y]
                    b[node, Z + slope] += weight * row[FORCE] * old_share


@routine
def place_contacts(
    contacts: Contacts, strips: Floats, predicted: Motion, step: Step, members: Unilaterals
) -> None:
    """Find each contact along the wire, and state its law for the member force = new_share force.

    The wire's displacement is predicted.u + u_per_w (w - predicted.a).
    """
    rate, new_share, u_per_w = step.rate, step.new_share, step.u_per_w
    for strip in range(len(strips)):
        row, given = contacts.state[strip], strips[strip]
        row[PLACE] = given[STRIP_X]
        for _ in range(_SEARCH_ITERATIONS if contacts.spatial[strip] else 0):
            # Newton's method on the arc length, whose derivative is 1 to within the strain.
            element, xi = _locate(contacts, strip, row[PLACE])[:2]
            shape = hermite.weights(xi, contacts.lengths[element])
            row[PLACE] = given[STRIP_X] - _interpolate(contacts, element, shape, predicted.u, X)
        _set_unit_load(contacts, strip, members)
        y, z = _wire_point(contacts, strip, predicted.u)
        gap = z - _strip_height(given, contacts.half_lengths[strip], y, 0.0)
        compliance, previous = given[YIELD] + _LEAST_COMPLIANCE, max(row[OVERLAP], 0.0)
        if contacts.exponent != 1.0:
            if row[OVERLAP] <= 0.0:
                row[IMPACT] = -(gap + row[OVERLAP]) * rate
            impact = max(row[IMPACT], contacts.least_impact_speed)
            compliance = given[YIELD]
            members.curves[strip, GAIN] = (
                new_share * contacts.stiffness * u_per_w**contacts.exponent
            )
            members.curves[strip, EXPONENT] = contacts.exponent
            members.curves[strip, HYSTERESIS] = contacts.hysteresis * u_per_w * rate / impact
            members.curves[strip, PREVIOUS] = previous / u_per_w
        elif math.isfinite(contacts.stiffness):
            # The damper sees the overlap's change in this step, and so the wire's slope as well.
            stiffness = contacts.stiffness + contacts.damping * rate
            compliance = given[YIELD] + 1.0 / stiffness
            gap += contacts.damping * rate * previous / stiffness
        members.offset[strip] = gap / u_per_w - project(members, strip, predicted.a)
        members.compliance[strip] = compliance / (new_share * u_per_w)


@routine
def _on_horn(strip: Floats, half_length: float, y: float) -> float:
    """How far y lies beyond the strip's end, to the left if positive."""
    aside = y - strip[STRIP_Y]
    return math.copysign(max(abs(aside) - half_length, 0.0), aside)


@routine
def _strip_height(strip: Floats, half_length: float, y: float, force: float) -> float:
    """The height of the strip or its horn at y, under that force."""
    give = strip[YIELD] * (force - strip[FELT])
    drop = _on_horn(strip, half_length, y) ** 2 / (2.0 * _HORN_RADIUS)
    return strip[STRIP_Z] + strip[ROLL] * (y - strip[STRIP_Y]) - give - drop


@routine
def read_contacts(
    contacts: Contacts, strips: Floats, motion: Motion, new_share: float, members: Unilaterals
) -> None:
    """Write each contact after the step. Its force is normal to wire and strip, plus friction."""
    for strip in range(len(strips)):
        row, given = contacts.state[strip], strips[strip]
        force = row[FORCE] = members.force[strip] / new_share
        row[POINT_X] = given[STRIP_X]
        row[POINT_Y], row[POINT_Z] = _wire_point(contacts, strip, motion.u)
        half_length = contacts.half_lengths[strip]
        row[OVERLAP] = _strip_height(given, half_length, row[POINT_Y], force) - row[POINT_Z]
        if contacts.spatial[strip]:
            element, xi, share, _ = _locate(contacts, strip, row[PLACE])
            shape = hermite.weights(xi, contacts.lengths[element])
            slope = hermite.slope_weights(xi, contacts.lengths[element])
            rise = _displaced(contacts, element, slope, motion.u, Z)
            drift = _displaced(contacts, element, slope, motion.u, Y)
            along = given[STRIP_VX] - share * _interpolate(contacts, element, shape, motion.v, X)
            across = given[STRIP_VY] - share * _interpolate(contacts, element, shape, motion.v, Y)
            drag = contacts.friction / max(math.hypot(along, across), _SLOWEST_SLIDING)
            roll = given[ROLL] - _on_horn(given, half_length, row[POINT_Y]) / _HORN_RADIUS
            row[FORCE_X] = force * (share * (rise - drift * roll) - drag * along)
            row[FORCE_Y] = force * (roll - drag * across)
