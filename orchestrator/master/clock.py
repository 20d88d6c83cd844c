"""Time as a whole number of ticks, so that steps add up exactly."""

import math
from collections.abc import Iterable
from fractions import Fraction

# Room to halve the step down any ladder.
_SUBDIVISIONS = 2**32


def exact(seconds: float) -> Fraction:
    """The simple fraction that a float stands for, such as 1/60."""
    for digits in range(1, 30):
        fraction = Fraction(seconds).limit_denominator(10**digits)
        if math.isclose(fraction, seconds, rel_tol=1e-14):
            break
    return fraction


class Clock:
    """Counts ticks from `start`. Its tick divides every one of `times`."""

    def __init__(self, times: Iterable[float], start: float = 0.0) -> None:
        denominators = (exact(time).denominator for time in (start, *times))
        self.per_second = _SUBDIVISIONS * math.lcm(*denominators)
        self.origin = self.ticks(start)

    def ticks(self, seconds: float) -> int:
        return round(exact(seconds) * self.per_second)

    def seconds(self, ticks: int) -> float:
        return ticks / self.per_second

    def time(self, tick: int) -> float:
        """As the FMUs and the user count it."""
        return (self.origin + tick) / self.per_second
