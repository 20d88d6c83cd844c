"""The plots of a line at rest."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ...models.catenary.contact.track_frame import over_track
from ...models.catenary.design.equipment import Role
from ...models.catenary.structure.line import Line
from ...models.catenary.structure.network import X, Y, Z
from ...models.catenary.structure.wire_run import WireRun
from ...models.numerics.arrays import Floats
from .plotting import LIMIT_COLOUR, Plot, add_line, colour, new_figure

ALONG = "position along the line [m]"
_SPANS_DRAWN = 3
# In metres: the plan leaves out most of the way to an anchor.
_WIDEST_PLAN = 1.7


def geometry_plots(line: Line, first_span: int) -> Iterator[Plot]:
    """They open on the first overlap, crossover or insulator, or else on `first_span`."""
    side = new_figure(ALONG, "height [m]", 300)
    plan = new_figure(ALONG, "left of the track centre [m]", 260)
    points = [over_track(run, run.network.coordinates) for run in line.runs]
    placed = list(zip(line.runs, points, strict=True))

    def paths(part: Callable[[WireRun], Any]) -> list[Floats]:
        return [own[nodes] for run, own in placed for nodes in part(run)]

    add_paths(side, "droppers", paths(lambda r: r.network.bars.nodes[r.dropper_bars]), Z, colour(5))
    add_paths(side, "stitch wires", paths(lambda r: r.network.bars.nodes[r.stitches]), Z, colour(2))
    add_paths(plan, "steady arms", paths(lambda r: r.network.bars.nodes[r.arms.bars]), Y, colour(5))
    for role in line.roles[1:]:
        add_paths(side, role.label, paths(partial(WireRun.chains, role=role)), Z, colour(role))
    clamps = np.vstack(
        [np.zeros((0, 3)), *paths(lambda r: r.carried[: len(r.carried) * r.is_rail])]
    )
    for figure, axis in (side, Z), (plan, Y):
        for name, shade, chosen in _conductors(line):
            wires = [points[n][nodes] for n in chosen for nodes in line.runs[n].chains()]
            add_paths(figure, name, wires, axis, shade)
        add_paths(figure, "insulators", paths(_insulators), axis, LIMIT_COLOUR, width=5)
        if len(clamps):
            marker = {"color": colour(5), "symbol": "triangle-down", "size": 7}
            figure.add_scatter(
                x=clamps[:, X], y=clamps[:, axis], name="supports", mode="markers", marker=marker
            )
        start, end = _first_view(line, first_span)
        figure.update_xaxes(range=[start - 3, end + 3])
    if max(np.abs(own[:, Y]).max() for own in points) > _WIDEST_PLAN:
        plan.update_yaxes(range=[-_WIDEST_PLAN, _WIDEST_PLAN])
    yield Plot("The line from the side", "At rest. Double-click for the whole line.", side)
    yield Plot("The line from above", "The stagger, and the arms that hold it.", plan)


def _conductors(line: Line) -> Iterator[tuple[str, str, list[int]]]:
    """The name, the colour and the runs of each curve. Neighbouring runs differ in colour."""
    groups: dict[tuple[str, str], list[int]] = {}
    for number, run in enumerate(line.runs):
        name = "conductor rail" if run.is_rail else Role.CONTACT.label
        name = "crossover's wire" if run.is_branch else f"next {name}" if number % 2 else name
        groups.setdefault((name, colour(4 if run.is_branch else 3 * (number % 2))), []).append(
            number
        )
    return ((name, shade, runs) for (name, shade), runs in groups.items())


def _insulators(run: WireRun) -> Iterator[Any]:
    for wire in run.contact_wires:
        x = run.x(wire)
        yield from (run.nodes(wire)[(x > a - 0.05) & (x < b + 0.05)] for a, b in run.insulators)


def _first_view(line: Line, first_span: int) -> Floats:
    masts = line.masts
    if len(line.runs) > 1:
        ends = (run.supports.x[[0, -1]] for run in line.runs[:2])
        first, last = masts.searchsorted(np.sort(np.concatenate(list(ends)))[1:3])
        return masts[[max(first - 1, 0), min(last + 1, len(masts) - 1)]]
    if len(line.insulators):
        first_span = max(int(masts.searchsorted(line.insulators[0, 0])) - 1, 1)
    return masts[[first_span - 1, min(first_span - 1 + _SPANS_DRAWN, len(masts) - 1)]]


def add_paths(
    figure: Any, name: str, paths: list[Floats], axis: int, shade: str, width: float = 1.3
) -> None:
    """One curve through each path of points, under one name."""
    if paths:
        points = np.vstack([part for path in paths for part in (path, [np.nan] * 3)])
        add_line(figure, name, points[:, X], points[:, axis], shade, width=width)
