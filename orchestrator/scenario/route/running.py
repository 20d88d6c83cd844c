"""Fills in a schedule's heights, and tells where each wire is in running."""

import math
from collections.abc import Collection
from dataclasses import replace
from statistics import median_low

import numpy as np

from .rows import Row
from .schedule import Schedule, ScheduledRun, neighbours

# In metres. No head reaches further from the track's centre than half of 1600 mm for certain.
HEAD_REACH = 0.8
# A wire so far above another is out of running; at its very end, less is enough.
_ABOVE, _ABOVE_AT_END = 0.05, 0.01
# With no other wire there, one that climbs so much in a span to its anchor is leaving.
_LEAVING = 0.095
# What an end in an overlap is lifted by, where its cell is empty: an anchor, a wire, a rail.
_USUAL_ANCHOR_LIFT, _USUAL_LIFT, _USUAL_RAIL_LIFT = 0.5, 0.15, 0.07
_RISE_TO_ANCHOR, _SAME_MAST = 0.1, 3.0


def usual_height(schedule: Schedule) -> float | None:
    """The median at the supports, if at least half of them have one."""
    supports = [row for run in schedule.runs for row in run.rows if not row.is_anchor]
    given = [row.height for row in supports if row.height is not None]
    return median_low(given) if given and 2 * len(given) >= len(supports) else None


def settled(schedule: Schedule, nominal: float, rails: Collection[str]) -> Schedule:
    """With a height and `in_running` in every row. `rails` names the runs of conductor rail."""
    beside = neighbours(schedule.runs)
    runs = [
        _with_heights(run, others, nominal, run.name in rails)
        for run, others in zip(schedule.runs, beside, strict=True)
    ]
    runs = [_with_running(*own, rails) for own in zip(runs, neighbours(runs), strict=True)]
    rows = (own for run in runs for own in zip(run.rows, run.masts, strict=True))
    masts = [mast for row, mast in rows if row.in_running] or list(schedule.running)
    return replace(schedule, runs=tuple(runs), running=(min(masts), max(masts)))


def height_of(row: Row) -> float:
    assert row.height is not None
    return row.height


def _with_heights(
    run: ScheduledRun, others: list[ScheduledRun], nominal: float, is_rail: bool
) -> ScheduledRun:
    rows = [row if row.height else replace(row, height=nominal) for row in run.rows]
    for end, inner in (0, 1), (-1, -2):
        row, spans = run.rows[end], _shared_spans(run, end, others)
        if row.is_anchor and spans > 2 and run.rows[inner].height is None and not is_rail:
            lift = _USUAL_ANCHOR_LIFT / (2 if spans == 3 else 1)
            rows[inner] = replace(rows[inner], height=height_of(rows[2 * inner - end]) + lift)
        held = height_of(rows[inner])
        is_shared = any(other.rows[0].x < row.x < other.rows[-1].x for other in others)
        if row.height is None and (is_shared or _is_aside(row)):
            lift = _USUAL_ANCHOR_LIFT if row.is_anchor or _is_aside(row) else _USUAL_LIFT
            level = min(height_of(own) for own in (rows[1:4] if end == 0 else rows[-4:-1]))
            height = max(level + lift, held + _RISE_TO_ANCHOR)
            rows[end] = replace(row, height=held + _USUAL_RAIL_LIFT if is_rail else height)
        elif row.height is None and row.is_anchor:
            rows[end] = replace(row, height=held)
    return replace(run, rows=tuple(rows))


def _shared_spans(run: ScheduledRun, end: int, others: list[ScheduledRun]) -> int:
    """How many of its spans lie in the overlap at that end. A crossover has none."""
    for other in others:
        start, stop = other.rows[0].x, other.rows[-1].x
        if start < run.rows[end].x < stop and not start < run.rows[-1 - end].x < stop:
            return sum(start - _SAME_MAST <= x <= stop + _SAME_MAST for x in run.x) - 1
    return 0


def _with_running(
    run: ScheduledRun, others: list[ScheduledRun], rails: Collection[str]
) -> ScheduledRun:
    rows, running = run.rows, []
    lowest = [
        min((_height_over_track(o, row.x, o.name in rails) for o in others), default=math.inf)
        for row in rows
    ]
    for index, (row, other) in enumerate(zip(rows, lowest, strict=True)):
        is_end = index in (0, len(rows) - 1)
        is_above = height_of(row) > other + (_ABOVE_AT_END if is_end else _ABOVE)
        running.append(not is_above and not (_is_aside(row) and (is_end or other < math.inf)))
    # The route may begin or end in an overlap whose other wire run is not listed.
    for order in range(len(rows)), range(len(rows) - 1, -1, -1):
        for step in range(min(3, len(rows) // 2 - 1)):
            index, row, inner = order[step], rows[order[step]], rows[order[step + 1]]
            is_leaving = not running[order[step - 1]] if step else row.is_anchor
            climb = height_of(row) - height_of(inner)
            is_off = _is_aside(row) or climb > (_LEAVING if step else 3 * _LEAVING)
            if is_leaving and is_off and lowest[index] == math.inf:
                running[index] = False
    marked = (replace(row, in_running=own) for row, own in zip(rows, running, strict=True))
    return replace(run, rows=tuple(marked))


def _is_aside(row: Row) -> bool:
    return abs(row.stagger or 0.0) > HEAD_REACH


def _height_over_track(run: ScheduledRun, x: float, is_rail: bool) -> float:
    """Infinite where no head could touch it."""
    places = run.x
    if not places[0] <= x <= places[-1]:
        return math.inf
    if abs(np.interp(x, places, [row.stagger or 0.0 for row in run.rows])) > HEAD_REACH:
        return math.inf
    heights = [height_of(row) for row in run.rows]
    # A rail bends up only at its tip, however far that is from its next row.
    for end, inner in ((0, 1), (-1, -2)) if is_rail and places[0] < x < places[-1] else ():
        heights[end] = min(heights[end], heights[inner])
    return float(np.interp(x, places, heights))
