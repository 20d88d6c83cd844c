"""Moves a plot from the position along the travel to a route's chainage."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..parts.route import Route
from ..results.route.places import distance
from .line_plots import ALONG
from .plotting import Plot

_MOST_LABELS = 10


def by_chainage(blocks: Iterable[object], route: Route) -> None:
    """Moves those of the blocks that are plots along the line."""
    for block in blocks:
        if isinstance(block, Plot) and block.figure.layout.xaxis.title.text == ALONG:
            _move(block.figure, route)


def _move(figure: Any, route: Route) -> None:
    """Its axis then rises with the chainage, and names masts by their chainages and names."""

    def moved(positions: Any) -> Any:
        start = distance(route, 0.0)
        return start + (-1 if route.is_backward else 1) * np.asarray(positions, dtype=float)

    axis, shown = figure.layout.xaxis, list[float]()
    for trace in figure.data:
        trace.x = moved(trace.x)
        shown += [np.nanmin(trace.x), np.nanmax(trace.x)] if len(trace.x) else []
    if axis.range:
        axis.range = shown = sorted(moved(axis.range).tolist())
    masts = moved(route.masts)
    if axis.minor.tickvals is not None:
        axis.minor.tickvals = masts if len(masts) < 200 else []
    labelled = np.flatnonzero(
        (masts >= min(shown, default=0) - 1) & (masts <= max(shown, default=0) + 1)
    )
    every = len(labelled) // _MOST_LABELS + 1
    labelled = np.arange(labelled[0] % every if len(labelled) else 0, len(masts), every)
    axis.tickvals = masts[labelled]
    axis.ticktext = [
        f"{route.chainage_text(route.masts[n])}<br>{html.escape(route.mast_names[n], quote=False)}"
        for n in labelled
    ]
    axis.title.text = "chainage and mast"
