"""The keys under `wind`."""

import math
from typing import Annotated

from pydantic import Field

from .base import Number, Section, measured, non_negative, positive
from .foreign import FmuInRole


class Stations(Section):
    stations_per_span: int = Field(default=2, strict=True, ge=0, le=50)


class WireCoefficients(Section):
    drag_coefficient: Annotated[float, non_negative("1")] = 1.05
    lift_coefficient: Number = 0.0


class Wind(Stations):
    speed: Annotated[float, measured("m/s", least=0, most=100)]
    # The bounds catch degrees that were written without their unit.
    yaw: Annotated[float, measured("rad", least=-math.tau - 1e-9, most=math.tau + 1e-9)] = (
        math.pi / 2
    )
    density: Annotated[float, positive("kg/m^3")] = 1.225
    wires: WireCoefficients = WireCoefficients()


class ForeignWind(FmuInRole, Stations):
    pass
