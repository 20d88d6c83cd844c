"""Adds up what all the wires of a line do to each strip, and finds the uplift at each mast."""

import math
from typing import NamedTuple

from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.routines import routine
from . import strips as c

# In metres: a wire this near above a strip still counts as carrying it, while another is on a horn.
_STILL_CARRYING = 0.05


class Gathering(NamedTuple):
    """What follows for the line from the reports of its wire runs.

    rises, rise_masts: of the wires at their supports, and the row of `uplifts` for each.
    half_lengths, spatial: by strip. touching: for each strip, the first columns of a contact.
    aside: how far the wire that carries a strip lies to the left of its centre.
    """

    rises: Floats
    rise_masts: Indices
    half_lengths: Floats
    spatial: Flags
    touching: Floats
    aside: Floats
    uplifts: Floats


@routine
def _gather_strip(given: Gathering, reported: Floats, strip: int, centre: float) -> None:
    """The forces of all wires, at the point of the one that presses hardest.

    A spatial strip takes the centre of pressure across it instead, which gives it the true moment.
    """
    own, nearest, highest, moment = given.touching[strip], -1, -math.inf, 0.0
    own[c.FORCE] = own[c.FORCE_X] = own[c.FORCE_Y] = 0.0
    for row in range(strip, len(reported), len(given.touching)):
        contact = reported[row]
        for column in c.FORCE, c.FORCE_X, c.FORCE_Y:
            own[column] += contact[column]
        moment += contact[c.FORCE] * contact[c.POINT_Y]
        is_off = abs(contact[c.POINT_Y] - centre) > given.half_lengths[strip]
        rank = contact[c.OVERLAP] - (_STILL_CARRYING if is_off else 0.0)
        if rank > highest or nearest < 0:
            nearest = row
            highest = rank
    if nearest >= 0:
        for column in c.POINT_X, c.POINT_Y, c.POINT_Z:
            own[column] = reported[nearest, column]
        given.aside[strip] = own[c.POINT_Y] - centre
        if given.spatial[strip] and own[c.FORCE] > reported[nearest, c.FORCE]:
            own[c.POINT_Y] = moment / own[c.FORCE]


@routine
def gather(given: Gathering, reported: Floats, strips: Floats) -> None:
    """Write `touching`, `aside` and `uplifts`. Of several wires at a mast the highest counts.

    `reported` has a contact for each strip under each contact wire in turn, in the track's frame.
    """
    for strip in range(len(strips)):
        _gather_strip(given, reported, strip, strips[strip, c.STRIP_Y])
    masts = given.rise_masts
    for index in range(len(masts)):
        given.uplifts[masts[index]] = -math.inf
    for index in range(len(masts)):
        given.uplifts[masts[index]] = max(given.uplifts[masts[index]], given.rises[index])
