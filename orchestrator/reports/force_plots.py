"""Plots of contact forces that a run's report and a comparison share."""

import html
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..parts.route import Route
from ..results.force_record import ForceRecord
from ..results.stretches import Section
from ..scenario.force_filter import CUTOFF
from .line_plots import ALONG
from .plotting import Plot, add_line, colour, new_figure
from .summary_text import stretch_text

_HIGHEST_SHOWN = 200.0
_LEAST_SAMPLES = 8


def along_masts(y_title: str, masts: list[float], opening: Section | None, height: int) -> Any:
    """A figure with a grid line at each mast, which opens on that stretch."""
    figure, grid = new_figure(ALONG, y_title, height), {"showgrid": True, "gridcolor": "#ccd"}
    figure.update_xaxes(minor={"tickvals": masts, **grid})
    if opening:
        count = sum(opening[0] < x <= opening[1] for x in masts)
        labelled = np.round(masts[:: max(round(count / 10), 1)], 1)
        figure.update_xaxes(range=opening, tickvals=labelled, **grid)
    return figure


def distribution_plots(
    records: list[ForceRecord], section: Section, route: Route | None = None
) -> Iterator[Plot]:
    forces = [record.tally(section) for record in records]
    if any(force.count < _LEAST_SAMPLES or not np.isfinite(force.std) for force in forces):
        return
    figure = new_figure("frequency [Hz]", "power density [N²/Hz]", 300)
    highest = 1e-9
    for index, record in enumerate(records):
        frequency, density = record.spectrum(section)
        shown, highest = frequency <= _HIGHEST_SHOWN, max(highest, density.max())
        add_line(figure, record.name, frequency[shown], density[shown], colour(index), 1.1)
    top = np.log10(highest) + 0.3
    figure.update_xaxes(range=[0, 1.5 * CUTOFF])
    figure.update_yaxes(type="log", range=[top - 6, top], dtick=1, exponentformat="power")
    caption = f"Of the raw force {stretch_text(section, route)}. Double-click for more."
    yield Plot("Spectrum", caption, figure)

    figure = new_figure("contact force [N]", "share of the time [%]", 280)
    least, most = min(force.min for force in forces), max(force.max for force in forces)
    edges = least + max(most - least, 1.0) * np.linspace(0, 1 + 1e-9, 41)
    for index, (record, force) in enumerate(zip(records, forces, strict=True)):
        counts = np.sum([np.histogram(own, edges)[0] for own in record.blocks(section)], axis=0)
        figure.add_bar(
            x=(edges[1:] + edges[:-1]) / 2,
            y=100 * counts / force.count,
            name=html.escape(record.name, quote=False),
            marker_color=colour(index),
        )
    yield Plot("Histogram", "Of the force at 0-20 Hz, on the same stretch.", figure)
