"""Says which span cannot be strung, and which of its requirements is at fault."""

import numpy as np

from ...constants import GRAVITY
from ...errors import DesignError
from ...numerics.arrays import Floats
from ..design.span_estimate import SpanEstimate
from ..design.specification import LineDesign, Span
from ..structure import assembly
from ..structure.line import Line
from ..structure.network import X, Z

WIRE_KEYS = "contact_wire", "messenger", "auxiliary"

_SHORTEST_DROPPER = 0.02
# The pull along the track is 13% under the tension in the slackest wire that is accepted.
_TENSION_MISS = 0.2
# Far from any shape that can be strung, Newton's method would fail without saying why.
_HOPELESS_PUSH = 50.0


class SpanError(DesignError):
    def __init__(self, span: int, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.span = span


def check_estimate(design: LineDesign, number: int, span: Span, estimate: SpanEstimate) -> None:
    for name, wire in zip(WIRE_KEYS, design.wires, strict=False):
        if wire.tension < (weight := GRAVITY * wire.mass * span.length):
            raise DesignError(
                f"{name}.tension",
                f"is {wire.tension:g} N, less than the {weight:.0f} N that span {number + 1} "
                "of it weighs",
            )
    if design.messenger:
        x = np.array([*span.droppers, *span.upper_droppers, span.length / 2])
        below = estimate.z(2 if design.auxiliary else 0, x)
        _check_clearance(design, number, (estimate.z(1, x) - below).min())
    if estimate.tensions.min(initial=0.0) < -_HOPELESS_PUSH:
        index = int(estimate.tensions.argmin())
        raise _pushing(design, number, index, span.droppers[index], estimate.tensions[index])


def check_tensions(design: LineDesign, line: Line) -> None:
    """Shape finding sets a tension at one end, and this holds the whole wire to it."""
    for kind, (name, wire) in enumerate(zip(WIRE_KEYS, design.wires, strict=False)):
        if abs((found := furthest_tension(design, line, kind)) / wire.tension - 1) > _TENSION_MISS:
            raise DesignError(
                f"{name}.tension",
                f"is {wire.tension:g} N, but in the shape that was found a part of the wire pulls "
                f"with {found:.0f} N along the track: check the heights, sags and masses",
            )


def furthest_tension(design: LineDesign, line: Line, kind: int) -> float:
    """Of that wire's pulls, the furthest from the design's. A stitch counts with its messenger."""
    network, pulls = line.network, assembly.cable_pulls(line.network)
    elements = np.concatenate([line.wires[first + kind] for first in line.contact_wires])
    pulls = pulls[elements]
    if kind == 1 and len(line.stitches):
        x = network.coordinates[:, X]
        middles = x[network.cables.nodes[elements]].mean(axis=1)
        along = assembly.bar_tensions(network) * assembly.bar_geometry(network)[1][:, 1, X]
        # Where two sections overlap, each has its own nodes, which are numbered in turn.
        starts = sorted(nodes.min() for nodes in line.chains(0))
        sections = np.searchsorted(starts, network.cables.nodes[elements, 0], side="right")
        for bar in line.stitches:
            first, last = sorted(network.bars.nodes[bar], key=x.__getitem__)
            own = sections == np.searchsorted(starts, first, side="right")
            pulls[own & (middles > x[first]) & (middles < x[last])] += abs(along[bar])
    return float(pulls[np.abs(pulls - design.wires[kind].tension).argmax()])


def check_droppers(design: LineDesign, line: Line) -> None:
    bars = line.network.bars
    ends: Floats = line.network.coordinates[bars.nodes[bars.slackens]]
    if not len(ends):
        return
    rise = ends[:, 1, Z] - ends[:, 0, Z]
    _check_clearance(design, line.dropper_labels[rise.argmin(), 0], rise.min())
    at_foot = (bars.tension - GRAVITY * bars.mass * bars.length / 2)[bars.slackens]
    if at_foot[worst := at_foot.argmin()] <= 0.0:
        span, index = line.dropper_labels[worst]
        raise _pushing(design, span, index, ends[worst, 0, X] - line.masts[span], at_foot[worst])


def _check_clearance(design: LineDesign, span: int, clearance: float) -> None:
    if clearance < _SHORTEST_DROPPER:
        given = (design.masts[span].encumbrance + design.masts[span + 1].encumbrance) / 2
        raise SpanError(
            span,
            "encumbrance",
            f"is {given:g} m, but in span {span + 1} the messenger would sag onto the wire below: "
            f"at its tension it needs at least {given - clearance + _SHORTEST_DROPPER:.2f} m",
        )


def _pushing(design: LineDesign, span: int, index: int, x: float, tension: float) -> DesignError:
    field, advice = "droppers.sag", "Even the sag out"
    for number, overlap in enumerate(design.overlaps):
        if overlap.span == span:
            field, advice = f"overlaps[{number}].lift", "Lift the wire less"
    return SpanError(
        span,
        field,
        f"cannot be met: dropper {index + 1} of span {span + 1}, at {x:g} m, would have to push "
        f"with {-tension:.1f} N to keep the wire that low beside its neighbours, and droppers only "
        f"pull. {advice}",
    )
