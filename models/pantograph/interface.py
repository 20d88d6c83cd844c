"""What every pantograph model takes and gives. The arrays are the FMU's ports themselves."""

from typing import NamedTuple, Protocol

from ..numerics.arrays import Floats
from ..numerics.compiled import inner_kernel

# Columns of `Loads.drive`, `Loads.contact` and `Readings.strips`, and rows of `Loads.base`.
UPLIFT, ACTUATOR = range(2)
FORCE, FORCE_RATE, FORCE_X, FORCE_Y, CONTACT_Y, REST_Z = range(6)
STRIP_Z, STRIP_VZ, STRIP_AZ, ROLL, ROLL_RATE, STRIP_Y, STRIP_VY, STRIP_DX, STRIP_COLUMNS = range(9)
BASE_X, BASE_Y, BASE_Z, BASE_ROLL, BASE_PITCH, BASE_YAW = range(6)

# A pantograph with no spring to its base has no static height of its own. While it settles,
# springs of this stiffness in all tie its strips to REST_Z, which the master moves to slacken them.
TETHER = 1e5


class Loads(NamedTuple):
    """At the start of a step.

    contact: a row per strip; FORCE is downward.
    base: displacement, velocity and acceleration along and about x, y and z.
    air: a force for each part.
    """

    drive: Floats
    contact: Floats
    base: Floats
    air: Floats


class Readings(NamedTuple):
    """Heights count from the wire's nominal height, or for parts from their nominal position.

    strips: each as the straight line that touches it under the wire, with Z at its centre.
    head: height, velocity and acceleration of the strips' centres, averaged.
    parts: z, vz, az, vx and vy of each.
    reaction: force and moment on the roof, without the weight.
    """

    strips: Floats
    head: Floats
    parts: Floats
    reaction: Floats


class PantographModel(Protocol):
    """`state` holds the arrays that decide what follows; writing them back restores it."""

    state: list[Floats]

    def settle(self, loads: Loads, readings: Readings) -> None: ...

    def advance(self, step: float, loads: Loads, readings: Readings) -> None: ...


@inner_kernel
def base_motion(loads: Loads, axis: int, time: float) -> tuple[float, float, float]:
    position, velocity, acceleration = loads.base[axis, 0], loads.base[axis, 1], loads.base[axis, 2]
    return (
        position + (velocity + acceleration * time / 2.0) * time,
        velocity + acceleration * time,
        acceleration,
    )


@inner_kernel
def contact_force(loads: Loads, strip: int, time: float) -> float:
    return loads.contact[strip, FORCE] + loads.contact[strip, FORCE_RATE] * time
