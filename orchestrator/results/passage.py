"""One pantograph's passage through the analysis spans, and its checks."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...models.numerics.arrays import Flags
from ..master.observers import Signals
from ..master.system import Floats
from ..parts.probes import PantographSignals
from ..scenario.force_filter import CUTOFF
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.limits import SpeedBand, force_at
from ..scenario.schema.scenario import RailwayScenario
from . import criteria
from .force_record import ForceRecord
from .line_checks import designed_heights
from .statistics import ForceStatistics, within
from .verdict import MEAN_FORCE_TOLERANCE, Check, Finding, Omission, Place

# A speed that stays this close to the scenario's counts as the scenario's.
_SAME_SPEED = 0.01
_NOTABLE_SPREAD = 0.05


@dataclass(frozen=True)
class Extreme:
    """The worst value of a quantity, and where it occurs."""

    value: float
    place: Place


@dataclass(frozen=True)
class Passage:
    """What the pantograph `name` met in the analysis spans."""

    scenario: RailwayScenario
    signals: PantographSignals
    name: str

    @classmethod
    def of(cls, scenario: RailwayScenario, signals: Signals, name: str) -> Self:
        return cls(scenario, PantographSignals.of(signals, name), name)

    @cached_property
    def record(self) -> ForceRecord:
        own, filter = self.signals, self.scenario.analysis.filter
        return ForceRecord(self.name, own.time, own.position, own.contact_force, filter)

    @cached_property
    def force(self) -> ForceStatistics | None:
        return self.record.statistics(self.scenario.analysis_range)

    @property
    def shortfall(self) -> str:
        """A warning if it has not run through all the analysis spans."""
        (start, end), x = self.scenario.analysis_range, self.signals.position
        return (
            f"{self.name} ran from {x[0]:.6g} m to {x[-1]:.6g} m, which does not cover the "
            f"analysis spans from {start:g} m to {end:g} m, so there is no verdict"
        ) * bool(x[0] > start + 1e-6 or x[-1] < end - 1e-6)

    @property
    def mean_speed(self) -> float:
        """The scenario's, unless an event or a foreign vehicle has made it run at another."""
        own, nominal = self.signals, self.scenario.speed
        inside = within(own.position, self.scenario.analysis_range) > 0
        if inside.sum() < 2:
            return nominal
        mean = float(np.ptp(own.position[inside]) / np.ptp(own.time[inside]))
        return nominal if math.isclose(mean, nominal, rel_tol=_SAME_SPEED) else mean

    @cached_property
    def _places(self) -> Floats:
        return self.record.inside(self.scenario.analysis_range, self.record.places)

    @cached_property
    def speeds(self) -> Floats:
        """At even times within the analysis spans, to 0.1 km/h."""
        record, nominal = self.record, self.scenario.speed
        found = np.gradient(record.places, record.even_times)
        found = np.abs(record.inside(self.scenario.analysis_range, found))
        if np.allclose(found, nominal, rtol=_SAME_SPEED):
            return np.full(len(found), nominal)
        return np.round(3.6 * found, 1) / 3.6

    def span_speeds(self) -> list[float]:
        """The highest in each of the analysis spans."""
        masts, (first, last) = self.scenario.masts, self.scenario.analysis_spans
        starts = self._places.searchsorted(masts[first - 1 : last]).clip(max=len(self.speeds) - 1)
        return [float(speed) for speed in np.maximum.reduceat(self.speeds, starts)]

    def place(self, position: float) -> Place:
        first, last = self.scenario.analysis_spans
        span = int(np.searchsorted(self.scenario.masts, position))
        return Place(float(position), min(max(span, first), last))

    @cached_property
    def vertical_range(self) -> Extreme | None:
        """The largest in any one span, about the straight line between its designed heights."""
        position, masts = self.record.position, self.scenario.masts
        height = self.signals.head_z if self.signals.wire_z is None else self.signals.wire_z
        height = height - np.interp(position, masts, designed_heights(self.scenario))
        first, last = self.scenario.analysis_spans
        found = []
        for span in range(first, last + 1):
            if len(own := np.flatnonzero(within(position, (masts[span - 1], masts[span])))):
                highest = Place(float(position[own[height[own].argmax()]]), span)
                found.append(Extreme(float(np.ptp(height[own])), highest))
        return found[int(np.argmax([x.value for x in found]))] if found else None

    @cached_property
    def lateral_offset(self) -> Extreme | None:
        inside = within(self.record.position, self.scenario.analysis_range) > 0
        if self.signals.wire_y is None or not inside.any():
            return None
        offsets = np.abs(self.signals.wire_y[inside])
        position = self.record.position[inside][offsets.argmax()]
        return Extreme(float(offsets.max()), self.place(position))

    def findings(self, force: ForceStatistics) -> Iterator[Finding]:
        limits, name = self.scenario.limits, self.name
        filtered = self.record.inside(self.scenario.analysis_range)
        yield from self._mean_force(force.mean)
        ratio = force.std / force.mean if force.mean > 0 else math.nan
        yield Check(name, criteria.STD_RATIO, ratio, None, limits.max_std_ratio)
        least = force.mean - 3 * force.std
        yield Check(name, criteria.STATISTICAL_FORCE, least, limits.min_statistical_force)
        yield from self._peak_force(filtered)
        lowest = self.place(self._places[filtered.argmin()])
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

    def _bounds(self, bands: list[SpeedBand] | None) -> Floats:
        """At each of the `speeds`; NaN where no band reaches."""
        speeds, where = np.unique(self.speeds, return_inverse=True)
        return np.array([force_at(bands, float(speed)) for speed in speeds], dtype=float)[where]

    def _mean_force(self, mean: float) -> Iterator[Finding]:
        """Its bounds are averaged over the same time as the force itself."""
        limits, criterion, top = self.scenario.limits, criteria.MEAN_FORCE, self.speeds.max()
        bounds: list[float | None] = []
        for key in criterion.keys:
            bound = float(self._bounds(getattr(limits, key)).mean())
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
            yield Check(self.name, criterion, mean, lowest, highest, None, MEAN_FORCE_TOLERANCE)

    def _peak_force(self, filtered: Floats) -> Iterator[Check]:
        """Each instant has the limit of its own speed, or that of an insulator."""
        bounds, rigid = self._bounds(self.scenario.limits.max_force), self._at_insulators()
        if rigid.any():
            at, limit = (
                np.where(rigid, filtered, -np.inf).argmax(),
                self.scenario.limits.max_insulator_force,
            )
            value, place = float(filtered[at]), self.place(self._places[at])
            yield Check(self.name, criteria.INSULATOR_FORCE, value, None, limit, place)
        if len(bounded := np.flatnonzero(~np.isnan(bounds) & ~rigid)):
            at = bounded[(filtered - bounds)[bounded].argmax()]
            value, place = float(filtered[at]), self.place(self._places[at])
            yield Check(self.name, criteria.MAX_FORCE, value, None, float(bounds[at]), place)
        if np.isnan(bounds[~rigid]).any():
            yield Check(self.name, criteria.MAX_FORCE, float(filtered[~rigid].max()))

    def _at_insulators(self) -> Flags:
        """At each of the `speeds`, whether a strip is at an insulator, as the filter blurs it."""
        scenario, x = self.scenario, self._places
        x = x if scenario.direction == "forward" else scenario.line_length - x
        strips = scenario.pantographs[self.name].model.strip_positions
        reach, found = np.abs(strips).max() + self.speeds / CUTOFF / 2, np.zeros(len(x), dtype=bool)
        insulators = (
            scenario.catenary.insulators if isinstance(scenario.catenary, Catenary) else None
        )
        for start, end in (ends for insulator in insulators or () for ends in insulator.stretches):
            found |= (x >= start - reach) & (x <= end + reach)
        return found

    def _longest_loss(self) -> Place | None:
        """Where it begins."""
        record = self.record
        lost = (record.force <= 0.0) * within(record.position, self.scenario.analysis_range)
        starts, ends = np.flatnonzero(np.diff(lost, prepend=0, append=0)).reshape(-1, 2).T
        if not len(starts):
            return None
        longest = (record.time[ends - 1] - record.time[starts]).argmax()
        return self.place(record.position[starts[longest]])

    def warnings(self) -> Iterator[str]:
        scenario, slowest, fastest = self.scenario, self.speeds.min(), self.speeds.max()
        if fastest - slowest > _NOTABLE_SPREAD * fastest:
            yield (
                f"{self.name} ran through the analysis spans at {3.6 * slowest:.4g} to "
                f"{3.6 * fastest:.4g} km/h. Its mean force is held against the limits' average "
                f"over that time, which does not show that it passes at {3.6 * fastest:.4g} km/h"
            )
        target, allowed = scenario.target_force(self.name), scenario.limits.max_mean_force
        is_aimed = scenario.pantographs[self.name].mean_force == "en50367"
        if is_aimed and target and target > self._bounds(allowed).mean() + MEAN_FORCE_TOLERANCE:
            yield (
                f"the mean_force of {self.name} aims at the limit for {3.6 * scenario.speed:.4g} "
                "km/h, but the train is slower in the analysis spans: give it as a force"
            )
