"""A route's wire runs, from the rows of its schedule."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .....models.catenary.design.overlaps import leaving_span
from .....models.catenary.design.specification import (
    BETWEEN_MASTS,
    Mast,
    Ramp,
    RunDesign,
    Span,
    Track,
)
from ....scenario.origin import Problem
from ....scenario.route.flaws import Flaw
from ....scenario.route.rows import Row
from ....scenario.route.running import height_of
from ....scenario.route.schedule import Schedule, ScheduledRun, neighbours
from ....scenario.schema.catenary import Catenary
from ....scenario.schema.equipment import Equipment
from ....scenario.schema.wire_runs import Insulator
from ..equipment import equipment_design
from ..inserts import reaches, with_insulator, with_joints
from ..wire_runs import divided
from .spans import SpanFitter

# In metres: of an anchor from the track's centre, where its cell is empty.
_ANCHOR_OFFSET = 3.0
# In a curve tighter than this, an empty stagger is to the outside at every mast.
_WIDEST_CURVE = 3000.0


def scheduled_runs(
    spec: Catenary, schedule: Schedule, track: Track, flaws: list[Flaw]
) -> tuple[RunDesign, ...]:
    """One for each of the schedule's, in its order. With errors in `flaws`, only fit for checks."""
    runs = [
        _run(spec, run, others, track, flaws)
        for run, others in zip(schedule.runs, neighbours(schedule.runs), strict=True)
    ]
    for index, insulator in enumerate(spec.insulators or ()):
        placed = insulator.model_copy(update={"position": spec.x_of(insulator.position)})
        number = _run_of(("insulators", index), placed, runs)
        runs[number] = with_insulator(spec, ("insulators", index), placed, runs[number])
    return tuple(runs)


def _run(
    spec: Catenary, given: ScheduledRun, others: list[ScheduledRun], track: Track, flaws: list[Flaw]
) -> RunDesign:
    name, rows = spec.equipment_name(given.equipment), given.rows
    if name is None:
        known = ", ".join(spec.equipment or ()) or "none"
        text = f"its equipment is {given.equipment!r}, but `catenary.equipment` has {known}"
        flaws.append(rows[0].flaw("error", "equipment", text))
    typical = (spec.equipment or {})[name] if name else spec
    masts = list(_masts(typical, given, track, flaws))
    spans = list(_spans(typical, given, flaws))
    ramps: list[Ramp] = []
    if rail := typical.conductor_rail:
        ramps = _ramped(masts, others)
        if rail.support_spacing:
            masts, spans = divided(masts, spans, rail.support_spacing)
            masts = list(_with_usual_staggers(typical, given, masts))
    fixed = [row for row in (rows[0], rows[-1]) if row.kind == "fixed anchor" and not rail]
    held = [row for row in rows if row.kind == "midpoint"] or fixed * (len(fixed) == 1)
    places = np.array([mast.x for mast in masts])
    run = RunDesign(
        given.name,
        equipment_design(spec, typical, name or ""),
        tuple(masts),
        tuple(spans),
        int(places.searchsorted(held[0].x)) if held else len(spans) // 2,
        spec.element_length,
        fixed_ends=spec.ends == "fixed" or len(fixed) == 2,
        ramps=tuple(ramps),
        is_branch=any(_lies_within(given, other) for other in others),
    )
    return _with_insulators(spec, with_joints(run, rail.joints) if rail else run, given, flaws)


def _masts(
    typical: Equipment, given: ScheduledRun, track: Track, flaws: list[Flaw]
) -> Iterator[Mast]:
    rows, staggers = given.rows, _staggers(typical, given, track)
    for index, (row, number, stagger) in enumerate(zip(rows, given.masts, staggers, strict=True)):
        is_end, above = index in (0, len(rows) - 1), typical.messenger_stagger
        if typical.messenger and row.encumbrance == 0:
            flaws.append(row.flaw("error", "dropper length", "its encumbrance is 0"))
        yield Mast(
            row.mast,
            number,
            row.x,
            stagger,
            stagger if above is None or not row.in_running else above * float(np.sign(stagger)),
            round(height_of(row) - track.wire_height, 12),
            (row.encumbrance or typical.encumbrance or 0.0) * bool(typical.messenger),
            is_anchor=is_end,
            in_running=row.in_running,
            arm_angle=row.arm_angle,
        )


def _staggers(typical: Equipment, given: ScheduledRun, track: Track) -> list[float]:
    """An empty cell takes the equipment's: to alternate sides, and in a curve to the outside."""
    rows, bends = given.rows, track.alignment.curvature_at(given.x).tolist()
    first = next((i for i, row in enumerate(rows) if row.stagger and row.in_running), None)
    last = -typical.stagger if first is None else -(rows[first].stagger or 0.0) * (-1) ** first
    found = []
    for row, bend in zip(rows, bends, strict=True):
        if typical.conductor_rail:
            usual = _rail_stagger(typical, row.x)
        else:
            usual = math.copysign(
                typical.stagger, -(bend if abs(bend) > 1 / _WIDEST_CURVE else last)
            )
        found.append(last := usual if row.stagger is None else row.stagger)
    for end, inner in (0, 1), (-1, -2):
        row = rows[end]
        if row.stagger is None and row.is_anchor and not (row.in_running or typical.conductor_rail):
            found[end] = math.copysign(_ANCHOR_OFFSET, found[inner])
    return found


def _rail_stagger(typical: Equipment, x: float) -> float:
    assert typical.conductor_rail
    return typical.stagger * math.cos(math.tau * x / typical.conductor_rail.stagger_period)


def _with_usual_staggers(
    typical: Equipment, given: ScheduledRun, masts: list[Mast]
) -> Iterator[Mast]:
    """Between two rows without a stagger, a rail's added supports follow its cosine too."""
    for mast in masts:
        after = int(np.searchsorted(given.x, mast.x))
        rows = given.rows[after - 1 : after + 1]
        is_usual = mast.number == BETWEEN_MASTS and all(row.stagger is None for row in rows)
        yield replace(mast, stagger=_rail_stagger(typical, mast.x)) if is_usual else mast


def _spans(typical: Equipment, given: ScheduledRun, flaws: list[Flaw]) -> Iterator[Span]:
    rows, fitter = given.rows, SpanFitter(typical, flaws)
    for index, (left, right) in enumerate(pairwise(rows)):
        span = fitter.span(given.masts[index], left, round(right.x - left.x, 6))
        is_own = left.sag or left.presag is not None or any(d.length for d in span.droppers)
        if not (is_own or (left.in_running and right.in_running)):
            rise = height_of(right) - height_of(left)
            lift = max(rise, 0.0) * left.in_running + max(-rise, 0.0) * right.in_running
            # An auxiliary wire cannot shed its droppers, so a compound line rises straight.
            span = leaving_span(span, 0.0 if typical.auxiliary else lift, at_end=left.in_running)
        # A wire that needs more than a span to rise lifts off its droppers in the one before.
        near = rows[max(index - 1, 0) : index + 3]
        is_cut = any(dropper.length for dropper in span.droppers)
        yield replace(span, sheds=not is_cut and not all(row.in_running for row in near))


def _ramped(masts: list[Mast], others: list[ScheduledRun]) -> list[Ramp]:
    """A rail's lifted end is bent up in the works. Its support is lowered to match in `masts`."""
    ramps = []
    for end, inner, facing in (0, 1, -1), (-1, -2, 0):
        tip, foot = masts[end], masts[inner].x
        if tip.in_running:
            continue
        masts[end] = replace(tip, is_anchor=False, height=min(tip.height, masts[inner].height))
        # In a short overlap both rails are level as far as its middle.
        for other in others:
            middle = (tip.x + other.rows[facing].x) / 2
            foot = middle if min(tip.x, foot) < middle < max(tip.x, foot) else foot
        ramps.append(Ramp(foot, tip.x, tip.height - masts[end].height))
    return ramps


def _lies_within(run: ScheduledRun, other: ScheduledRun) -> bool:
    """Whether the other wire is in running all along this one, as at a crossover."""
    running = [row.x for row in other.rows if row.in_running]
    return bool(running) and running[0] < run.rows[0].x and run.rows[-1].x < running[-1]


def _with_insulators(
    spec: Catenary, run: RunDesign, given: ScheduledRun, flaws: list[Flaw]
) -> RunDesign:
    def refuse(row: Row, text: str) -> None:
        flaws.append(row.flaw("error", "insulator", text))

    for row in given.rows:
        if row.insulator_mass or row.insulator_length:
            refuse(row, "has an insulator's mass or length: give it a row of the kind insulator")
    for row in given.insulators:
        if not (row.insulator_mass and row.insulator_length):
            refuse(
                row, "is an insulator, so it needs an `insulator mass` and an `insulator length`"
            )
            continue
        insulator = Insulator.model_construct(
            position=row.x,
            mass=row.insulator_mass,
            length=row.insulator_length,
            hangers=run.equipment.messenger is not None,
        )
        if not reaches(run, insulator):
            refuse(row, "is an insulator, but does not lie within its wire run")
            continue
        try:
            run = with_insulator(spec, (), insulator, run)
        except Problem as problem:
            refuse(row, f"is an insulator, whose {problem.key[-1]} {problem.cause}")
    return run


def _run_of(key: tuple[str, int], insulator: Insulator, runs: list[RunDesign]) -> int:
    there = {run.name: number for number, run in enumerate(runs) if reaches(run, insulator)}
    names = " or ".join(there)
    if not there:
        raise Problem((*key, "position"), "is a place where the schedule has no wire to hold it")
    if insulator.wire_run is None:
        if len(there) > 1:
            raise Problem(key, f"lies in an overlap, so give its `wire_run`: {names}")
        return there[names]
    if str(insulator.wire_run) not in there:
        raise Problem((*key, "wire_run"), f"is {insulator.wire_run}, but can only be {names} there")
    return there[str(insulator.wire_run)]
