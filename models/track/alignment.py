"""The track's curves, cant and gradient by chainage, for the line, the wind and the train."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..constants import GRAVITY
from ..numerics.arrays import Floats
from ..numerics.compiled import inner_kernel
from ..numerics.splines import spline_at

# The spacing of `TrackSplines`, and their columns.
SPACING = 2.0
CENTRE, ROLL, GRADIENT = range(3)
_MARGIN = 4
# Columns of a tunnel. Its airspeed is that of the air past the train, over the train's own speed.
ENTRY, EXIT, AIRSPEED, TUNNEL_COLUMNS = range(4)


def _no_tunnels() -> Floats:
    return np.zeros((0, TUNNEL_COLUMNS))


@dataclass(frozen=True)
class TrackSplines:
    """An alignment as cubic splines from `start` on, which is how kernels read it.

    The centre's y is the curvature integrated twice, so only its differences mean anything.
    """

    start: float
    points: Floats
    tunnels: Floats = field(default_factory=_no_tunnels)


@dataclass(frozen=True)
class Alignment:
    """The track at some chainages, which need not be those of masts.

    Each quantity changes linearly between them, which makes clothoids, cant ramps and vertical
    curves, and stays as it is beyond the ends. A chainage that stands twice makes a step.
    `curvature` is positive to the left, and `roll` is the track's slope, rising to the left.
    `tunnels` has a row for each.
    """

    chainage: Floats
    curvature: Floats
    roll: Floats
    gradient: Floats
    tunnels: Floats = field(default_factory=_no_tunnels)

    @classmethod
    def straight(cls) -> "Alignment":
        return cls(*np.zeros((4, 1)))

    @property
    def is_straight(self) -> bool:
        """Whether it has no curve, no cant and no gradient."""
        return not (self.curvature.any() or self.roll.any() or self.gradient.any())

    def curvature_at(self, x: ArrayLike) -> Floats:
        return np.interp(np.asarray(x), self.chainage, self.curvature)

    def roll_at(self, x: ArrayLike) -> Floats:
        return np.interp(np.asarray(x), self.chainage, self.roll)

    def offsets(self, x: Floats) -> Floats:
        """How far the centre line lies to the left of its tangent at the first of the rising x.

        The track is unfolded: this is the curvature integrated twice, exactly.
        """
        knots = np.union1d(x, self.chainage.clip(x[0], x[-1]))
        lengths = np.diff(knots)
        early, late = (self.curvature_at(knots[:-1] + share * lengths) for share in (0.25, 0.75))
        mean, change = (early + late) / 2, 2 * (late - early)
        headings = np.cumsum(mean * lengths) - mean * lengths
        gains = lengths * (headings + lengths * (mean / 2 - change / 12))
        return np.append(0.0, gains.cumsum())[knots.searchsorted(x)]

    def turned_round(self, far: float) -> "Alignment":
        """As a train sees it that counts backwards from the chainage `far`."""
        turned = (-values[::-1] for values in (self.curvature, self.roll, self.gradient))
        tunnels = self.tunnels[::-1].copy()
        tunnels[:, [ENTRY, EXIT]] = far - tunnels[:, [EXIT, ENTRY]]
        return replace(Alignment(far - self.chainage[::-1], *turned), tunnels=tunnels)

    def splines(self) -> TrackSplines:
        margin = _MARGIN * SPACING
        x = np.arange(self.chainage[0] - margin, self.chainage[-1] + margin + SPACING, SPACING)
        gradient = np.interp(x, self.chainage, self.gradient)
        points = np.column_stack([self.offsets(x), self.roll_at(x), gradient])
        return TrackSplines(float(x[0]), points, self.tunnels)


@inner_kernel
def track_acceleration(
    points: Floats, x: float, speed: float, height: float
) -> tuple[float, float, float]:
    """What a body on the track feels beyond level gravity, as an acceleration along its x, y and z.

        g gradient,  v^2 curvature cos(roll) + g sin(roll) - height v^2 roll'',
        v^2 (gradient' - curvature sin(roll)) + g (cos(roll) - 1)

    `points` are those of `TrackSplines`, and x counts from their start.
    """
    inwards = speed * speed * spline_at(points, CENTRE, SPACING, x)[2]
    roll, _, twisting, _ = spline_at(points, ROLL, SPACING, x)
    gradient, rounding, _, _ = spline_at(points, GRADIENT, SPACING, x)
    sine, cosine = math.sin(roll), math.cos(roll)
    return (
        GRAVITY * gradient,
        inwards * cosine + GRAVITY * sine - height * speed * speed * twisting,
        speed * speed * rounding - inwards * sine + GRAVITY * (cosine - 1.0),
    )
