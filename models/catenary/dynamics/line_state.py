"""What a line's core holds beside its wire runs, and through which they speak to each other."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ...numerics.arrays import Floats, Indices
from ...numerics.core import FIRST_FAILURE
from ..contact.gathering import Gathering

NO_FORCES, NO_STABILITY, DIVERGED, DEWIRED, OUTSIDE_TRAIN, OUTSIDE_LINE = range(
    FIRST_FAILURE, FIRST_FAILURE + 6
)
# The line's parameters.
STIFFNESS, CONTACT_DAMPING, ALPHA, BETA = range(4)
DISTANCE, SPEED = range(2)
HIGHEST, LOWEST = range(2)
VIEW_POINTS = 100


@dataclass
class Ports:
    """The catenary FMU's variables, group by group. Only a route has `peaks`, and no `uplift`.

    The last three are empty unless the line's data asks for them.
    """

    offsets: Floats
    travel: Floats
    motion: Floats
    wind: Floats
    contact: Floats
    slack: Floats
    uplift: Floats
    velocity: Floats
    viewed: Floats
    rise: Floats
    peaks: Floats
    channels: Floats
    droppers: Floats
    bending: Floats


class Roster(NamedTuple):
    """A row for each wire run of the line.

    awake: between which positions of the leading strip it is stepped.
    extents: its first and last x. wires: how many it has.
    in_view: 0 for a run of this track and 1 for a branch, the order in which a view takes them.
    """

    awake: Floats
    extents: Floats
    in_view: Indices
    wires: Indices


class Resolution(NamedTuple):
    """The longest inner step: `max_step`, or one that resolves the waves if `speed` is given.

    `waves` has rows of a wave speed and a run's own alpha and beta, or NaN for the line's.
    The integrator needs `share` of the step at which HHT resolves them.
    """

    max_step: float
    speed: float
    waves: Floats
    share: float


@dataclass
class LineState:
    """The wire runs that are awake, each in a slot, and what they share.

    held, lanes, joints, memory: the state by slot. `held` is the run's number from 1, or 0.
    reported: room for the contacts of this step, in the track's frame.
    station_lengths: of the wires that take each station's load.
    parts_done: of a step that is waiting for a page. train, prepared: as a `Reach` has them.
    is_repeating: the runs have begun this step already, and only conclude it again.
    """

    ports: Ports
    slots: Any
    roster: Roster
    resolution: Resolution
    settings: Floats
    hht_alpha: float
    masts: Floats
    ahead: Floats
    train: float
    prepared: Floats
    is_spatial: bool
    has_several_wires: bool
    held: Floats
    lanes: Floats
    joints: Floats
    memory: Floats
    strips: Floats
    reported: Floats
    gathering: Gathering
    station_lengths: Floats
    parts_done: int = 0
    is_repeating: bool = False
