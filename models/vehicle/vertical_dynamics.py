"""Steps cars that bounce and pitch, by the trapezoidal rule. Their wheels follow the rail."""

import math
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats, Indices
from ..numerics.core import DONE, Parameter, Target
from ..numerics.dense import solve_in_place
from ..numerics.linear_algebra import add_scaled, copy, dot, fill
from ..numerics.routines import routine
from ..track import irregularity as track
from .interface import ACCELERATION, POSITION, UPWARD_RATE, VELOCITY, Built, Ports, make_ports
from .vertical import Car, Train, axles, place_cars

# A car's coordinates are the bounce and the pitch, nose up, of its body and of each bogie.
_BOUNCE, _PITCH = range(2)
_DOFS = 6
# Its springs are the primary ones, which stand on the wheelsets in turn, and then the secondary.
_WHEELSETS, _BOGIES, _SIDES = 4, 2, 2
# The axes of a roof, and of its loads.
_FORWARD, _UPWARD, _ABOUT_Y = range(3)
# A longer step is divided. This one lengthens the period of a bogie at 10 Hz by under 1%.
_LONGEST_STEP = 5e-3


@dataclass
class TrainDynamics:
    """Cars in motion. q, v and a have a row for each car.

    stretch: each spring's extension, by the car's coordinates.
    wheels: where each car's wheelsets are on the `profile` while the train is at 0.
    roofs: how each roof moves along its axes, by the coordinates of its car in `car_of`.
    """

    ports: Ports
    inertia: Floats
    stretch: Floats
    stiffness: Floats
    damping: Floats
    profile: Floats
    wheels: Floats
    roofs: Floats
    car_of: Indices
    q: Floats
    v: Floats
    a: Floats
    forces: Floats
    matrix: Floats

    @routine
    def refit(self) -> None:
        """Nothing is derived from the parameters."""

    @routine
    def settle(self, distance: float, speed: float, details: Floats) -> int:
        """Stand still on the track, under the roofs' loads."""
        fill(self.q, 0.0)
        fill(self.v, 0.0)
        fill(self.a, 0.0)
        for car in range(len(self.q)):
            _find_forces(self, car, distance, 0.0, 0.0)
            _solve(self, 0.0, 0.0, 1.0)
            copy(self.forces, self.q[car])
        _read(self)
        return DONE

    @routine
    def advance(self, step: float, distance: float, speed: float, details: Floats) -> int:
        """Take a step, in parts if it is long."""
        parts = max(math.ceil(step / _LONGEST_STEP - 1e-6), 1)
        size = step / parts
        for car in range(len(self.q)):
            q, v, a = self.q[car], self.v[car], self.a[car]
            for part in range(parts):
                # The loads may have jumped since the last step, so its acceleration is not reused.
                _find_forces(self, car, distance, speed, part * size)
                for i in range(_DOFS):
                    a[i] = self.forces[i] / self.inertia[i]
                    q[i] += size * (v[i] + size / 4 * a[i])
                    v[i] += size / 2 * a[i]
                _find_forces(self, car, distance, speed, (part + 1) * size)
                _solve(self, 1.0, size / 2, size * size / 4)
                copy(self.forces, a)
                add_scaled(v, size / 2, a)
                add_scaled(q, size * size / 4, a)
        _read(self)
        return DONE


def build_vertical(train: Train) -> Built:
    car, (centres, car_of) = train.car, place_cars(train)
    roofs = np.zeros((len(car_of), 3, _DOFS))
    for roof, offset, index in zip(roofs, train.offsets, car_of, strict=True):
        roof[_UPWARD, _BOUNCE] = 1.0
        roof[:, _PITCH] = -car.roof_height, -offset - centres[index], -1.0
    bodies = [car.body, *[car.bogie] * _BOGIES]
    springs = [car.primary] * _WHEELSETS + [car.secondary] * _BOGIES
    q, v, a = np.zeros((3, len(centres), _DOFS))
    model = TrainDynamics(
        ports=make_ports(len(roofs)),
        inertia=np.array([x for body in bodies for x in (body.mass, body.pitch_inertia)], float),
        stretch=_stretch(car),
        stiffness=np.array([_SIDES * spring.stiffness for spring in springs], dtype=float),
        damping=np.array([_SIDES * spring.damping for spring in springs], dtype=float),
        profile=track.profile(train.irregularity),
        wheels=axles(train).reshape(-1, _WHEELSETS) - train.irregularity.start,
        roofs=roofs,
        car_of=np.array(car_of, dtype=np.int64),
        q=q,
        v=v,
        a=a,
        forces=np.zeros(_DOFS),
        matrix=np.zeros((_DOFS, _DOFS)),
    )
    return Built(model, model.ports, [q, v, a], (_FORWARD, -1, _UPWARD), _parameters(model))


def _stretch(car: Car) -> Floats:
    primary, secondary = np.zeros((_BOGIES, 2, _DOFS)), np.zeros((_BOGIES, _DOFS))
    for bogie, end in enumerate((1, -1)):
        frame = 2 + 2 * bogie
        primary[bogie, :, frame + _BOUNCE] = 1.0
        primary[bogie, :, frame + _PITCH] = car.wheelbase / 2, -car.wheelbase / 2
        secondary[bogie, [_BOUNCE, _PITCH, frame]] = 1.0, end * car.bogie_spacing / 2, -1.0
    return np.vstack([*primary, secondary])


def _parameters(model: TrainDynamics) -> list[Parameter]:
    """They are named as the scenario's keys."""
    found = []
    for body, firsts in ("body", [0]), ("bogie", range(2, _DOFS, 2)):
        for key, unit, own in ("mass", "kg", _BOUNCE), ("pitch_inertia", "kg.m2", _PITCH):
            targets = [Target(model.inertia, first + own) for first in firsts]
            what, value = (
                f"The {key.replace('_', ' ')} of each {body}",
                model.inertia[firsts[0] + own],
            )
            found.append(Parameter(f"{body}.{key}", unit, what, value, targets, positive=True))
    secondary = range(_WHEELSETS, _WHEELSETS + _BOGIES)
    for level, springs in ("primary", range(_WHEELSETS)), ("secondary", secondary):
        for key, unit, rates in (
            ("stiffness", "N/m", model.stiffness),
            ("damping", "N.s/m", model.damping),
        ):
            targets = [Target(rates, spring, _SIDES) for spring in springs]
            what, value = f"The {level} {key} on one side", rates[springs[0]] / _SIDES
            found.append(
                Parameter(f"{level}.{key}", unit, what, value, targets, key == "stiffness")
            )
    return found


@routine
def _find_forces(
    model: TrainDynamics, car: int, distance: float, speed: float, time: float
) -> None:
    """Write the forces on a car's coordinates at a time within the step."""
    forces, loads = model.forces, model.ports.loads
    fill(forces, 0.0)
    for spring in range(len(model.stretch)):
        stretch = model.stretch[spring]
        extension, rate = dot(stretch, model.q[car]), dot(stretch, model.v[car])
        if spring < _WHEELSETS:
            x = distance + speed * time + model.wheels[car, spring]
            height, slope = track.value_and_slope(model.profile, x)
            extension, rate = extension - height, rate - speed * slope
        pull = model.stiffness[spring] * extension + model.damping[spring] * rate
        add_scaled(forces, -pull, stretch)
    for roof in range(len(loads)):
        if model.car_of[roof] == car:
            for axis in range(3):
                add_scaled(forces, loads[roof, axis], model.roofs[roof, axis])
            add_scaled(forces, time * loads[roof, UPWARD_RATE], model.roofs[roof, _UPWARD])


@routine
def _solve(model: TrainDynamics, a_gain: float, v_gain: float, q_gain: float) -> None:
    """Replace the forces by (a_gain M + v_gain C + q_gain K)^-1 forces."""
    fill(model.matrix, 0.0)
    for i in range(_DOFS):
        model.matrix[i, i] = a_gain * model.inertia[i]
        for spring in range(len(model.stretch)):
            weight = v_gain * model.damping[spring] + q_gain * model.stiffness[spring]
            add_scaled(model.matrix[i], weight * model.stretch[spring, i], model.stretch[spring])
    solve_in_place(model.matrix, model.forces)


@routine
def _read(model: TrainDynamics) -> None:
    """Write the roofs' motion."""
    for roof in range(len(model.roofs)):
        car = model.car_of[roof]
        for axis in range(3):
            weights, motion = model.roofs[roof, axis], model.ports.roof[roof, axis]
            motion[POSITION], motion[VELOCITY] = (
                dot(weights, model.q[car]),
                dot(weights, model.v[car]),
            )
            motion[ACCELERATION] = dot(weights, model.a[car])
