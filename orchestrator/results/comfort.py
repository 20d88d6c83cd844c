"""Ride comfort with the frequency weightings of EN 12299, whose constants are second-hand."""

import numpy as np

from ..master.system import Floats

_WINDOW = 5.0
_RATE = 1000.0
_PADDING = 10.0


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


def comfort(time: Floats, accelerations: dict[str, Floats]) -> dict[str, float]:
    """The continuous comfort along each axis at its worst, and the mean comfort index N_MV."""
    levels = {axis: weighted_rms(axis, time, values) for axis, values in accelerations.items()}
    typical = [np.percentile(values, 95) for values in levels.values()]
    worst = {f"a{axis}": float(values.max()) for axis, values in levels.items()}
    return worst | {"index": 6 * float(np.linalg.norm(typical))}
