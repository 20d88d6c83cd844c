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

import numpy as np

from ...numerics import hermite
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.compiled import inner_kernel, kernel_part
from ...numerics.complementarity import EXPONENT, GAIN, HYSTERESIS, PREVIOUS
from ...numerics.hht import Motion
from ..structure.network import X, Y, Z
from ..structure.wire_run import WireRun
from .law import ContactLaw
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
_OUT_OF_REACH = 10.0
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


def make_contacts(
    run: WireRun,
    masts: Floats,
    law: ContactLaw,
    strips: tuple[Strip, ...],
    transition: float | None,
) -> Contacts:
    """`masts` are the line's running ones. Twin wires share the law's stiffness and damping."""
    wires, network, count = run.contact_wires, run.network, len(strips)
    nodes = run.chains()
    stops = np.cumsum([0, *map(len, nodes)])
    # Only at the line's own ends does a run hand over to a rigid wire.
    levels, transitions = np.full((len(wires), 2), _OUT_OF_REACH), np.full((len(wires), 2), 1e-9)
    extents = np.column_stack([stops[:-1], stops[1:] - 1])
    for end in 0, -1:
        there = np.flatnonzero((run.supports.x == masts[end]) & run.supports.in_running)
        if len(there) and not run.is_branch:
            clamps = run.at_masts()[there[0]]
            levels[:, end] = network.coordinates[clamps, Z]
            transitions[:, end] = transition or min(np.diff(masts)[end], np.ptp(masts) / 2)
            # Beyond, the wire may still rise to an anchor, but strips have left it.
            extents[:, end] = np.flatnonzero(np.isin(np.concatenate(nodes), clamps))
    lengths = [np.append(network.cables.length[wire.elements], 0.0) for wire in wires]
    return Contacts(
        np.concatenate(nodes),
        network.coordinates[np.concatenate(nodes), X],
        np.concatenate(lengths),
        network.coordinates,
        extents.repeat(count, axis=0),
        levels.repeat(count, axis=0),
        transitions.repeat(count, axis=0),
        law.samples(float(np.median(lengths[0][:-1]))),
        float(law.stiffness / len(wires)),
        float(law.exponent),
        float(law.damping / len(wires)),
        float(law.hysteresis),
        float(law.least_impact_speed),
        float(law.friction),
        np.array([strip.spatial for strip in strips] * len(wires), dtype=bool),
        np.array([strip.length / 2 for strip in strips] * len(wires), dtype=float),
        np.zeros((count * len(wires), COLUMNS)),
    )


@inner_kernel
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


@kernel_part
def _locate(contacts: Contacts, strip: int, place: float) -> tuple[int, float, float, float]:
    """The element and xi of the wire's material at `place`, the real wire's share there, and the
    height of the rigid one.
    """
    first = contacts.extents[strip, 0]
    x = contacts.x[first : contacts.extents[strip, 1] + 1]
    element = min(max(int(np.searchsorted(x, place)) - 1, 0), len(x) - 2)
    xi = (place - x[element]) / (x[element + 1] - x[element])
    inside, end = (x[-1] - place) / contacts.transitions[strip, _END], _END
    entered = (place - x[0]) / contacts.transitions[strip, _START]
    begins_aloft = contacts.levels[strip, _START] == _OUT_OF_REACH
    if (contacts.state[strip, ARRIVING] or begins_aloft) and entered < inside:
        inside, end = entered, _START
    inside = min(max(inside, 0.0), 1.0)
    share = inside**3 * (10.0 - 15.0 * inside + 6.0 * inside**2)
    return first + element, min(max(xi, 0.0), 1.0), share, contacts.levels[strip, end]


@kernel_part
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


@kernel_part
def _displaced(
    contacts: Contacts, element: int, weights: hermite.Weights, u: Floats, axis: int
) -> float:
    """The wire's place along one axis, at rest plus the displacement u."""
    at_rest = _interpolate(contacts, element, weights, contacts.coordinates, axis)
    return at_rest + _interpolate(contacts, element, weights, u, axis)


@kernel_part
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


@kernel_part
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


@inner_kernel
def set_unit_loads(contacts: Contacts, members: Unilaterals) -> None:
    """Make every contact's member an upward unit force at its last place."""
    for strip in range(len(contacts.state)):
        _set_unit_load(contacts, strip, members)


@inner_kernel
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


@inner_kernel
def place_contacts(
    contacts: Contacts,
    strips: Floats,
    predicted: Motion,
    rate: float,
    new_share: float,
    u_per_w: float,
    members: Unilaterals,
) -> None:
    """Find each contact along the wire, and state its law for the member force = new_share force.

    The wire's displacement is predicted.u + u_per_w (w - predicted.a). `rate` is 1 / step, or 0.
    """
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


@kernel_part
def _on_horn(strip: Floats, half_length: float, y: float) -> float:
    """How far y lies beyond the strip's end, to the left if positive."""
    aside = y - strip[STRIP_Y]
    return math.copysign(max(abs(aside) - half_length, 0.0), aside)


@kernel_part
def _strip_height(strip: Floats, half_length: float, y: float, force: float) -> float:
    """The height of the strip or its horn at y, under that force."""
    give = strip[YIELD] * (force - strip[FELT])
    drop = _on_horn(strip, half_length, y) ** 2 / (2.0 * _HORN_RADIUS)
    return strip[STRIP_Z] + strip[ROLL] * (y - strip[STRIP_Y]) - give - drop


@inner_kernel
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
