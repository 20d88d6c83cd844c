"""A route's curves and cant, from its schedule or its LandXML alignment."""

import math
from bisect import bisect_left

import numpy as np

from .....models.numerics.arrays import Floats
from .....models.track.alignment import Alignment
from ....scenario.notices import warn
from ....scenario.origin import Problem
from ....scenario.route.flaws import Flaw
from ....scenario.route.landxml import Knot, SurveyedTrack
from ....scenario.route.reading import RouteFiles
from ....scenario.route.rows import Row
from ....scenario.route.schedule import Schedule
from ....scenario.tables.chainage import chainage_text

# Between the centres of the rails' heads, on standard gauge.
CANT_BASE = 1.5
# In metres.
_TIGHTEST_CURVE, _LONGEST_RAMP = 20.0, 300.0
# The train stands out beyond the line's ends, so this much more of an alignment is kept.
_MARGIN = 1000.0
_SHORT_BY, _STEP = 1.0, 1e-7


def route_alignment(files: RouteFiles, flaws: list[Flaw]) -> Alignment:
    """A schedule's radius and cant hold at their mast, and change evenly up to the next."""
    schedule, track = files.schedule, files.track
    if track is None:
        curvature, gradient = _scheduled_curvature(schedule, flaws), list[Knot]()
        roll = _scheduled_roll(schedule, curvature, flaws)
    else:
        curvature, roll, gradient = _surveyed(schedule, track)
        rows = [row for run in schedule.runs for row in run.rows]
        unused = ["radius"] * any(row.radius for row in rows)
        unused += ["cant"] * (bool(roll) and any(row.cant for row in rows))
        if unused:
            warn(f"the alignment takes the place of the schedule's {' and '.join(unused)}")
        roll = roll or _scheduled_roll(schedule, curvature, flaws)
    tables = [np.array(knots or [(0.0, 0.0)]) for knots in (curvature, roll, gradient)]
    if not any(table[:, 1].any() for table in tables):
        return Alignment.straight()
    x = np.concatenate([table[:, 0] for table in tables]).round(6)
    x = np.unique(x.clip(-_MARGIN, schedule.masts[-1].x + _MARGIN))
    # Each place stands twice where some quantity makes a step there.
    before, after = (_values(tables, x + step) for step in (-10 * _STEP, 10 * _STEP))
    steps = ~np.isclose(before, after, rtol=0.0, atol=1e-7).all(axis=0)
    values = np.stack([np.where(steps, before, _values(tables, x)), after], axis=2)
    kept = np.column_stack([np.ones_like(steps), steps])
    return Alignment(x.repeat(1 + steps), *values[:, kept])


def _values(tables: list[Floats], x: Floats) -> Floats:
    return np.array([np.interp(x, table[:, 0].round(6), table[:, 1]) for table in tables])


def _surveyed(schedule: Schedule, track: SurveyedTrack) -> list[list[Knot]]:
    try:
        origin = track.stationing.distance(schedule.masts[0].chainage)
    except ValueError as error:
        raise Problem("alignment", f"has no place for the first mast, which {error}") from None
    start, end = track.curvature[0][0], track.curvature[-1][0]
    if start > origin + _SHORT_BY or end < origin + schedule.masts[-1].x - _SHORT_BY:
        reach = " to ".join(chainage_text(track.stationing.chainage(x)) for x in (start, end))
        masts = " to ".join(chainage_text(schedule.masts[i].chainage) for i in (0, -1))
        raise Problem("alignment", f"runs from {reach}, but the masts stand from {masts}")
    tables = track.curvature, track.roll, track.gradient
    return [[(x - origin, value) for x, value in knots] for knots in tables]


def _at_masts(schedule: Schedule, key: str, flaws: list[Flaw]) -> list[tuple[Row, float]]:
    """The value at each mast, which one of its rows may give for all.

    A mast without one has 0, unless only anchors or supports beside another run's stand there.
    """
    rows: list[list[Row]] = [[] for _ in schedule.masts]
    for run in schedule.runs:
        for row, number in zip(run.rows, run.masts, strict=True):
            rows[number].append(row)
    found = []
    for own in rows:
        given = [(row, value) for row in own if (value := getattr(row, key)) is not None]
        for row, value in given[1:]:
            if not math.isclose(value, given[0][1], rel_tol=0.02):
                text = f"its {key} is {value:g} m, but {given[0][1]:g} m in row {given[0][0].line}"
                flaws.append(row.flaw("error", "track", text))
        if given or any(row.in_running and not row.is_anchor for row in own):
            found.append(given[0] if given else (own[0], 0.0))
    for before, (row, value), after in zip(found, found[1:], found[2:], strict=False):
        if getattr(row, key) is None and before[1] * after[1] > 0:
            text = f"has no {key}, so 0 is taken, though the masts on both sides have one"
            flaws.append(row.flaw("warning", "track", text, value))
    return found


def _scheduled_curvature(schedule: Schedule, flaws: list[Flaw]) -> list[Knot]:
    knots = []
    for row, radius in _at_masts(schedule, "radius", flaws):
        if 0 < abs(radius) < _TIGHTEST_CURVE:
            text = f"its radius is {radius:g} m, but must be 20 m or more, or 0 for straight track"
            flaws.append(row.flaw("error", "track", text, abs(radius), _TIGHTEST_CURVE))
        else:
            knots.append((row.x, 1 / radius if radius else 0.0))
    return knots


def _scheduled_roll(schedule: Schedule, curvature: list[Knot], flaws: list[Flaw]) -> list[Knot]:
    """The track leans into the nearest curve, whatever sign the cant is given."""
    places, bends = np.array(curvature or [(0.0, 0.0)]).T
    curved, knots = [knot for knot in curvature if knot[1]], []
    for row, cant in _at_masts(schedule, "cant", flaws):
        if cant and not (bend := float(np.interp(row.x, places, bends))):
            after = bisect_left(curved, (row.x,))
            near = curved[max(after - 1, 0) : after + 1]
            x, bend = min(near, key=lambda knot: abs(knot[0] - row.x), default=(math.inf, 0.0))
            if abs(x - row.x) > _LONGEST_RAMP:
                text = "has a cant, but no curve is near to tell to which side: give the radius"
                flaws.append(row.flaw("error", "track", text))
        knots.append((row.x, -math.copysign(cant, bend) / CANT_BASE if cant else 0.0))
    return knots
