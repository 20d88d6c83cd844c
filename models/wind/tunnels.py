"""Tunnels keep the wind off the wires and the train, and speed up the air that passes the train."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.routines import routine
from ..track.alignment import AIRSPEED, ENTRY, EXIT, TUNNEL_COLUMNS, TrackSplines
from .field import WindField, X

# In metres, centred on each portal: over this the air changes from the open's to the tunnel's.
_PORTAL = 20.0


class Tunnels(NamedTuple):
    """A row for each tunnel, and the share of the wind that reaches each of the wires' stations."""

    rows: Floats
    exposure: Floats


def make_tunnels(track: TrackSplines | None, stations: Floats) -> Tunnels:
    rows = np.array(track.tunnels if track else np.zeros((0, TUNNEL_COLUMNS)), dtype=float)
    past = [
        ((stations[:, None] - rows[:, end]) / _PORTAL + 0.5).clip(0, 1) for end in (ENTRY, EXIT)
    ]
    return Tunnels(rows, 1.0 - (past[0] - past[1]).sum(axis=1).clip(0.0, 1.0))


@routine
def shelter(tunnels: Tunnels, field: WindField, distance: float, speed: float) -> None:
    """Change the field's velocities, for a train at that distance and speed.

    air = (1 - inside) wind - inside (airspeed - 1) speed along x
    """
    rows = tunnels.rows
    if not len(rows):
        return
    for station in range(len(field.at_stations)):
        for axis in range(3):
            field.at_stations[station, axis] *= tunnels.exposure[field.served[station]]
    for point in range(len(field.at_points)):
        x, inside, faster = distance + field.ahead[point], 0.0, 0.0
        for row in range(len(rows)):
            share = _past(x, rows[row, ENTRY]) - _past(x, rows[row, EXIT])
            inside += share
            faster += share * (rows[row, AIRSPEED] - 1.0)
        for axis in range(3):
            field.at_points[point, axis] *= max(1.0 - inside, 0.0)
        field.at_points[point, X] -= speed * faster / max(inside, 1.0)


@routine
def _past(x: float, portal: float) -> float:
    """How far x has passed a portal, from 0 to 1."""
    return min(max((x - portal) / _PORTAL + 0.5, 0.0), 1.0)
