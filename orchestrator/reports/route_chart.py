"""The data from which route_chart.js draws a route under one chainage axis."""

import base64
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from ..master import spool
from ..master.system import Floats
from ..parts.route import Route
from ..results import criteria
from ..results.passage import Passage
from ..results.route.places import distance
from ..results.stretches import Section
from ..results.summary import RailwayFigures
from .plotting import LIMIT_COLOUR, colour

Data = dict[str, Any]

# Of all curves together. Each takes 5.3 bytes of the page.
_MOST_BINS = 1_600_000
_SHORTEST_BIN = 0.1
_CURVES_OF_A_PANTOGRAPH = 4
_EMPTY = 65535
_DESIGN_COLOUR = "#8793a0"
_PANEL_OF_CHECK = {
    criteria.UPLIFT.quantity: "uplift",
    criteria.UPLIFT_ROOM.quantity: "uplift",
    criteria.VERTICAL_RANGE.quantity: "height",
    criteria.GRADIENT.quantity: "height",
    criteria.GRADIENT_CHANGE.quantity: "height",
    criteria.LATERAL_OFFSET.quantity: "stagger",
}


@dataclass(frozen=True)
class RouteChart:
    """A block of a page that draws a scene along the route."""

    title: str
    caption: str
    scene: Data


def envelope(x: Floats, y: Floats, section: Section, count: int) -> tuple[Floats, Floats]:
    """The lowest and the highest value in each of `count` equal bins, or NaN if it has none."""
    lowest, highest = np.full((2, count), np.nan, dtype=np.float32)
    for places, values in spool.blocks(x, y):
        kept = (places >= section[0]) & (places <= section[1]) & (np.abs(values) < 1e30)
        shares = (places[kept] - section[0]) / (section[1] - section[0])
        bins, own = np.minimum((count * shares).astype(int), count - 1), values[kept]
        np.fmin.at(lowest, bins, own.astype(np.float32))
        np.fmax.at(highest, bins, own.astype(np.float32))
    return lowest, highest


class _Drawing:
    """Puts what is known by position on an axis that rises with the chainage."""

    def __init__(self, route: Route, passages: Sequence[Passage]) -> None:
        self.route, self.section = route, passages[0].section
        self.start, self.end = sorted(distance(route, x) for x in self.section)
        most = _MOST_BINS // (_CURVES_OF_A_PANTOGRAPH * len(passages))
        self._count = min(math.ceil((self.end - self.start) / _SHORTEST_BIN), most)

    def at(self, position: float) -> float:
        return round(distance(self.route, position), 3)

    def curve(
        self, name: str, shade: str, x: Floats, y: Floats, scale: float = 1, shift: float = 0
    ) -> Data:
        """Of `scale * y + shift`. Its codes are rounded outwards, so that no peak shrinks."""
        ends = np.column_stack(envelope(x, y, self.section, self._count))
        ends = ends[:: -1 if self.route.is_backward else 1, :: 1 if scale > 0 else -1]
        ends, is_empty = scale * ends + shift, np.isnan(ends[:, 0])
        base, top = (
            (0.0, 0.0) if is_empty.all() else (float(np.nanmin(ends)), float(np.nanmax(ends)))
        )
        unit, codes = (top - base) / (_EMPTY - 2) or 1.0, np.full(ends.shape, _EMPTY, "<u2")
        for side, outwards in enumerate((np.floor, np.ceil)):
            codes[~is_empty, side] = outwards((ends[~is_empty, side] - base) / unit)
        return {
            "name": name,
            "colour": shade,
            "start": self.start,
            "step": (self.end - self.start) / self._count,
            "base": base,
            "unit": unit,
            "bins": base64.b64encode(codes.tobytes()).decode(),
        }

    def line(self, name: str, shade: str, points: Sequence[tuple[float, float]]) -> Data:
        ordered = sorted((self.at(position), round(y, 4)) for position, y in points)
        return {
            "name": name,
            "colour": shade,
            "x": [x for x, _ in ordered],
            "y": [y for _, y in ordered],
        }

    def limits(self, *levels: float | None) -> Iterator[Data]:
        for level in (x for x in levels if x is not None):
            line = self.line("limit", LIMIT_COLOUR, [(x, level) for x in self.section])
            yield line | {"backdrop": True, "dashed": True}

    def designed(self, field: str, scale: float) -> Iterator[Data]:
        for _, own in groupby(self.route.supports, lambda support: support.wire_run):
            points = [(x.position, scale * getattr(x, field)) for x in own]
            yield self.line("as designed", _DESIGN_COLOUR, points) | {
                "backdrop": True,
                "detail": True,
            }


def route_chart(
    route: Route, railway: RailwayFigures, passages: Sequence[Passage], wire_height: float
) -> RouteChart:
    """`wire_height` is the nominal one above the rails, from which the signals count."""
    drawing, panels = _Drawing(route, passages), list[Data]()
    marked: dict[str, list[Data]] = {}
    for finding in sorted(railway.findings or (), key=lambda own: own.rank, reverse=True):
        marker = {"x": drawing.at(finding.position), "binds": finding.standing == "rule"}
        marked.setdefault(_PANEL_OF_CHECK.get(finding.check, "force"), []).append(marker)
    for key, panel in _panels(drawing, railway, passages, wire_height):
        panels.append({"height": 105, "digits": 0, "resolution": 1, "includes": []} | panel)
        panels[-1]["findings"] = marked.get(key, [])
    starts = [(route.origin, route.stationing.chainage(route.origin))]
    gained = 0.0
    for back, ahead in route.stationing.breaks:
        if back - gained > route.origin:
            starts.append((back - gained, ahead))
        gained += ahead - back
    scene = {
        "from": drawing.start,
        "to": drawing.end,
        "legs": starts,
        "masts": sorted(zip(map(drawing.at, route.masts), route.mast_names, strict=True)),
        "marks": list(_marks(drawing)),
        "panels": panels,
    }
    caption = (
        "Drag to zoom, or with Shift to move; double-click for all. Each column of pixels shows "
        "its lowest and highest value. Red triangles break a limit, and amber ones guidance."
    )
    if route.is_backward:
        caption += " The train runs from right to left."
    return RouteChart("Along the route", caption, scene)


def _panels(
    drawing: _Drawing, railway: RailwayFigures, passages: Sequence[Passage], wire_height: float
) -> Iterator[tuple[str, Data]]:
    limits, route = passages[0].scenario.limits, drawing.route
    raw, filtered, heights, staggers = (list[Data]() for _ in range(4))
    for index, passage in enumerate(passages):
        name, shade, own, record = passage.name, colour(index), passage.signals, passage.record
        curve = drawing.curve(f"{name}, unfiltered", shade, own.position, own.contact_force)
        raw.append(curve | {"faint": True})
        filtered.append(drawing.curve(f"{name}, 0-20 Hz", shade, record.places, record.filtered))
        z = own.head_z if own.wire_z is None else own.wire_z
        heights.append(drawing.curve(f"at {name}", shade, own.position, z, shift=wire_height))
        if own.wire_y is not None:
            scale = -1e3 if route.is_backward else 1e3
            staggers.append(drawing.curve(f"at {name}", shade, own.position, own.wire_y, scale))
    steps = [
        (position, check.maximum)
        for run in (railway.wire_runs or {}).values()
        for check in run.verdict.checks
        if check.quantity == criteria.MAX_FORCE.quantity and check.maximum is not None
        for position in run.section
    ]
    # A limit that changes with the speed is no level line; the findings mark where it is broken.
    levels = {level for _, level in steps} if len(passages[0].speeds) == 1 else set()
    series = [*raw, *filtered, *drawing.limits(*levels)]
    includes = [0, *levels]
    yield (
        "force",
        {"title": "Contact force [N]", "height": 190, "series": series, "includes": includes},
    )
    uplifts = [
        (route.masts[n], 1e3 * x) for n, x in railway.catenary.uplifts.items() if x is not None
    ]
    most = limits.max_uplift and 1e3 * limits.max_uplift
    series = [drawing.line("highest at the steady arm", colour(2), uplifts) | {"stems": True}]
    series += drawing.limits(most)
    yield "uplift", {"title": "Uplift [mm]", "series": series, "includes": [0, most or 0]}
    series = [*drawing.designed("height", 1), *heights]
    designed = [own.height for own in route.supports if own.in_running and not own.is_anchor]
    style = {
        "digits": 3,
        "resolution": 0.01,
        "includes": [float(np.median(designed or [wire_height]))],
    }
    yield "height", {"title": "Wire height [m]", "series": series} | style
    sides = (
        [x * limits.max_lateral_offset for x in (-1e3, 1e3)] if limits.max_lateral_offset else []
    )
    series = [*drawing.designed("stagger", 1e3), *staggers, *drawing.limits(*sides)]
    yield "stagger", {"title": "Stagger, to the left [mm]", "series": series, "includes": sides}


def _marks(drawing: _Drawing) -> Iterator[Data]:
    route = drawing.route
    for kind, stretches, shades in (
        ("wire runs", route.wire_runs, ("#1f63a833", "#2e8b5733")),
        ("overlaps", route.overlaps, ("#f0b67f",)),
        ("insulators", route.insulators, ("#9b4dca",)),
        ("curves", route.curves, ("#a9d6bc",)),
        ("tunnels", route.tunnels, ("#c3cad2",)),
    ):
        for index, own in enumerate(stretches):
            start, end = sorted((drawing.at(own.start), drawing.at(own.end)))
            shade = shades[index % len(shades)]
            yield {"kind": kind, "from": start, "to": end, "label": own.name, "colour": shade}
