"""The keys under `limits`. A limit that is empty is not checked."""

from typing import Annotated

from .base import Number, Section, Speed, measured, positive

Clearance = Annotated[float, measured("m", above=0, most=2)]


class SpeedBand(Section):
    """constant + quadratic v^2 in newtons, with v in km/h as in the standard."""

    up_to: Speed | None = None
    constant: Annotated[float, measured("N")]
    quadratic: Number = 0.0


class Limits(Section):
    min_mean_force: list[SpeedBand] | None = None
    max_mean_force: list[SpeedBand] | None = None
    max_force: list[SpeedBand] | None = None
    max_std_ratio: Annotated[float, positive("1")] | None = None
    min_statistical_force: Annotated[float, measured("N")] | None = None
    max_uplift: Clearance | None = None
    max_vertical_range: Clearance | None = None
    max_lateral_offset: Clearance | None = None


def force_at(bands: list[SpeedBand] | None, speed: float) -> float | None:
    """By the first band that reaches up to `speed`."""
    for band in bands or []:
        if band.up_to is None or speed <= band.up_to * (1 + 1e-9):
            return band.constant + band.quadratic * (3.6 * speed) ** 2
    return None
