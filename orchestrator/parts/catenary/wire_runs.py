"""Cuts a line's layout into wire runs, at its overlaps and crossovers."""

import math
from dataclasses import replace

import numpy as np

from ....models.catenary.design import overlaps as ends
from ....models.catenary.design.specification import BETWEEN_MASTS, Mast, RunDesign, Span
from ...scenario.origin import Problem
from ...scenario.schema.catenary import Catenary
from ...scenario.schema.wire_runs import Crossover, Overlap
from . import layout
from .equipment import equipment_design
from .inserts import with_insulators, with_joints

_CLEAR_OF_CLAMP = 0.05


def wire_runs(spec: Catenary) -> tuple[RunDesign, ...]:
    """The line's own, named 1, 2 and so on, and then those of its crossovers."""
    _check_overlaps(spec)
    overlaps = spec.overlaps or []
    bounds = zip([None, *overlaps], [*overlaps, None], strict=True)
    runs = [_own_run(spec, str(number), *own) for number, own in enumerate(bounds, start=1)]
    _check_anchors(spec, runs)
    runs = with_insulators(spec, runs)
    runs += [_branch(spec, index, own) for index, own in enumerate(spec.crossovers or ())]
    for run in runs:
        _check_stitch(run)
    return tuple(runs)


def _run(
    spec: Catenary, name: str, part: Overlap | Crossover | None, first: int, last: int
) -> RunDesign:
    """From one of the line's masts to another, with the equipment that `part` names."""
    typical, rows = spec.equipment_of(part), spec.rows
    masts = list(layout.masts(spec, typical))[first : last + 1]
    spans = [layout.span(spec, number, *rows[number], typical) for number in range(first, last)]
    if typical.conductor_rail and (longest := typical.conductor_rail.support_spacing):
        masts, spans = divided(masts, spans, longest)
    for end in 0, -1:
        masts[end] = replace(masts[end], is_anchor=True)
    equipment = equipment_design(spec, typical, (part and part.equipment) or "")
    middle, is_fixed = len(spans) // 2, spec.ends == "fixed"
    run = RunDesign(
        name, equipment, tuple(masts), tuple(spans), middle, spec.element_length, is_fixed
    )
    return with_joints(run, typical.conductor_rail.joints) if typical.conductor_rail else run


def divided(masts: list[Mast], spans: list[Span], longest: float) -> tuple[list[Mast], list[Span]]:
    """With more supports, on the straight line between the masts, in spans that are too long."""
    supports, pieces = masts[:1], []
    for span, left, right in zip(spans, masts, masts[1:], strict=False):
        count = math.ceil(span.length / longest - 1e-9)
        plain = replace(left, is_anchor=False, in_running=left.in_running or right.in_running)
        for step in range(1, count):
            between = {
                key: getattr(left, key) + step / count * (getattr(right, key) - getattr(left, key))
                for key in ("x", "stagger", "height")
            }
            supports.append(
                replace(plain, name=f"{left.name}+{step}", number=BETWEEN_MASTS, **between)
            )
        supports.append(right)
        pieces += [replace(span, length=span.length / count)] * count
    return supports, pieces


def _own_run(spec: Catenary, name: str, entry: Overlap | None, leave: Overlap | None) -> RunDesign:
    is_rail = spec.equipment_of(entry).conductor_rail is not None
    # A rail has no anchor spans.
    first = entry.span - 1 + (is_rail and entry.spans > 1) if entry else 0
    last = leave.span - 1 + leave.spans - (is_rail and leave.spans > 1) if leave else spec.spans
    run, masts = _run(spec, name, entry, first, last), list(layout.masts(spec))
    for given, at_end in (entry, False), (leave, True):
        if given is None:
            continue
        start, stop = given.span - 1, given.span - 1 + given.spans
        if any(d.length for s in run.spans if start <= s.number < stop for d in s.droppers):
            key = "overlaps", (spec.overlaps or []).index(given)
            raise Problem(key, "lies in a span whose dropper lengths are given")
        overlap = ends.Overlap(given.spans, given.lift, given.separation, given.anchor_offset)
        # The run that ends keeps to the side on which it has its stagger; a rail, to the left.
        side = (1 if masts[start + 1].stagger >= 0 or spec.conductor_rail else -1) * (
            1 if at_end else -1
        )
        if is_rail:
            centre = (masts[(start + stop) // 2].x + masts[(start + stop + 1) // 2].x) / 2
            run = ends.ramped(run, overlap, side, centre, at_end)
        else:
            run = ends.leaving(run, overlap, side, at_end)
    own = _own_masts(spec, entry, leave)
    given_midpoints = [
        i for i, m in enumerate(run.masts) if m.number in own and m.number in (spec.anchors or ())
    ]
    return replace(run, midpoint=given_midpoints[0]) if given_midpoints else run


def _own_masts(spec: Catenary, entry: Overlap | None, leave: Overlap | None) -> range:
    """Those at which a run is the only one to be supported."""
    return range(entry.span - 1 + entry.spans if entry else 1, leave.span if leave else spec.spans)


def _branch(spec: Catenary, index: int, given: Crossover) -> RunDesign:
    key = "crossovers", index
    if not 2 < given.mast < spec.spans - 2:
        cause = f"is {given.mast}, but the line must have three spans on each side of it"
        raise Problem((*key, "mast"), cause)
    for overlap in spec.overlaps or ():
        if overlap.span - 2 <= given.mast <= overlap.span + overlap.spans:
            cause = (
                f"is {given.mast}, which is within a span of the overlap from span {overlap.span}"
            )
            raise Problem((*key, "mast"), cause)
    if spec.equipment_of(given).conductor_rail:
        raise Problem(key, "would be of conductor rail, but a crossover can only be of wire")
    run = _run(spec, f"crossover {index + 1}", given, given.mast - 2, given.mast + 2)
    if any(dropper.length for span in run.spans for dropper in span.droppers):
        raise Problem(key, "lies in a span whose dropper lengths are given")
    shared = given.model_dump(exclude={"mast", "side", "branch", "equipment"})
    side, is_forward = 1 if given.side == "left" else -1, given.branch == "ahead"
    return ends.branching(run, ends.Crossover(side, is_forward, **shared))


def _check_overlaps(spec: Catenary) -> None:
    taken = 1
    for index, overlap in enumerate(spec.overlaps or ()):
        if not taken < overlap.span <= spec.spans - overlap.spans:
            whole = f"its {overlap.spans} spans " * (overlap.spans > 1)
            raise Problem(
                ("overlaps", index, "span"),
                f"is {overlap.span}, but {whole}must lie after span {taken} and before the last",
            )
        taken = overlap.span + overlap.spans - 1


def _check_anchors(spec: Catenary, runs: list[RunDesign]) -> None:
    free = [run.masts[run.midpoint].number for run in runs]
    for index, mast in enumerate(spec.anchors or ()):
        if mast not in free or mast >= spec.spans:
            raise Problem(
                ("anchors", index),
                f"is {mast}, but must be one of the masts 1 to {spec.spans - 1}, outside the "
                "overlaps, and the only anchor of its section",
            )
        free.remove(mast)


def _check_stitch(run: RunDesign) -> None:
    if (stitch := run.equipment.stitch) is None:
        return
    for span in run.spans:
        x, reach = np.array([dropper.x for dropper in span.droppers]), stitch.length / 2
        from_ends = np.array([x, span.length - x])
        carries = (from_ends < reach).any(axis=1).all()
        if (
            not carries
            or 2 * reach >= span.length
            or (abs(from_ends - reach) < _CLEAR_OF_CLAMP).any()
        ):
            raise Problem(
                f"equipment.{run.equipment.name}.stitch.length"
                if run.equipment.name
                else "stitch.length",
                f"is {2 * reach:g} m, but in span {span.number + 1} it must reach past a dropper "
                "at each end, stop short of the middle, and not end on a dropper",
            )
