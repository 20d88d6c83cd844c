"""A train's speed by its position, with a constant acceleration between the points."""

import math
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats


@dataclass(frozen=True)
class SpeedProfile:
    """Before its first point and after its last, the speed is constant."""

    positions: Floats
    speeds: Floats

    def speed_at(self, position: float) -> float:
        return math.sqrt(np.interp(position, self.positions, self.speeds**2))

    def travel_time(self, start: float, end: float) -> float:
        points = np.union1d(self.positions.clip(start, end), [start, end])
        speeds = np.array([self.speed_at(x) for x in points])
        return float((2 * np.diff(points) / (speeds[:-1] + speeds[1:])).sum())

    def reached(self, start: float, time: float) -> float:
        from scipy.optimize import brentq

        furthest = start + 2 * self.speeds.max() * time
        return float(brentq(lambda end: self.travel_time(start, end) - time, start, furthest))
