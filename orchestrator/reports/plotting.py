"""What all of the report's plots share."""

import html
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..master import spool
from ..master.system import Floats

COLOURS = "#1f63a8", "#d9730d", "#2e8b57", "#9b4dca", "#b0303a", "#5a6b7b"
LIMIT_COLOUR = "#b0303a"
_MOST_POINTS, _MOST_CROSSES = 20_000, 5000
_INK = "#242424"
_AXIS = {
    "showline": True,
    "linecolor": _INK,
    "ticks": "outside",
    "showgrid": False,
    "gridcolor": "#e8e8e8",
    "zeroline": False,
    "automargin": True,
    "title": {"standoff": 15},
}
# plotly's own templates style every kind of plot, and copying one takes longer than drawing.
_TEMPLATE = {
    "data": {"bar": [{"marker": {"line": {"color": "white", "width": 0.5}}}]},
    "layout": {
        "autotypenumbers": "strict",
        "colorway": COLOURS,
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": _INK},
        "shapedefaults": {"fillcolor": "black", "line": {"width": 0}, "opacity": 0.3},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    },
}


@dataclass(frozen=True)
class Plot:
    """A block of a page that shows a plotly figure."""

    title: str
    caption: str
    figure: Any


def new_figure(x_title: str, y_title: str, height: int = 340) -> Any:
    return go.Figure(
        layout={
            "template": _TEMPLATE,
            "height": height,
            "margin": {"l": 65, "r": 15, "t": 35, "b": 50},
            "showlegend": True,
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "xaxis": {"title": {"text": html.escape(x_title)}},
            "yaxis": {"title": {"text": html.escape(y_title)}, "showgrid": True},
        }
    )


def add_line(
    figure: Any,
    name: str,
    x: Floats,
    y: Floats,
    colour: str,
    width: float = 1.5,
    opacity: float = 1,
    scale: float = 1,
) -> None:
    """plotly reads a name as HTML, so it is escaped."""
    x, y = _extremes(x, y)
    with np.errstate(over="ignore"):
        points = {"x": x.astype(np.float32), "y": (scale * y).astype(np.float32)}
    line = {"color": colour, "width": width}
    name = html.escape(name, quote=False)
    figure.add_scatter(**points, name=name, mode="lines", line=line, opacity=opacity)


def add_crosses(figure: Any, name: str, x: Floats) -> None:
    """On the axis."""
    if len(x := x[:: len(x) // _MOST_CROSSES + 1]):
        marker = {"color": LIMIT_COLOUR, "symbol": "x", "size": 6}
        figure.add_scatter(x=x, y=0 * x, name=name, mode="markers", marker=marker)


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def _extremes(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Thin a long signal to the lowest and highest sample of each stretch, so no peak is lost."""
    if len(y) <= _MOST_POINTS:
        return spool.piece(x, 0, len(y)), spool.piece(y, 0, len(y))
    size, found = -(-2 * len(y) // _MOST_POINTS), []
    at_once = size * (spool.BLOCK // size + 1)
    for first in range(0, len(y), at_once):
        places, values = (spool.piece(own, first, first + at_once) for own in (x, y))
        stretches = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
        starts = size * np.arange(len(stretches))
        kept = np.union1d(starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1))
        found.append((places[kept], values[kept]))
    return np.concatenate([own for own, _ in found]), np.concatenate([own for _, own in found])
