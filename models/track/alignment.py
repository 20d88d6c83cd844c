"""The track's curves and cant."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats

SPACING = 2.0
CENTRE, ROLL = range(2)
_MARGIN = 4


@dataclass(frozen=True)
class Alignment:
    """Splines, from `start` on, of the centre line's y and of the roll about x.

    y is the curvature integrated twice, so only its differences over a vehicle mean anything.
    """

    start: float
    points: Floats


def lay_alignment(positions: Floats, curvatures: Floats, rolls: Floats) -> Alignment:
    """Curvature and roll change linearly between the positions, and stay as they are beyond."""
    margin = _MARGIN * SPACING
    x = np.arange(positions[0] - margin, positions[-1] + margin + SPACING, SPACING)
    bends = np.interp(x[:-1], positions, curvatures) * SPACING**2
    centre = np.concatenate([[0.0], bends.cumsum().cumsum()])
    return Alignment(float(x[0]), np.column_stack([centre, np.interp(x, positions, rolls)]))
