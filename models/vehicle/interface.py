"""What every vehicle model takes and gives. The arrays are the FMU's ports themselves."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.core import Parameter

# The elements of `Ports.settings` and `Ports.travel`.
DISTANCE, SPEED = range(2)
# The last index of `Ports.roof`.
POSITION, VELOCITY, ACCELERATION = range(3)
# The last column of `Ports.loads` is the rate of the upward force.
UPWARD_RATE = -1


@dataclass
class Ports:
    """A vehicle's loads at the start of a step, and its motion at the end.

    settings: where it starts, and how fast it runs. travel: where it is, and how fast it runs.
    loads, roof: the load on each roof, and that roof's motion along or about each of its axes.
    curving: the track's accelerations along the axes that the roofs lack.
    The rest are a multibody vehicle's: the wind's load on each car and the car's sway, the forces
    of each wheel and its least and greatest load, the floors' accelerations, and the
    bridge's motion.
    """

    settings: Floats
    loads: Floats
    travel: Floats
    roof: Floats
    curving: Floats
    wind: Floats
    sway: Floats
    wheels: Floats
    extremes: Floats
    floors: Floats
    deck: Floats


def make_ports(
    roofs: int = 0, axes: int = 3, cars: int = 0, wheels: int = 0, floors: int = 0, deck: int = 0
) -> Ports:
    return Ports(
        settings=np.zeros(2),
        loads=np.zeros((roofs, axes + 1)),
        travel=np.zeros(2),
        roof=np.zeros((roofs, axes, 3)),
        curving=np.zeros((0, 0)),
        wind=np.zeros((cars, 5)),
        sway=np.zeros((cars, 2)),
        wheels=np.zeros((wheels, 5)),
        extremes=np.zeros((wheels, 2)),
        floors=np.zeros((floors, 3)),
        deck=np.zeros((deck, 2)),
    )


class Dynamics(Protocol):
    """A kind of vehicle. Its steps return DONE, or a failure with its `details`."""

    def refit(self) -> None:
        """Forget whatever followed from the parameters."""

    def settle(self, distance: float, speed: float, details: Floats) -> int: ...

    def advance(self, step: float, distance: float, speed: float, details: Floats) -> int: ...


class Built(NamedTuple):
    """A kind of vehicle with what its `Blueprint` needs.

    shifts: for x, y and z, its place among the roofs' axes, or -1.
    """

    dynamics: Dynamics
    ports: Ports
    state: list[Floats]
    shifts: tuple[int, int, int]
    parameters: list[Parameter]
