"""The keys under `wind`."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field

from ..origin import Problem
from . import laws
from .base import (
    Chainage,
    Duration,
    File,
    PositiveLength,
    Section,
    Seed,
    measured,
    non_negative,
    positive,
    sized,
)
from .foreign import FmuInRole

_LEAST_TURBULENT_SPEED = 0.5


class Stations(Section):
    """Where along the wires the wind's loads are exchanged."""

    stations_per_span: int = Field(default=2, strict=True, ge=0, le=50)
    """where loads on the wires are exchanged; 0 for none"""
    lead_time: Annotated[float, non_negative("s")] | None = None
    """on a route, how long before the train a wire run begins to move in the wind; by default five
    time constants of its sway, and at most 120 s"""


class WireCoefficients(Section):
    """The drag and the lift of the wires."""

    drag_coefficient: Annotated[Any, laws.by_angle("1", signed=False)] = 1.05
    """on the diameter"""
    lift_coefficient: Annotated[Any, laws.by_angle("1")] = 0.0
    """likewise"""


class Turbulence(Section):
    """The statistics of the wind's eddies."""

    spectrum: Literal["von-karman", "kaimal"] = "von-karman"
    """of all three components"""
    intensity: Annotated[list[Annotated[float, measured("1", least=0, most=1)]], sized(3)] = [
        0.16,
        0.12,
        0.08,
    ]
    """standard deviation over mean speed; along the wind, across it and upward"""
    length_scale: Annotated[list[Annotated[float, measured("m", least=0.1)]], sized(3)] = [
        80.0,
        20.0,
        7.0,
    ]
    """likewise"""
    decay: Annotated[float, measured("1", least=0, most=100)] = 8.0
    """of the coherence with distance and frequency"""
    highest_frequency: Annotated[float, measured("Hz", least=0.1, most=50)] = 10.0
    """of the spectrum"""
    seed: Seed = 0
    """chooses the phases"""


class Gust(Section):
    """A single gust, in time or along the line."""

    speed: Annotated[float, measured("m/s", least=-100, most=100)]
    """at its peak"""
    time: Annotated[float, non_negative("s")] | None = None
    """when it begins, with duration; by default always"""
    duration: Duration | None = None
    """of the whole gust"""
    position: Chainage | None = None
    """of its middle, with length; by default everywhere"""
    length: PositiveLength | None = None
    """of the whole gust"""

    def model_post_init(self, _: object) -> None:
        for pair in ("time", "duration"), ("position", "length"):
            if len(missing := [key for key in pair if getattr(self, key) is None]) == 1:
                raise Problem(missing[0], f"is missing: {' and '.join(pair)} go together")
        if self.time is None and self.position is None:
            raise Problem((), "needs a time and a duration, a position and a length, or both")


class Wind(Stations):
    """The wind over the line, and the air that the train runs through."""

    speed: Annotated[float, measured("m/s", least=0, most=100)] | None = None
    """over the ground; this or file is needed"""
    # The bounds catch degrees that were written without their unit.
    yaw: Annotated[float, measured("rad", least=-math.tau - 1e-9, most=math.tau + 1e-9)] = (
        math.pi / 2
    )
    """where it comes from; 0 is ahead, and 90 deg the left"""
    file: File | None = None
    """a measured CSV record of time, speed, and optionally yaw and vertical"""
    turbulence: Turbulence | None = None
    """by default the wind is smooth"""
    gusts: list[Gust] = Field(default_factory=list, max_length=100)
    """each adds to the mean speed with the shape 1 - cos"""
    density: Annotated[float, positive("kg/m^3")] = 1.225
    """of the air"""
    wires: WireCoefficients = WireCoefficients()
    """their coefficients"""

    @property
    def is_steady(self) -> bool:
        return not (self.file or self.turbulence or self.gusts)

    def model_post_init(self, _: object) -> None:
        self.require_one_of("speed", "file")
        if self.turbulence and self.speed is not None and self.speed < _LEAST_TURBULENT_SPEED:
            raise Problem("turbulence", "needs a mean speed of 0.5 m/s or more")


class ForeignWind(FmuInRole, Stations):
    """A wind loader that is another exporter's FMU."""

    form_title = "an FMU"

    pass
