"""Adds up what all the wires of a line do to each strip, and finds the uplift at each mast."""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.bundle import Bundle
from ...numerics.compiled import kernel, kernel_part
from . import strips as c

# In metres: a wire this near above a strip still counts as carrying it, while another is on a horn.
_STILL_CARRYING = 0.05


class Gathering(NamedTuple):
    """What the wire runs report after a step, and what follows from that for the line.

    reported: a contact for each strip under each contact wire in turn, in the track's frame.
    rises, rise_masts: of the wires at their supports, and the row of `uplifts` for each.
    half_lengths, spatial: by strip. touching: for each strip, the first columns of a contact.
    aside: how far the wire that carries a strip lies to the left of its centre.
    """

    reported: Floats
    rises: Floats
    rise_masts: Indices
    half_lengths: Floats
    spatial: Flags
    touching: Floats
    aside: Floats
    uplifts: Floats


@kernel_part
def _gather_strip(given: Gathering, strip: int, centre: float) -> None:
    """The forces of all wires, at the point of the one that presses hardest.

    A spatial strip takes the centre of pressure across it instead, which gives it the true moment.
    """
    own, nearest, highest, moment = given.touching[strip], strip, -np.inf, 0.0
    own[:] = 0.0
    for row in range(strip, len(given.reported), len(given.touching)):
        contact = given.reported[row]
        for column in c.FORCE, c.FORCE_X, c.FORCE_Y:
            own[column] += contact[column]
        moment += contact[c.FORCE] * contact[c.POINT_Y]
        is_off = abs(contact[c.POINT_Y] - centre) > given.half_lengths[strip]
        rank = contact[c.OVERLAP] - (_STILL_CARRYING if is_off else 0.0)
        if rank > highest:
            nearest = row
            highest = rank
    for column in c.POINT_X, c.POINT_Y, c.POINT_Z:
        own[column] = given.reported[nearest, column]
    given.aside[strip] = own[c.POINT_Y] - centre
    if given.spatial[strip] and own[c.FORCE] > given.reported[nearest, c.FORCE]:
        own[c.POINT_Y] = moment / own[c.FORCE]


@kernel
def gather(bundle: Bundle[Gathering], strips: Floats) -> None:
    """Write `touching`, `aside` and `uplifts`. Of several wires at a mast the highest counts."""
    given = bundle.content
    for strip in range(len(strips)):
        _gather_strip(given, strip, strips[strip, c.STRIP_Y])
    for mast in given.rise_masts:
        given.uplifts[mast] = -np.inf
    for index, mast in enumerate(given.rise_masts):
        given.uplifts[mast] = max(given.uplifts[mast], given.rises[index])
