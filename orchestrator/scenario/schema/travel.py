"""Where on a line the train starts and is judged, from places that are given by chainage."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from ..notices import warn
from ..origin import Key, Problem, dotted
from ..route.schedule import Schedule
from ..tables.chainage import chainage_text
from .catenary import Catenary, Spans

# Left out at each end of a route by default, since the train enters and leaves there.
_END_SPANS = 2
# In metres: the least that a train runs before the analysed stretch, where the route allows it.
RUN_IN = 500.0
_ROUNDING = 1e-6


class Placed(NamedTuple):
    """A key and the places that it gives. Unless it `is_on_line`, they may lie beyond the ends."""

    key: Key
    places: list[float]
    is_on_line: bool = False


def check_places(line: Spans, given: Iterable[Placed]) -> None:
    """On a route, a place that is far away was likely meant as a distance from its start."""
    if line.route is None:
        return
    schedule = line.route.schedule
    for key, places, is_on_line in (*given, *_places_of(line)):
        x = [_x(line, key, place) for place in places]
        if max(x) < -_ROUNDING or min(x) > schedule.masts[-1].x + _ROUNDING:
            where = " to ".join(dict.fromkeys(map(chainage_text, (min(places), max(places)))))
            cause = f"is at the chainage {where}, but {_extent(schedule)}"
            if is_on_line:
                raise Problem(key, cause)
            warn(f"`{dotted(key)}` {cause}")


def analysed_spans(
    line: Spans, places: tuple[float | None, float | None], is_backward: bool
) -> tuple[int, int]:
    """From 1 along the travel. Given alone, `from` is where the train enters the stretch."""
    if line.route:
        masts, running = [mast.x for mast in line.route.schedule.masts], line.route.schedule.running
    else:
        masts, running = list(accumulate(line.span_lengths, initial=0.0)), (0, line.spans)
    margin = min(_END_SPANS, (running[1] - running[0] - 1) // 2) if running[1] > running[0] else 0
    usual = [masts[running[0] + margin], masts[running[1] - margin]][:: -1 if is_backward else 1]
    x = []
    for name, place, default in zip(("from", "to"), places, usual, strict=True):
        x.append(default if place is None else _x(line, ("analysis", name), place))
        if place is not None and not -_ROUNDING <= x[-1] <= masts[-1] + _ROUNDING:
            extent = (
                _extent(line.route.schedule) if line.route else f"the line is {masts[-1]:g} m long"
            )
            raise Problem(("analysis", name), f"is {chainage_text(place)}, but {extent}")
    if places[0] is not None and places[0] == places[1]:
        raise Problem("analysis.to", "is the same place as `from`")
    # No pantograph can be judged before the first wire comes into running.
    first = max(bisect_right(masts, min(x) + _ROUNDING), running[0] + 1)
    last = min(bisect_left(masts, max(x) - _ROUNDING), running[1])
    if first > last:
        if places != (None, None):
            raise Problem("analysis", "has no span in which a wire is in running")
        first, last = 1, line.spans
    return (line.spans + 1 - last, line.spans + 1 - first) if is_backward else (first, last)


def usual_start(schedule: Schedule, first_span: int, is_backward: bool) -> float:
    """The chainage at which the wire run comes into running that is in running at the run-in."""
    sign = -1 if is_backward else 1
    edge = schedule.masts[-first_span if is_backward else first_span - 1]
    entries = [
        (running[-1] if is_backward else running[0])
        for run in schedule.runs
        if (running := [row for row in run.rows if row.in_running])
    ]
    entries = sorted(entries or [edge], key=lambda row: sign * row.x)
    early = [row for row in entries if sign * (edge.x - row.x) >= RUN_IN]
    return (early[-1] if early else entries[0]).chainage


def _places_of(line: Spans) -> Iterator[Placed]:
    if not isinstance(line, Catenary):
        return
    for index, insulator in enumerate(line.insulators or ()):
        yield Placed(("catenary", "insulators", index, "position"), [insulator.position], True)
    if defects := line.defects:
        for index, mass in enumerate(defects.masses):
            yield Placed(
                ("catenary", "defects", "masses", index, "position"), [mass.position], True
            )
        for name, stretches in ("ice", defects.ice), ("wear", defects.wear):
            for index, own in enumerate(stretches):
                yield Placed(("catenary", "defects", name, index), [own.start, own.end], True)


def _x(line: Spans, key: Key, place: float) -> float:
    try:
        return line.x_of(place)
    except ValueError as error:
        raise Problem(key, str(error)) from None


def _extent(schedule: Schedule) -> str:
    first, last = (chainage_text(schedule.masts[end].chainage) for end in (0, -1))
    return f"the route runs from {first} to {last}"
