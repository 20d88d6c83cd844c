"""Cars with six degrees of freedom: bounce and pitch of a body and two bogies (Jensen 3.3.1)."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats
from ..track import irregularity as track


@dataclass(frozen=True)
class Body:
    """A car's body, or one bogie's frame."""

    mass: float
    pitch_inertia: float


@dataclass(frozen=True)
class Suspension:
    """A spring and a damper, for one side of the car."""

    stiffness: float
    damping: float


@dataclass(frozen=True)
class Car:
    """A body on two bogies.

    `pantograph_position` is ahead of the body's centre of mass, and `roof_height` above it.
    """

    body: Body
    bogie: Body
    primary: Suspension
    secondary: Suspension
    bogie_spacing: float
    wheelbase: float
    length: float
    roof_height: float
    pantograph_position: float


@dataclass(frozen=True)
class Train:
    """Equal cars under the pantographs, which stand `offsets` behind the train's position."""

    car: Car
    irregularity: track.Irregularity
    offsets: tuple[float, ...]


def axles(train: Train) -> Floats:
    """Ahead of the train's position."""
    car = train.car
    own = [
        (end * car.bogie_spacing + axle * car.wheelbase) / 2 for end in (1, -1) for axle in (1, -1)
    ]
    return np.add.outer(place_cars(train)[0], own).ravel()


def place_cars(train: Train) -> tuple[list[float], list[int]]:
    """Each car's centre, and each pantograph's car. Pantographs that fit one roof share it."""
    centres: list[float] = []
    car_of = [0] * len(train.offsets)
    for pantograph in np.argsort(train.offsets):
        position = -train.offsets[pantograph]
        if not centres or position < centres[-1] - train.car.length / 2:
            centres.append(position - train.car.pantograph_position)
        car_of[pantograph] = len(centres) - 1
    return centres, car_of
