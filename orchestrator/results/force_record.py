"""A contact force along the track, simulated or measured, taken apart by band and by span."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..master import spool
from ..master.system import Floats
from ..scenario.force_filter import CUTOFF, DEFAULT_FILTER, Filter
from .statistics import ForceStatistics, Moments, Tally, even_times, low_pass
from .stretches import Positions, Section

# In Hz. Spans pass at a frequency in the first, and droppers at one in the third.
BANDS = {"0-2": (0.0, 2.0), "0-5": (0.0, 5.0), "5-20": (5.0, CUTOFF), "0-20": (0.0, CUTOFF)}
_LONGEST_WINDOW, _SPLINE_REACH = 1 << 18, 30


@dataclass(frozen=True)
class ForceRecord:
    """A contact force along the track, simulated or measured.

    `force` is raw, unless it `is_filtered`. The other arrays are on the `even_times`. All may lie
    on the disk, and only `inside` holds a whole section in memory.
    """

    name: str
    time: Floats
    position: Floats
    force: Floats
    filter: Filter = DEFAULT_FILTER
    is_filtered: bool = False

    @cached_property
    def _low_passed(self) -> tuple[Floats, Floats]:
        if self.is_filtered and len(self.time) > 1:
            even = even_times(self.time)[0]
            return even, spool.derived(self._splined, even)
        return low_pass(self.time, self.force, filter=self.filter)

    @property
    def even_times(self) -> Floats:
        return self._low_passed[0]

    @property
    def filtered(self) -> Floats:
        return self._low_passed[1]

    @cached_property
    def places(self) -> Floats:
        return self._at(self.even_times, self.position)

    @cached_property
    def durations(self) -> Floats:
        """Of the raw samples."""
        return spool.derived(np.gradient, self.time, reach=1)

    @cached_property
    def raw_samples(self) -> Positions:
        return Positions(self.position)

    @cached_property
    def even_samples(self) -> Positions:
        return Positions(self.places)

    def _at(self, times: Floats, values: Floats) -> Floats:
        return spool.derived(lambda at: spool.interpolated(at, self.time, values), times)

    def _splined(self, times: Floats) -> Floats:
        """Straight lines between the few samples of a filtered force would cut its peaks off."""
        from scipy.interpolate import CubicSpline

        first, last = (spool.index_of(self.time, time) for time in times[[0, -1]])
        rows = max(first - _SPLINE_REACH, 0), last + _SPLINE_REACH
        time, force = (spool.piece(values, *rows) for values in (self.time, self.force))
        if not np.isfinite(force).all():
            return np.interp(times, time, force)
        return np.asarray(CubicSpline(time, force)(times))

    def blocks(self, section: Section, values: Floats | None = None) -> Iterator[Floats]:
        """The filtered force there, or else those `values`."""
        values = self.filtered if values is None else values
        return (own for _, own in self.even_samples.on(section, values))

    def inside(self, section: Section, values: Floats | None = None) -> Floats:
        return np.concatenate([np.zeros(0), *self.blocks(section, values)])

    def tally(self, section: Section, values: Floats | None = None) -> Tally:
        return Tally.of(self.blocks(section, values))

    def statistics(self, section: Section) -> ForceStatistics | None:
        """None if the pantograph never was in the section."""
        if len(self.time) < 2 or (found := self.tally(section)).count < 2:
            return None
        lost = whole = 0.0
        for _, force, durations in self.raw_samples.on(section, self.force, self.durations):
            lost, whole = lost + durations[force <= 0.0].sum(), whole + durations.sum()
        percent = float(100 * lost / whole) if whole else 0.0
        return ForceStatistics(found.mean, found.std, found.max, found.min, percent)

    @cached_property
    def _bands(self) -> dict[str, Floats]:
        """A band is the difference of two low-passed forces, so the bands add up."""
        below = {CUTOFF: self.filtered}
        # Forces that are delayed by different times cannot be subtracted.
        is_delayed = self.filter == "one-pass"
        source = self._low_passed if is_delayed else (self.time, self.force)
        for edge in {edge for band in BANDS.values() for edge in band} - {0.0, CUTOFF}:
            below[edge] = low_pass(*source, edge)[1]
        return {
            name: spool.derived(np.subtract, below[high], below[low]) if low else below[high]
            for name, (low, high) in BANDS.items()
        }

    def by_band(self, section: Section) -> dict[str, Moments]:
        return {name: self.tally(section, band).moments() for name, band in self._bands.items()}

    def by_span(self, masts: list[float] | Floats, first: int, last: int) -> dict[int, Moments]:
        spans = enumerate(pairwise(masts[first - 1 : last + 1]), start=first)
        return {number: self.tally(section).moments() for number, section in spans}

    def spectrum(self, section: Section) -> tuple[Floats, Floats]:
        """Frequencies, and the raw force's power density in N²/Hz.

        It is under one Hann window, or for a long section the mean of several that overlap by half.
        """
        from scipy.signal import periodogram

        even, inside = self.even_times, spool.Spool()
        for times in self.blocks(section, even):
            inside.append(spool.interpolated(times, self.time, self.force))
        force = inside.array()
        size = min(len(force), _LONGEST_WINDOW)
        count, total = 1 + -(-2 * (len(force) - size) // size), np.zeros(size // 2 + 1)
        for start in np.linspace(0, len(force) - size, count).astype(int):
            window = spool.piece(force, start, start + size)
            frequencies, density = periodogram(window, 1 / (even[1] - even[0]), "hann")
            total += density
        return frequencies[1:], total[1:] / count
