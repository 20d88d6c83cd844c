"""The plots of a line at rest."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...models.catenary.contact.track_frame import track_centre
from ...models.catenary.structure.line import WIRE_NAMES, Line
from ...models.catenary.structure.network import X, Y, Z
from ...models.numerics.arrays import Floats, Indices
from .plotting import Plot, add_line, colour, new_figure

ALONG = "position along the line [m]"
_SPANS_DRAWN = 3


def geometry_plots(line: Line, first_span: int) -> Iterator[Plot]:
    """They open on the first overlap, or else on `first_span`."""
    side = new_figure(ALONG, "height [m]", 300)
    plan = new_figure(ALONG, "left of the track centre [m]", 260)
    points, bars = line.network.coordinates[:, :3].copy(), line.network.bars
    points[:, Y] -= track_centre(line.track, points[:, X])
    add_chains(side, "droppers", points, list(bars.nodes[bars.slackens]), Z, colour(5))
    add_chains(side, "stitch wires", points, list(bars.nodes[line.stitches]), Z, colour(2))
    add_chains(plan, "steady arms", points, list(bars.nodes[line.arms]), Y, colour(5))
    for kind in range(line.kinds):
        add_chains(side, WIRE_NAMES[kind], points, line.chains(kind), Z, colour(kind))
    add_chains(plan, WIRE_NAMES[0], points, line.chains(0), Y, colour(0))
    if len(line.contact_wires) > 1:
        first_span = int(np.abs(line.masts - line.wire_x(line.kinds)[0]).argmin())
    start, end = line.masts[
        [first_span - 1, min(first_span - 1 + _SPANS_DRAWN, len(line.masts) - 1)]
    ]
    for figure in side, plan:
        figure.update_xaxes(range=[start - 3, end + 3])
    yield Plot("The line from the side", "At rest. Double-click for the whole line.", side)
    yield Plot("The line from above", "The stagger, and the arms that hold it.", plan)


def add_chains(
    figure: Any, name: str, points: Floats, chains: list[Indices], axis: int, shade: str
) -> None:
    """One curve through each chain of nodes, under one name."""
    if chains:
        path = np.vstack([part for nodes in chains for part in (points[nodes], [np.nan] * 3)])
        add_line(figure, name, path[:, X], path[:, axis], shade, width=1.3)
