"""Statistics of the contact force, on even or uneven steps."""

from dataclasses import dataclass

import numpy as np

from ..master.system import Floats

CUTOFF = 20.0
_FILTER_ORDER = 6
# Longer steps are resampled, since the filter needs many samples in a period of its cutoff.
_LONGEST_SAMPLE = 5e-3
HIGHEST_CUTOFF = 0.4 / _LONGEST_SAMPLE
_MOST_SAMPLES = 10_000_000


@dataclass(frozen=True)
class ForceStatistics:
    mean: float
    std: float
    max: float
    min: float
    contact_loss_percent: float


def low_pass(time: Floats, values: Floats, cutoff: float = CUTOFF) -> tuple[Floats, Floats]:
    """Even times, and the signal on them after a Butterworth filter forwards and backwards."""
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
    return even, signal.sosfiltfilt(sections, resampled, padtype="even", padlen=padding)


def within(position: Floats, section: tuple[float, float]) -> Floats:
    """1 for the samples in the section, and 0 for the others."""
    return ((position >= section[0] - 1e-6) & (position <= section[1] + 1e-6)).astype(float)


def force_statistics(
    time: Floats, position: Floats, force: Floats, section: tuple[float, float]
) -> ForceStatistics | None:
    """None if the pantograph never was in the section."""
    if len(time) < 2:
        return None
    even, filtered = low_pass(time, force)
    inside = filtered[within(np.interp(even, time, position), section) > 0]
    if len(inside) < 2:
        return None
    durations = np.gradient(time) * within(position, section)
    lost = durations[force <= 0.0].sum() / durations.sum() if durations.any() else 0.0
    moments = inside.mean(), inside.std(), inside.max(), inside.min(), 100 * lost
    return ForceStatistics(*map(float, moments))
