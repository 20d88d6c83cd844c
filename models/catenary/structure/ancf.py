"""The gradient-deficient ANCF cable element (Gregori 3.1.1 and 3.2).

An element's coordinates `q` are four vectors: position and slope at each end. Its energy is the
integral of EA e^2 / 2 + EI r''.r'' / 2, with the Green strain e = (r'.r' - 1) / 2.
"""

import numpy as np

from ...numerics.arrays import Floats
from ...numerics.compiled import kernel_for, kernel_part
from .network import Cables

# Five points integrate the axial energy, of degree eight, exactly.
_ROOTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(5)
_POINTS, _WEIGHTS = (_ROOTS + 1) / 2, _GAUSS_WEIGHTS / 2
_CUBICS = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]], dtype=float)
_SHAPE, _SLOPE, _CURVATURE = (
    np.polynomial.polynomial.polyval(
        _POINTS, np.polynomial.polynomial.polyder(_CUBICS, order)
    ).T.copy()
    for order in range(3)
)


def internal_forces(cables: Cables, q: Floats) -> Floats:
    """The energy's gradient, in the shape of `q`."""
    forces = np.empty(q.shape, cables.length.dtype)
    _forces(cables.length, cables.axial_stiffness, cables.bending_stiffness, q, forces)
    return forces


def stiffness(
    cables: Cables, q: Floats, stretching: bool = True, out: Floats | None = None
) -> Floats:
    """The energy's Hessian, 12 by 12 by element. Without `stretching`, at constant tension."""
    out = np.empty((len(q), 12, 12)) if out is None else out
    _hessian(cables.length, cables.axial_stiffness, cables.bending_stiffness, q, stretching, out)
    return out


def forces_plain(length: Floats, axial: Floats, bending: Floats, q: Floats, out: Floats) -> None:
    slope, tangent, axial_force = _stretch(length, axial, q)
    weighted = length[:, None] * _WEIGHTS * axial_force
    out[:] = slope.mT @ (weighted[:, :, None] * tangent) + _bending(
        length, bending
    ) @ _about_first_node(q)


@kernel_for(forces_plain)
def _forces(length: Floats, axial: Floats, bending: Floats, q: Floats, out: Floats) -> None:
    """Write each element's elastic forces, as `forces_plain` does."""
    out[:] = 0.0
    for e in range(len(q)):
        size = length[e]
        for g in range(len(_WEIGHTS)):
            tangent, bend = (
                _derivative(_SLOPE, g, size, q, e),
                _derivative(_CURVATURE, g, size, q, e),
            )
            strain = (tangent[0] ** 2 + tangent[1] ** 2 + tangent[2] ** 2 - 1.0) / 2.0
            pull, moment = _WEIGHTS[g] * axial[e] * strain, _WEIGHTS[g] * bending[e] / size**2
            for a in range(4):
                scale = size if a % 2 else 1.0
                for k in range(3):
                    along = pull * _SLOPE[g, a] * tangent[k] + moment * _CURVATURE[g, a] * bend[k]
                    out[e, a, k] += scale * along


@kernel_part
def _derivative(table: Floats, g: int, size: float, q: Floats, e: int) -> tuple[float, ...]:
    """By xi, and over the length."""
    start, chord, end = table[g, 1], table[g, 2] / size, table[g, 3]
    return (
        start * q[e, 1, 0] + chord * (q[e, 2, 0] - q[e, 0, 0]) + end * q[e, 3, 0],
        start * q[e, 1, 1] + chord * (q[e, 2, 1] - q[e, 0, 1]) + end * q[e, 3, 1],
        start * q[e, 1, 2] + chord * (q[e, 2, 2] - q[e, 0, 2]) + end * q[e, 3, 2],
    )


def hessian_plain(
    length: Floats, axial: Floats, bending: Floats, q: Floats, stretching: bool, out: Floats
) -> None:
    (slope, tangent, axial_force), weights = _stretch(length, axial, q), length[:, None] * _WEIGHTS
    strain_gradient = (slope[:, :, :, None] * tangent[:, :, None, :]).reshape(len(q), -1, 12)
    material = _gram(strain_gradient, weights * axial[:, None])
    across = _gram(slope, weights * axial_force) + _bending(length, bending)
    out[:] = stretching * material + np.kron(across, np.eye(3))


@kernel_for(hessian_plain)
def _hessian(
    length: Floats, axial: Floats, bending: Floats, q: Floats, stretching: bool, out: Floats
) -> None:
    """Write each element's tangent stiffness, as `hessian_plain` does."""
    gradients, across = np.empty((5, 12)), np.empty((4, 4))
    for e in range(len(q)):
        size, across[:] = length[e], 0.0
        for g in range(5):
            tangent, weight = _derivative(_SLOPE, g, size, q, e), _WEIGHTS[g] / size
            strain = (tangent[0] ** 2 + tangent[1] ** 2 + tangent[2] ** 2 - 1.0) / 2.0
            root = np.sqrt(weight * axial[e] * stretching)
            for a in range(4):
                scale = size if a % 2 else 1.0
                for k in range(3):
                    gradients[g, 3 * a + k] = root * scale * _SLOPE[g, a] * tangent[k]
                for b in range(4):
                    taut = axial[e] * strain * _SLOPE[g, a] * _SLOPE[g, b]
                    bent = bending[e] / size**2 * _CURVATURE[g, a] * _CURVATURE[g, b]
                    across[a, b] += weight * scale * (size if b % 2 else 1.0) * (taut + bent)
        for i in range(12):
            for j in range(12):
                total = across[i // 3, j // 3] if i % 3 == j % 3 else 0.0
                for g in range(5):
                    total += gradients[g, i] * gradients[g, j]
                out[e, i, j] = total


def mass(cables: Cables) -> Floats:
    """The consistent mass, 4 by 4 for each element and the same along every axis."""
    scale = _scale(cables.length, 0)
    unit = _SHAPE.T * _WEIGHTS @ _SHAPE
    return (cables.mass * cables.length)[:, None, None] * scale[:, :, None] * unit * scale[:, None]


def line_load(cables: Cables) -> Floats:
    """Nodal forces, 4 by 2 for each element, of a load falling from 1 at either end to 0."""
    unit = _SHAPE.T * _WEIGHTS @ np.column_stack([1 - _POINTS, _POINTS])
    return _scale(cables.length, -1)[:, :, None] * unit


def gauss_points(cables: Cables, q: Floats) -> tuple[Floats, Floats, Floats]:
    """By element and point: the slopes of the four shape functions, r', and the weight."""
    slopes, tangents, _ = _stretch(cables.length, cables.axial_stiffness, q)
    return slopes, tangents, cables.length[:, None] * _WEIGHTS


def _stretch(length: Floats, axial: Floats, q: Floats) -> tuple[Floats, Floats, Floats]:
    slope = _SLOPE * _scale(length, 1)[:, None]
    tangent = slope @ _about_first_node(q)
    return slope, tangent, axial[:, None] * ((tangent * tangent).sum(axis=2) - 1) / 2


def _about_first_node(q: Floats) -> Floats:
    # Keeps the digits that a position kilometres down the line would cancel.
    return q - q[:, :1] * np.array([1.0, 0.0, 1.0, 0.0])[:, None]


def _bending(length: Floats, bending: Floats) -> Floats:
    return _gram(_CURVATURE * _scale(length, 2)[:, None], (length * bending)[:, None] * _WEIGHTS)


def _scale(length: Floats, derivative: int) -> Floats:
    """Of the four shape functions, or of that derivative of them."""
    value = length**-derivative
    return np.column_stack([value, value * length] * 2)


def _gram(vectors: Floats, weights: Floats) -> Floats:
    return vectors.transpose(0, 2, 1) @ (weights[:, :, None] * vectors)
