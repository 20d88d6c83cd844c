"""Puts section insulators and the joints of a rail into wire runs."""

from dataclasses import replace

import numpy as np

from ....models.catenary.design.specification import Dropper, Insert, RunDesign, Span
from ...scenario.origin import Key, Problem
from ...scenario.schema.catenary import Catenary
from ...scenario.schema.equipment import RailJoints
from ...scenario.schema.wire_runs import Insulator

# Assumed: two rods of glass fibre, each about 20 by 35 mm.
_USUAL_EI = 5e3
# In metres. A dropper or a mast so near an insulator's end serves as its hanger.
_NEAR = 0.25
# In metres: hangers replace the droppers this near an insulator.
_REPLACED = 0.5
# In metres: the least length of wire or rail beside an insert.
_CLEAR = 0.1


def with_joints(run: RunDesign, joints: RailJoints | None) -> RunDesign:
    if joints is None:
        return run
    rail, reach = run.equipment.contact_wire, joints.length / 2
    mass, bending = (
        joints.mass + rail.mass * joints.length,
        joints.stiffness_ratio * rail.bending_stiffness,
    )
    places = np.arange(
        run.x[0] + joints.spacing, run.x[-1] - reach - _CLEAR, joints.spacing
    ).tolist()
    return replace(
        run, inserts=tuple(Insert(x - reach, x + reach, mass, bending, False) for x in places)
    )


def with_insulators(spec: Catenary, runs: list[RunDesign]) -> list[RunDesign]:
    runs = list(runs)
    for index, insulator in enumerate(spec.insulators or ()):
        key = "insulators", index
        number = _run_of(key, insulator, runs)
        runs[number] = with_insulator(spec, key, insulator, runs[number])
    return runs


def with_insulator(spec: Catenary, key: Key, insulator: Insulator, run: RunDesign) -> RunDesign:
    """The insulator's position counts from the line's first mast."""
    for start, end in insulator.stretches:
        designed, rail = run, run.equipment.contact_wire.bending_stiffness * run.equipment.is_rail
        bending = (insulator.EI or rail or _USUAL_EI) * spec.small_terms.bending
        met = [i for i in run.inserts if i.start < end + _CLEAR and i.end > start - _CLEAR]
        if any(insert.is_insulator for insert in met):
            raise Problem((*key, "position"), "is where it meets another insulator")
        # In a rail, it takes the place of a joint that it meets.
        kept = (insert for insert in run.inserts if insert not in met)
        run = replace(run, inserts=(*kept, Insert(start, end, insulator.mass, bending)))
        run = _cleared(run, start, end, insulator.hangers)
        for x in (start, end) if insulator.hangers else ():
            run = _with_hanger((*key, "hangers"), run, designed, x)
    return run


def reaches(run: RunDesign, insulator: Insulator) -> bool:
    start, end = insulator.stretches[0][0], insulator.stretches[-1][1]
    return run.masts[0].x + _CLEAR < start and end < run.masts[-1].x - _CLEAR


def _cleared(run: RunDesign, start: float, end: float, has_hangers: bool) -> RunDesign:
    """Hangers take the place of the droppers at an insulator, and it may lever others slack."""
    spans = list(run.spans)
    for index, (mast, span) in enumerate(zip(run.masts, run.spans, strict=False)):
        if (
            mast.x < end
            and mast.x + span.length > start
            and not any(d.length for d in span.droppers)
        ):
            near = (start - _REPLACED - mast.x, end + _REPLACED - mast.x) if has_hangers else (0, 0)
            kept = tuple(dropper for dropper in span.droppers if not near[0] < dropper.x < near[1])
            spans[index] = replace(span, droppers=kept, sheds=True)
    return replace(run, spans=tuple(spans))


def _run_of(key: Key, insulator: Insulator, runs: list[RunDesign]) -> int:
    start, end = insulator.stretches[0][0], insulator.stretches[-1][1]
    there = [number for number, run in enumerate(runs) if reaches(run, insulator)]
    if not there:
        cause = (
            f"is {insulator.position:g} m, but no wire run reaches from {start:g} m to {end:g} m"
        )
        raise Problem((*key, "position"), cause)
    names = " or ".join(str(number + 1) for number in there)
    if insulator.wire_run is None:
        if there[1:]:
            raise Problem(key, f"lies in an overlap, so give its `wire_run`: {names}")
        return there[0]
    if isinstance(insulator.wire_run, str) or insulator.wire_run - 1 not in there:
        cause = f"is {insulator.wire_run}, but at {insulator.position:g} m it can only be {names}"
        raise Problem((*key, "wire_run"), cause)
    return insulator.wire_run - 1


def _profile(span: Span) -> tuple[list[float], list[float]]:
    """The places and the sags of a span's droppers and masts."""
    return [0, *(d.x for d in span.droppers), span.length], [0, *(d.sag for d in span.droppers), 0]


def _with_hanger(key: Key, run: RunDesign, designed: RunDesign, x: float) -> RunDesign:
    """With one more dropper, which holds the wire at the sag that it was `designed` to have."""
    index = int(run.x.searchsorted(x)) - 1
    span, place = run.spans[index], x - run.masts[index].x
    if not run.equipment.messenger:
        raise Problem(key, "is true, but there is no messenger to hang it from")
    if any(dropper.length for dropper in span.droppers):
        raise Problem(
            key, f"is true, but the droppers of span {span.number + 1} have given lengths"
        )
    places = np.array(_profile(span)[0])
    if np.abs(places - place).min() < _NEAR:
        return run
    sag = float(np.interp(place, *_profile(designed.spans[index])))
    droppers = sorted([*span.droppers, Dropper(place, sag)], key=lambda dropper: dropper.x)
    spans = (*run.spans[:index], replace(span, droppers=tuple(droppers)), *run.spans[index + 1 :])
    return replace(run, spans=spans)
