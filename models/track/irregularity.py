"""Track irregularity, measured or drawn from the German high-speed spectra."""

import math
from dataclasses import dataclass

import numpy as np

from ..numerics import hermite
from ..numerics.arrays import Floats
from ..numerics.compiled import inner_kernel

PERIOD = 16384.0
SPACING = 0.125
# The cross-level is the left rail's height less the right's, and a positive gauge is too wide.
VERTICAL, LATERAL, CROSS_LEVEL, GAUGE = CHANNELS = range(4)
_UPPER_CORNER = 0.8246
_LOWER_CORNER = 0.0206
_TWIST_CORNER = 0.438


@dataclass(frozen=True)
class Record:
    """By channel, the value and the slope every SPACING from `start` to `end`."""

    start: float
    end: float
    channels: Floats


@dataclass(frozen=True)
class Irregularity:
    """The track's deviations from its design.

    `levels` are the spectra's A by channel, in m rad. A `record` takes their place.
    """

    levels: tuple[float, ...]
    seed: int
    shortest_wavelength: float
    longest_wavelength: float
    record: Record | None = None

    @property
    def start(self) -> float:
        return self.record.start if self.record else 0.0


def spectrum(channel: int, level: float, wavenumber: Floats) -> Floats:
    """One-sided density, in m^2 per rad/m."""
    square = wavenumber**2
    common = level * _UPPER_CORNER**2 / ((square + _LOWER_CORNER**2) * (square + _UPPER_CORNER**2))
    between_rails = square / (square + _TWIST_CORNER**2)
    return common * (1.0, 1.0, 4 * between_rails, between_rails)[channel]


def profile(irregularity: Irregularity, channel: int = VERTICAL) -> Floats:
    """Value and slope every SPACING, over the record or over one PERIOD.

    The period is fixed so that a seed means one track, whatever the run's length and step.
    """
    if irregularity.record:
        return irregularity.record.channels[channel]
    samples = round(PERIOD / SPACING)
    wavenumber = 2 * np.pi * np.fft.rfftfreq(samples, SPACING)
    in_band = (wavenumber >= 2 * np.pi / irregularity.longest_wavelength) & (
        wavenumber <= 2 * np.pi / irregularity.shortest_wavelength
    )
    density = spectrum(channel, irregularity.levels[channel], wavenumber)
    draws = np.random.default_rng(irregularity.seed).random((channel + 1, len(wavenumber)))
    waves = in_band * np.sqrt(2 * density * wavenumber[1]) * np.exp(2j * np.pi * draws[-1])
    waves *= samples / 2
    return np.column_stack([np.fft.irfft(waves), np.fft.irfft(1j * wavenumber * waves)])


@inner_kernel
def value_and_slope(table: Floats, x: float) -> tuple[float, float]:
    """Of a `profile`, at x from its start."""
    cell = math.floor(x / SPACING)
    first, second = cell % len(table), (cell + 1) % len(table)
    p, q, r, s = table[first, 0], table[first, 1], table[second, 0], table[second, 1]
    a, b, c, d = hermite.weights(x / SPACING - cell, SPACING)
    e, f, g, h = hermite.slope_weights(x / SPACING - cell, SPACING)
    return a * p + b * q + c * r + d * s, e * p + f * q + g * r + h * s
