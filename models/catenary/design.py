"""What the designer of a simple catenary specifies."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Wire:
    tension: float
    mass: float
    axial_stiffness: float
    bending_stiffness: float


@dataclass(frozen=True)
class Droppers:
    """`sag` is the contact wire's depth at each dropper. Give one of the two stiffnesses."""

    positions: tuple[float, ...]
    sag: tuple[float, ...]
    axial_stiffness: float | None = None
    stiffness: float | None = None
    mass: float = 0.0
    contact_clamp: float = 0.0
    messenger_clamp: float = 0.0


@dataclass(frozen=True)
class SteadyArm:
    """A `level` arm leaves the wire's height free; any other slopes to carry the wire."""

    length: float
    mass: float
    axial_stiffness: float
    level: bool = False


@dataclass(frozen=True)
class Support:
    stiffness: float
    damping: float


@dataclass(frozen=True)
class LineDesign:
    """Heights count from the contact wire at the steady arms. No `support` means rigid ones."""

    spans: int
    span_length: float
    encumbrance: float
    stagger: float
    contact_wire: Wire
    messenger: Wire
    droppers: Droppers
    steady_arm: SteadyArm
    element_length: float
    support: Support | None = None
    fixed_ends: bool = False
