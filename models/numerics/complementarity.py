"""Small complementarity problems: forces that act only while their gaps are closed."""

import numpy as np

from .arrays import Flags, Floats
from .compiled import kernel
from .dense import solve_in_place

# Columns of the curves of `solve_indenting`.
GAIN, EXPONENT, HYSTERESIS, PREVIOUS = range(4)

_ROUNDING = 1e-13
_OUT_OF_CONTACT = 1e30
_MAX_LINEARISATIONS = 60


@kernel
def solve_complementarity(matrix: Floats, offset: Floats, active: Flags, force: Floats) -> bool:
    """Find force >= 0 with gap = matrix force + offset >= 0 and force * gap = 0.

    Murty's least-index pivoting starts from the guess `active` and ends for any positive definite
    matrix, symmetric or not. Returns whether it did.
    """
    size = len(offset)
    work = np.empty((size, size))
    for _ in range(50 + 20 * size * size):
        for i in range(size):
            force[i] = -offset[i] if active[i] else 0.0
            for j in range(size):
                work[i, j] = matrix[i, j] if active[i] and active[j] else 1.0 * (i == j)
        solve_in_place(work, force)
        wrong = -1
        for i in range(size):
            if force[i] < 0.0 or (not active[i] and _gap(matrix, offset, force, i) < -_ROUNDING):
                wrong = i
                break
        if wrong < 0:
            return True
        active[wrong] = not active[wrong]
    return False


@kernel
def solve_indenting(
    matrix: Floats, offset: Floats, curves: Floats, active: Flags, force: Floats
) -> bool:
    """As `solve_complementarity`, but a gap may also close by an indentation s, with

        force = gain s^exponent (1 + hysteresis (s - previous s))

    Those four are a row of `curves`; a gain of 0 means no indentation. The curve is convex, so
    Newton's tangents approach the solution from one side.
    """
    size = len(offset)
    indentation, tangent, shifted = curves[:, PREVIOUS].copy(), matrix.copy(), offset.copy()
    for _ in range(_MAX_LINEARISATIONS):
        for i in range(size):
            gain, exponent, hysteresis = curves[i, GAIN], curves[i, EXPONENT], curves[i, HYSTERESIS]
            s = indentation[i]
            rate_factor = 1.0 + hysteresis * (s - curves[i, PREVIOUS])
            if gain > 0.0 and s > 0.0 and rate_factor > 0.0:
                relative_slope = exponent / s + hysteresis / rate_factor
                slope = gain * s**exponent * rate_factor * relative_slope
                tangent[i, i], shifted[i] = (
                    matrix[i, i] + 1.0 / slope,
                    offset[i] + s - 1.0 / relative_slope,
                )
            elif gain > 0.0:
                tangent[i, i], shifted[i] = _OUT_OF_CONTACT, abs(offset[i]) + 1.0
        if not solve_complementarity(tangent, shifted, active, force):
            return False
        settled = True
        for i in range(size):
            if curves[i, GAIN] > 0.0:
                s = -_gap(matrix, offset, force, i)
                settled = settled and abs(s - indentation[i]) <= _ROUNDING + 1e-8 * abs(s)
                indentation[i] = s
        if settled:
            return True
    return False


@kernel
def _gap(matrix: Floats, offset: Floats, force: Floats, i: int) -> float:
    """Row i of matrix force + offset."""
    gap = offset[i]
    for j in range(len(offset)):
        gap += matrix[i, j] * force[j]
    return gap
