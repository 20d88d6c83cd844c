"""Small dense systems inside kernels, where LAPACK would need SciPy and a long compilation."""

from .arrays import Floats
from .compiled import inner_kernel


@inner_kernel
def solve_in_place(matrix: Floats, vector: Floats) -> None:
    """Gaussian elimination without pivoting, for a positive definite matrix. Destroys it."""
    size = len(vector)
    for pivot in range(size):
        for i in range(pivot + 1, size):
            if matrix[i, pivot] != 0.0:
                ratio = matrix[i, pivot] / matrix[pivot, pivot]
                vector[i] -= ratio * vector[pivot]
                for j in range(pivot, size):
                    matrix[i, j] -= ratio * matrix[pivot, j]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            vector[i] -= matrix[i, j] * vector[j]
        vector[i] /= matrix[i, i]
