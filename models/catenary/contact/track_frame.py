"""Relates a wire run's frame to the track's, in which strips are given.

A run is laid out with its masts in a row. The track then bulges away from each chord in a curve,
and leans by its cant. A run's track table has rows of x, the track's centre in y, its roll, and the
height by which the running surface lies above the model's wire: as measured, or on a rail's ramp.
"""

from dataclasses import replace

import numpy as np

from ...numerics.arrays import Floats
from ..design.specification import RunDesign, Track
from ..structure.line import Line
from ..structure.network import X, Y, Z
from ..structure.wire_run import (
    TRACK_CENTRE,
    TRACK_COLUMNS,
    TRACK_EXCESS,
    TRACK_ROLL,
    TRACK_X,
    StrungWire,
    WireRun,
)

_SPACING = 0.1
# Beyond its ends, a measured profile gives way to the model's heights over this length.
FADING = 10.0


def lay_track(design: RunDesign, track: Track) -> Floats:
    """The run's track table."""
    masts = design.x
    table = _blank_table(masts)
    x = table[:, TRACK_X]
    if not design.equipment.is_rail:
        centre = track.centre(design, x)
        table[:, TRACK_CENTRE] = centre - np.interp(x, masts, centre[x.searchsorted(masts)])
    table[:, TRACK_ROLL] = track.alignment.roll_at(x)
    for ramp in design.ramps:
        table[:, TRACK_EXCESS] += (
            ramp.lift * ((x - ramp.foot) / (ramp.tip - ramp.foot)).clip(0) ** 2
        )
    return table if table[:, TRACK_CENTRE:].any() else table[:0]


def _blank_table(masts: Floats) -> Floats:
    steps = np.arange(np.ceil(masts[0] / _SPACING), masts[-1] / _SPACING)
    x = np.union1d((_SPACING * steps).clip(masts[0], masts[-1]), masts)
    return np.pad(x[:, None], [(0, 0), (0, TRACK_COLUMNS - 1)])


def with_profile(run: WireRun, line: Line, profile: Floats) -> WireRun:
    """So that a strip finds the lowest wire at the heights that were measured.

    `line` has the run itself, and those within `FADING` of it.
    """
    from scipy.interpolate import CubicSpline

    table = run.track.copy() if len(run.track) else _blank_table(run.supports.x)
    x, measured = table[:, TRACK_X], CubicSpline(*profile.T)
    inside = x.clip(profile[0, 0], profile[-1, 0])
    near = np.flatnonzero(abs(x - inside) < FADING)
    x, inside = x[near], inside[near]
    fading = np.cos(np.pi / 2 * (x - inside) / FADING) ** 2
    table[near, TRACK_EXCESS] += (measured(inside) - wire_heights(line, inside)) * fading
    return replace(run, track=table)


def over_track(run: WireRun, points: Floats) -> Floats:
    """Points of a run as x, their distance to the left of the track's centre, and their height."""
    if not len(run.track):
        return points[:, :3].copy()
    centre, roll, excess = (
        np.interp(points[:, X], run.track[:, TRACK_X], run.track[:, column])
        for column in (TRACK_CENTRE, TRACK_ROLL, TRACK_EXCESS)
    )
    aside = points[:, Y] - centre
    return np.column_stack([points[:, X], aside, points[:, Z] - roll * aside + excess])


def wire_points(run: WireRun, wire: StrungWire, x: Floats) -> Floats:
    """Likewise, of a wire at rest above each x, or of its nearer end."""
    places, q = run.x(wire), run.network.coordinates[run.nodes(wire)]
    element = places.searchsorted(x).clip(1, len(places) - 1) - 1
    xi = ((x - places[element]) / np.diff(places)[element]).clip(0.0, 1.0)[:, None]
    length = run.network.cables.length[wire.elements][element, None]
    start, end = q[element], q[element + 1]
    points = start[:, :3] + xi**2 * (3 - 2 * xi) * (end[:, :3] - start[:, :3])
    points += length * xi * (1 - xi) * ((1 - xi) * start[:, 3:] - xi * end[:, 3:])
    points[:, X] = x
    return over_track(run, points)


def wire_heights(line: Line, x: Floats) -> Floats:
    """Of the lowest contact wire that is in running, as a strip finds it at rest."""
    x, lowest = np.clip(x, *line.running_masts[[0, -1]]), np.full(len(x), np.inf)
    for run in line.runs_over(np.fmin.reduce(x, initial=np.inf), np.fmax.reduce(x, initial=0.0)):
        served = run.serves(x)
        for wire in run.contact_wires:
            lowest[served] = np.minimum(lowest[served], wire_points(run, wire, x[served])[:, Z])
    return lowest
