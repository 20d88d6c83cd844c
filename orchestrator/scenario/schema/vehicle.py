"""The keys under `vehicle`."""

from typing import Annotated, Any

from pydantic import Discriminator, Tag

from ..origin import Problem
from .base import (
    Damping,
    Length,
    PositiveLength,
    PositiveMass,
    Section,
    Stiffness,
    has_key,
    non_negative,
    positive,
)
from .foreign import FOREIGN, OWN, FmuInRole
from .rail_vehicle import RailVehicle
from .track import Track


class Body(Section):
    """A body that bounces and pitches."""

    mass: PositiveMass
    """rigid"""
    pitch_inertia: Annotated[float, positive("kg*m^2")]
    """about its centre"""


class Suspension(Section):
    """A spring beside a damper."""

    stiffness: Stiffness
    """vertical"""
    damping: Damping
    """vertical"""


class Vehicle(Section):
    """A car on two bogies that moves in the vertical plane."""

    form_title = "vertical"

    body: Body
    """the car's"""
    bogie: Body
    """each of the two frames"""
    primary: Suspension
    """per side of a wheelset"""
    secondary: Suspension
    """per side of a bogie"""
    bogie_spacing: PositiveLength
    """between their centres"""
    wheelbase: PositiveLength
    """of a bogie"""
    length: PositiveLength = 26.0
    """of the roof"""
    roof_height: Annotated[float, non_negative("m")] = 2.2
    """above the body's centre of mass"""
    pantograph_position: Length = 0.0
    """ahead of the centre"""
    track: Track = Track()
    """its irregularity"""

    def model_post_init(self, _: object) -> None:
        if abs(self.pantograph_position) > self.length / 2:
            raise Problem(
                "pantograph_position",
                f"is {self.pantograph_position:g} m from the centre, "
                f"but the car is {self.length:g} m long",
            )


def _kind(data: Any) -> str:
    return "<fmu>" if has_key(data, "fmu") else "<multibody>" if has_key(data, "kind") else "<own>"


AnyVehicle = Annotated[
    Annotated[Vehicle, OWN]
    | Annotated[RailVehicle, Tag("<multibody>")]
    | Annotated[FmuInRole, FOREIGN],
    Discriminator(_kind),
]
