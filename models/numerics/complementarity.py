"""Small complementarity problems: forces that act only while their gaps are closed."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .arrays import Flags, Floats
from .compiled import inner_kernel
from .dense import solve_in_place
from .routines import routine

# Columns of the curves of `solve_indenting`.
GAIN, EXPONENT, HYSTERESIS, PREVIOUS = range(4)

_ROUNDING = 1e-13
_OUT_OF_CONTACT = 1e30
_MAX_LINEARISATIONS = 60


class Gaps(NamedTuple):
    """Room for a problem gap = matrix force + offset, which may fill only the start of each array.

    `active` is a guess of the forces that act. The fields after `force` are scratch.
    """

    matrix: Floats
    offset: Floats
    curves: Floats
    active: Flags
    force: Floats
    indentation: Floats
    softening: Floats
    shifted: Floats
    work: Floats


def make_gaps(most: int, make: Callable[..., Any] = np.zeros) -> Gaps:
    shapes: dict[str, tuple[int, ...]] = dict.fromkeys(Gaps._fields, (most,))
    shapes |= {"curves": (most, 4)} | dict.fromkeys(("matrix", "work"), (most, most))
    return Gaps(*(make(shape, bool if key == "active" else float) for key, shape in shapes.items()))


def solve_complementarity(matrix: Floats, offset: Floats, active: Flags, force: Floats) -> bool:
    """The linear problem of `solve_indenting`, for Python. `active` is a guess."""
    gaps = make_gaps(len(offset))._replace(
        matrix=matrix, shifted=offset, active=active, force=force
    )
    return _solve_linear(gaps, len(offset))


@inner_kernel
def _solve_linear(gaps: Gaps, size: int) -> bool:
    """The way from Python into `_pivot`."""
    return _pivot(gaps, size)


@routine
def solve_indenting(gaps: Gaps, size: int) -> bool:
    """Find force >= 0 with gap >= 0 and force * gap = 0, and return whether there is one.

    A gap may also close by an indentation s, with

        force = gain s^exponent (1 + hysteresis (s - previous s))

    Those four are a row of `curves`; a gain of 0 means no indentation. The curve is convex, so
    Newton's tangents approach the solution from one side.
    """
    curves, offset = gaps.curves, gaps.offset
    for i in range(size):
        gaps.indentation[i], gaps.softening[i], gaps.shifted[i] = (
            curves[i, PREVIOUS],
            0.0,
            offset[i],
        )
    for _ in range(_MAX_LINEARISATIONS):
        for i in range(size):
            gain, exponent, hysteresis = curves[i, GAIN], curves[i, EXPONENT], curves[i, HYSTERESIS]
            s = gaps.indentation[i]
            rate_factor = 1.0 + hysteresis * (s - curves[i, PREVIOUS])
            if gain > 0.0 and s > 0.0 and rate_factor > 0.0:
                relative_slope = exponent / s + hysteresis / rate_factor
                gaps.softening[i] = 1.0 / (gain * s**exponent * rate_factor * relative_slope)
                gaps.shifted[i] = offset[i] + s - 1.0 / relative_slope
            elif gain > 0.0:
                gaps.softening[i], gaps.shifted[i] = _OUT_OF_CONTACT, abs(offset[i]) + 1.0
        if not _pivot(gaps, size):
            return False
        settled = True
        for i in range(size):
            if curves[i, GAIN] > 0.0:
                s = -_gap(gaps, size, i, offset[i])
                settled = settled and abs(s - gaps.indentation[i]) <= _ROUNDING + 1e-8 * abs(s)
                gaps.indentation[i] = s
        if settled:
            return True
    return False


@routine
def _pivot(gaps: Gaps, size: int) -> bool:
    """Solve the linear problem, with `softening` on its diagonal and the offsets `shifted`.

    Murty's least-index pivoting ends for any positive definite matrix, symmetric or not.
    """
    active, force, work = gaps.active, gaps.force, gaps.work
    for _ in range(50 + 20 * size * size):
        for i in range(size):
            force[i] = -gaps.shifted[i] if active[i] else 0.0
            for j in range(size):
                work[i, j] = gaps.matrix[i, j] if active[i] and active[j] else 0.0
            work[i, i] += gaps.softening[i] if active[i] else 1.0
        solve_in_place(work, force[:size])
        wrong = -1
        for i in range(size):
            if force[i] < 0.0 or (
                not active[i] and _gap(gaps, size, i, gaps.shifted[i]) < -_ROUNDING
            ):
                wrong = i
                break
        if wrong < 0:
            return True
        active[wrong] = not active[wrong]
    return False


@routine
def _gap(gaps: Gaps, size: int, i: int, offset: float) -> float:
    """Row i of matrix force, plus the offset."""
    for j in range(size):
        offset += gaps.matrix[i, j] * gaps.force[j]
    return offset
