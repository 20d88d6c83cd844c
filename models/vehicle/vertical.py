"""Cars with six degrees of freedom: bounce and pitch of a body and two bogies (Jensen 3.3.1)."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.linear_system import LinearSystem
from ..track import irregularity as track

_DOFS = 6
_WHEELSETS = 4
_SIDES = 2


@dataclass(frozen=True)
class Body:
    mass: float
    pitch_inertia: float


@dataclass(frozen=True)
class Suspension:
    """For one side of the car."""

    stiffness: float
    damping: float


@dataclass(frozen=True)
class Car:
    """`pantograph_position` is ahead of the body's centre of mass, `roof_height` above it."""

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
    """`offsets` are the pantographs' distances behind the train's reference point."""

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


class TrainDynamics:
    """Wheels follow the rail rigidly. Pitch is the slope of a body, positive nose up.

    Loads are one row per pantograph: the forward and the upward force on the roof, and the
    moment about y.
    """

    def __init__(self, train: Train) -> None:
        car = train.car
        centres, car_of = place_cars(train)
        self._wheels = axles(train) - train.irregularity.start
        self._profile = track.profile(train.irregularity)

        roof = np.zeros((len(car_of), 3, _DOFS * len(centres)))
        for pantograph, index in enumerate(car_of):
            bounce, pitch = _DOFS * index, _DOFS * index + 1
            lever = -train.offsets[pantograph] - centres[index]
            roof[pantograph, 1, bounce] = 1.0
            roof[pantograph, :, pitch] = -car.roof_height, lever, -1.0
        self._roof = roof.reshape(-1, _DOFS * len(centres))

        stiffness = _suspension_matrix(car, car.primary.stiffness, car.secondary.stiffness)
        damping = _suspension_matrix(car, car.primary.damping, car.secondary.damping)
        inertia = [car.body.mass, car.body.pitch_inertia]
        inertia += [car.bogie.mass, car.bogie.pitch_inertia] * 2

        def per_car(block: Floats) -> Floats:
            return np.kron(np.eye(len(centres)), block).astype(float)

        loading = np.hstack(
            [
                -per_car(stiffness[:, _DOFS:]),
                -per_car(damping[:, _DOFS:]),
                self._roof.T,
            ]
        )
        self._system = LinearSystem(
            per_car(np.diag(inertia)),
            per_car(damping[:, :_DOFS]),
            per_car(stiffness[:, :_DOFS]),
            loading,
        )
        self._inputs = np.zeros((2, loading.shape[1]))
        self.state = self._system.state

    def settle(self, distance: float, loads: Floats) -> None:
        self._set_inputs(0, distance, 0.0, loads)
        self._system.settle(self._inputs[0])

    def advance(
        self, step: float, distance: float, speed: float, first_loads: Floats, last_loads: Floats
    ) -> None:
        self._set_inputs(0, distance, speed, first_loads)
        self._set_inputs(1, distance + speed * step, speed, last_loads)
        self._system.advance(step, self._inputs)

    def roof_motion(self) -> Floats:
        """A row per pantograph: x, z and the angle about y, each with its two derivatives."""
        return self._roof.dot(self.state.reshape(3, -1).T).reshape(-1, 9)

    def _set_inputs(self, row: int, distance: float, speed: float, loads: Floats) -> None:
        track.wheel_motion(self._profile, self._wheels, distance, speed, self._inputs[row])
        self._inputs[row, 2 * len(self._wheels) :] = loads.ravel()


def _suspension_matrix(car: Car, primary: float, secondary: float) -> Floats:
    """Forces on the six degrees of freedom from themselves and from the four wheelsets."""
    matrix = np.zeros((_DOFS + _WHEELSETS, _DOFS + _WHEELSETS))

    def join(rate: float, upper: int, lever: float, lower: int) -> None:
        stretch = np.zeros(len(matrix))
        stretch[[upper, upper + 1, lower]] = 1.0, lever, -1.0
        matrix[:] += _SIDES * rate * np.outer(stretch, stretch)

    for bogie, end in enumerate((1, -1)):
        frame = 2 + 2 * bogie
        join(secondary, 0, end * car.bogie_spacing / 2, frame)
        for axle, side in enumerate((1, -1)):
            join(primary, frame, side * car.wheelbase / 2, _DOFS + 2 * bogie + axle)
    return matrix[:_DOFS]
