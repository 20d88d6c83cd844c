"""Statistics of the contact force, on even or uneven steps."""

from dataclasses import dataclass

import numpy as np

from ..master.system import Floats
from ..scenario.force_filter import CUTOFF, DEFAULT_FILTER, Filter
from .plain_data import finite

_FILTER_ORDER = 6
# Longer steps are resampled, since the filter needs many samples in a period of its cutoff.
_LONGEST_SAMPLE = 5e-3
HIGHEST_CUTOFF = 0.4 / _LONGEST_SAMPLE
_MOST_SAMPLES = 10_000_000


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


def moments(values: Floats) -> Moments:
    if len(values) < 2:
        return Moments()
    found = values.mean(), values.std(), values.max(), values.min()
    return Moments(*(finite(float(x)) for x in found))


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
    """Even times, and the signal on them after a Butterworth filter, run both ways or once."""
    from scipy import signal

    if len(time) < 2:
        return time, values
    span = time[-1] - time[0]
    # Not the very shortest step: landing on an event can leave a sliver.
    step = min(float(np.quantile(np.diff(time), 0.05, method="higher")), _LONGEST_SAMPLE)
    step = max(step, span / _MOST_SAMPLES)
    even = time[0] + step * np.arange(int(span / step + 1e-4) + 1)
    sections = signal.butter(_FILTER_ORDER, cutoff, fs=1 / step, output="sos")
    padding = min(len(even) - 1, round(5 / cutoff / step))
    resampled = np.interp(even, time, values)
    if filter == "one-pass":
        at_rest = signal.sosfilt_zi(sections) * resampled[0]
        return even, signal.sosfilt(sections, resampled, zi=at_rest)[0]
    return even, signal.sosfiltfilt(sections, resampled, padtype="even", padlen=padding)


def within(position: Floats, section: tuple[float, float]) -> Floats:
    """1 for the samples in the section, and 0 for the others."""
    return ((position >= section[0] - 1e-6) & (position <= section[1] + 1e-6)).astype(float)
