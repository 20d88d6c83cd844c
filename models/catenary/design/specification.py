"""What the designer of an overhead line specifies. Masts and spans count from 0."""

from dataclasses import dataclass, fields

import numpy as np

from ...numerics.arrays import Floats


@dataclass(frozen=True)
class Wire:
    tension: float
    mass: float
    axial_stiffness: float
    bending_stiffness: float
    expansion: float = 0.0


@dataclass(frozen=True)
class Droppers:
    """Give one of the two stiffnesses. Without `inertia`, they and their clamps only weigh."""

    axial_stiffness: float | None = None
    stiffness: float | None = None
    mass: float = 0.0
    contact_clamp: float = 0.0
    messenger_clamp: float = 0.0
    inertia: bool = True


@dataclass(frozen=True)
class Stitch:
    """A wire across each mast, from which the nearest droppers hang."""

    wire: Wire
    length: float


@dataclass(frozen=True)
class Auxiliary:
    """The middle wire of a compound line, `height` above the contact wire."""

    wire: Wire
    height: float


@dataclass(frozen=True)
class SteadyArm:
    """A `level` arm leaves the wire's height free; any other slopes to carry the wire.

    With None, an arm is level where the wire does not pull sideways.
    """

    length: float
    mass: float
    axial_stiffness: float
    level: bool | None = None


@dataclass(frozen=True)
class Support:
    stiffness: float
    damping: float


@dataclass(frozen=True)
class Mast:
    """Staggers are to the left. `roll` is the slope of the canted track, rising to the left."""

    stagger: float
    messenger_stagger: float
    height: float
    encumbrance: float
    roll: float = 0.0

    @property
    def wire_z(self) -> float:
        return self.height + self.roll * self.stagger


@dataclass(frozen=True)
class Span:
    """`sag` is the contact wire's depth at each dropper, below its chord.

    `upper_droppers` carry the auxiliary wire. A positive `curvature` bends to the left.
    """

    length: float
    droppers: tuple[float, ...] = ()
    sag: tuple[float, ...] = ()
    upper_droppers: tuple[float, ...] = ()
    dropper_lengths: tuple[float, ...] | None = None
    curvature: float = 0.0


@dataclass(frozen=True)
class Overlap:
    """Two wires share `span`. Each ends `lift` above and `separation` beside the other."""

    span: int
    lift: float
    separation: float


@dataclass(frozen=True)
class DropperFault:
    """An `error` in length of None means that it is missing."""

    span: int
    number: int
    error: float | None


@dataclass(frozen=True)
class Stretch:
    start: float
    end: float
    amount: float


@dataclass(frozen=True)
class Installation:
    """The standard deviations of independent, normal errors."""

    dropper_length: float
    dropper_spacing: float
    support_height: float
    seed: int

    def errors(self, kind: str, count: int) -> Floats:
        """Each kind has a stream of its own, so that one is the same with or without the others."""
        stream = [part.name for part in fields(self)].index(kind)
        return getattr(self, kind) * np.random.default_rng([self.seed, stream]).normal(size=count)


@dataclass(frozen=True)
class Defects:
    """supports: a mast and its error in height. masses: the kind of wire, the place and the mass.

    ice: mass per length on every wire. wear: the share of the contact wire's section that is gone.
    profile: rows of place and measured height.
    """

    droppers: tuple[DropperFault, ...] = ()
    supports: tuple[tuple[int, float], ...] = ()
    masses: tuple[tuple[int, float, float], ...] = ()
    ice: tuple[Stretch, ...] = ()
    wear: tuple[Stretch, ...] = ()
    profile: Floats | None = None
    installation: Installation | None = None


@dataclass(frozen=True)
class LineDesign:
    """No `support` means rigid ones, and no `messenger` a trolley wire.

    `anchors` are the masts of the mid-point anchors; a section with none has it in its middle.
    """

    masts: tuple[Mast, ...]
    spans: tuple[Span, ...]
    contact_wire: Wire
    messenger: Wire | None
    droppers: Droppers
    steady_arm: SteadyArm
    element_length: float
    stitch: Stitch | None = None
    auxiliary: Auxiliary | None = None
    support: Support | None = None
    fixed_ends: bool = False
    anchors: tuple[int, ...] = ()
    overlaps: tuple[Overlap, ...] = ()
    temperature_change: float = 0.0
    defects: Defects = Defects()

    @property
    def mast_x(self) -> Floats:
        return np.cumsum([0.0, *(span.length for span in self.spans)])

    @property
    def wires(self) -> list[Wire]:
        """By kind: contact wire, messenger and auxiliary wire."""
        kinds = self.contact_wire, self.messenger, self.auxiliary and self.auxiliary.wire
        return [wire for wire in kinds if wire]
