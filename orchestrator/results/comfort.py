"""Ride comfort with the frequency weightings of EN 12299, whose constants are second-hand."""

from dataclasses import dataclass

import numpy as np

from ..master import spool
from ..master.system import Floats

_WINDOW = 5.0
_RATE = 1000.0
_PADDING = 10.0
# In seconds: a long run is weighted in parts, and the weightings have forgotten all after this.
_MEMORY = 20.0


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
    count, times = int(np.ceil((time[-1] - time[0]) * _RATE + 0.5)), spool.Spool()
    for first in range(0, count, spool.BLOCK):
        times.append(time[0] + np.arange(first, min(first + spool.BLOCK, count)) / _RATE)

    def weighted(at: Floats) -> Floats:
        even = spool.interpolated(at, time, acceleration) - acceleration[0]
        padded = len(even) + round(_PADDING * _RATE)
        gains = weighting(axis, np.fft.rfftfreq(padded, 1 / _RATE))
        return np.fft.irfft(np.fft.rfft(even, padded) * gains, padded)[: len(even)]

    found = spool.derived(weighted, times.array(), reach=round(_MEMORY * _RATE))
    size = min(round(_WINDOW * _RATE), count)
    windows = (spool.piece(found, n * size, (n + 1) * size) for n in range(count // size))
    return np.sqrt([(window**2).mean() for window in windows])


def comfort(time: Floats, ax: Floats, ay: Floats, az: Floats) -> Comfort:
    x, y, z = (weighted_rms(axis, time, a) for axis, a in zip("xyz", (ax, ay, az), strict=True))
    index = 6 * np.linalg.norm([np.percentile(levels, 95) for levels in (x, y, z)])
    return Comfort(float(x.max()), float(y.max()), float(z.max()), float(index))
