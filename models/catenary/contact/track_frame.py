"""Carries strips from the track's frame into the line's, and their contacts back.

The line is laid out with its masts in a row. The track then bulges away from each chord in a
curve, and leans by its cant. A table has rows of x, the track's centre in y, its roll, and the
height by which a measured wire lies above the model's.
"""

import numpy as np

from ...numerics import hermite
from ...numerics.arrays import Floats
from ...numerics.compiled import inner_kernel, kernel_part
from ..design.specification import LineDesign
from ..structure.line import Line
from ..structure.network import Z
from . import strips as c

_SPACING = 0.1
# Beyond its ends, a measured profile gives way to the model's heights over this length.
_FADING = 10.0


def lay_track(design: LineDesign, line: Line) -> Floats:
    curvatures = np.array([span.curvature for span in design.spans])
    rolls, masts = [mast.roll for mast in design.masts], line.masts
    if not (curvatures.any() or any(rolls) or design.defects.profile is not None):
        return line.track
    x = np.union1d(np.arange(0.0, masts[-1], _SPACING), masts)
    span = masts.searchsorted(x).clip(1) - 1
    centre = -curvatures[span] * (x - masts[span]) * (masts[span + 1] - x) / 2
    table = np.column_stack([x, centre, np.interp(x, masts, rolls), np.zeros_like(x)])
    if (profile := design.defects.profile) is not None:
        from scipy.interpolate import CubicSpline

        inside = x.clip(profile[0, 0], profile[-1, 0])
        excess = CubicSpline(*profile.T)(inside) - wire_heights(line, table, inside)
        table[:, 3] = excess * np.cos(np.pi / 2 * np.minimum(abs(x - inside) / _FADING, 1.0)) ** 2
    return table


def track_centre(table: Floats, x: Floats) -> Floats:
    return _column(table, 1, x)


def _column(table: Floats, column: int, x: Floats) -> Floats:
    return np.interp(x, table[:, 0], table[:, column]) if len(table) else np.zeros(len(x))


def wire_heights(line: Line, table: Floats, x: Floats) -> Floats:
    """Of the lowest contact wire at rest, as a strip on the track `table` finds it."""
    lowest = np.full(len(x), np.inf)
    centre, roll, excess = (_column(table, column, x) for column in (1, 2, 3))
    for wire in line.contact_wires:
        places, q = line.wire_x(wire), line.network.coordinates[line.wire_nodes(wire)]
        element = places.searchsorted(x).clip(1, len(places) - 1) - 1
        xi = (x - places[element]) / np.diff(places)[element]
        lengths = line.network.cables.length[line.wires[wire]][element]
        ends = np.hstack([q[element], q[element + 1]]).reshape(-1, 4, 3)
        weights = np.array(
            [hermite.weights(*pair) for pair in zip(xi.clip(0.0, 1.0), lengths, strict=True)]
        )
        points = (weights[:, :, None] * ends).sum(axis=1)
        heights = points[:, Z] - roll * (points[:, 1] - centre) + excess
        beyond = ((xi < 0) & (wire > 0)) | ((xi > 1) & (wire < line.contact_wires[-1]))
        lowest = np.minimum(lowest, np.where(beyond, np.inf, heights))
    return lowest


@kernel_part
def _look_up(table: Floats, x: float) -> tuple[float, float, float]:
    if not len(table):
        return 0.0, 0.0, 0.0
    row = min(max(int(np.searchsorted(table[:, 0], x)) - 1, 0), len(table) - 2)
    share = min(max((x - table[row, 0]) / (table[row + 1, 0] - table[row, 0]), 0.0), 1.0)
    return (
        table[row, 1] + share * (table[row + 1, 1] - table[row, 1]),
        table[row, 2] + share * (table[row + 1, 2] - table[row, 2]),
        table[row, 3] + share * (table[row + 1, 3] - table[row, 3]),
    )


@inner_kernel
def place_strips(table: Floats, strips: Floats, contacts: Floats, placed: Floats) -> None:
    """`contacts` and `placed` have a row for each strip under each contact wire in turn."""
    for row in range(len(placed)):
        strip = row % len(strips)
        for column in range(c.STRIP_COLUMNS):
            placed[row, column] = strips[strip, column]
        centre, roll, excess = _look_up(table, strips[strip, c.STRIP_X])
        placed[row, c.STRIP_Y] += centre
        placed[row, c.STRIP_Z] += roll * strips[strip, c.STRIP_Y] - excess
        placed[row, c.ROLL] += roll
        for other in range(strip, len(placed), len(strips)):
            if other != row:
                placed[row, c.FELT] -= contacts[other, c.FORCE]


@inner_kernel
def gather_contacts(table: Floats, contacts: Floats, touching: Floats) -> None:
    """For each strip, the forces of all wires, and the point of the one that overlaps it most."""
    for strip in range(len(touching)):
        nearest, own = strip, touching[strip]
        own[:] = 0.0
        for row in range(strip, len(contacts), len(touching)):
            for column in c.FORCE, c.FORCE_X, c.FORCE_Y:
                own[column] += contacts[row, column]
            if contacts[row, c.OVERLAP] > contacts[nearest, c.OVERLAP]:
                nearest = row
        own[c.POINT_X] = contacts[nearest, c.POINT_X]
        centre, roll, excess = _look_up(table, own[c.POINT_X])
        own[c.POINT_Y] = contacts[nearest, c.POINT_Y] - centre
        own[c.POINT_Z] = contacts[nearest, c.POINT_Z] - roll * own[c.POINT_Y] + excess
        if own[c.FORCE_Y] != 0.0:
            own[c.FORCE_Y] -= roll * own[c.FORCE]
