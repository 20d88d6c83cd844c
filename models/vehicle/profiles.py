"""Wheel and rail profiles from their definitions.

A profile has rows of y, outwards from the track's centre, and z, downwards, in metres. A wheel's
count from its running circle.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..numerics.arrays import Floats

_MILLIMETRE = 1e-3
_WHEEL_Y = np.linspace(-69.9, 60.0, 2599)

# S1002 after UIC 510-2, in millimetres: the tread's two polynomials, in rising powers.
_TREAD = (
    *(0.0, -3.358537058e-2, 1.565681624e-3, -2.810427944e-5, 5.844240864e-8),
    *(-1.562379023e-8, 5.309217349e-15, -5.957839843e-12, 2.646656573e-13),
)
_ROOT = (
    *(-4.320221063e3, -1.038384026e3, -1.065501873e2, -6.051367875),
    *(-2.054332446e-1, -4.169739389e-3, -4.687195829e-5, -2.252755540e-7),
)
_TREAD_START = -26.0

# UIC60: each arc's radius, and the half width at which it ends.
_CROWN = (300.0, 10.228), (80.0, 26.0265)
_CORNER_RADIUS, _SIDE_SLOPE, _HEAD_DEPTH = 13.0, 1 / 20, 37.5


def s1002() -> Floats:
    return _MILLIMETRE * np.column_stack([_WHEEL_Y, _s1002_depth(_WHEEL_Y)])


def conical(conicity: float) -> Floats:
    """A straight tread, with the flange of S1002."""
    flange = _s1002_depth(np.minimum(_WHEEL_Y, _TREAD_START))
    tread = -conicity * np.maximum(_WHEEL_Y, _TREAD_START)
    return _MILLIMETRE * np.column_stack([_WHEEL_Y, tread + flange - flange[-1]])


def _s1002_depth(y: Floats) -> Floats:
    def arc(centre: float, radius: float) -> Floats:
        return np.sqrt(np.maximum(radius**2 - (y - centre) ** 2, 0.0))

    from_y = {
        32.15796: 1.364323640 - 0.066666667 * y,
        _TREAD_START: polyval(y, _TREAD),
        -35.0: polyval(y, _ROOT),
        -38.426669071: 16.446 - arc(-26.210665, 13.0),
        -39.764473993: -93.576667419 - 2.747477419 * y,
        -49.662510381: 8.834924130 + arc(-58.558326413, 20.0),
        -62.764705882: 16.0 + arc(-55.0, 12.0),
        -70.0: 9.519259302 + arc(-49.5, 20.5),
    }
    return np.select([y >= start for start in from_y], list(from_y.values()))


def uic60() -> Floats:
    """Upright: tangent arcs of 300, 80 and 13 mm, and sides of 1 in 20."""
    half, angle = [np.zeros((1, 2))], 0.0
    for radius, width in (*_CROWN, (_CORNER_RADIUS, math.nan)):
        end = math.pi / 2 - math.atan(_SIDE_SLOPE)
        if not math.isnan(width):
            end = math.asin(math.sin(angle) + (width - half[-1][-1, 0]) / radius)
        angles = np.linspace(angle, end, 300)[1:]
        arc = np.sin(angles) - math.sin(angle), math.cos(angle) - np.cos(angles)
        half, angle = [*half, half[-1][-1] + radius * np.column_stack(arc)], end
    depths = np.linspace(0.0, _HEAD_DEPTH - half[-1][-1, 1], 50)[1:]
    right = np.vstack([*half, half[-1][-1] + np.outer(depths, [_SIDE_SLOPE, 1.0])])
    return _MILLIMETRE * np.vstack([right[:0:-1] * [-1.0, 1.0], right])


def inclined(rail: Floats, inclination: float) -> Floats:
    """Leaning towards the track's centre."""
    angle = math.atan(inclination)
    return rail @ [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
