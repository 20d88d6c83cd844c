"""Hertz's contact ellipse between two steel bodies, and Kalker's creep coefficients for it."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats

SHEAR_MODULUS, _POISSON = 82e9, 0.28
_CONTACT_MODULUS = SHEAR_MODULUS / (1 - _POISSON)

# Kalker (1967), for Poisson's ratio 0.25: C11, C22 and C23 by the ellipse's length over its width.
_SHAPES = np.concatenate([np.arange(1, 11) / 10, 10 / np.arange(9, 0, -1)])
_KALKER = np.array(
    [
        *([3.31, 2.52, 0.473], [3.37, 2.63, 0.603], [3.44, 2.75, 0.715], [3.53, 2.88, 0.823]),
        *([3.62, 3.01, 0.929], [3.72, 3.14, 1.03], [3.81, 3.28, 1.14], [3.91, 3.41, 1.25]),
        *([4.01, 3.54, 1.36], [4.12, 3.67, 1.47], [4.22, 3.81, 1.59], [4.36, 3.99, 1.75]),
        *([4.54, 4.21, 1.95], [4.78, 4.50, 2.23], [5.10, 4.90, 2.62], [5.57, 5.48, 3.24]),
        *([6.34, 6.40, 4.32], [7.78, 8.14, 6.63], [11.7, 12.8, 14.6]),
    ]
)


class Ellipse(NamedTuple):
    """Force = stiffness approach^1.5, and the product of the semi-axes = area_rate approach."""

    stiffness: Floats
    area_rate: Floats
    shape: Floats


def ellipse(along: Floats, across: Floats) -> Ellipse:
    """For the gap along x^2 + across y^2. `shape` is the semi-axis along x over that along y."""
    from scipy.special import ellipe, ellipk

    ratios = np.geomspace(0.01, 0.9999, 400)
    square = 1 - ratios**2
    first, second = ellipk(square), ellipe(square)
    curvatures = (second / ratios**2 - first) / (first - second)
    flat = np.minimum(along, across)
    wanted = -np.log(np.maximum(along, across) / flat)
    ratio, first, slender = (
        np.exp(np.interp(wanted, -np.log(curvatures), np.log(values)))
        for values in (ratios, first, (first - second) / square)
    )
    major_rate = slender / (first * flat)
    stiffness = 2 * np.pi * _CONTACT_MODULUS * np.sqrt(major_rate) / (3 * first)
    return Ellipse(stiffness, major_rate * ratio, np.where(along < across, 1 / ratio, ratio))


def creep_coefficients(shape: Floats) -> list[Floats]:
    """C11, C22 and C23. Beyond Kalker's table they keep its last values."""
    return [np.exp(np.interp(np.log(shape), np.log(_SHAPES), np.log(c))) for c in _KALKER.T]
