"""Quasi-steady loads from the air's velocity relative to each thing (Kulkarni 4.3, Eq. 18)."""

import math
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats, Indices
from ..numerics.linear_algebra import fill
from ..numerics.routines import routine
from .field import Relay, Weather

Vector = tuple[float, float, float]

# A car body feels the wind in this many slices along it.
SLICES = 8
_DRAG, _LIFT = range(2)
_CENTRE, _LENGTH = range(2)
_SIDE_FORCE, _LIFT_FORCE, _ROLLING, _PITCHING, _YAWING = range(5)


@dataclass(frozen=True)
class Coefficients:
    """Aerodynamic areas by item, angle and kind: linear between the `angles`, constant beyond."""

    angles: Floats
    values: Floats


@dataclass(frozen=True)
class Exposure:
    """What the wind acts on. Places on the train count forward from its position.

    parts: drag and lift area, by the angle of attack. carriers: each part's pantograph.
    wires: drag and lift coefficient times diameter, for each kind of wire.
    cars: side and lift area, and the same times a length for roll, pitch and yaw, by the angle of
    the wind from ahead. bodies: each car's centre and length.
    On a route, a `relay` passes a few ports on from station to station.
    """

    weather: Weather
    pantographs: Floats
    carriers: Indices
    parts: Coefficients
    stations: Floats
    wires: Coefficients
    bodies: Floats
    cars: Coefficients
    relay: Relay | None = None

    @property
    def ports(self) -> int:
        """For each kind of wire."""
        return self.relay.ports if self.relay else len(self.stations)

    @property
    def points(self) -> Floats:
        """The pantographs, and then the slices of each car."""
        shares = (np.arange(SLICES) + 0.5) / SLICES - 0.5
        slices = self.bodies[:, :1] + self.bodies[:, 1:] * shares
        return np.concatenate([self.pantographs, slices.ravel()])


@routine
def _locate(angles: Floats, angle: float) -> tuple[int, int, float]:
    """The two rows that an angle lies between, and its share of the way."""
    row = 0
    while row + 2 < len(angles) and angles[row + 1] < angle:
        row += 1
    if len(angles) == 1:
        return 0, 0, 0.0
    return row, row + 1, min(max((angle - angles[row]) / (angles[row + 1] - angles[row]), 0.0), 1.0)


@routine
def air_force(density: float, angles: Floats, areas: Floats, air: Vector) -> Vector:
    """The force rho/2 |v|^2 (drag v/|v| + lift n), with n the upward normal to the velocity v.

    The angle of attack is positive for air that rises.
    """
    x, y, z = air
    level = math.sqrt(x * x + y * y)
    below, above, share = _locate(angles, math.atan2(z, level) if len(angles) > 1 else 0.0)
    drag = areas[below, _DRAG] + share * (areas[above, _DRAG] - areas[below, _DRAG])
    lift = areas[below, _LIFT] + share * (areas[above, _LIFT] - areas[below, _LIFT])
    scale = 0.5 * density * math.sqrt(level * level + z * z)
    along = drag - lift * z / level if level > 0.0 else drag
    return scale * along * x, scale * along * y, scale * (drag * z + lift * level)


@routine
def part_loads(
    density: float,
    speed: float,
    air: Floats,
    carriers: Indices,
    angles: Floats,
    areas: Floats,
    own: Floats,
    loads: Floats,
) -> None:
    """Forces on parts that move with the velocities `own`, on a train that runs at `speed`."""
    for part in range(len(areas)):
        here = air[carriers[part]]
        past = here[0] - speed - own[part, 0], here[1] - own[part, 1], here[2] - own[part, 2]
        loads[part, 0], loads[part, 1], loads[part, 2] = air_force(
            density, angles, areas[part], past
        )


@routine
def wire_loads(
    density: float, air: Floats, angles: Floats, widths: Floats, own: Floats, loads: Floats
) -> None:
    """Forces per length along y and z, for each wire's stations in turn.

    Only the flow across a wire loads it.
    """
    for row in range(len(loads)):
        wire, station = divmod(row, len(air))
        past = 0.0, air[station, 1] - own[row, 0], air[station, 2] - own[row, 1]
        _, loads[row, 0], loads[row, 1] = air_force(density, angles, widths[wire], past)


@routine
def car_loads(
    density: float,
    speed: float,
    air: Floats,
    bodies: Floats,
    angles: Floats,
    areas: Floats,
    own: Floats,
    loads: Floats,
) -> None:
    """Force along y and z, and the three moments, at the rails' top under each car's centre.

    `air` is by slice, and `own` has each car's lateral velocity and its rate of yaw.
    """
    fill(loads, 0.0)
    for point in range(len(air)):
        car, number = divmod(point, SLICES)
        ahead = bodies[car, _LENGTH] * ((number + 0.5) / SLICES - 0.5)
        head_wind, across = speed - air[point, 0], air[point, 1] - own[car, 0] - own[car, 1] * ahead
        below, above, share = _locate(angles, math.atan2(abs(across), head_wind))
        pressure = 0.5 * density * (head_wind**2 + across**2) / SLICES
        leeward = math.copysign(1.0, across) if across else 0.0
        for kind in range(5):
            area = areas[car, below, kind]
            area += share * (areas[car, above, kind] - area)
            load = pressure * area * (leeward, 1.0, -leeward, 1.0, leeward)[kind]
            loads[car, kind] += load
            if kind == _SIDE_FORCE:
                loads[car, _YAWING] += ahead * load
            elif kind == _LIFT_FORCE:
                loads[car, _PITCHING] -= ahead * load
