"""One wire run at rest: a network in equilibrium, and which of its members play which part."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

import numpy as np

from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.hht import Damping
from ..design.equipment import Role
from ..design.specification import BETWEEN_MASTS
from . import assembly
from .network import Network, X

# Columns of a run's track table, which `contact.track_frame` describes.
TRACK_X, TRACK_CENTRE, TRACK_ROLL, TRACK_EXCESS, TRACK_COLUMNS = range(5)

_HALF_TURN = np.array([-1.0, -1.0, 1.0])

Rows = TypeVar("Rows")


def _none(*shape: int, kind: type = float) -> Callable[[], Any]:
    return lambda: np.zeros((0, *shape), dtype=kind)


def rows_of(table: Rows, chosen: Any) -> Rows:
    """Some rows of a dataclass whose fields are all arrays of one length."""
    columns: Any = table
    return type(table)(*(getattr(table, part.name)[chosen] for part in fields(columns)))


@dataclass(frozen=True)
class StrungWire:
    """A wire's cable elements in the order of x, and the tension that it was designed for."""

    role: Role
    elements: Indices
    tension: float


@dataclass(frozen=True)
class Supports:
    """A row for each mast of a run, its anchors included.

    masts: the mast's number along the line. heights: of the contact wire, as designed.
    nodes: a column for each of the run's wires.
    """

    names: Any = field(default_factory=_none(kind=str))
    masts: Indices = field(default_factory=_none(kind=int))
    x: Floats = field(default_factory=_none())
    heights: Floats = field(default_factory=_none())
    is_anchor: Flags = field(default_factory=_none(kind=bool))
    in_running: Flags = field(default_factory=_none(kind=bool))
    nodes: Indices = field(default_factory=_none(1, kind=int))


@dataclass(frozen=True)
class SteadyArms:
    """The steady arms of a wire run.

    A row for each arm: its bar from the wire to the pivot, its row of the supports, and how far
    the wire can rise before the arm meets its stop.
    """

    bars: Indices = field(default_factory=_none(kind=int))
    supports: Indices = field(default_factory=_none(kind=int))
    stops: Floats = field(default_factory=_none())


@dataclass(frozen=True)
class HungDroppers:
    """A row for each bar that slackens. A dropper that holds twin wires has one bar to each.

    spans, numbers: the line's span and the dropper's number in it, from 0.
    is_first: whether it is its dropper's first bar. clamps: its masses at the foot and the head.
    """

    spans: Indices = field(default_factory=_none(kind=int))
    numbers: Indices = field(default_factory=_none(kind=int))
    is_first: Flags = field(default_factory=_none(kind=bool))
    clamps: Floats = field(default_factory=_none(2))

    @property
    def owners(self) -> Indices:
        """For each bar, the count of the droppers before its own."""
        return self.is_first.cumsum() - 1


@dataclass(frozen=True)
class WireRun:
    """A tension length or a section of rail, as plain arrays that need nothing of its neighbours.

    stitches: bars. diameters: by cable element, with any ice. inserted: the cable elements of
    insulators and joints. insulators: the start and the end of each.
    track: its track table, which has no rows where the track is straight.
    """

    name: str
    network: Network
    wires: tuple[StrungWire, ...]
    supports: Supports
    diameters: Floats
    arms: SteadyArms = SteadyArms()
    droppers: HungDroppers = HungDroppers()
    stitches: Indices = field(default_factory=_none(kind=int))
    inserted: Indices = field(default_factory=_none(kind=int))
    insulators: Floats = field(default_factory=_none(2))
    track: Floats = field(default_factory=_none(TRACK_COLUMNS))
    damping: Damping | None = None
    is_branch: bool = False
    is_rail: bool = False
    has_rigid_droppers: bool = False

    def wires_of(self, role: Role) -> list[StrungWire]:
        return [wire for wire in self.wires if wire.role == role]

    @property
    def contact_wires(self) -> list[StrungWire]:
        return self.wires_of(Role.CONTACT)

    def nodes(self, wire: StrungWire) -> Indices:
        pairs = self.network.cables.nodes[wire.elements]
        return np.append(pairs[:, 0], pairs[-1, 1])

    def x(self, wire: StrungWire) -> Floats:
        return self.network.coordinates[self.nodes(wire), X]

    def chains(self, role: Role = Role.CONTACT) -> list[Indices]:
        """The nodes of each wire with that role."""
        return [self.nodes(wire) for wire in self.wires_of(role)]

    def at_masts(self, role: Role = Role.CONTACT) -> Indices:
        """A row of nodes for each mast, with a column for each wire of that role."""
        return self.supports.nodes[:, [wire.role == role for wire in self.wires]]

    @property
    def carried(self) -> Indices:
        """Likewise, of the wires that rest on the supports: the messenger, if there is one."""
        return self.at_masts(Role.MESSENGER if self.wires_of(Role.MESSENGER) else Role.CONTACT)

    @property
    def is_watched(self) -> Flags:
        """For each mast, whether the rise of the wire there counts as the line's uplift."""
        held = self.supports.in_running & ~self.supports.is_anchor
        return held & (self.supports.masts != BETWEEN_MASTS) & (not self.is_branch)

    def serves(self, x: Floats) -> Flags:
        """Whether each x lies in a span at one of whose ends it is in running over this track."""
        running, places = self.supports.in_running, self.supports.x
        spans = np.flatnonzero(running[:-1] | running[1:])
        return (x >= places[spans[0]]) & (x <= places[spans[-1] + 1]) & (not self.is_branch)

    @property
    def dropper_bars(self) -> Indices:
        return np.flatnonzero(self.network.bars.slackens)

    @property
    def dropper_x(self) -> Floats:
        return self.network.coordinates[self.network.bars.nodes[self.dropper_bars, 0], X]

    @property
    def dropper_lengths(self) -> Floats:
        """Of each dropper's bars, unstretched and between the wires' axes."""
        bars = rows_of(self.network.bars, self.dropper_bars)
        return bars.length - bars.tension / bars.stiffness

    @property
    def dropper_forces(self) -> Floats:
        """In each dropper's bars."""
        return assembly.bar_tensions(self.network)[self.dropper_bars]

    def pulls(self, role: Role) -> Floats:
        """The force along the track in each element of the wires with that role."""
        elements = np.concatenate([wire.elements for wire in self.wires_of(role)])
        return assembly.cable_pulls(self.network)[elements]

    def wave_speed(self, with_bending: bool = False) -> float:
        """The lowest on the contact wires as they stand, outside insulators and joints.

        With bending it is that of the slowest wave that fits a span. Without tension, it always is.
        """
        cables, wires = self.network.cables, self.contact_wires
        elements = np.setdiff1d(np.concatenate([wire.elements for wire in wires]), self.inserted)
        pulls = assembly.cable_pulls(self.network)[elements]
        if with_bending or not wires[0].tension:
            longest = np.diff(self.supports.x).max()
            pulls = pulls + cables.bending_stiffness[elements].min() * (np.pi / longest) ** 2
        return float(np.sqrt((pulls / cables.mass[elements]).min()))

    def turned_round(self, length: float, spans: int) -> "WireRun":
        """As a train from the far end of such a line sees it. The droppers keep their labels."""
        network, far = self.network, np.array([length, 0.0, 0.0])
        # Slopes turn too, and then reverse with the wires.
        signs = np.concatenate([_HALF_TURN, -_HALF_TURN])
        turned = replace(
            network,
            coordinates=network.coordinates * signs + np.pad(far, (0, 3)),
            loads=network.loads * signs,
            cables=replace(network.cables, nodes=network.cables.nodes[:, ::-1].copy()),
            springs=replace(network.springs, anchor=network.springs.anchor * _HALF_TURN + far),
        )
        supports, arms = rows_of(self.supports, np.s_[::-1]), rows_of(self.arms, np.s_[::-1])
        masts = np.where(supports.masts == BETWEEN_MASTS, BETWEEN_MASTS, spans - supports.masts)
        return replace(
            self,
            network=turned,
            wires=tuple(replace(wire, elements=wire.elements[::-1]) for wire in self.wires),
            supports=replace(supports, masts=masts, x=length - supports.x),
            arms=replace(arms, supports=len(masts) - 1 - arms.supports),
            insulators=length - self.insulators[::-1, ::-1],
            track=self.track[::-1] * [-1.0, -1.0, -1.0, 1.0] + np.pad(far, (0, 1)),
        )
