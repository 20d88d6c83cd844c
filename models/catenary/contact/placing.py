"""Carries strips from the track's frame into a wire run's, and their contacts back.

`track_frame` describes both frames, and makes the table.
"""

from ...numerics.arrays import Floats
from ...numerics.routines import routine
from ...numerics.views import count_below
from ..structure.wire_run import TRACK_CENTRE, TRACK_EXCESS, TRACK_ROLL, TRACK_X
from . import strips as c


@routine
def _look_up(table: Floats, x: float) -> tuple[float, float, float]:
    """The track's centre, its roll and the excess height at x."""
    if not len(table):
        return 0.0, 0.0, 0.0
    row = min(max(count_below(table[:, TRACK_X], x) - 1, 0), len(table) - 2)
    before, after = table[row], table[row + 1]
    share = min(max((x - before[TRACK_X]) / (after[TRACK_X] - before[TRACK_X]), 0.0), 1.0)
    return (
        before[TRACK_CENTRE] + share * (after[TRACK_CENTRE] - before[TRACK_CENTRE]),
        before[TRACK_ROLL] + share * (after[TRACK_ROLL] - before[TRACK_ROLL]),
        before[TRACK_EXCESS] + share * (after[TRACK_EXCESS] - before[TRACK_EXCESS]),
    )


@routine
def place_strips(
    table: Floats, strips: Floats, touching: Floats, contacts: Floats, placed: Floats
) -> None:
    """Write the strips in a run's frame, once for each of its contact wires.

    The forces of other wires on a strip are taken to stay as they were in the last step.
    """
    for row in range(len(placed)):
        strip = row % len(strips)
        for column in range(c.STRIP_COLUMNS):
            placed[row, column] = strips[strip, column]
        centre, roll, excess = _look_up(table, strips[strip, c.STRIP_X])
        placed[row, c.STRIP_Y] += centre
        placed[row, c.STRIP_Z] += roll * strips[strip, c.STRIP_Y] - excess
        placed[row, c.ROLL] += roll
        placed[row, c.FELT] -= touching[strip, c.FORCE] - contacts[row, c.FORCE]


@routine
def report_contacts(table: Floats, contacts: Floats, reported: Floats) -> None:
    """Write a run's contacts in the track's frame."""
    for row in range(len(contacts)):
        own = reported[row]
        for column in range(c.COLUMNS):
            own[column] = contacts[row, column]
        centre, roll, excess = _look_up(table, own[c.POINT_X])
        own[c.POINT_Y] -= centre
        own[c.POINT_Z] += excess - roll * own[c.POINT_Y]
        if own[c.FORCE_Y] != 0.0:
            own[c.FORCE_Y] -= roll * own[c.FORCE]
