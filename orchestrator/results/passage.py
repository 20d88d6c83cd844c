"""One pantograph's passage through a stretch of the line, and its checks."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..master.observers import Signals
from ..master.system import Floats
from ..parts.plan import Plan
from ..parts.probes import PantographSignals
from ..scenario.schema.limits import SpeedBand, force_at
from ..scenario.schema.scenario import RailwayScenario
from . import criteria
from .force_record import ForceRecord
from .statistics import ForceStatistics
from .stretches import Section, within
from .travel import Extreme, Travel
from .verdict import MEAN_FORCE_TOLERANCE, Check, Finding, Omission, Place

# A speed that stays this close to the scenario's counts as the scenario's.
_SAME_SPEED = 0.01
_NOTABLE_SPREAD = 0.05
# The share by which a wire run's mean force may differ from the calibrated one of the whole route.
_SCATTER = 0.02


def _highest(blocks: Iterable[tuple[Floats, ...]]) -> tuple[float, ...]:
    """The row in which the first of the arrays is highest, or () if they have none."""
    rows = [[values[block[0].argmax()] for values in block] for block in blocks if len(block[0])]
    return tuple(map(float, rows[int(np.argmax([row[0] for row in rows]))])) if rows else ()


def _bounds(bands: list[SpeedBand] | None, speeds: Floats) -> Floats:
    """At each of the speeds; NaN where no band reaches."""
    distinct, where = np.unique(speeds, return_inverse=True)
    return np.array([force_at(bands, float(speed)) for speed in distinct], dtype=float)[where]


@dataclass(frozen=True)
class Passage:
    """What a pantograph met in a `section`, which lies within the first and last `spans`."""

    travel: Travel
    section: Section
    spans: tuple[int, int]

    @classmethod
    def of(cls, scenario: RailwayScenario, signals: Signals, name: str) -> Self:
        return cls.analysed(Travel(scenario, PantographSignals.of(signals, name), name))

    @classmethod
    def all_of(cls, plan: Plan, signals: Signals) -> list[Self]:
        """Of each pantograph. Unlike `of`, these know the insulators, and so can be judged."""
        scenario, route = plan.scenario, plan.route
        assert isinstance(scenario, RailwayScenario) and route
        return [
            cls.analysed(
                Travel(scenario, PantographSignals.of(signals, name), name, route.insulators)
            )
            for name in scenario.pantographs
        ]

    @classmethod
    def analysed(cls, travel: Travel) -> Self:
        return cls(travel, travel.scenario.analysis_range, travel.scenario.analysis_spans)

    def between(self, start: float, end: float) -> Self:
        """The part of it on that stretch."""
        start, end = max(start, self.section[0]), min(end, self.section[1])
        first, last = self.travel.masts.searchsorted([start + 1e-6, end - 1e-6]).tolist()
        return replace(self, section=(start, end), spans=(first, last))

    @property
    def scenario(self) -> RailwayScenario:
        return self.travel.scenario

    @property
    def signals(self) -> PantographSignals:
        return self.travel.signals

    @property
    def name(self) -> str:
        return self.travel.name

    @property
    def record(self) -> ForceRecord:
        return self.travel.record

    @cached_property
    def force(self) -> ForceStatistics | None:
        return self.record.statistics(self.section)

    @property
    def is_covered(self) -> bool:
        """Whether it has run through all of the section."""
        (start, end), x = self.section, self.signals.position
        return bool(len(x)) and not (x[0] > start + 1e-6 or x[-1] < end - 1e-6)

    @property
    def mean_speed(self) -> float:
        """The scenario's, unless an event or a foreign vehicle has made it run at another."""
        nominal, inside = self.travel.nominal_speed, self.record.raw_samples.on
        ends = [(x.min(), x.max(), t[0], t[-1]) for x, t in inside(self.section, self.signals.time)]
        if not ends or ends[0][2] == ends[-1][3]:
            return nominal
        mean = float(np.ptp(np.array(ends)[:, :2]) / (ends[-1][3] - ends[0][2]))
        return nominal if math.isclose(mean, nominal, rel_tol=_SAME_SPEED) else mean

    @cached_property
    def _is_steady(self) -> bool:
        speeds, nominal = (
            self.record.blocks(self.section, self.travel.speeds),
            self.travel.nominal_speed,
        )
        return all(np.allclose(own, nominal, rtol=_SAME_SPEED) for own in speeds)

    def _samples(self) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Blocks of the place, the filtered force, and the speed to 0.1 km/h, at even times."""
        travel, record = self.travel, self.record
        for x, force, speeds in record.even_samples.on(
            self.section, record.filtered, travel.speeds
        ):
            if self._is_steady:
                yield x, force, np.full(len(x), travel.nominal_speed)
            else:
                yield x, force, np.round(3.6 * speeds, 1) / 3.6

    @cached_property
    def speeds(self) -> Counter[float]:
        """How many of the samples have each."""
        found = Counter[float]()
        for _, _, speeds in self._samples():
            values, counts = np.unique(speeds, return_counts=True)
            found.update(dict(zip(values.tolist(), counts.tolist(), strict=True)))
        return found

    def span_speeds(self) -> list[float]:
        """The highest in each of the spans. One without a sample has that of the next."""
        first, last = self.spans
        inner, highest = self.travel.masts[first:last], np.full(last - first + 1, np.nan)
        for x, _, speeds in self._samples():
            np.fmax.at(highest, inner.searchsorted(x, "right"), speeds)
        known = np.flatnonzero(~np.isnan(highest))
        nearest = known.searchsorted(np.arange(len(highest))).clip(max=len(known) - 1)
        return [float(speed) for speed in highest[known[nearest]]]

    def place(self, position: float) -> Place:
        (first, last), span = self.spans, int(self.travel.masts.searchsorted(position))
        return Place(float(position), min(max(span, first), last))

    @cached_property
    def vertical_range(self) -> Extreme | None:
        """The largest in any one span."""
        (first, last), ranges = self.spans, self.travel.vertical_ranges
        found = [ranges[span] for span in range(first, last + 1) if span in ranges]
        return found[int(np.argmax([x.value for x in found]))] if found else None

    @cached_property
    def lateral_offset(self) -> Extreme | None:
        if self.signals.wire_y is None:
            return None
        inside = self.record.raw_samples.on(self.section, self.signals.wire_y)
        found = _highest((np.abs(y), x) for x, y in inside)
        return Extreme(found[0], self.place(found[1])) if found else None

    def findings(self, force: ForceStatistics) -> Iterator[Finding]:
        limits, name = self.scenario.limits, self.name
        yield from self._mean_force(force.mean)
        ratio = force.std / force.mean if force.mean > 0 else math.nan
        yield Check(name, criteria.STD_RATIO, ratio, None, limits.max_std_ratio)
        least = force.mean - 3 * force.std
        yield Check(name, criteria.STATISTICAL_FORCE, least, limits.min_statistical_force)
        yield from self.local_findings(force)

    def local_findings(self, force: ForceStatistics) -> Iterator[Finding]:
        """Those that have a place. The others are statistics, which need a long section."""
        limits, name = self.scenario.limits, self.name
        yield from self._peak_force()
        lowest = self.place(_highest((-own, x) for x, own, _ in self._samples())[1])
        yield Check(name, criteria.MIN_FORCE, force.min, limits.min_force, None, lowest)
        loss, most = force.contact_loss_percent, limits.max_contact_loss_percent
        yield Check(name, criteria.CONTACT_LOSS, loss, None, most, self._longest_loss())
        for criterion, extreme, limit in (
            (criteria.VERTICAL_RANGE, self.vertical_range, limits.max_vertical_range),
            (criteria.LATERAL_OFFSET, self.lateral_offset, limits.max_lateral_offset),
        ):
            if extreme:
                yield Check(name, criterion, extreme.value, None, limit, extreme.place)
            else:
                yield Omission(name, criterion, "the line does not give the wire's position")

    def _mean_bound(self, bands: list[SpeedBand] | None) -> float:
        """Over the time in the section; NaN if a speed has no band."""
        bounds = _bounds(bands, np.array(list(self.speeds)))
        return float(
            np.average(bounds, weights=list(self.speeds.values())) if bounds[1:].size else bounds[0]
        )

    def _mean_force(self, mean: float) -> Iterator[Finding]:
        """Its bounds are averaged over the same time as the force itself."""
        limits, criterion, top = self.scenario.limits, criteria.MEAN_FORCE, max(self.speeds)
        bounds: list[float | None] = []
        for key in criterion.keys:
            bound = self._mean_bound(getattr(limits, key))
            bounds.append(None if math.isnan(bound) else bound)
            if getattr(limits, key) and math.isnan(bound):
                reason = f"limits.{key} has no band for {3.6 * top:.4g} km/h"
                yield Omission(self.name, criterion, reason, withholds=True)
        lowest, highest = bounds
        if lowest is None and highest is None:
            return
        if lowest is not None and highest is not None and mean > (lowest + highest) / 2:
            criterion = replace(criterion, mark=criteria.upper_mean_force_mark(limits, top))
        is_standard = not criteria.as_applied(criterion, limits).edit
        if is_standard and top > criteria.HIGHEST_SPEED * (1 + 1e-9):
            reason = f"the mean force's curves end at 360 km/h, and the run is at {3.6 * top:.4g}"
            yield Omission(self.name, criterion, reason, withholds=True)
        else:
            tolerance = self._mean_tolerance(mean, lowest, highest)
            yield Check(self.name, criterion, mean, lowest, highest, None, tolerance)

    def _mean_tolerance(self, mean: float, lowest: float | None, highest: float | None) -> float:
        """Where the mean of the whole is set at a bound, half of its parts lie a little beyond."""
        target = self.scenario.target_force(self.name)
        if not target or self.section == self.scenario.analysis_range:
            return MEAN_FORCE_TOLERANCE
        is_allowed = (lowest or 0.0) <= target <= (highest or math.inf) + MEAN_FORCE_TOLERANCE
        is_near = abs(mean - target) <= _SCATTER * target
        return _SCATTER * target if is_allowed and is_near else MEAN_FORCE_TOLERANCE

    def _peak_force(self) -> Iterator[Check]:
        """Each instant has the limit of its own speed, or that of an insulator."""
        limits, at_insulators, bounded, unbounded = self.scenario.limits, [], [], []
        for x, force, speeds in self._samples():
            rigid, bounds = (
                self.travel.is_at_insulator(x, speeds),
                _bounds(limits.max_force, speeds),
            )
            has_bound = ~np.isnan(bounds)
            at_insulators.append(_highest([(force[rigid], x[rigid])]))
            rows = force - bounds, force, bounds, x
            bounded.append(_highest([tuple(own[has_bound & ~rigid] for own in rows)]))
            unbounded.append(_highest([(force[~has_bound & ~rigid],)]))
        if worst := max(at_insulators, default=()):
            limit, place = limits.max_insulator_force, self.place(worst[1])
            yield Check(self.name, criteria.INSULATOR_FORCE, worst[0], None, limit, place)
        if worst := max(bounded, default=()):
            _, value, bound, position = worst
            yield Check(self.name, criteria.MAX_FORCE, value, None, bound, self.place(position))
        if worst := max(unbounded, default=()):
            yield Check(self.name, criteria.MAX_FORCE, worst[0])

    def _longest_loss(self) -> Place | None:
        """Where it begins."""
        record, longest, place = self.record, -1.0, None
        ongoing: tuple[float, float] | None = None  # when and where, of one that ended a block
        for x, time, force in record.raw_samples.around(self.section, record.time, record.force):
            lost = (force <= 0.0) * within(x, self.section)
            starts, ends = np.flatnonzero(np.diff(lost, prepend=0, append=0)).reshape(-1, 2).T
            began, where = time[starts], x[starts]
            if ongoing and lost[0]:
                began[0], where[0] = ongoing
            ongoing = (began[-1], where[-1]) if lost[-1] else None
            if len(starts) and (lengths := time[ends - 1] - began).max() > longest:
                longest, place = lengths.max(), self.place(where[lengths.argmax()])
        return place

    def warnings(self) -> Iterator[str]:
        scenario, slowest, fastest = self.scenario, min(self.speeds), max(self.speeds)
        if fastest - slowest > _NOTABLE_SPREAD * fastest:
            yield (
                f"{self.name} ran through the analysis spans at {3.6 * slowest:.4g} to "
                f"{3.6 * fastest:.4g} km/h. Its mean force is held against the limits' average "
                f"over that time, which does not show that it passes at {3.6 * fastest:.4g} km/h"
            )
        target, allowed = scenario.target_force(self.name), scenario.limits.max_mean_force
        is_aimed = scenario.pantographs[self.name].mean_force == "en50367"
        if is_aimed and target and target > self._mean_bound(allowed) + MEAN_FORCE_TOLERANCE:
            yield (
                f"the mean_force of {self.name} aims at the limit for {3.6 * scenario.speed:.4g} "
                "km/h, but the train is slower in the analysis spans: give it as a force"
            )
