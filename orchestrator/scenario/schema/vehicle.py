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


def _kind(data: Any) -> str:
    return "<fmu>" if has_key(data, "fmu") else "<multibody>" if has_key(data, "kind") else "<own>"


AnyVehicle = Annotated[
    Annotated[Vehicle, OWN]
    | Annotated[RailVehicle, Tag("<multibody>")]
    | Annotated[FmuInRole, FOREIGN],
    Discriminator(_kind),
]
