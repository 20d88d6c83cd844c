"""Says which span cannot be strung, and which of its requirements is at fault."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ...constants import GRAVITY
from ...errors import DesignError
from ..design.equipment import Role
from ..design.span_estimate import SpanEstimate
from ..design.specification import RunDesign
from ..structure import assembly
from ..structure.network import X, Z
from ..structure.wire_run import StrungWire, WireRun, rows_of

_SHORTEST_DROPPER = 0.02
# The pull along the track is 13% under the tension in the slackest wire that is accepted.
_TENSION_MISS = 0.2
# Far from any shape that can be strung, Newton's method would fail without saying why.
_HOPELESS_PUSH = 50.0
# In metres: a rail that sags so far has been given the spans of a catenary.
_DEEPEST_RAIL = 0.1


class SpanError(DesignError):
    """A design error in the line's span of that number, from 0."""

    def __init__(self, span: int, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.span = span


class DropperForce(NamedTuple):
    """The force at the foot of a dropper, by its place in a run's spans and in that span."""

    span: int
    dropper: int
    force: float


@contextmanager
def naming_equipment(design: RunDesign) -> Iterator[None]:
    """Blame the keys of the run's own equipment, if that has a name."""
    try:
        yield
    except DesignError as error:
        if name := design.equipment.name:
            raise DesignError(f"equipment.{name}.{error.field}".rstrip("."), error.cause) from None
        raise


def check_estimate(design: RunDesign, index: int, estimate: SpanEstimate) -> None:
    equipment, span = design.equipment, design.spans[index]
    middle = np.array([span.length / 2])
    if equipment.is_rail:
        ends = np.mean([mast.wire_z() for mast in design.masts[index : index + 2]])
        if (sag := ends - estimate.z(Role.CONTACT, middle)[0]) > _DEEPEST_RAIL:
            raise DesignError(
                "conductor_rail",
                f"would sag by {sag:.2g} m in span {span.number + 1}, which is {span.length:g} m "
                "long: give shorter spans, or its `support_spacing`",
            )
    for role, wire in equipment.wires.items():
        if wire.carrying_force(span.length) < (weight := GRAVITY * wire.mass * span.length):
            raise DesignError(
                f"{role.key}.tension",
                f"is {wire.tension:g} N, less than the {weight:.0f} N that span {span.number + 1} "
                "of it weighs",
            )
    if equipment.messenger:
        x = np.array([*(dropper.x for dropper in span.droppers), *span.upper_droppers, *middle])
        below = estimate.z(Role.AUXILIARY if equipment.auxiliary else Role.CONTACT, x)
        _check_clearance(design, index, (estimate.z(Role.MESSENGER, x) - below).min())
    if (tensions := estimate.tensions.min(axis=0)).min(initial=0.0) < -_HOPELESS_PUSH:
        raise _pushing(design, DropperForce(index, int(tensions.argmin()), tensions.min()))


def check_tensions(design: RunDesign, run: WireRun) -> None:
    """Shape finding sets a tension at one end, and this holds the whole wire to it."""
    longest = max(span.length for span in design.spans)
    for wire in run.wires:
        found, scale = furthest_tension(run, wire), design.equipment.wires[wire.role]
        if abs(found - wire.tension) > _TENSION_MISS * scale.carrying_force(longest):
            raise DesignError(
                f"{wire.role.key}.tension",
                f"is {wire.tension:g} N, but in the shape that was found a part of the wire pulls "
                f"with {found:.0f} N along the track: check the heights, sags and masses",
            )


def furthest_tension(run: WireRun, wire: StrungWire) -> float:
    """Of that wire's pulls, the furthest from the design's. A stitch counts with its messenger."""
    network, pulls = run.network, assembly.cable_pulls(run.network)[wire.elements]
    if wire.role is Role.MESSENGER and len(run.stitches):
        x = network.coordinates[:, X]
        middles = x[network.cables.nodes[wire.elements]].mean(axis=1)
        along = assembly.bar_tensions(network) * assembly.bar_geometry(network)[1][:, 1, X]
        for bar in run.stitches:
            first, last = sorted(x[network.bars.nodes[bar]])
            pulls[(middles > first) & (middles < last)] += abs(along[bar])
    return float(pulls[np.abs(pulls - wire.tension).argmax()])


def least_dropper_force(design: RunDesign, run: WireRun, shedding: bool) -> DropperForce | None:
    """Among the droppers that their span may shed, or else among all the others."""
    bars = rows_of(run.network.bars, run.dropper_bars)
    at_foot, numbers = bars.tension - GRAVITY * bars.mass * bars.length / 2, run.droppers.numbers
    spans = design.x.searchsorted(run.dropper_x) - 1
    lower = np.array([len(span.droppers) * span.sheds for span in design.spans])
    chosen = np.flatnonzero((numbers < lower[spans]) == shedding)
    if not len(chosen):
        return None
    worst = chosen[at_foot[chosen].argmin()]
    return DropperForce(int(spans[worst]), int(numbers[worst]), float(at_foot[worst]))


def check_droppers(design: RunDesign, run: WireRun) -> None:
    ends = run.network.coordinates[run.network.bars.nodes[run.dropper_bars]]
    if not len(ends):
        return
    rise = ends[:, 1, Z] - ends[:, 0, Z]
    _check_clearance(design, design.x.searchsorted(run.dropper_x[rise.argmin()]) - 1, rise.min())
    if (worst := least_dropper_force(design, run, shedding=False)) and worst.force <= 0.0:
        raise _pushing(design, worst)


def _check_clearance(design: RunDesign, index: int, clearance: float) -> None:
    if clearance < _SHORTEST_DROPPER:
        given = (design.masts[index].encumbrance + design.masts[index + 1].encumbrance) / 2
        number, needed = design.spans[index].number, given - clearance + _SHORTEST_DROPPER
        raise SpanError(
            number,
            "encumbrance",
            f"is {given:g} m, but in span {number + 1} the messenger would sag onto the wire "
            f"below: at its tension it needs at least {needed:.2f} m",
        )


def _pushing(design: RunDesign, worst: DropperForce) -> DesignError:
    span = design.spans[worst.span]
    x = [*(dropper.x for dropper in span.droppers), *span.upper_droppers][worst.dropper]
    return SpanError(
        span.number,
        "droppers.sag",
        f"cannot be met: dropper {worst.dropper + 1} of span {span.number + 1}, at {x:g} m, would "
        f"have to push with {-worst.force:.1f} N to keep the wire that low beside its neighbours, "
        "and droppers only pull. Even the sag out",
    )
