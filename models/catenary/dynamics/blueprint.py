"""Lays a line out as a core: its ports, its parameters, and a page for each wire run."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...numerics.arrays import Floats, Indices
from ...numerics.bdf2 import STEP_SHARE
from ...numerics.block import Slots, span, words_of
from ...numerics.core import Blueprint, Parameter, Target
from ...numerics.lanes import LANES
from ..contact import strips as contact
from ..contact.unilateral import NO_SOLUTION
from ..design.equipment import Role
from ..structure.cholesky import UNSTABLE
from ..structure.network import NODE_DOFS
from . import line_state as shared
from .fast import make_page
from .gauges import BENDING_COLUMNS, DROPPER_COLUMNS, gauge_counts
from .line import make_gathering, watched_masts
from .line_state import LineState, Ports, Resolution, Roster
from .line_step import run
from .plain import Catenary
from .plain_pages import PlainPage, PlainSlots, run_plainly
from .reach import EVERYWHERE

_MESSAGES = {
    shared.NO_FORCES: NO_SOLUTION,
    shared.NO_STABILITY: UNSTABLE,
    shared.DIVERGED: "the run diverged: the contact force of {0:strip} reached {1:.3g} N. "
    "Use a shorter coupling step or a softer contact",
    shared.DEWIRED: "dewirement of {0:strip} at {1:.1f} m, in span {2:.0f}: the wire is {3:.3f} m "
    "to the {4:side} of the centre of a strip that is {5:g} m long",
    shared.OUTSIDE_TRAIN: "the strip_offset of {0:strip} is {1:g} m, but this route was prepared "
    "for at most {2:g} m: export it with that pantograph's offset",
    shared.OUTSIDE_LINE: "{0:strip} is at {1:.0f} m, but the route was erected only from {2:.0f} m "
    "to {3:.0f} m, as far as the scenario's speed takes the train",
}
_MOTION_PORTS = 10


class _Pages(Sequence[Any]):
    """Each is made when it is asked for, so that they are never all in memory."""

    def __init__(self, count: int, make: Callable[[int], Any]) -> None:
        self._count, self._make = count, lru_cache(1)(make)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, number: Any) -> Any:
        return self._make(range(self._count)[number])


def reported_rows(catenary: Catenary) -> list[Indices]:
    """For each run, where its rises go: on a route to its supports, and else to a place each."""
    rows, first = list[Indices](), 0
    for number, outline in enumerate(catenary.line.outlines):
        wires, masts = outline.roles.count(Role.CONTACT), outline.supports
        if not catenary.reach:
            masts = int(catenary.line.runs[number].is_watched.sum())
        rows.append(first + np.arange(masts * wires) // (wires if catenary.reach else 1))
        first += masts if catenary.reach else masts * wires
    return rows


def line_blueprint(catenary: Catenary) -> Blueprint[Ports, LineState]:
    line, count, rows = catenary.line, catenary.coverage.most_awake, reported_rows(catenary)
    slots: Any
    if is_plain := catenary.kinematics.nonlinear:
        pages = _Pages(len(rows), lambda number: PlainPage(catenary, number, rows[number]))
        slots, lanes, joints = PlainSlots(count, pages.__getitem__), 0, 0
        memory = max(page.words for page in pages)
    else:
        pages = _Pages(len(rows), lambda number: make_page(catenary, number, rows[number])[0])
        sizes = [
            (words_of(page), len(page.groups.extra), len(page.joints.spare), page.memory.size)
            for page in pages
        ]
        words, lanes, joints, memory = np.max(sizes, axis=0).tolist()
        slots = Slots(pages[-1], count, words)
    masts = [np.zeros(0)] if catenary.reach else [watched_masts(own) for own in line.runs]
    gathering = make_gathering(catenary, np.concatenate(masts))
    ports = _make_ports(catenary, gathering.touching, gathering.uplifts)
    wires, law = [own.roles.count(Role.CONTACT) for own in line.outlines], catenary.contact
    settings = np.array(
        [law.stiffness, law.damping, catenary.damping.alpha, catenary.damping.beta], dtype=float
    )
    model = LineState(
        ports=ports,
        slots=slots,
        roster=Roster(
            catenary.coverage.awake,
            line.extents,
            np.array([own.is_branch for own in line.outlines], dtype=np.int64),
            np.array([len(own.roles) for own in line.outlines], dtype=np.int64),
        ),
        resolution=_resolution(catenary),
        settings=settings,
        hht_alpha=float(catenary.hht_alpha),
        masts=line.masts.astype(float),
        ahead=np.array([strip.ahead for strip in catenary.strips], dtype=float),
        train=float(catenary.reach.train) if catenary.reach else math.inf,
        prepared=np.array(catenary.reach.prepared if catenary.reach else EVERYWHERE),
        is_spatial=bool(gathering.spatial.any()),
        has_several_wires=sum(wires) > 1,
        held=np.zeros(count),
        lanes=np.zeros((count, lanes, LANES)),
        joints=np.zeros((count, 4, joints, NODE_DOFS)),
        memory=np.zeros((count, memory)),
        strips=np.zeros((len(catenary.strips), contact.STRIP_COLUMNS)),
        reported=np.zeros((count * max(wires) * len(catenary.strips), contact.COLUMNS)),
        gathering=gathering,
        station_lengths=np.zeros(len(ports.wind)),
    )
    # Otherwise the lanes are left as the step began them, and the joints are only written.
    finishes_each_step = is_plain or len(ports.wind) or catenary.is_gauged or catenary.is_bdf2
    return Blueprint(
        run_plainly if is_plain else run,
        ports,
        model,
        span([model.lanes, model.joints, model.memory, model.held]),
        () if is_plain else list(_parameters(catenary, settings)),
        _MESSAGES,
        {"strip": [strip.name for strip in catenary.strips], "side": ["right", "left"]},
        () if is_plain else pages,
        0 if finishes_each_step else model.lanes.size + model.joints.size,
    )


def support_count(catenary: Catenary) -> int:
    """How many have their peaks gathered: those of a route, one wire run after another."""
    return sum(own.supports for own in catenary.line.outlines) if catenary.reach else 0


def wear_counts(catenary: Catenary) -> dict[str, int]:
    """The rows of the ports for wear and fatigue."""
    channels = catenary.channel_count
    droppers, halves = gauge_counts(catenary.line.outlines if catenary.is_gauged else ())
    return {"channels": channels * len(catenary.strips), "droppers": droppers, "half_spans": halves}


def _make_ports(catenary: Catenary, touching: Floats, uplifts: Floats) -> Ports:
    strips, line, counts = len(catenary.strips), catenary.line, wear_counts(catenary)
    stations = catenary.coverage.ports * len(line.roles)
    return Ports(
        offsets=np.zeros((strips, 1)),
        travel=np.zeros(2),
        motion=np.zeros((strips, _MOTION_PORTS)),
        wind=np.zeros((stations, 2)),
        contact=touching,
        slack=np.zeros(3),
        uplift=uplifts,
        velocity=np.zeros((stations, 2)),
        viewed=np.zeros(2),
        rise=np.zeros((shared.VIEW_POINTS * line.most_in_view, 1)),
        peaks=np.zeros((support_count(catenary), 2)),
        channels=np.zeros((counts["channels"], 2)),
        droppers=np.zeros((counts["droppers"], DROPPER_COLUMNS)),
        bending=np.zeros((counts["half_spans"], BENDING_COLUMNS)),
    )


def _resolution(catenary: Catenary) -> Resolution:
    slowest: dict[tuple[float, float], float] = {}
    for own in catenary.line.runs if catenary.speed else ():
        damping = (own.damping.alpha, own.damping.beta) if own.damping else (math.nan, math.nan)
        slowest[damping] = min(slowest.get(damping, math.inf), own.wave_speed())
    waves = np.array([(speed, *damping) for damping, speed in slowest.items()], dtype=float)
    share = STEP_SHARE if catenary.is_bdf2 else 1.0
    return Resolution(float(catenary.max_step), float(catenary.speed), waves.reshape(-1, 3), share)


def _parameters(catenary: Catenary, settings: Floats) -> Iterator[Parameter]:
    law = catenary.contact
    listed = {
        shared.STIFFNESS: ("contact_stiffness", "N/m", "Stiffness between a strip and the wire"),
        shared.CONTACT_DAMPING: ("contact_damping", "N.s/m", "Damping between them"),
        shared.ALPHA: ("damping_alpha", "1/s", "Rayleigh's damping of the wires, times the mass"),
        shared.BETA: ("damping_beta", "s", "Rayleigh's damping of the wires, times the stiffness"),
    }
    is_penalty = law.exponent == 1.0 and math.isfinite(law.stiffness)
    has_wires = not all(own.has_own_damping for own in catenary.line.outlines)
    for index, described in listed.items():
        if has_wires if index >= shared.ALPHA else is_penalty:
            targets = [Target(settings, index)]
            yield Parameter(*described, settings[index], targets, index == shared.STIFFNESS)
