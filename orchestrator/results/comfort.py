"""Ride comfort with the frequency weightings of EN 12299, whose constants are second-hand."""

from dataclasses import dataclass

import numpy as np

from ..master.system import Floats

_WINDOW = 5.0
_RATE = 1000.0
_PADDING = 10.0


@dataclass(frozen=True)
class Comfort:
    """The continuous comfort along each axis at its worst, and the mean comfort index N_MV."""

    ax: float
    ay: float
    az: float
    index: float


def weighting(axis: str, frequency: Floats) -> Floats:
    """Wb for the vertical axis z, and Wd for x and y."""
    s = 1j * frequency

    def resonance(corner: float, quality: float) -> Floats:
        return 1 + s / (corner * quality) + (s / corner) ** 2

    band = (s / 0.4) ** 2 / resonance(0.4, 0.71) / resonance(100.0, 0.71)
    corner = 16.0 if axis == "z" else 2.0
    step = 0.4 * resonance(2.5, 0.8) / resonance(4.0, 0.8) if axis == "z" else 1.0
    return band * step * (1 + s / corner) / resonance(corner, 0.63)


def weighted_rms(axis: str, time: Floats, acceleration: Floats) -> Floats:
    """For each whole 5 s, or for all of a run that is shorter."""
    even = np.interp(np.arange(time[0], time[-1] + 0.5 / _RATE, 1 / _RATE), time, acceleration)
    count = len(even) + round(_PADDING * _RATE)
    spectrum = np.fft.rfft(even - even[0], count) * weighting(
        axis, np.fft.rfftfreq(count, 1 / _RATE)
    )
    size = min(round(_WINDOW * _RATE), len(even))
    weighted = np.fft.irfft(spectrum, count)[: len(even) // size * size]
    return np.sqrt((weighted.reshape(-1, size) ** 2).mean(axis=1))


def comfort(time: Floats, ax: Floats, ay: Floats, az: Floats) -> Comfort:
    x, y, z = (weighted_rms(axis, time, a) for axis, a in zip("xyz", (ax, ay, az), strict=True))
    index = 6 * np.linalg.norm([np.percentile(levels, 95) for levels in (x, y, z)])
    return Comfort(float(x.max()), float(y.max()), float(z.max()), float(index))
