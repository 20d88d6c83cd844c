"""Uniform cubic B-splines, whose derivatives agree exactly with their values."""

import math

from .arrays import Floats
from .compiled import inner_kernel


@inner_kernel
def spline_at(
    points: Floats, column: int, spacing: float, x: float
) -> tuple[float, float, float, float]:
    """The value and three derivatives. Control point i stands at x = i spacing.

    Beyond the points, the outermost piece goes on.
    """
    cell = min(max(math.floor(x / spacing), 1), len(points) - 3)
    t = x / spacing - cell
    a, b = points[cell - 1, column], points[cell, column]
    c, d = points[cell + 1, column], points[cell + 2, column]
    slope, bend, twist = (c - a) / 2.0, a - 2.0 * b + c, d - a + 3.0 * (b - c)
    return (
        b + bend / 6.0 + t * (slope + t * (bend / 2.0 + t * twist / 6.0)),
        (slope + t * (bend + t * twist / 2.0)) / spacing,
        (bend + t * twist) / spacing**2,
        twist / spacing**3,
    )
