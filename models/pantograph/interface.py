"""What every pantograph model takes and gives. The arrays are the FMU's ports themselves."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.core import FIRST_FAILURE, Parameter
from ..numerics.routines import routine

# The columns of `Ports`, array by array.
UPLIFT, ACTUATOR = range(2)
FORCE, FORCE_RATE, FORCE_X, FORCE_Y, CONTACT_Y, REST_Z, CONTACT_COLUMNS = range(7)
POSITION, VELOCITY, ACCELERATION = range(3)
X, Y, Z = range(3)
STRIP_Z, STRIP_VZ, STRIP_AZ, ROLL, ROLL_RATE, STRIP_Y, STRIP_VY, STRIP_DX, STRIP_COLUMNS = range(9)
STRIP_MASS, STRIP_FORCE = range(2)
PART_Z, PART_VZ, PART_AZ, PART_VX, PART_VY, PART_COLUMNS = range(6)
# The rows of `Ports.base`, and the elements of `Ports.reaction`.
BASE_X, BASE_Y, BASE_Z, BASE_ROLL, BASE_PITCH, BASE_YAW = range(6)

# A pantograph with no spring to its base has no static height of its own. While it settles,
# springs of this stiffness in all tie its strips to REST_Z, which the master moves to slacken them.
TETHER = 1e5

NO_REST, NO_CONVERGENCE, OUT_OF_REACH, LOCKED, NO_TRIM = range(FIRST_FAILURE, FIRST_FAILURE + 5)


@dataclass
class Ports:
    """A pantograph's loads at the start of a step, and its motion at the end.

    start: for each strip, the contact force to settle against, unless it is negative.
    contact: a row per strip; FORCE is downward.
    base: displacement, velocity and acceleration along and about x, y and z.
    air: a force for each part.
    strips: each as the straight line that touches it under the wire, with Z at its centre.
    yielding: the mass by which each strip yields, and the force that its motion assumes.
    head: height, velocity and acceleration of the strips' centres, averaged.
    total: the contact force on all the strips.
    parts: the motion of each, from its nominal position. Other heights count from the wire's.
    reaction: force and moment on the roof, without the weight.
    """

    drive: Floats
    start: Floats
    contact: Floats
    base: Floats
    air: Floats
    strips: Floats
    yielding: Floats
    head: Floats
    total: Floats
    parts: Floats
    reaction: Floats


def make_ports(strips: int, parts: int) -> Ports:
    return Ports(
        drive=np.zeros(2),
        start=np.full(strips, -1.0),
        contact=np.zeros((strips, CONTACT_COLUMNS)),
        base=np.zeros((6, 3)),
        air=np.zeros((parts, 3)),
        strips=np.zeros((strips, STRIP_COLUMNS)),
        yielding=np.zeros((strips, 2)),
        head=np.zeros(3),
        total=np.zeros(1),
        parts=np.zeros((parts, PART_COLUMNS)),
        reaction=np.zeros(6),
    )


class Dynamics(Protocol):
    """A kind of pantograph. Each method returns DONE, or a failure with its `details`."""

    def refit(self, details: Floats) -> int:
        """Work out again whatever follows from the parameters. It may overwrite the state."""

    def settle(self, details: Floats) -> int: ...

    def advance(self, step: float, details: Floats) -> int: ...


class Built(NamedTuple):
    """A kind of pantograph with what its `Blueprint` needs. `joints` are named in failures."""

    dynamics: Dynamics
    state: Floats
    parameters: list[Parameter]
    joints: list[str]


@routine
def base_motion(ports: Ports, axis: int, time: float) -> tuple[float, float, float]:
    """The base's position, velocity and acceleration at a time within the step."""
    velocity, acceleration = ports.base[axis, VELOCITY], ports.base[axis, ACCELERATION]
    position = ports.base[axis, POSITION] + (velocity + acceleration * time / 2.0) * time
    return position, velocity + acceleration * time, acceleration


@routine
def contact_force(ports: Ports, strip: int, time: float) -> float:
    """The wire's force on a strip at a time within the step."""
    return ports.contact[strip, FORCE] + ports.contact[strip, FORCE_RATE] * time
