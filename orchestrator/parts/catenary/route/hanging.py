"""Checks that each span of a wire run can be hung, by taut-string theory alone."""

from collections.abc import Iterator, Sequence

import numpy as np

from .....models.catenary.design.equipment import Role
from .....models.catenary.design.span_estimate import SpanEstimate
from .....models.catenary.design.specification import BETWEEN_MASTS, RunDesign
from .....models.constants import GRAVITY
from ....scenario.route.flaws import Flaw, Severity
from ....scenario.route.rows import Row

# In metres: the least that a line can be built with, and the most that a rail may sag.
_NO_DROPPER, _CLEAR_OF_CLAMP, _DEEPEST_RAIL = 0.02, 0.05, 0.1
_NOTABLE_RAIL_SAG = 0.015
# In newtons. The estimate may be out by this much, so a smaller push is only doubted.
_SURE_PUSH = 5.0


def hanging_flaws(run: RunDesign, rows: Sequence[Row], shortest: float) -> Iterator[Flaw]:
    """`rows` has one for each mast, and `shortest` is the least length wanted of a dropper."""
    for index, span in enumerate(run.spans):
        row, where = rows[index], f"in the span to mast {run.masts[index + 1].name}"
        if run.masts[index].number == BETWEEN_MASTS:
            continue
        if run.equipment.is_rail:
            yield from _rail(run, span.length, row, where)
            continue
        weak = [
            role.label
            for role, wire in run.equipment.wires.items()
            if wire.carrying_force(span.length) < GRAVITY * wire.mass * span.length
        ]
        if weak:
            text = f"{where}, which is {span.length:g} m long, the {weak[0]} outweighs its tension"
            yield row.flaw("error", "span length", text, span.length)
        elif run.equipment.messenger:
            yield from _stitch(run, index, row, where)
            yield from _droppers(run, index, row, where, shortest)


def _rail(run: RunDesign, length: float, row: Row, where: str) -> Iterator[Flaw]:
    rail = run.equipment.contact_wire
    sag = GRAVITY * rail.mass * length**4 / (384 * rail.bending_stiffness)
    if sag > _NOTABLE_RAIL_SAG:
        text = (
            f"{where}, which is {length:g} m long, the rail sags by {1e3 * sag:.0f} mm: "
            "list its other supports, or give its `support_spacing`"
        )
        severity: Severity = "error" if sag > _DEEPEST_RAIL else "warning"
        yield row.flaw(severity, "span length", text, sag, _NOTABLE_RAIL_SAG)


def _stitch(run: RunDesign, index: int, row: Row, where: str) -> Iterator[Flaw]:
    if (stitch := run.equipment.stitch) is None:
        return
    span, reach = run.spans[index], stitch.length / 2
    x = np.array([dropper.x for dropper in span.droppers])
    from_ends = np.array([x, span.length - x])
    if 2 * reach >= span.length - _CLEAR_OF_CLAMP:
        text = f"{where}, stitch wires of {stitch.length:g} m meet, as it is {span.length:g} m long"
        yield row.flaw("error", "stitch wire", text, span.length, stitch.length)
    elif (np.abs(from_ends - reach) < _CLEAR_OF_CLAMP).any():
        yield row.flaw("error", "stitch wire", f"{where}, a stitch wire ends on a dropper")
    elif not (from_ends < reach).any(axis=1).all():
        text = f"{where}, a stitch wire reaches no dropper, and is left out"
        yield row.flaw("warning", "stitch wire", text)


def _droppers(run: RunDesign, index: int, row: Row, where: str, shortest: float) -> Iterator[Flaw]:
    span, estimate = run.spans[index], SpanEstimate(run, index)
    lower = Role.AUXILIARY if run.equipment.auxiliary else Role.CONTACT
    hung = span.upper_droppers or [dropper.x for dropper in span.droppers]
    x = np.array([*hung, span.length / 2])
    lengths = estimate.z(Role.MESSENGER, x) - estimate.z(lower, x)
    if (least := float(lengths.min())) < _NO_DROPPER:
        text = (
            f"{where}, the messenger would sag onto the wire below: it needs "
            f"{1e3 * (_NO_DROPPER - least):.0f} mm more encumbrance at the least"
        )
        yield row.flaw("error", "dropper length", text, least, _NO_DROPPER)
    elif hung and (least := float(lengths[:-1].min())) < shortest:
        text = (
            f"{where}, dropper {lengths[:-1].argmin() + 1} is {1e3 * least:.0f} mm long, "
            f"which is under {1e3 * shortest:.0f} mm"
        )
        yield row.flaw("warning", "dropper length", text, least, shortest)
    if span.droppers and not span.sheds:
        held = np.array([[d.holds(n) for d in span.droppers] for n in range(run.equipment.count)])
        forces = np.where(held, estimate.tensions, np.inf).min(axis=0)
        if (least := float(forces.min())) < 0.0:
            text = (
                f"{where}, dropper {forces.argmin() + 1} would have to push with {-least:.1f} N: "
                "even the sag out"
            )
            severity: Severity = "error" if least < -_SURE_PUSH else "warning"
            yield row.flaw(severity, "dropper force", text, least, 0.0)
