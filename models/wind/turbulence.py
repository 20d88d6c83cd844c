"""A seeded turbulent field along the line, as a sum of waves in time and along x.

Each wave has the variance of its band of the spectrum. Its wavenumber is drawn from the Cauchy
distribution, whose transform is the exponential coherence. The field is thus a formula: it is the
same at any step, and nothing of its past is stored.
"""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats

# Along the wind, across it, and upwards.
COMPONENTS = 3
_WAVES = 1024
# The bands are even below this reduced frequency, and grow in proportion above it.
_EVEN_BELOW = 0.05
_GOLDEN = (5**0.5 - 1) / 2
_SAMPLES_PER_BAND = 8


@dataclass(frozen=True)
class Turbulence:
    """The eddies' statistics. `speed` and `yaw` are the mean wind's, which carries them past."""

    spectrum: str
    intensities: tuple[float, ...]
    length_scales: tuple[float, ...]
    decay: float
    highest_frequency: float
    seed: int
    speed: float
    yaw: float


def reduced_spectrum(name: str, component: int, n: Floats) -> Floats:
    """The share of the variance for each unit of n = f L / U."""
    if name == "kaimal":
        return 4 / (1 + 6 * n) ** (5 / 3)
    if component == 0:
        return 4 / (1 + 70.8 * n**2) ** (5 / 6)
    return 4 * (1 + 755 * n**2) / (1 + 283 * n**2) ** (11 / 6)


class Waves:
    """Each component, as a share of the mean speed, is Re sum(amplitude e^i(rate t + number x))."""

    def __init__(self, turbulence: Turbulence) -> None:
        random, waves = np.random.default_rng(turbulence.seed), []
        for component in range(COMPONENTS):
            per_hertz = turbulence.length_scales[component] / turbulence.speed
            top = np.arcsinh(turbulence.highest_frequency * per_hertz / _EVEN_BELOW)
            fine = _EVEN_BELOW * np.sinh(np.linspace(0.0, top, _WAVES * _SAMPLES_PER_BAND + 1))
            density = reduced_spectrum(turbulence.spectrum, component, (fine[1:] + fine[:-1]) / 2)
            shares = (density * np.diff(fine)).reshape(_WAVES, -1).sum(axis=1)
            edges = fine[::_SAMPLES_PER_BAND]
            frequency = (edges[:-1] + edges[1:]) / 2 / per_hertz
            # Golden steps spread the draws evenly within every group of neighbouring bands.
            quantiles = (random.random() + _GOLDEN * np.arange(_WAVES)) % 1.0
            scatter = turbulence.decay * np.tan(np.pi * (quantiles - 0.5))
            carried = 2 * np.pi * np.cos(turbulence.yaw)
            size = turbulence.intensities[component] * np.sqrt(2 * shares)
            waves.append(
                (
                    size * np.exp(2j * np.pi * random.random(_WAVES)),
                    2 * np.pi * frequency,
                    (scatter + carried) * frequency / turbulence.speed,
                )
            )
        self.amplitudes, self.rates, self.numbers = map(np.array, zip(*waves, strict=True))

    def averaged(self, reach: float) -> Floats:
        """The amplitudes of the mean under a triangle that falls to zero at `reach`."""
        return self.amplitudes * np.sinc(self.numbers * reach / (2 * np.pi)) ** 2

    def along(self, x: Floats, reach: float) -> Floats:
        """Each wave at each x, averaged over `reach`."""
        return self.averaged(reach)[:, None, :] * np.exp(1j * x[:, None] * self.numbers[:, None, :])

    def during(self, times: Floats) -> Floats:
        """(along @ during).real is the field, by component, place and time."""
        return np.exp(1j * self.rates[:, :, None] * times)
