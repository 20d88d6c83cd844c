"""The figures and the warnings of a survey of wear."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from ..observers.contact_losses import ContactLosses
from ..observers.wear import STRIP_CELL, StripWear
from ..wear_figures import PantographWear, StripFigures, WearFigures, WearPlace
from .fatigue import fatigue_warnings
from .survey import Survey, WornStrip

# The number of passes for which a wire's rate is given.
PASSES = 10_000
# A cell with less than this share of a strip's deepest wear is outside the width that wears.
_NOTABLE = 0.01

Figures = Iterator[tuple[str, Any, WearPlace | None]]


def wear_figures(survey: Survey) -> WearFigures:
    pantographs = {name: _pantograph(survey, name) for name in survey.losses}
    found = [*_wires(survey), *_strips(survey), *_losses(survey, pantographs), *_fatigue(survey)]
    return WearFigures(
        shortest_loss=survey.spec.shortest_loss,
        allowed_strain=survey.spec.allowed_strain,
        **{name: value for name, value, _ in found},
        places={name: place for name, value, place in found if place and value},
        pantographs=pantographs,
    )


def _wires(survey: Survey) -> Figures:
    if not (wires := survey.wires):
        return
    worst, spec = max(wires, key=lambda wire: wire.wear.max()), survey.spec
    highest, place = float(worst.wear.max()), survey.place(worst.name, worst.x[worst.wear.argmax()])
    yield "max_wire_wear", highest, place
    pieces = {x: size for own in wires for x, size in zip(own.x, own.lengths, strict=True)}
    worn = sum(float(own.wear @ own.lengths) for own in wires)
    yield "mean_wire_wear", worn / float(sum(pieces.values())), None
    if spec.wire_rate:
        yield "max_wire_loss", (loss := spec.wire_rate * highest), place
        if spec.wire_allowance and loss:
            yield "wire_life", PASSES * spec.wire_allowance / loss, place


def _strips(survey: Survey) -> Figures:
    if survey.strips:
        deepest = max(float(own.wear.max()) for own in survey.strips)
        yield "max_strip_wear", deepest, None
        if rate := survey.spec.strip_rate:
            yield "max_strip_loss", rate * deepest, None


def _losses(survey: Survey, pantographs: dict[str, PantographWear]) -> Figures:
    if not pantographs:
        return
    losses = [(loss, name) for name, own in survey.losses.items() for loss in own]
    yield "contact_losses", len(losses), None
    yield "long_loss_percent", max(x.long_loss_percent for x in pantographs.values()), None
    if not losses:
        yield "longest_contact_loss", 0.0, None
        return
    loss, name = max(losses, key=lambda own: own[0].duration)
    yield "longest_contact_loss", loss.duration, survey.place(name, survey.loss_position(loss))


def _fatigue(survey: Survey) -> Figures:
    if droppers := survey.droppers:
        yield "slackenings", sum(own.slackenings for own in droppers), None
        for name, value in (
            ("max_slackenings", attrgetter("slackenings")),
            ("max_dropper_force", attrgetter("peak_force")),
            ("max_dropper_compression", attrgetter("compression")),
        ):
            worst = max(droppers, key=value)
            yield name, value(worst), survey.place(worst.wire_run, worst.position)
    if survey.bending:
        bent = max(survey.bending, key=lambda own: own.strain)
        yield "max_strain", bent.strain, survey.place(bent.wire_run, bent.position)


def _pantograph(survey: Survey, name: str) -> PantographWear:
    losses, whole = survey.losses[name], survey.outcome.observer(ContactLosses).time_inside(name)
    return PantographWear(
        strips=[_strip(own) for own in survey.strips if own.strip.pantograph == name],
        contact_losses=len(losses),
        longest_contact_loss=max((loss.duration for loss in losses), default=0.0),
        long_loss_percent=100 * sum(loss.inside for loss in losses) / whole,
    )


def _strip(own: WornStrip) -> StripFigures:
    deepest = float(own.wear.max())
    width = round(STRIP_CELL * int((own.wear > _NOTABLE * deepest).sum()), 9)
    at = float(own.y[own.wear.argmax()]) if deepest else 0.0
    return StripFigures(max_wear=deepest, at=at, width=width)


def wear_warnings(survey: Survey) -> Iterator[str]:
    outcome, shortest = survey.outcome, survey.spec.shortest_loss
    if not survey.wires and not outcome.stop:
        yield "no piece of the analysed wire was passed by every strip, so it has no figure of wear"
    if not any(isinstance(observer, StripWear) for observer in outcome.observers):
        yield "the line has no port contact_y, so the wear across the strips is not known"
    if (
        shortest
        and (step := outcome.observer(ContactLosses).longest_step) > shortest / 2 * 1.000001
    ):
        yield (
            f"steps of up to {1e3 * step:.3g} ms cannot resolve contact losses of "
            f"{1e3 * shortest:.3g} ms: lower coupling.step, or raise wear.shortest_loss"
        )
    if survey.spec.fatigue and survey.plan.line:
        yield from fatigue_warnings(survey.plan.line, survey.scenario.speed)
    elif survey.spec.fatigue:
        yield "a foreign catenary does not tell its droppers' forces or its wire's bending strain"
