"""The part of a run's report that shows where the line and the strips wear and break."""

import html
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..results.route.places import distance
from ..results.wear.survey import Survey
from ..results.wear.tables import by_mast
from .force_plots import along_masts
from .plotting import LIMIT_COLOUR, Plot, add_line, colour, new_figure
from .summary_text import TextTable
from .wear_text import wear_amount, wear_place, wire_name

_WORST, _MOST_IN_LEGEND, _MOST_MARKS = 5, 8, 5000


def wear_blocks(survey: Survey) -> Iterator[Plot | TextTable]:
    if survey.wires:
        yield _wires(survey)
        yield _worst_masts(survey)
    if survey.strips:
        yield _strips(survey)
    if any(survey.losses.values()):
        yield _losses(survey)
    if survey.droppers:
        yield _droppers(survey)
    if survey.bending:
        yield _bending(survey)


def _along(survey: Survey, y_title: str, height: int) -> Any:
    figure = along_masts(y_title, survey.scenario.masts, survey.scenario.analysis_range, height)
    return figure.update_yaxes(rangemode="tozero")


def _marks(figure: Any, name: str, x: Any, y: Any, shade: str, symbol: str = "circle") -> None:
    """Of very many, the highest."""
    shown = np.sort(np.argsort(y)[-_MOST_MARKS:])
    figure.add_scatter(
        x=np.asarray(x)[shown],
        y=np.asarray(y)[shown],
        name=html.escape(name, quote=False),
        mode="markers",
        marker={"color": shade, "size": 6, "symbol": symbol},
    )


def _wires(survey: Survey) -> Plot:
    figure, spec = _along(survey, "relative wear", 320), survey.spec
    for index, wire in enumerate(survey.wires):
        name = wire_name(wire.name) or "contact wire"
        add_line(figure, name, wire.x, wire.wear, colour(index), 1.1)
    figure.update_layout(showlegend=len(survey.wires) <= _MOST_IN_LEGEND)
    caption = (
        f"By all the train's strips. 1 is the wear by one strip at {spec.reference_force:g} N, "
        f"and wear goes as the force to the power {spec.exponent:g}."
    )
    return Plot("Wear of the contact wire", caption, figure)


def _worst_masts(survey: Survey) -> TextTable:
    route, rows, stretches = survey.route, [], []
    for own in sorted(by_mast(survey), key=lambda own: -own.max_wear)[:_WORST]:
        where = wear_place(survey.place("", own.position), route.is_scheduled)
        values = (wear_amount("max_wire_wear", x) for x in (own.max_wear, own.mean_wear))
        rows.append((where, own.wire_run, *values))
        stretches += [(distance(route, own.position),) * 2] * route.is_scheduled
    header = "place", "wire run", "highest", "mean about the mast"
    return TextTable(
        "Where the wire wears most", header, rows, "wear-masts.csv has all.", stretches
    )


def _strips(survey: Survey) -> Plot:
    figure = new_figure("to the left of the strip's centre [mm]", "relative wear", 300)
    for index, own in enumerate(survey.strips):
        add_line(figure, own.name, 1e3 * own.y, own.wear, colour(index))
    half = 1e3 * min(max(own.strip.length for own in survey.strips) / 2, survey.strips[0].y[-1])
    for end in -half, half:
        figure.add_vline(end, line_color=colour(5), line_width=1, line_dash="dot", opacity=1)
    # As a profile is seen from behind, with the wear downwards.
    figure.update_xaxes(autorange="reversed").update_yaxes(autorange="reversed")
    caption = (
        f"Seen in the direction of travel. 1 is the wear by {survey.spec.reference_force:g} N "
        "spread evenly over a metre of strip. Dotted lines are the strip's ends."
    )
    return Plot("Wear across the strips", caption, figure)


def _losses(survey: Survey) -> Plot:
    figure = _along(survey, "duration [ms]", 260)
    for index, (name, losses) in enumerate(survey.losses.items()):
        x = [survey.loss_position(loss) for loss in losses]
        _marks(figure, name, x, [1e3 * loss.duration for loss in losses], colour(index))
    title = f"Contact losses of {1e3 * survey.spec.shortest_loss:g} ms or more"
    return Plot(title, "Of the unfiltered force. They show where arcs are likely.", figure)


def _droppers(survey: Survey) -> Plot:
    figure = _along(survey, "peak force [N]", 300)
    for name, least, most, shade, symbol in (
        ("never slack", 0, 0, colour(0), "circle"),
        ("slack once or twice", 1, 2, colour(1), "diamond"),
        ("slack more often", 3, np.inf, LIMIT_COLOUR, "x"),
    ):
        if own := [x for x in survey.droppers if least <= x.slackenings <= most]:
            x, peaks = [x.position for x in own], [x.peak_force for x in own]
            _marks(figure, name, x, peaks, shade, symbol)
    return Plot("Loads on the droppers", "wear-droppers.csv has each dropper.", figure)


def _bending(survey: Survey) -> Plot:
    figure, allowed = _along(survey, "strain [µm/m]", 300), 1e6 * survey.spec.allowed_strain
    x, strains = np.transpose([(own.position, 1e6 * own.strain) for own in survey.bending])
    _marks(figure, "highest in each half span", x, strains, colour(0))
    ends = np.array(survey.scenario.analysis_range)
    add_line(figure, "allowed", ends, np.full(2, allowed), LIMIT_COLOUR)
    caption = "The change from rest at the wire's surface, under the strips and at the clamps."
    return Plot("Bending strain of the contact wire", caption, figure)
