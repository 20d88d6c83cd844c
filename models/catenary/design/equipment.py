"""The equipment of a wire run: its wires, droppers and supports."""

import math
from dataclasses import dataclass
from enum import IntEnum

from ...numerics.hht import Damping


class Role(IntEnum):
    """What a wire is for. A conductor rail counts as a contact wire."""

    CONTACT = 0
    MESSENGER = 1
    AUXILIARY = 2

    @property
    def key(self) -> str:
        return ("contact_wire", "messenger", "auxiliary")[self]

    @property
    def label(self) -> str:
        return ("contact wire", "messenger", "auxiliary wire")[self]


@dataclass(frozen=True)
class Wire:
    """One conductor, with its tension at rest."""

    tension: float
    mass: float
    axial_stiffness: float
    bending_stiffness: float
    expansion: float = 0.0
    diameter: float = 0.01

    def carrying_force(self, span: float) -> float:
        """Its tension; or, if more, that of a string which sags as this does as a beam."""
        return max(self.tension, 48 * self.bending_stiffness / span**2)


@dataclass(frozen=True)
class Droppers:
    """A type of dropper, with one of the two stiffnesses. Without `inertia` it only weighs.

    One that `is_rigid` has its stiffness only while the line is strung, and then keeps its length.
    """

    axial_stiffness: float | None = None
    stiffness: float | None = None
    mass: float = 0.0
    contact_clamp: float = 0.0
    messenger_clamp: float = 0.0
    inertia: bool = True
    is_rigid: bool = False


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
    """The bar that holds the stagger. It slopes to hold the wire at its height, up to `steepest`.

    With an `angle`, rising from the wire to the pivot, it leaves that height to the droppers.
    The wire can rise by `stop` before the arm meets its uplift stop.
    """

    length: float
    mass: float
    axial_stiffness: float
    angle: float | None = None
    steepest: float = math.pi / 2
    stop: float = math.inf


@dataclass(frozen=True)
class Support:
    """The vertical spring, damper and mass under a messenger, a trolley wire or a rail."""

    stiffness: float
    damping: float
    mass: float = 0.0


@dataclass(frozen=True)
class Equipment:
    """What a wire run is built from.

    It has `count` such contact wires, `spacing` apart. No `messenger` makes a trolley wire, and no
    `support` rigid ones. No `steady_arm` makes a conductor rail, which is clamped at its supports
    and bent to the track's curves. `damping` takes the place of the line's.
    """

    contact_wire: Wire
    messenger: Wire | None
    droppers: Droppers
    steady_arm: SteadyArm | None
    stitch: Stitch | None = None
    auxiliary: Auxiliary | None = None
    support: Support | None = None
    count: int = 1
    spacing: float = 0.0
    damping: Damping | None = None
    name: str = ""

    @property
    def is_rail(self) -> bool:
        return self.steady_arm is None

    @property
    def wires(self) -> dict[Role, Wire]:
        listed = self.contact_wire, self.messenger, self.auxiliary.wire if self.auxiliary else None
        return {role: wire for role, wire in zip(Role, listed, strict=True) if wire}

    @property
    def offsets(self) -> list[float]:
        """Of each contact wire, to the left of their common stagger."""
        return [self.spacing * ((self.count - 1) / 2 - wire) for wire in range(self.count)]
