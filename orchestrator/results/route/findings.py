"""Every place on a route that breaks a limit, where the verdict names only the worst."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...parts.route import Route
from ...scenario.schema.limits import Limits
from .. import criteria
from ..criteria import Standing
from ..passage import Passage
from ..verdict import Check, CheckResult, Finding, Verdict, judge

# By unit: what an excess is measured against where the limit is 0.
_USUAL_SIZE = {"N": 100.0, "m": 0.1, "m/m": 1e-3}


@dataclass(frozen=True, kw_only=True)
class RouteFinding:
    """A limit that is broken at a mast, or by the statistics of a wire run.

    It holds from `start` to `end` along the travel, and is worst at `position`.
    `pantograph` is empty for a check of the line itself.
    """

    wire_run: str
    mast: str
    chainage: float
    pantograph: str
    check: str
    value: float | None
    limit: float
    unit: str
    standing: Standing
    scope: str
    position: float
    start: float
    end: float

    @property
    def rank(self) -> tuple[bool, float]:
        """Sorts the worst first: rules before guidance, and then by the share of the excess."""
        excess = math.inf if self.value is None else abs(self.value - self.limit)
        size = abs(self.limit) or _USUAL_SIZE.get(self.unit, 1.0)
        return self.standing != "rule", -excess / size


def around_masts(passage: Passage) -> Iterator[tuple[int, Passage]]:
    """For each mast by its number, the passage from the middle of one span to that of the next."""
    first, last = passage.spans
    masts = passage.travel.masts[first - 1 : last + 1].tolist()
    borders = [masts[0], *((left + right) / 2 for left, right in pairwise(masts)), masts[-1]]
    for number, (start, end) in enumerate(pairwise(borders), start=first - 1):
        yield number, passage.between(start, end)


def local_checks(passage: Passage) -> Iterator[Finding]:
    """Those of the force and the stagger at each mast, and of the vertical range in each span."""
    for _, near in around_masts(passage):
        if near.force:
            checks = (x for x in near.local_findings(near.force) if isinstance(x, Check))
            yield from (x for x in checks if x.criterion is not criteria.VERTICAL_RANGE)
    limit = passage.scenario.limits.max_vertical_range
    for own in passage.travel.vertical_ranges.values():
        yield Check(passage.name, criteria.VERTICAL_RANGE, own.value, None, limit, own.place)


class Locator:
    """Turns checks that have failed into findings."""

    def __init__(self, route: Route, pantographs: Sequence[str]) -> None:
        self._route, self._pantographs = route, pantographs
        self._in_running: dict[int, list[str]] = {}
        for support in route.supports:
            if support.in_running:
                self._in_running.setdefault(support.number, []).append(support.wire_run)
        # A wire run may pass another's mast without a support there, as rails do in an overlap.
        for own, after in pairwise(route.supports):
            if own.wire_run == after.wire_run and (own.in_running or after.in_running):
                first = bisect_right(route.masts, own.position)
                for number in range(first, bisect_left(route.masts, after.position)):
                    if number not in (own.number, after.number):
                        self._in_running.setdefault(number, []).append(own.wire_run)

    def at_masts(self, limits: Limits, checks: Iterable[Finding]) -> Iterator[RouteFinding]:
        """Of each check, the worst at each mast."""
        worst: dict[tuple[str, int], RouteFinding] = {}
        failed = (x for x in checks if isinstance(x, Check) and not x.passed)
        for check in judge(limits, failed).checks:
            if check.place:
                found = self._finding(check, check.place.position)
                key = check.name, self._route.nearest_mast(found.position)
                worst[key] = min(worst.get(key, found), found, key=lambda own: own.rank)
        yield from worst.values()

    def of_wire_run(self, name: str, verdict: Verdict, passage: Passage) -> Iterator[RouteFinding]:
        """A statistic has no place, so it stands at the mast where the force varies the most."""
        failed = [x for x in verdict.checks if x.part == passage.name and not (x.passed or x.place)]
        if not failed:
            return
        spread = {mast: near.force.std for mast, near in around_masts(passage) if near.force}
        position = self._route.masts[max(spread, key=spread.__getitem__, default=passage.spans[0])]
        start, end = passage.section
        for check in failed:
            found = self._finding(check, position)
            yield replace(found, wire_run=name, scope="wire run", start=start, end=end)

    def _finding(self, check: CheckResult, position: float) -> RouteFinding:
        route, mast = self._route, self._route.nearest_mast(position)
        bounds = [bound for bound in (check.minimum, check.maximum) if bound is not None]
        return RouteFinding(
            wire_run=" / ".join(self._in_running.get(mast, ())),
            mast=route.mast_names[mast],
            chainage=round(route.chainage(position), 2),
            pantograph=check.part if check.part in self._pantographs else "",
            check=check.quantity,
            value=check.value,
            limit=min(bounds, key=lambda bound: abs(bound - (check.value or 0.0))),
            unit=check.unit,
            standing=check.standing,
            scope="mast",
            position=position,
            start=position,
            end=position,
        )
