"""A bridge as modes of unit modal mass (Jensen 3.1)."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.splines import spline_at

SPACING = 0.5
# The columns of a mode's shape: the track's rise, its shift to the left, and its roll.
RISE, SHIFT, TWIST, COLUMNS = range(4)
_MARGIN = 4
_SINES_PER_MODE = 10


@dataclass(frozen=True)
class Bridge:
    """A bridge's modes, as splines from `start` on with COLUMNS columns for each in turn.

    The motion is reported at the places `watched`.
    """

    start: float
    frequencies: Floats
    damping_ratio: float
    shapes: Floats
    watched: Floats


def rises(bridge: Bridge) -> Floats:
    """Of each mode at each watched place."""
    columns = range(RISE, bridge.shapes.shape[1], COLUMNS)
    places = bridge.watched - bridge.start
    return np.array([[spline_at(bridge.shapes, c, SPACING, x)[0] for c in columns] for x in places])


def grid(start: float, end: float) -> Floats:
    """Reaches onto firm ground at both ends."""
    return np.arange(start - _MARGIN * SPACING, end + (_MARGIN + 1) * SPACING, SPACING)


def beam_on_piers(
    start: float,
    spans: Floats,
    mass: float,
    rigidity: float,
    pier_stiffness: float | None,
    modes: int,
    damping_ratio: float,
) -> Bridge:
    """A continuous beam, simply supported at its ends, by Rayleigh-Ritz on sines (Eq. 3.2)."""
    from scipy.linalg import null_space

    length, piers = spans.sum(), spans.cumsum()[:-1]
    waves = np.pi / length * np.arange(1, _SINES_PER_MODE * (modes + len(piers)) + 1)
    size = np.sqrt(2 / (mass * length))
    at_piers = size * np.sin(np.outer(piers, waves))
    stiffness, basis = np.diag(rigidity / mass * waves**4), np.eye(len(waves))
    if pier_stiffness is not None:
        stiffness += pier_stiffness * at_piers.T @ at_piers
    elif len(piers):
        basis = null_space(at_piers)
    squares, vectors = np.linalg.eigh(basis.T @ stiffness @ basis)
    x = grid(start, start + length)
    shapes = np.zeros((len(x), modes, COLUMNS))
    sines = size * np.sin(np.outer((x - start).clip(0.0, length), waves))
    shapes[:, :, RISE] = sines @ (basis @ vectors[:, :modes])
    frequencies = np.sqrt(squares[:modes]) / (2 * np.pi)
    middles = start + spans.cumsum() - spans / 2
    return Bridge(float(x[0]), frequencies, damping_ratio, shapes.reshape(len(x), -1), middles)
