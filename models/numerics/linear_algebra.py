"""Dense vectors and matrices inside a core, which has no LAPACK. Each loop has a NumPy twin."""

import math

import numpy as np

from .arrays import Floats
from .routines import routine, routine_for

# Directions that a matrix scales by less than this, against its largest, count as free.
_RANK_TOLERANCE = 1e-9


def _copy(source: Floats, target: Floats) -> None:
    target[: len(source)] = source


@routine_for(_copy)
def copy(source: Floats, target: Floats) -> None:
    """Write `source` into the start of `target`."""
    for i in range(len(source)):
        target[i] = source[i]


def _fill(target: Floats, value: float) -> None:
    target[...] = value


@routine_for(_fill)
def fill(target: Floats, value: float) -> None:
    """Set every element of a contiguous array."""
    for i in range(target.size):
        target.flat[i] = value


def _dot(weights: Floats, values: Floats) -> float:
    return weights[: len(values)] @ values  # type: ignore[return-value]


@routine_for(_dot)
def dot(weights: Floats, values: Floats) -> float:
    """The sum of `values`, each times its weight."""
    total = 0.0
    for i in range(len(values)):
        total += weights[i] * values[i]
    return total


def _add_scaled(target: Floats, factor: float, source: Floats) -> None:
    target[: len(source)] += factor * source


@routine_for(_add_scaled)
def add_scaled(target: Floats, factor: float, source: Floats) -> None:
    """Add factor * source to the start of `target`."""
    for i in range(len(source)):
        target[i] += factor * source[i]


def _scale(target: Floats, factor: float) -> None:
    target *= factor


@routine_for(_scale)
def scale(target: Floats, factor: float) -> None:
    """Multiply a vector in place."""
    for i in range(len(target)):
        target[i] *= factor


def _largest(values: Floats) -> float:
    return np.abs(values).max(initial=0.0)


@routine_for(_largest)
def largest(values: Floats) -> float:
    """The greatest magnitude, or NaN if there is one."""
    most = 0.0
    for i in range(len(values)):
        if abs(values[i]) > most or math.isnan(values[i]):
            most = abs(values[i])
    return most


def _interpolate(x: float, points: Floats, values: Floats) -> float:
    return float(np.interp(x, points, values))


@routine_for(_interpolate)
def interpolate(x: float, points: Floats, values: Floats) -> float:
    """Linear between rising points, and constant beyond them."""
    below, above = 0, len(points) - 1
    if x <= points[below] or x >= points[above] or below == above:
        return values[above] if x >= points[above] else values[below]
    while above - below > 1:
        middle = (below + above) // 2
        below, above = (middle, above) if points[middle] <= x else (below, middle)
    slope = (values[above] - values[below]) / (points[above] - points[below])
    return values[below] + slope * (x - points[below])


def _solve(matrix: Floats, sides: Floats) -> bool:
    try:
        sides[:] = np.linalg.solve(matrix, sides)
    except np.linalg.LinAlgError:
        return False
    return bool(np.isfinite(sides).all())


@routine_for(_solve)
def solve(matrix: Floats, sides: Floats) -> bool:
    """Replace the columns of `sides` by matrix^-1 sides, or return False if there is none.

    It is Gaussian elimination with partial pivoting, and destroys the matrix.
    """
    size = len(matrix)
    for pivot in range(size):
        best = pivot
        for i in range(pivot + 1, size):
            if abs(matrix[i, pivot]) > abs(matrix[best, pivot]):
                best = i
        if not abs(matrix[best, pivot]) > 0.0:
            return False
        _swap(matrix[pivot], matrix[best])
        _swap(sides[pivot], sides[best])
        for i in range(pivot + 1, size):
            if matrix[i, pivot] != 0.0:
                ratio = -matrix[i, pivot] / matrix[pivot, pivot]
                add_scaled(matrix[i][pivot:], ratio, matrix[pivot][pivot:])
                add_scaled(sides[i], ratio, sides[pivot])
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            if matrix[i, j] != 0.0:
                add_scaled(sides[i], -matrix[i, j], sides[j])
        scale(sides[i], 1.0 / matrix[i, i])
    return True


@routine
def _swap(first: Floats, second: Floats) -> None:
    """Exchange two rows."""
    for i in range(len(first)):
        first[i], second[i] = second[i], first[i]


@routine
def invert(matrix: Floats, inverse: Floats) -> bool:
    """Write the inverse, or return False if there is none. It destroys the matrix."""
    fill(inverse, 0.0)
    for i in range(len(inverse)):
        inverse[i, i] = 1.0
    return solve(matrix, inverse)


def _least_squares(columns: Floats, side: Floats, scratch: Floats, x: Floats) -> None:
    x[:] = np.linalg.lstsq(columns.T, side, rcond=_RANK_TOLERANCE)[0]


@routine_for(_least_squares)
def least_squares(columns: Floats, side: Floats, scratch: Floats, x: Floats) -> None:
    """Write the shortest x that makes |A x - side| least. It destroys A's `columns` and `side`.

    Gram-Schmidt with pivoting gives A = Q R, and a second pass makes R's rows orthonormal.
    `scratch` has len(x) + 1 rows and columns or more, and as many columns as `side` is long.
    """
    count, rank, first = len(x), 0, 0.0
    direction = scratch[count][: len(side)]
    while rank < min(count, len(side)):
        pivot, longest = 0, 0.0
        for j in range(count):
            square = dot(columns[j], columns[j])
            if square > longest:
                pivot, longest = j, square
        first = max(first, longest)
        if not longest > _RANK_TOLERANCE**2 * first:
            break
        copy(columns[pivot], direction)
        scale(direction, 1.0 / math.sqrt(longest))
        for j in range(count + 1):
            column = columns[j] if j < count else side
            scratch[rank, j] = dot(direction, column)
            add_scaled(column, -scratch[rank, j], direction)
        rank += 1
    fill(x, 0.0)
    for i in range(rank):
        row = scratch[i][: count + 1]
        for k in range(i):
            add_scaled(row, -dot(scratch[k], row[:count]), scratch[k][: count + 1])
        scale(row, 1.0 / math.sqrt(dot(row, row[:count])))
        add_scaled(x, row[count], row[:count])
