"""The keys under `vehicle`."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ..origin import Problem
from .base import (
    Damping,
    Length,
    PositiveLength,
    PositiveMass,
    Section,
    Stiffness,
    measured,
    non_negative,
    positive,
)

# The constant A of the German high-speed spectra, in m rad.
_LEVELS = {"none": 0.0, "low": 4.032e-7, "high": 10.8e-7}

Wavelength = Annotated[float, measured("m", least=1, most=1000)]


def _named_level(value: Any) -> Any:
    if isinstance(value, str) and value.isalpha():
        if value not in _LEVELS:
            raise ValueError(f"is {value!r}, but must be {', '.join(_LEVELS)} or a number")
        return _LEVELS[value]
    return value


class Track(Section):
    irregularity: Annotated[float, non_negative("m"), BeforeValidator(_named_level)] = _LEVELS[
        "low"
    ]
    seed: int = Field(default=0, strict=True, ge=0)
    shortest_wavelength: Wavelength = 3.0
    longest_wavelength: Wavelength = 150.0

    def model_post_init(self, _: object) -> None:
        if self.longest_wavelength <= self.shortest_wavelength:
            raise Problem(
                "longest_wavelength",
                f"is {self.longest_wavelength:g} m, but must exceed shortest_wavelength",
            )


class Body(Section):
    mass: PositiveMass
    pitch_inertia: Annotated[float, positive("kg*m^2")]


class Suspension(Section):
    stiffness: Stiffness
    damping: Damping


class Vehicle(Section):
    body: Body
    bogie: Body
    primary: Suspension
    secondary: Suspension
    bogie_spacing: PositiveLength
    wheelbase: PositiveLength
    length: PositiveLength = 26.0
    roof_height: Annotated[float, non_negative("m")] = 2.2
    pantograph_position: Length = 0.0
    track: Track = Track()

    def model_post_init(self, _: object) -> None:
        if abs(self.pantograph_position) > self.length / 2:
            raise Problem(
                "pantograph_position",
                f"is {self.pantograph_position:g} m from the centre, "
                f"but the car is {self.length:g} m long",
            )
