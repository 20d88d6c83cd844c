"""The keys under `wind`."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field

from ..origin import Problem
from . import laws
from .base import (
    Duration,
    File,
    Length,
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
    stations_per_span: int = Field(default=2, strict=True, ge=0, le=50)


class WireCoefficients(Section):
    drag_coefficient: Annotated[Any, laws.by_angle("1", signed=False)] = 1.05
    lift_coefficient: Annotated[Any, laws.by_angle("1")] = 0.0


class Turbulence(Section):
    spectrum: Literal["von-karman", "kaimal"] = "von-karman"
    intensity: Annotated[list[Annotated[float, measured("1", least=0, most=1)]], sized(3)] = [
        0.16,
        0.12,
        0.08,
    ]
    length_scale: Annotated[list[Annotated[float, measured("m", least=0.1)]], sized(3)] = [
        80.0,
        20.0,
        7.0,
    ]
    decay: Annotated[float, measured("1", least=0, most=100)] = 8.0
    highest_frequency: Annotated[float, measured("Hz", least=0.1, most=50)] = 10.0
    seed: Seed = 0


class Gust(Section):
    speed: Annotated[float, measured("m/s", least=-100, most=100)]
    time: Annotated[float, non_negative("s")] | None = None
    duration: Duration | None = None
    position: Length | None = None
    length: PositiveLength | None = None

    def model_post_init(self, _: object) -> None:
        for pair in ("time", "duration"), ("position", "length"):
            if len(missing := [key for key in pair if getattr(self, key) is None]) == 1:
                raise Problem(missing[0], f"is missing: {' and '.join(pair)} go together")
        if self.time is None and self.position is None:
            raise Problem((), "needs a time and a duration, a position and a length, or both")


class Wind(Stations):
    speed: Annotated[float, measured("m/s", least=0, most=100)] | None = None
    # The bounds catch degrees that were written without their unit.
    yaw: Annotated[float, measured("rad", least=-math.tau - 1e-9, most=math.tau + 1e-9)] = (
        math.pi / 2
    )
    file: File | None = None
    turbulence: Turbulence | None = None
    gusts: list[Gust] = Field(default_factory=list, max_length=100)
    density: Annotated[float, positive("kg/m^3")] = 1.225
    wires: WireCoefficients = WireCoefficients()

    @property
    def is_steady(self) -> bool:
        return not (self.file or self.turbulence or self.gusts)

    def model_post_init(self, _: object) -> None:
        self.require_one_of("speed", "file")
        if self.turbulence and self.speed is not None and self.speed < _LEAST_TURBULENT_SPEED:
            raise Problem("turbulence", "needs a mean speed of 0.5 m/s or more")


class ForeignWind(FmuInRole, Stations):
    pass
