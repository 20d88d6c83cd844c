"""The forces between a wheelset and the rails (Jensen 3.2.2).

The normal force is Hertz's. The creep forces are Kalker's linear ones, which saturate as Shen,
Hedrick and Elkins have it. Tread and flange may touch at once.
"""

import math

from ..multibody.vectors import ZERO, Vector, cross, dot, plus
from ..numerics.arrays import Floats
from ..numerics.routines import routine
from . import contact_table as c
from .hertz import SHEAR_MODULUS

# A body's coordinates.
SURGE, SWAY, BOUNCE, ROLL, PITCH, YAW = range(6)
# Of a rail under its wheel: where it is, its heading, and how fast it moves sideways and rises.
RAIL_Y, RAIL_Z, RAIL_HEADING, RAIL_VY, RAIL_VZ, RAIL_COLUMNS = range(6)
# Of a wheel: its forces on the rail, outwards, downwards and backwards; its shift outwards; Y/Q;
# its height above where it would run centred; and the distance and angle of its stronger contact.
OUTWARD, DOWNWARD, BACKWARD, SHIFT, Y_OVER_Q, HEIGHT, PLACE, ANGLE, WHEEL_COLUMNS = range(9)

# Hunt and Crossley's damping, in s/m. It gives a wheelset's bounce on the contact about 10%.
_DAMPING = 3.0


@routine
def creep_forces(
    area: float, limit: float, coefficients: Vector, creepages: Vector
) -> tuple[float, float]:
    """The forces along and across that the three creepages give (Eqs. 3.8 and 3.9).

    `area` is the product of the semi-axes, and `limit` the force of sliding.
    """
    along = -SHEAR_MODULUS * area * coefficients[0] * creepages[0]
    spin = math.sqrt(area) * coefficients[2] * creepages[2]
    across = -SHEAR_MODULUS * area * (coefficients[1] * creepages[1] + spin)
    demand = math.sqrt(along * along + across * across) / limit
    share = 1.0 - demand / 3.0 + demand * demand / 27.0 if demand < 3.0 else 1.0 / demand
    return share * along, share * across


@routine
def _look_up(rows: Floats, zone: int, shift: float, column: int) -> float:
    """One column of the contact table, between its rows."""
    place = min(max((shift + c.REACH) / c.SPACING, 0.0), rows.shape[1] - 1.001)
    row = int(place)
    first = rows[zone, row, column]
    return first + (place - row) * (rows[zone, row + 1, column] - first)


@routine
def wheel_forces(
    rows: Floats,
    friction: float,
    side: float,
    seat: float,
    pose: Floats,
    velocity: Vector,
    spin: Vector,
    rail: Floats,
    wheel: Floats,
) -> tuple[Vector, Vector]:
    """The force on the wheelset in the track's axes, and its moment about the wheelset's centre.

    `side` is 1 for the left wheel. `pose` has the six small displacements from rest, where the
    wheel overlaps the rail by `seat`. `velocity` and `spin` are whole, in the track's axes and
    the wheelset's. Writes the row `wheel`.
    """
    roll, yaw, speed = pose[ROLL], pose[YAW], velocity[0]
    rolling_radius = _look_up(rows, c.TREAD, 0.0, c.RADIUS)
    shift = side * (pose[SWAY] + roll * rolling_radius - rail[RAIL_Y])
    attack = side * (yaw - rail[RAIL_HEADING])
    vy, vz = velocity[1] - rail[RAIL_VY], velocity[2] - rail[RAIL_VZ]
    own = speed + yaw * vy, vy - yaw * speed + roll * vz, vz - roll * vy
    force, moment, strongest = ZERO, ZERO, 0.0
    for zone in range(2):
        place, slope = _look_up(rows, zone, shift, c.PLACE), _look_up(rows, zone, shift, c.SLOPE)
        radius = _look_up(rows, zone, shift, c.RADIUS)
        height = pose[BOUNCE] + side * roll * place - rail[RAIL_Z]
        if zone == c.TREAD:
            wheel[SHIFT], wheel[HEIGHT] = shift, height
        lead = attack * radius * slope
        overlap = seat + _look_up(rows, zone, shift, c.RISE) - height
        overlap += slope * (side * roll * (radius - rolling_radius) + attack * lead / 2.0)
        if overlap <= 0.0:
            continue
        cosine = 1.0 / math.sqrt(1.0 + slope * slope)
        sine, approach = slope * cosine, overlap * cosine
        arm = lead, side * place, -radius
        sliding = plus(own, cross(spin, arm), 1.0)
        normal, across = (-attack * sine, -side * sine, cosine), (0.0, cosine, side * sine)
        pressing = _look_up(rows, zone, shift, c.STIFFNESS) * approach * math.sqrt(approach)
        pressing *= 1.0 - _DAMPING * dot(normal, sliding)
        if pressing <= 0.0:
            continue
        coefficients = (
            _look_up(rows, zone, shift, c.C11),
            _look_up(rows, zone, shift, c.C22),
            _look_up(rows, zone, shift, c.C23),
        )
        creepages = sliding[0] / speed, dot(sliding, across) / speed, dot(spin, normal) / speed
        area = _look_up(rows, zone, shift, c.AREA_RATE) * approach
        forward, sideways = creep_forces(area, friction * pressing, coefficients, creepages)
        contact = plus(plus((forward, 0.0, 0.0), normal, pressing), across, sideways)
        force, moment = plus(force, contact, 1.0), plus(moment, cross(arm, contact), 1.0)
        if pressing > strongest:
            strongest, wheel[PLACE], wheel[ANGLE] = pressing, place, math.atan(slope)
    force = plus(force, cross((roll, 0.0, yaw), force), 1.0)
    wheel[OUTWARD], wheel[DOWNWARD], wheel[BACKWARD] = -side * force[1], force[2], force[0]
    wheel[Y_OVER_Q] = wheel[OUTWARD] / force[2] if force[2] > 0.0 else 0.0
    return force, moment
