"""Holds a run's figures against the limits."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..scenario.schema.limits import Limits, force_at

# Calibration meets a mean force this closely, and the EN 50367 target is itself the upper limit.
MEAN_FORCE_TOLERANCE = 0.05


@dataclass(frozen=True)
class Check:
    part: str
    quantity: str
    unit: str
    value: float
    minimum: float | None
    maximum: float | None
    passed: bool


def checks(
    limits: Limits, speed: float, pantographs: dict[str, dict[str, Any]], uplift: float | None
) -> Iterator[Check]:
    lowest, highest = (force_at(b, speed) for b in (limits.min_mean_force, limits.max_mean_force))
    for name, figures in pantographs.items():
        mean, std = figures["mean"], figures["std"]
        if mean is None:
            continue
        yield from _check(name, "mean force", "N", mean, lowest, highest, MEAN_FORCE_TOLERANCE)
        if mean > 0:
            yield from _check(name, "deviation / mean", "1", std / mean, None, limits.max_std_ratio)
        floor = limits.min_statistical_force
        yield from _check(name, "mean - 3 deviations", "N", mean - 3 * std, floor, None)
        peak = force_at(limits.max_force, speed)
        yield from _check(name, "maximum force", "N", figures["max"], None, peak)
        height = figures["vertical_range"]
        yield from _check(name, "vertical range", "m", height, None, limits.max_vertical_range)
        offset = figures["lateral_offset"]
        yield from _check(name, "wire off centre", "m", offset, None, limits.max_lateral_offset)
    yield from _check("catenary", "steady arm uplift", "m", uplift, None, limits.max_uplift)


def _check(
    part: str,
    quantity: str,
    unit: str,
    value: float | None,
    minimum: float | None,
    maximum: float | None,
    allowance: float = 0.0,
) -> Iterator[Check]:
    if value is not None and (minimum is not None or maximum is not None):
        above = minimum is None or value > minimum - allowance
        below = maximum is None or value <= maximum + allowance
        yield Check(part, quantity, unit, value, minimum, maximum, above and below)
