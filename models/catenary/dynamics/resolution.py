"""How fine a time step the line needs."""

import math

from ...numerics.hht import Damping
from ...numerics.routines import routine

_HIGHEST_FREQUENCY = 20.0
_FASTEST_SHARE_OF_WAVE_SPEED = 0.9
_LEAST_PERIOD_ERROR = 0.005


def longest_step(waves: float, damping: Damping, speed: float) -> float:
    return resolving_step(waves, damping.alpha, damping.beta, speed)


@routine
def resolving_step(waves: float, alpha: float, beta: float, speed: float) -> float:
    """The step that still carries the waves, of speed `waves`, that a strip sends ahead at 20 Hz.

    The Doppler effect raises their frequency w. The integrator lengthens their period by
    (w step)^2 / 12, which shifts no resonance visibly while it is below their damping ratio.
    """
    share = min(speed / waves, _FASTEST_SHARE_OF_WAVE_SPEED)
    frequency = 2 * math.pi * _HIGHEST_FREQUENCY / (1 - share)
    damping_ratio = (alpha / frequency + beta * frequency) / 2
    return math.sqrt(12 * max(damping_ratio, _LEAST_PERIOD_ERROR)) / frequency
