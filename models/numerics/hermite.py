"""Cubic Hermite interpolation from the value and slope at both ends of an interval."""

from .routines import routine

Weights = tuple[float, float, float, float]


@routine
def weights(xi: float, length: float) -> Weights:
    """N(xi), 0 <= xi <= 1, for (first value, first slope, second value, second slope)."""
    rise = xi * xi * (3.0 - 2.0 * xi)
    return 1.0 - rise, length * xi * (1.0 - xi) ** 2, rise, length * xi * xi * (xi - 1.0)


@routine
def slope_weights(xi: float, length: float) -> Weights:
    """dN/dx, in the order of `weights`."""
    rise = 6.0 * xi * (1.0 - xi) / length
    return -rise, (1.0 - xi) * (1.0 - 3.0 * xi), rise, xi * (3.0 * xi - 2.0)
