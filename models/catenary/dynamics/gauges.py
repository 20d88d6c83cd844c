"""Follows what tires a wire run: its droppers' forces, and the bending of its contact wires.

A point load P kinks a wire over a length 1 / k = sqrt(EI / T) of about 0.1 m, which elements of the
usual length cannot show. The kink is known, however. At a distance s it is

    w(s) = -P (|s| + exp(-k |s|) / k) / 2T,    with T - m v^2 for T if the load moves at v.

So the curvature is the second difference of the computed rise over an element's length, plus for
each load nearby what such a difference misses of its kink. That part vanishes with the length.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...numerics import hermite, hht
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.routines import routine
from ...numerics.views import count_below
from ..contact.strips import FORCE, PLACE, POINT_X, Contacts
from ..contact.unilateral import Unilaterals, project
from ..structure import assembly
from ..structure.line import Line, Outline
from ..structure.network import Z
from ..structure.wire_run import StrungWire, WireRun

# Columns of a dropper: its force now, its slackenings, its peak force and its largest compression.
PULL, SLACKENINGS, PEAK_PULL, COMPRESSION, DROPPER_COLUMNS = range(5)
# Columns of a half span: the largest change of curvature, and its x.
CURVATURE, CURVATURE_X, BENDING_COLUMNS = range(3)
# Columns of a wire. `WIDTH` is that of the second difference.
_TENSION, _EI, _MASS, _WIDTH = range(4)
# The kink's formula ends at the wave speed, so T - m v^2 is kept above this share of T.
LEAST_TENSION = 0.05
# In lengths of a kink: beyond, it has died away.
_KINK_REACH = 8.0


class Gauges(NamedTuple):
    """A wire run's gauges. The arrays are empty unless they are asked for.

    droppers, dropper_x: the line's row for each dropper's bar, and its place.
    near: how near the train must be for a slackening to count, since a line rings for long.
    zones, first_zone: the ends of the run's half spans, and the line's row for the first.
    wires, ends: a row for each contact wire that bends; its first and last place among the
    contacts' nodes, and its first fitting and the one past its last.
    is_wire: by such a place, whether the element after it is no insulator.
    fittings: the places at which something is clamped to a wire.
    balance: by fitting, the rows of the wire's K and M for the height there, over three nodes.
    loads: room for the force of each fitting on the wire.
    """

    droppers: Indices
    dropper_x: Floats
    near: float
    zones: Floats
    first_zone: int
    wires: Floats
    ends: Indices
    is_wire: Flags
    fittings: Indices
    balance: Floats
    loads: Floats


def half_spans(run: WireRun) -> Floats:
    """Their ends."""
    x = run.supports.x
    return np.sort(np.concatenate([x, (x[:-1] + x[1:]) / 2]))


def is_gauged(run: WireRun) -> bool:
    """Whether its bending is followed: a rail has no kink, and that of a string has no bound."""
    wire, cables = run.contact_wires[0], run.network.cables
    return bool(wire.tension and np.median(cables.bending_stiffness[wire.elements]))


def gauge_counts(runs: Sequence[Outline]) -> tuple[int, int]:
    """Of their droppers, and of their half spans."""
    return sum(run.droppers for run in runs), sum(2 * (run.supports - 1) for run in runs)


def make_gauges(line: Line, number: int, is_wanted: bool, near: float) -> Gauges:
    run = line.runs[number]
    first_dropper, first_zone = gauge_counts(line.outlines[: number * is_wanted])
    wires, ends, is_wire = [], [], [np.zeros(0, dtype=bool)]
    fittings: list[Indices] = [np.zeros(0, dtype=np.int64)]
    balance: list[Floats] = [np.zeros((0, 2, 6))]
    for wire in run.contact_wires if is_wanted and is_gauged(run) else ():
        cables, pulls = run.network.cables, assembly.cable_pulls(run.network)
        start, count = sum(map(len, is_wire)), sum(map(len, fittings))
        own = _fitted_nodes(run, wire)
        typical = (x[wire.elements] for x in (pulls, cables.bending_stiffness, cables.mass))
        wires.append([*map(np.median, typical), cables.length[wire.elements].max()])
        ends.append([start, start + len(wire.elements), count, count + len(own)])
        is_wire.append(np.append(~np.isin(wire.elements, run.inserted), False))
        fittings.append(start + own)
        balance.append(_balance(run, pulls, wire.elements[own - 1], wire.elements[own]))
    return Gauges(
        (first_dropper + run.droppers.owners[: None if is_wanted else 0]).astype(np.int64),
        run.dropper_x,
        float(near),
        half_spans(run),
        first_zone,
        np.array(wires, dtype=float).reshape(-1, 4),
        np.array(ends, dtype=np.int64).reshape(-1, 4),
        np.concatenate(is_wire),
        np.concatenate(fittings),
        np.concatenate(balance),
        np.zeros(sum(map(len, fittings))),
    )


def _fitted_nodes(run: WireRun, wire: StrungWire) -> Indices:
    """Counted along the wire, without its ends."""
    network = run.network
    is_fitted = (network.point_masses != 0.0) | network.fixed[:, Z]
    is_fitted[network.bars.nodes] = is_fitted[network.springs.nodes] = True
    return 1 + np.flatnonzero(is_fitted[run.nodes(wire)[1:-1]])


def _balance(run: WireRun, pulls: Floats, before: Indices, after: Indices) -> Floats:
    """Of a Hermite beam under tension, for the node between those elements."""
    cables, rows = run.network.cables, np.zeros((len(before), 2, 3, 2))
    for elements, side in (before, -1), (after, 1):
        length, one = cables.length[elements], np.ones(len(elements))
        # By the height and the slope of the node itself, and then of its neighbour.
        scale = np.array([one, side * length, one, side * length]).T
        pulling = np.outer(pulls[elements] / (30 * length), [36, 3, -36, 3])
        bending = np.outer(cables.bending_stiffness[elements] / length**3, [12, 6, -12, 6])
        mass = np.outer(cables.mass[elements] * length / 420, [156, 22, 54, -13])
        for matrix, own in enumerate((pulling + bending, mass)):
            rows[:, matrix, [1, 1 + side]] += (own * scale).reshape(-1, 2, 2)
    return rows.reshape(-1, 2, 6)


class Gauged(NamedTuple):
    """A wire run after a step, with the train's speed and Rayleigh's beta."""

    gauges: Gauges
    contacts: Contacts
    members: Unilaterals
    motion: hht.Motion
    speed: float
    beta: float


@routine
def read_droppers(run: Gauged, w: Floats, found: Floats) -> None:
    """Bring each dropper's row up to date, from the step's solution w.

    A bar's gap is its stretch. The force of its member takes away the push of one that is slack.
    A rigid dropper has its pull besides.
    """
    gauges, members, rigid = run.gauges, run.members, run.members.rigid
    first, last = math.inf, -math.inf
    for strip in range(len(run.contacts.state)):
        first = min(first, run.contacts.state[strip, POINT_X] - gauges.near)
        last = max(last, run.contacts.state[strip, POINT_X] + gauges.near)
    count, pull, compression = len(gauges.droppers), 0.0, math.inf
    for bar in range(count):
        member = len(members.force) - count + bar
        compliance, push = members.compliance[member], members.force[member]
        held, gain = (rigid.pull[bar], rigid.gain[bar]) if len(rigid.pull) else (0.0, 1.0)
        if push <= 0.0:
            stretch = members.offset[member] - project(members, member, w)
            pull += max(stretch / compliance + held, 0.0)
        compression = min(compression, push * compliance / gain)
        if bar + 1 == count or gauges.droppers[bar + 1] != gauges.droppers[bar]:
            row = found[gauges.droppers[bar]]
            if pull == 0.0 and row[PULL] > 0.0 and first <= gauges.dropper_x[bar] <= last:
                row[SLACKENINGS] += 1.0
            row[PULL], row[PEAK_PULL] = pull, max(row[PEAK_PULL], pull)
            row[COMPRESSION] = max(row[COMPRESSION], compression)
            pull, compression = 0.0, math.inf


@routine
def read_bending(run: Gauged, found: Floats) -> None:
    """Keep each half span's largest change of curvature, at the fittings and under the strips."""
    gauges, contacts = run.gauges, run.contacts
    for wire in range(len(gauges.wires)):
        first, stop = gauges.ends[wire, 2], gauges.ends[wire, 3]
        strips = len(contacts.state) // len(gauges.wires)
        for fitting in range(first, stop):
            gauges.loads[fitting] = _fitting_load(run, wire, fitting)
        for fitting in range(first, stop):
            _gauge(run, wire, contacts.x[gauges.fittings[fitting]], fitting, found)
        for row in range(wire * strips, (wire + 1) * strips):
            if contacts.state[row, FORCE] > 0.0:
                x, near = contacts.state[row, PLACE], first
                while near < stop and contacts.x[gauges.fittings[near]] < x:
                    near += 1
                _gauge(run, wire, x, near, found)


@routine
def _fitting_load(run: Gauged, wire: int, fitting: int) -> float:
    """The change in its upward force: what the wire's balance there lacks, less the strips'."""
    gauges, contacts, members, motion = run.gauges, run.contacts, run.members, run.motion
    place, rows, load = gauges.fittings[fitting], gauges.balance[fitting], 0.0
    for column in range(6):
        node, dof = contacts.nodes[place - 1 + column // 2], Z + 3 * (column % 2)
        load += rows[0, column] * (motion.u[node, dof] + run.beta * motion.v[node, dof])
        load += rows[1, column] * motion.a[node, dof]
    strips = len(contacts.state) // len(gauges.wires)
    for row in range(wire * strips, (wire + 1) * strips):
        for point in range(members.starts[row], members.starts[row + 1]):
            for end in range(2):
                if members.pairs[point, end] == contacts.nodes[place]:
                    load -= contacts.state[row, FORCE] * members.load[point, end, Z]
    return load


@routine
def _gauge(run: Gauged, wire: int, x: float, near: int, found: Floats) -> None:
    """Find the curvature at x, before which the fittings up to `near` lie."""
    gauges, contacts, members = run.gauges, run.contacts, run.members
    given, ends = gauges.wires[wire], gauges.ends[wire]
    width, tension, stiffness = given[_WIDTH], given[_TENSION], given[_EI]
    if x - width < contacts.x[ends[0]] or x + width > contacts.x[ends[1]]:
        return
    element = _element(run, wire, x)
    if not gauges.is_wire[element]:
        return
    sides = _rise(run, wire, x - width) + _rise(run, wire, x + width)
    curvature = (sides - 2.0 * _rise(run, wire, x)) / (width * width)
    reach = width + _KINK_REACH * math.sqrt(stiffness / tension)
    while near > ends[2] and contacts.x[gauges.fittings[near - 1]] > x - reach:
        near -= 1
    while near < ends[3] and contacts.x[gauges.fittings[near]] < x + reach:
        distance = x - contacts.x[gauges.fittings[near]]
        curvature += gauges.loads[near] * _missed(distance, width, tension, stiffness)
        near += 1
    moving = max(tension - given[_MASS] * run.speed * run.speed, LEAST_TENSION * tension)
    strips = len(contacts.state) // len(gauges.wires)
    for row in range(wire * strips, (wire + 1) * strips):
        for sample in range(len(contacts.samples)):
            distance = x - contacts.state[row, PLACE] - contacts.samples[sample, 0]
            if abs(distance) < width + _KINK_REACH * math.sqrt(stiffness / moving):
                shares = members.load[members.starts[row] + sample]
                force = contacts.state[row, FORCE] * (shares[0, Z] + shares[1, Z])
                curvature += force * _missed(distance, width, moving, stiffness)
    zone = min(max(count_below(gauges.zones, x) - 1, 0), len(gauges.zones) - 2)
    kept = found[gauges.first_zone + zone]
    if abs(curvature) > kept[CURVATURE]:
        kept[CURVATURE], kept[CURVATURE_X] = abs(curvature), x


@routine
def _element(run: Gauged, wire: int, x: float) -> int:
    """The place, among the contacts' nodes, of the start of the element that x is in."""
    first, last = run.gauges.ends[wire, 0], run.gauges.ends[wire, 1]
    return int(first + count_below(run.contacts.x[first + 1 : last], x))


@routine
def _rise(run: Gauged, wire: int, x: float) -> float:
    """Of the wire at x, from its place at rest."""
    contacts, u, element = run.contacts, run.motion.u, _element(run, wire, x)
    xi = (x - contacts.x[element]) / (contacts.x[element + 1] - contacts.x[element])
    shape = hermite.weights(xi, contacts.lengths[element])
    start, end = u[contacts.nodes[element]], u[contacts.nodes[element + 1]]
    return float(
        shape[0] * start[Z] + shape[1] * start[Z + 3] + shape[2] * end[Z] + shape[3] * end[Z + 3]
    )


@routine
def _missed(distance: float, width: float, tension: float, stiffness: float) -> float:
    """The curvature of a unit load's kink at that distance, less its second difference there."""
    k, s = math.sqrt(tension / stiffness), abs(distance)
    here, inner = math.exp(-k * s), abs(s - width)
    straight = inner + width - s
    bent = (math.exp(-k * inner) + math.exp(-k * (s + width)) - 2.0 * here) / k
    return ((straight + bent) / (width * width) - k * here) / (2.0 * tension)
