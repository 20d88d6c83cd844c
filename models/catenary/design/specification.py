"""What the designer of an overhead line specifies: a list of wire runs along a track."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...numerics.arrays import Floats
from ...track.alignment import Alignment
from .defects import Defects
from .equipment import Equipment

# In place of a contact wire's number, for a dropper that holds all of them.
ALL_WIRES = -1
# In place of the number of one of the line's masts, for a support between two of them.
BETWEEN_MASTS = -1


@dataclass(frozen=True)
class Mast:
    """Where one wire run meets a mast, which has the `number` along the line, from 0.

    Staggers are to the left of the canted track's centre, and `height` counts from the nominal one.
    An anchor holds the wires' ends. A wire that is not `in_running` is held up by its support,
    whatever slope that gives the arm. `arm_angle` takes the place of the equipment's.
    `on_track` fills in `roll`, the track's slope, and `turn`, the angle to the left between chords.
    """

    name: str
    number: int
    x: float
    stagger: float
    messenger_stagger: float
    height: float
    encumbrance: float
    is_anchor: bool = False
    in_running: bool = True
    arm_angle: float | None = None
    roll: float = 0.0
    turn: float = 0.0

    def wire_z(self, offset: float = 0.0) -> float:
        """Of a contact wire that lies `offset` to the left of the stagger."""
        return self.height + self.roll * (self.stagger + offset)


@dataclass(frozen=True)
class Dropper:
    """A dropper `x` into its span, which holds the contact wire `sag` below the chord.

    `wire` is the number of the contact wire that it holds. With a `length`, it is cut to that.
    """

    x: float
    sag: float = 0.0
    wire: int = ALL_WIRES
    length: float | None = None

    def holds(self, wire: int) -> bool:
        return self.wire in (ALL_WIRES, wire)


@dataclass(frozen=True)
class Span:
    """A wire run between two masts, in the line's span of that `number`, from 0.

    `upper_droppers` carry the auxiliary wire. A span that `sheds` leaves out droppers that would
    have to push, as where its wire is lifted out of running.
    """

    number: int
    length: float
    droppers: tuple[Dropper, ...] = ()
    upper_droppers: tuple[float, ...] = ()
    sheds: bool = False

    def without(self, dropper: int) -> "Span":
        return replace(self, droppers=self.droppers[:dropper] + self.droppers[dropper + 1 :])


@dataclass(frozen=True)
class Insert:
    """A piece in the contact wires' place, such as a section insulator or the joint of a rail.

    Its mass and its bending stiffness are those of the whole piece, which twin wires share.
    """

    start: float
    end: float
    mass: float
    bending_stiffness: float
    is_insulator: bool = True


@dataclass(frozen=True)
class Ramp:
    """The end of a rail, bent up as a parabola from `foot` to `lift` at `tip`."""

    foot: float
    tip: float
    lift: float


@dataclass(frozen=True)
class RunDesign:
    """One tension length from anchor to anchor, or one section of conductor rail.

    `midpoint` is the place in `masts` of its mid-point anchor. A branch serves another track, and
    only passes over this one.
    """

    name: str
    equipment: Equipment
    masts: tuple[Mast, ...]
    spans: tuple[Span, ...]
    midpoint: int
    element_length: float
    fixed_ends: bool = False
    inserts: tuple[Insert, ...] = ()
    ramps: tuple[Ramp, ...] = ()
    is_branch: bool = False

    @property
    def x(self) -> Floats:
        return np.array([mast.x for mast in self.masts])


@dataclass(frozen=True)
class Track:
    """The track under a line, and the nominal height of the contact wire above its rails."""

    alignment: Alignment = field(default_factory=Alignment.straight)
    wire_height: float = 5.3

    def centre(self, run: RunDesign, x: Floats) -> Floats:
        """Where the canted track's centre lies at the wire's height, to the left of a tangent."""
        heights = self.wire_height + np.interp(x, run.x, [mast.height for mast in run.masts])
        return self.alignment.offsets(x) - self.alignment.roll_at(x) * heights


@dataclass(frozen=True)
class LineDesign:
    """Wire runs in the order in which they begin, and the places of all the line's masts.

    `diameters` are those of the wires, by role, for which the wind's loads are given.
    On a route, a wire run's random errors do not depend on the shapes of the runs before it.
    """

    runs: tuple[RunDesign, ...]
    masts: tuple[float, ...]
    track: Track = Track()
    diameters: tuple[float, ...] = ()
    temperature_change: float = 0.0
    defects: Defects = field(default_factory=Defects)
    is_route: bool = False


def on_track(run: RunDesign, track: Track) -> RunDesign:
    """With the roll and the turn that the track gives each mast."""
    x = run.x
    turns = np.pad(np.diff(np.diff(track.centre(run, x)) / np.diff(x)), 1).tolist()
    rolls = track.alignment.roll_at(x).tolist()
    masts = (replace(m, roll=r, turn=t) for m, r, t in zip(run.masts, rolls, turns, strict=True))
    return replace(run, masts=tuple(masts))
