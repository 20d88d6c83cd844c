"""The gradient-deficient ANCF cable element (Gregori 3.1.1 and 3.2).

An element's coordinates `q` are four vectors: position and slope at each end. Its energy is the
integral of EA e^2 / 2 + EI r''.r'' / 2, with the Green strain e = (r'.r' - 1) / 2.
"""

import numpy as np

from ..arrays import Floats
from .network import Cables

# Five points integrate the axial energy, of degree eight, exactly.
_ROOTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(5)
_POINTS, _WEIGHTS = (_ROOTS + 1) / 2, _GAUSS_WEIGHTS / 2
_CUBICS = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]], dtype=float)
_SHAPE, _SLOPE, _CURVATURE = (
    np.polynomial.polynomial.polyval(_POINTS, np.polynomial.polynomial.polyder(_CUBICS, order)).T
    for order in range(3)
)


def internal_forces(cables: Cables, q: Floats) -> Floats:
    """The energy's gradient, in the shape of `q`."""
    slope, tangent, axial_force = _stretch(cables, q)
    weighted = _weights(cables) * axial_force
    axial = slope.transpose(0, 2, 1) @ (weighted[:, :, None] * tangent)
    return axial + _bending(cables) @ _about_first_node(q)


def stiffness(cables: Cables, q: Floats, stretching: bool = True) -> Floats:
    """The energy's Hessian, 12 by 12 by element. Without `stretching`, at constant tension."""
    slope, tangent, axial_force = _stretch(cables, q)
    strain_gradient = (slope[:, :, :, None] * tangent[:, :, None, :]).reshape(len(q), -1, 12)
    material = _gram(strain_gradient, _weights(cables) * cables.axial_stiffness[:, None])
    geometric = _gram(slope, _weights(cables) * axial_force)
    return stretching * material + np.kron(geometric + _bending(cables), np.eye(3))


def mass(cables: Cables) -> Floats:
    """The consistent mass, 4 by 4 for each element and the same along every axis."""
    return _gram(_basis(cables, _SHAPE, 0), _weights(cables) * cables.mass[:, None])


def line_load(cables: Cables) -> Floats:
    """Nodal forces, 4 by 2 for each element, of a load falling from 1 at either end to 0."""
    ramps = np.column_stack([1 - _POINTS, _POINTS])
    return (_basis(cables, _SHAPE, 0) * _weights(cables)[:, :, None]).transpose(0, 2, 1) @ ramps


def gauss_points(cables: Cables, q: Floats) -> tuple[Floats, Floats, Floats]:
    """By element and point: the slopes of the four shape functions, r', and the weight."""
    return *_stretch(cables, q)[:2], _weights(cables)


def _stretch(cables: Cables, q: Floats) -> tuple[Floats, Floats, Floats]:
    slope = _basis(cables, _SLOPE, 1)
    tangent = slope @ _about_first_node(q)
    strain = ((tangent * tangent).sum(axis=2) - 1) / 2
    return slope, tangent, cables.axial_stiffness[:, None] * strain


def _about_first_node(q: Floats) -> Floats:
    # Keeps the digits that a position kilometres down the line would cancel.
    return q - q[:, :1] * np.array([1.0, 0.0, 1.0, 0.0])[:, None]


def _bending(cables: Cables) -> Floats:
    weights = _weights(cables) * cables.bending_stiffness[:, None]
    return _gram(_basis(cables, _CURVATURE, 2), weights)


def _basis(cables: Cables, table: Floats, derivative: int) -> Floats:
    scale = cables.length[:, None] ** (np.array([0, 1, 0, 1]) - derivative)
    return table * scale[:, None, :]


def _weights(cables: Cables) -> Floats:
    return cables.length[:, None] * _WEIGHTS


def _gram(vectors: Floats, weights: Floats) -> Floats:
    return vectors.transpose(0, 2, 1) @ (weights[:, :, None] * vectors)
