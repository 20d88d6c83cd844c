"""The keys under `limits`. A limit that is empty is not checked."""

from typing import Annotated

from .base import Number, Section, Speed, measured, positive

Clearance = Annotated[float, measured("m", above=0, most=2)]


class SpeedBand(Section):
    """constant + quadratic v^2 in newtons, with v in km/h as in the standard."""

    up_to: Speed | None = None
    """the highest speed of this band; by default any"""
    constant: Annotated[float, measured("N")]
    """the force is constant + quadratic v², with v in km/h"""
    quadratic: Number = 0.0
    """see constant"""


class Limits(Section):
    min_mean_force: list[SpeedBand] | None = None
    """by speed"""
    max_mean_force: list[SpeedBand] | None = None
    """by speed"""
    max_force: list[SpeedBand] | None = None
    """by speed"""
    max_std_ratio: Annotated[float, positive("1")] | None = None
    """standard deviation over mean; 0.3 in ac"""
    min_statistical_force: Annotated[float, measured("N")] | None = None
    """mean less three standard deviations; 0 in ac"""
    max_uplift: Clearance | None = None
    """at a steady arm; 120 mm in ac. A design needs room for twice the simulated uplift"""
    max_vertical_range: Clearance | None = None
    """of the contact point; 80 mm in ac"""
    max_lateral_offset: Clearance | None = None
    """of the contact point from the track's centre; 400 mm in ac"""


def force_at(bands: list[SpeedBand] | None, speed: float) -> float | None:
    """By the first band that reaches up to `speed`."""
    for band in bands or []:
        if band.up_to is None or speed <= band.up_to * (1 + 1e-9):
            return band.constant + band.quadratic * (3.6 * speed) ** 2
    return None
