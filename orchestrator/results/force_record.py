"""A contact force along the track, simulated or measured, taken apart by band and by span."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..master.system import Floats
from ..scenario.force_filter import CUTOFF, DEFAULT_FILTER, Filter
from .statistics import ForceStatistics, Moments, low_pass, moments, within

Section = tuple[float, float]

# In Hz. Spans pass at a frequency in the first, and droppers at one in the third.
BANDS = {"0-2": (0.0, 2.0), "0-5": (0.0, 5.0), "5-20": (5.0, CUTOFF), "0-20": (0.0, CUTOFF)}


@dataclass(frozen=True)
class ForceRecord:
    """A contact force along the track, simulated or measured.

    `force` is raw. The other arrays are on the `even_times`.
    """

    name: str
    time: Floats
    position: Floats
    force: Floats
    filter: Filter = DEFAULT_FILTER

    @cached_property
    def _low_passed(self) -> tuple[Floats, Floats]:
        return low_pass(self.time, self.force, filter=self.filter)

    @property
    def even_times(self) -> Floats:
        return self._low_passed[0]

    @property
    def filtered(self) -> Floats:
        return self._low_passed[1]

    @cached_property
    def places(self) -> Floats:
        return np.interp(self.even_times, self.time, self.position)

    def inside(self, section: Section, values: Floats | None = None) -> Floats:
        """The filtered force there, or else those `values`."""
        return (self.filtered if values is None else values)[within(self.places, section) > 0]

    def statistics(self, section: Section) -> ForceStatistics | None:
        """None if the pantograph never was in the section."""
        if len(self.time) < 2 or len(inside := self.inside(section)) < 2:
            return None
        durations = np.gradient(self.time) * within(self.position, section)
        lost = durations[self.force <= 0.0].sum() / durations.sum() if durations.any() else 0.0
        found = inside.mean(), inside.std(), inside.max(), inside.min(), 100 * lost
        return ForceStatistics(*map(float, found))

    def by_band(self, section: Section) -> dict[str, Moments]:
        """A band is the difference of two low-passed forces, so the bands add up."""
        below = {0.0: np.zeros_like(self.filtered), CUTOFF: self.filtered}
        # Forces that are delayed by different times cannot be subtracted.
        is_delayed = self.filter == "one-pass"
        source = self._low_passed if is_delayed else (self.time, self.force)
        for edge in {edge for band in BANDS.values() for edge in band} - below.keys():
            below[edge] = low_pass(*source, edge)[1]
        return {
            name: moments(self.inside(section, below[high] - below[low]))
            for name, (low, high) in BANDS.items()
        }

    def by_span(self, masts: list[float], first: int, last: int) -> dict[int, Moments]:
        spans = enumerate(pairwise(masts[first - 1 : last + 1]), start=first)
        return {number: moments(self.inside(section)) for number, section in spans}

    def spectrum(self, section: Section) -> tuple[Floats, Floats]:
        """Frequencies, and the raw force's power density in N²/Hz, under one Hann window."""
        from scipy.signal import periodogram

        even = self.even_times
        force = self.inside(section, np.interp(even, self.time, self.force))
        frequencies, density = periodogram(force, 1 / (even[1] - even[0]), "hann")
        return frequencies[1:], density[1:]
