"""Leads the end of a wire run out of running, in an overlap or at a crossover."""

import math
from dataclasses import dataclass, replace

from .specification import Mast, Ramp, RunDesign, Span

# A wire goes on rising to its anchor, so that it does not dip between its droppers.
_RISE_TO_ANCHOR = 0.1
# In an overlap of five spans, at the masts of the middle one.
_FIRST_LIFT = 0.15


@dataclass(frozen=True)
class Overlap:
    """Two wire runs side by side over some spans.

    Each wire is `lift` above and `separation` beside the other at its last support. With more than
    one span, the outer ones are anchor spans, and the anchors stand `anchor_offset` from the track.
    """

    spans: int
    lift: float
    separation: float
    anchor_offset: float


@dataclass(frozen=True)
class Crossover:
    """The wire of a branch, which is in running beside the line's own at the middle of five masts.

    There it lies `separation` to the `side` (1 is left) and `height` above it. It then leaves at
    `angle`, forwards along the line or not. One span the other way it is lifted by `lift`, on the
    far side if the wires are `crossed`.
    """

    side: int
    is_forward: bool
    angle: float
    separation: float
    height: float
    lift: float
    crossed: bool
    anchor_offset: float


def leaving(run: RunDesign, overlap: Overlap, side: int, at_end: bool) -> RunDesign:
    """With its end, or else its start, in the overlap. `side` is 1 if it leaves to the left."""
    if not at_end:
        return _reversed(leaving(_reversed(run), overlap, side, True))
    masts, spans = list(run.masts), list(run.spans)
    if overlap.spans == 1:
        aside = math.copysign(overlap.separation, -masts[-1].stagger)
        masts[-1], spans[-1] = (
            _lifted(masts[-1], overlap.lift, aside),
            _rising(spans[-1], overlap.lift),
        )
        return replace(run, masts=tuple(masts), spans=tuple(spans))
    start, middle = len(spans) - overlap.spans, overlap.spans / 2
    for step in range(1, overlap.spans):
        mast, aside = masts[start + step], side * overlap.separation
        if step == middle:
            # Both are in running, and neither is to have more than the usual stagger.
            centre = math.copysign(max(abs(mast.stagger) - abs(aside) / 2, 0.0), mast.stagger)
            masts[start + step] = _moved(mast, centre + aside / 2 - mast.stagger)
        elif step > middle:
            is_last = step == overlap.spans - 1
            lift = overlap.lift if is_last else min(_FIRST_LIFT, overlap.lift / 2)
            masts[start + step] = _lifted(mast, lift, aside)
            before = spans[start + step - 1]
            spans[start + step - 1] = _rising(before, lift * masts[start + step - 1].in_running)
    # A wire that needs more than a span to rise so far lifts off its droppers in the one before.
    spans[start:] = [replace(span, sheds=True) for span in spans[start:]]
    masts[-1] = _anchor(masts[-1], overlap.lift, side * overlap.anchor_offset)
    spans[-1] = _rising(spans[-1], 0.0)
    return replace(run, masts=tuple(masts), spans=tuple(spans))


def ramped(run: RunDesign, overlap: Overlap, side: int, centre: float, at_end: bool) -> RunDesign:
    """Likewise for a rail, which needs no anchor span: it is bent up from the overlap's `centre`.

    Its whole length is laid at a slight angle to the track, so that nothing bends it sideways.
    """
    tip, other = (run.masts[-1], run.masts[0]) if at_end else (run.masts[0], run.masts[-1])
    aside = side * overlap.separation / 2 / (tip.x - other.x)
    masts = (
        replace(mast, is_anchor=False, in_running=False) if mast is tip else mast
        for mast in run.masts
    )
    return replace(
        run,
        masts=tuple(_moved(mast, aside * (mast.x - other.x)) for mast in masts),
        ramps=(*run.ramps, Ramp(centre, tip.x, overlap.lift)),
    )


def branching(run: RunDesign, crossover: Crossover) -> RunDesign:
    """The crossover's wire, from a run of four spans that lies where the line's own wire does."""
    if not crossover.is_forward:
        return _reversed(branching(_reversed(run), replace(crossover, is_forward=True)))
    anchor, lifted, turnout, *branch = run.masts
    near = crossover.side * (-1 if crossover.crossed else 1)
    beside = turnout.stagger + crossover.side * crossover.separation
    masts = [
        _anchor(anchor, crossover.lift, near * crossover.anchor_offset),
        _lifted(lifted, crossover.lift, near * crossover.separation),
    ]
    for mast in turnout, *branch:
        stagger = beside + crossover.side * math.tan(crossover.angle) * abs(mast.x - turnout.x)
        moved = _moved(mast, stagger - mast.stagger)
        masts.append(replace(moved, height=mast.height + crossover.height))
    first, second, third, last = run.spans
    rising = _turned(_rising(_turned(second), crossover.lift - crossover.height))
    spans = _rising(first, 0.0), rising, replace(third, sheds=True), last
    return replace(run, masts=tuple(masts), spans=spans, is_branch=True)


def leaving_span(span: Span, lift: float, at_end: bool) -> Span:
    """With the wire rising out of running by `lift`, towards its end or else its start."""
    return _rising(span, lift) if at_end else _turned(_rising(_turned(span), lift))


def _moved(mast: Mast, aside: float) -> Mast:
    return replace(
        mast, stagger=mast.stagger + aside, messenger_stagger=mast.messenger_stagger + aside
    )


def _lifted(mast: Mast, lift: float, aside: float) -> Mast:
    return replace(_moved(mast, aside), height=mast.height + lift, in_running=False)


def _anchor(mast: Mast, lift: float, offset: float) -> Mast:
    raised = _lifted(mast, lift + _RISE_TO_ANCHOR, 0.0)
    return replace(raised, stagger=offset, messenger_stagger=offset)


def _rising(span: Span, lift: float) -> Span:
    """The wire is level for half the span, and then rises by `lift` as a parabola."""
    shares = [dropper.x / span.length for dropper in span.droppers]
    droppers = (
        replace(dropper, sag=lift * (share - max(2 * share - 1, 0.0) ** 2))
        for dropper, share in zip(span.droppers, shares, strict=True)
    )
    return replace(span, droppers=tuple(droppers), sheds=True)


def _turned(span: Span) -> Span:
    """With its droppers counted from its other end. Twice gives their places to a nanometre."""
    droppers = (replace(d, x=round(span.length - d.x, 9)) for d in span.droppers[::-1])
    return replace(span, droppers=tuple(droppers))


def _reversed(run: RunDesign) -> RunDesign:
    return replace(run, masts=run.masts[::-1], spans=tuple(map(_turned, run.spans[::-1])))
