"""A steady wind, and drag and lift from the relative velocity (Kulkarni 4.3, Eq. 18)."""

import math
from dataclasses import dataclass

from ..arrays import Floats
from ..compiled import kernel

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Exposure:
    """What the wind acts on, one row of drag and lift coefficient times size for each item.

    The size is an area for pantograph parts, and the diameter for stations on the wires.
    """

    parts: Floats
    stations: Floats


def wind_velocity(speed: float, yaw: float) -> tuple[float, float]:
    """Over the ground, along x and y. Yaw 0 is a head wind, and pi/2 comes from the left."""
    return -speed * math.cos(yaw), -speed * math.sin(yaw)


@kernel
def air_force(density: float, drag: float, lift: float, x: float, y: float, z: float) -> Vector:
    """rho/2 |v|^2 (drag v/|v| + lift n), with n the upward normal to the air's velocity v."""
    level = math.hypot(x, y)
    scale = 0.5 * density * math.hypot(level, z)
    along = drag - lift * z / level if level > 0.0 else drag
    return scale * along * x, scale * along * y, scale * (drag * z + lift * level)


@kernel
def part_loads(
    density: float, air_x: float, air_y: float, areas: Floats, own: Floats, loads: Floats
) -> None:
    """Forces on parts with the velocities `own`, in air that passes the train at (air_x, air_y)."""
    for part in range(len(areas)):
        x, y, z = air_x - own[part, 0], air_y - own[part, 1], -own[part, 2]
        loads[part, 0], loads[part, 1], loads[part, 2] = air_force(
            density, areas[part, 0], areas[part, 1], x, y, z
        )


@kernel
def wire_loads(
    density: float, air_y: float, widths: Floats, velocities: Floats, loads: Floats
) -> None:
    """Forces per length along y and z. Only the flow across a wire loads it."""
    for station in range(len(widths)):
        across, up = air_y - velocities[station, 0], -velocities[station, 1]
        _, loads[station, 0], loads[station, 1] = air_force(
            density, widths[station, 0], widths[station, 1], 0.0, across, up
        )
