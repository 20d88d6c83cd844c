"""A run's figures of wear and fatigue as a table of plain text, for the terminal and the report."""

from collections.abc import Iterator
from typing import NamedTuple

from ..results.summary import RailwayFigures, Summary
from ..results.wear_figures import WearFigures, WearPlace
from ..scenario.tables.chainage import chainage_text
from .summary_text import TextTable


class Shown(NamedTuple):
    """How a figure stands in tables and plots."""

    scale: float
    unit: str
    title: str


WEAR_FIGURES = {
    "max_wire_wear": Shown(1.0, "", "Highest relative wear of the wire"),
    "mean_wire_wear": Shown(1.0, "", "Mean relative wear of the wire"),
    "max_wire_loss": Shown(1e6, "mm²", "Section lost in 10,000 passes"),
    "wire_life": Shown(1e-6, "million", "Passes until the allowance is used"),
    "max_strip_wear": Shown(1.0, "", "Deepest relative wear of a strip"),
    "max_strip_loss": Shown(1e3, "mm", "Height of strip lost in 10,000 km"),
    "contact_losses": Shown(1.0, "", "Contact losses"),
    "longest_contact_loss": Shown(1e3, "ms", "Longest contact loss"),
    "long_loss_percent": Shown(1.0, "%", "Time in those contact losses"),
    "slackenings": Shown(1.0, "", "Slackenings of all droppers"),
    "max_slackenings": Shown(1.0, "", "Most slackenings of one dropper"),
    "max_dropper_force": Shown(1.0, "N", "Peak force in a dropper"),
    "max_dropper_compression": Shown(1e3, "mm", "Largest compression of a dropper"),
    "max_strain": Shown(1e6, "µm/m", "Bending strain of the contact wire"),
}


def wear_amount(name: str, value: float) -> str:
    scale, unit, _ = WEAR_FIGURES[name]
    value *= scale
    return f"{value:.0f} {unit}".strip() if value >= 100 else f"{value:.3g} {unit}".strip()


def wire_name(name: str) -> str:
    """Without a schedule, wire runs have only numbers."""
    return f"wire {name}" if name.partition(" ")[0].isdigit() else name


def wear_place(place: WearPlace, is_scheduled: bool) -> str:
    where = chainage_text(round(place.chainage, 1)) if is_scheduled else f"{place.chainage:.1f} m"
    return f"{where}, near mast {place.mast}"


def _rows(railway: RailwayFigures, wear: WearFigures) -> Iterator[tuple[str, ...]]:
    strips = [(x, name) for name, own in wear.pantographs.items() for x in own.strips]
    for name, shown in WEAR_FIGURES.items():
        value, part, where = getattr(wear, name), "", ""
        is_detail = name in ("longest_contact_loss", "long_loss_percent")
        if value is None or (is_detail and not wear.contact_losses):
            continue
        if place := wear.places.get(name):
            part, where = place.part, wear_place(place, bool(railway.scheduled))
            part = part if name == "longest_contact_loss" else wire_name(part)
        elif name == "max_strip_wear" and value:
            strip, part = max(strips, key=lambda own: own[0].max_wear)
            side = "left" if strip.at > 0 else "right"
            where = f"{1e3 * abs(strip.at):.0f} mm to the {side}" if strip.at else "at its centre"
        title, text = shown.title, wear_amount(name, value)
        if name == "contact_losses":
            title += f" of {1e3 * wear.shortest_loss:g} ms or more"
        elif name == "max_strain":
            title += f", against {wear_amount(name, wear.allowed_strain)}"
            text += " beyond" if value > wear.allowed_strain else " within"
        yield title, text, part, where


def wear_tables(summary: Summary) -> list[TextTable]:
    railway = summary.railway
    if not (railway and railway.wear and (rows := list(_rows(railway, railway.wear)))):
        return []
    caption = "For one pass of the train. None of this is part of the verdict."
    return [TextTable("Wear and fatigue", ("", "value", "of", "where"), rows, caption)]
