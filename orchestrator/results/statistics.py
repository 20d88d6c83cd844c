"""Statistics of the contact force, on even or uneven steps."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..master import spool
from ..master.system import Floats
from ..scenario.force_filter import CUTOFF, DEFAULT_FILTER, Filter
from .plain_data import finite

_FILTER_ORDER = 6
# Longer steps are resampled, since the filter needs many samples in a period of its cutoff.
_LONGEST_SAMPLE = 5e-3
HIGHEST_CUTOFF = 0.4 / _LONGEST_SAMPLE
_MOST_SAMPLES = 10_000_000
# In periods of the cutoff: by then the filter's slowest pole has decayed by 1e-17.
_MEMORY = 25


@dataclass(frozen=True)
class Moments:
    """The statistics of a force on a stretch, which are None if it has no samples there."""

    mean: float | None = None
    std: float | None = None
    max: float | None = None
    min: float | None = None


@dataclass(frozen=True)
class ForceStatistics:
    """The filtered force of a pantograph that was in the analysis spans, and its raw losses."""

    mean: float
    std: float
    max: float
    min: float
    contact_loss_percent: float


@dataclass
class Tally:
    """The statistics of samples that come in blocks. `squares` are about the mean."""

    count: int = 0
    mean: float = 0.0
    squares: float = 0.0
    max: float = -math.inf
    min: float = math.inf

    @classmethod
    def of(cls, blocks: Iterable[Floats]) -> "Tally":
        tally = cls()
        for values in blocks:
            tally.add(values)
        return tally

    def add(self, values: Floats) -> None:
        if not len(values):
            return
        shift, share = float(values.mean()) - self.mean, len(values) / (self.count + len(values))
        self.squares += float(values.var()) * len(values) + self.count * share * shift * shift
        self.count, self.mean = self.count + len(values), self.mean + share * shift
        self.max = float(np.maximum(self.max, values.max()))
        self.min = float(np.minimum(self.min, values.min()))

    @property
    def std(self) -> float:
        return math.sqrt(self.squares / self.count)

    def moments(self) -> Moments:
        if self.count < 2:
            return Moments()
        return Moments(*map(finite, (self.mean, self.std, self.max, self.min)))


def moments(values: Floats) -> Moments:
    return Tally.of([values]).moments()


def describe_filter(filter: Filter) -> str:
    kind = f"Butterworth filter of order {_FILTER_ORDER}"
    if filter == "one-pass":
        # The group delay at low frequencies.
        delay = 1e3 / (2 * np.pi * CUTOFF * np.sin(np.pi / 2 / _FILTER_ORDER))
        return f"{kind}, run once: gain 0.71 at {CUTOFF:g} Hz, and a delay of {delay:.0f} ms."
    half_power = CUTOFF * (np.sqrt(2) - 1) ** (0.5 / _FILTER_ORDER)
    return f"{kind}, run both ways: gain 0.5 at {CUTOFF:g} Hz, and 0.71 at {half_power:.1f} Hz."


def low_pass(
    time: Floats, values: Floats, cutoff: float = CUTOFF, filter: Filter = DEFAULT_FILTER
) -> tuple[Floats, Floats]:
    """Even times, and the signal on them after a Butterworth filter, run both ways or once.

    A long signal is filtered in blocks, which overlap by as much as the filter remembers.
    """
    from scipy import signal

    if len(time) < 2:
        return time, values
    even, step = even_times(time)
    sections = signal.butter(_FILTER_ORDER, cutoff, fs=1 / step, output="sos")

    def filtered(times: Floats) -> Floats:
        resampled = spool.interpolated(times, time, values)
        if filter == "one-pass":
            at_rest = signal.sosfilt_zi(sections) * resampled[0]
            return np.asarray(signal.sosfilt(sections, resampled, zi=at_rest)[0])
        padding = min(len(times) - 1, round(5 / cutoff / step))
        return np.asarray(signal.sosfiltfilt(sections, resampled, padtype="even", padlen=padding))

    # Near half the sampling rate, the digital filter rings for longer than the analogue one.
    reach = math.ceil(_MEMORY * 2 * np.pi / np.sin(2 * np.pi * cutoff * step))
    return even, spool.derived(filtered, even, reach=reach)


def even_times(time: Floats) -> tuple[Floats, float]:
    """The times at which a signal is filtered, and the step between them."""
    start, span = float(time[0]), float(time[-1] - time[0])
    step = max(min(_short_step(time), _LONGEST_SAMPLE), span / max(_MOST_SAMPLES, len(time)))
    count, even = int(span / step + 1e-4) + 1, spool.Spool()
    for first in range(0, count, spool.BLOCK):
        even.append(start + step * np.arange(first, min(first + spool.BLOCK, count)))
    return even.array(), step


def _short_step(time: Floats) -> float:
    """The 5% quantile. Not the very shortest step: landing on an event can leave a sliver."""
    counts = Counter[float]()
    for (times,) in spool.blocks(time, shared=1):
        steps, often = np.unique(np.diff(times), return_counts=True)
        counts.update(dict(zip(steps.tolist(), often.tolist(), strict=True)))
    sizes, rank = sorted(counts), math.ceil(0.05 * (len(time) - 2))
    return sizes[int(np.cumsum([counts[size] for size in sizes]).searchsorted(rank, "right"))]
