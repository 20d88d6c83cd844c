"""Vertical track irregularity, drawn from the German high-speed spectrum."""

import math
from dataclasses import dataclass

import numpy as np

from .. import hermite
from ..arrays import Floats
from ..compiled import kernel

PERIOD = 16384.0
SPACING = 0.125
_UPPER_CORNER = 0.8246
_LOWER_CORNER = 0.0206


@dataclass(frozen=True)
class Irregularity:
    """`level` is the spectrum's A, in m rad."""

    level: float
    seed: int
    shortest_wavelength: float
    longest_wavelength: float


def spectrum(level: float, wavenumber: Floats) -> Floats:
    """One-sided density, in m^2 per rad/m."""
    square = wavenumber**2
    return level * _UPPER_CORNER**2 / ((square + _LOWER_CORNER**2) * (square + _UPPER_CORNER**2))


def profile(irregularity: Irregularity) -> Floats:
    """Height and slope every SPACING over one PERIOD.

    The period is fixed so that a seed means one track, whatever the run's length and step.
    """
    samples = round(PERIOD / SPACING)
    wavenumber = 2 * np.pi * np.fft.rfftfreq(samples, SPACING)
    in_band = (wavenumber >= 2 * np.pi / irregularity.longest_wavelength) & (
        wavenumber <= 2 * np.pi / irregularity.shortest_wavelength
    )
    amplitude = in_band * np.sqrt(2 * spectrum(irregularity.level, wavenumber) * wavenumber[1])
    phase = 2 * np.pi * np.random.default_rng(irregularity.seed).random(len(wavenumber))
    waves = amplitude * np.exp(1j * phase) * samples / 2
    return np.column_stack([np.fft.irfft(waves), np.fft.irfft(1j * wavenumber * waves)])


@kernel
def wheel_motion(
    table: Floats, wheels: Floats, distance: float, speed: float, motion: Floats
) -> None:
    """Write z(distance + wheel) of every wheel into `motion`, then every speed * dz/dx."""
    for wheel in range(len(wheels)):
        place = (distance + wheels[wheel]) / SPACING
        cell = math.floor(place)
        first, second = table[cell % len(table)], table[(cell + 1) % len(table)]
        a, b, c, d = hermite.weights(place - cell, SPACING)
        motion[wheel] = a * first[0] + b * first[1] + c * second[0] + d * second[1]
        a, b, c, d = hermite.slope_weights(place - cell, SPACING)
        slope = a * first[0] + b * first[1] + c * second[0] + d * second[1]
        motion[len(wheels) + wheel] = speed * slope
