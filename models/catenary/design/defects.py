"""How a line as it stands differs from its design. Masts, spans and droppers count from 0."""

from dataclasses import dataclass, fields

import numpy as np

from ...numerics.arrays import Floats
from .equipment import Role


@dataclass(frozen=True)
class DropperFault:
    """A dropper with an `error` in its length; or, with None, one that is missing."""

    span: int
    number: int
    error: float | None


@dataclass(frozen=True)
class SupportFault:
    """The supports at a mast stand too high by `error`."""

    mast: int
    error: float


@dataclass(frozen=True)
class PointMass:
    """A mass on a wire that the design did not allow for."""

    role: Role
    x: float
    mass: float


@dataclass(frozen=True)
class Ice:
    """A round sleeve on every wire from `start` to `end`, with this mass per length."""

    start: float
    end: float
    mass: float
    density: float = 900.0


@dataclass(frozen=True)
class Wear:
    """The share of the contact wire's section that is gone from `start` to `end`."""

    start: float
    end: float
    share: float


@dataclass(frozen=True)
class Installation:
    """The standard deviations of independent, normal errors."""

    dropper_length: float
    dropper_spacing: float
    support_height: float
    seed: int

    def errors(self, kind: str, count: int, part: int | None = None) -> Floats:
        """Each kind has a stream of its own, so that one is the same with or without the others.

        So has each `part` of a line that is drawn by itself.
        """
        stream = [part.name for part in fields(self)].index(kind)
        seed = [self.seed, stream] if part is None else [self.seed, stream, part + 1]
        return getattr(self, kind) * np.random.default_rng(seed).normal(size=count)


@dataclass(frozen=True)
class Defects:
    """All the defects of a line. `profile` has rows of a place and the height measured there."""

    droppers: tuple[DropperFault, ...] = ()
    supports: tuple[SupportFault, ...] = ()
    masses: tuple[PointMass, ...] = ()
    ice: tuple[Ice, ...] = ()
    wear: tuple[Wear, ...] = ()
    profile: Floats | None = None
    installation: Installation | None = None
