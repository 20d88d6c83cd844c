"""Three-vectors as tuples, which kernels keep in registers."""

import math

from ..numerics.arrays import Floats
from ..numerics.routines import routine

Vector = tuple[float, float, float]

ZERO = 0.0, 0.0, 0.0


@routine
def at(array: Floats, first: int) -> Vector:
    """The three elements from `first` on."""
    return array[first], array[first + 1], array[first + 2]


@routine
def put(array: Floats, first: int, vector: Vector) -> None:
    """Write three elements from `first` on."""
    array[first], array[first + 1], array[first + 2] = vector


@routine
def add_to(array: Floats, first: int, scale: float, vector: Vector) -> None:
    """Add scale * vector to three elements from `first` on."""
    put(array, first, plus(at(array, first), vector, scale))


@routine
def plus(a: Vector, b: Vector, scale: float) -> Vector:
    """The sum a + scale b."""
    return a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]


@routine
def dot(a: Vector, b: Vector) -> float:
    """The scalar product."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@routine
def cross(a: Vector, b: Vector) -> Vector:
    """The vector product."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@routine
def rotated(array: Floats, first: int, v: Vector) -> Vector:
    """R v, where R's columns stand one after the other in `array` from `first` on."""
    x = plus(ZERO, at(array, first), v[0])
    return plus(plus(x, at(array, first + 3), v[1]), at(array, first + 6), v[2])


@routine
def unrotated(array: Floats, first: int, v: Vector) -> Vector:
    """R^T v, which undoes `rotated`."""
    return dot(at(array, first), v), dot(at(array, first + 3), v), dot(at(array, first + 6), v)


@routine
def turn(source: Floats, start: int, angle: Vector, target: Floats, first: int) -> None:
    """Write exp(angle) R into `target`, for the R in `source`, by Rodrigues' formula."""
    square = dot(angle, angle)
    if square < 1e-4:
        sine = 1.0 - square / 6.0 * (1.0 - square / 20.0)
        versine = 0.5 - square / 24.0 * (1.0 - square / 30.0)
    else:
        size = math.sqrt(square)
        sine, versine = math.sin(size) / size, (1.0 - math.cos(size)) / square
    for column in range(0, 9, 3):
        axis = at(source, start + column)
        across = cross(angle, axis)
        put(target, first + column, plus(plus(axis, across, sine), cross(angle, across), versine))
