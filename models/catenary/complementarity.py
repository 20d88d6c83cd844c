"""Small linear complementarity problems."""

import numpy as np

from ..arrays import Flags, Floats
from ..compiled import kernel

_ROUNDING = 1e-13


@kernel
def solve_complementarity(matrix: Floats, offset: Floats, active: Flags, force: Floats) -> bool:
    """Find force >= 0 with gap = matrix force + offset >= 0 and force * gap = 0.

    Murty's least-index pivoting starts from the guess `active` and ends for any positive definite
    matrix, symmetric or not. Returns whether it did.
    """
    size = len(offset)
    for _ in range(50 + 20 * size * size):
        _solve_active(matrix, offset, active, force)
        wrong = -1
        for i in range(size):
            gap = offset[i]
            for j in range(size):
                gap += matrix[i, j] * force[j]
            if force[i] < 0.0 or (not active[i] and gap < -_ROUNDING):
                wrong = i
                break
        if wrong < 0:
            return True
        active[wrong] = not active[wrong]
    return False


@kernel
def _solve_active(matrix: Floats, offset: Floats, active: Flags, force: Floats) -> None:
    """Close the active gaps by Gaussian elimination; definiteness makes pivoting needless."""
    size = len(offset)
    work = np.empty((size, size))
    for i in range(size):
        force[i] = -offset[i] if active[i] else 0.0
        for j in range(size):
            work[i, j] = matrix[i, j] if active[i] and active[j] else 1.0 * (i == j)
    for pivot in range(size):
        for i in range(pivot + 1, size):
            if active[pivot] and active[i]:
                ratio = work[i, pivot] / work[pivot, pivot]
                force[i] -= ratio * force[pivot]
                for j in range(pivot, size):
                    work[i, j] -= ratio * work[pivot, j]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            force[i] -= work[i, j] * force[j]
        force[i] /= work[i, i]
