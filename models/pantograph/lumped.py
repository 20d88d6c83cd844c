"""A pantograph as a vertical chain of masses on a moving base (Gregori 3.1.2, Jensen 4.5).

With several strips the head divides into as many heads, which are equal unless they are given. A
head that rolls stands on two halves of its spring. A flexible strip is a small mass on a spring
above its head.
"""

from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..force_laws import ForceLaw, Laws, law_parameters, pack
from ..numerics.arrays import Floats
from ..numerics.core import Parameter, Target

SOFTEST_SPRING = 20.0


@dataclass(frozen=True)
class Roll:
    """The head's freedom to roll on two springs."""

    inertia: float
    spring_spacing: float


@dataclass(frozen=True)
class StripFlexibility:
    """A strip's bending, as a small mass on a spring."""

    mass: float
    law: ForceLaw


@dataclass(frozen=True)
class Head:
    """The mass that carries one strip, and its link to the frame."""

    mass: float
    law: ForceLaw


@dataclass(frozen=True)
class LumpedPantograph:
    """A chain of masses, head first. Link i joins mass i to the next mass, or to the base.

    `start` has a row of heights and one of velocities, by which the masses start away from rest.
    `heads`, one for each strip, take the place of the first mass and link, and are further parts.
    """

    masses: tuple[float, ...]
    links: tuple[ForceLaw, ...]
    strips: int = 1
    roll: Roll | None = None
    flexibility: StripFlexibility | None = None
    start: Floats | None = None
    heads: tuple[Head, ...] = ()

    @property
    def floats(self) -> bool:
        """Whether it settles on the tether: with too soft a base spring to give it a height, or
        with a head that could rock from one contact to another on the way there.
        """
        lowest = self.links[-1]
        soft = lowest.stiffness < SOFTEST_SPRING and not lowest.table
        return soft or self.rocks

    @property
    def rocks(self) -> bool:
        return self.strips > 1 or self.roll is not None


class Chain(NamedTuple):
    """A lumped pantograph as arrays.

    Each matrix has a row per item, which weights the coordinates and then the base's z and roll.

    stretch: the extension of each link, of whose law a `share` acts.
    tops, rolls: each strip's height and roll.
    parts: the height of each mass of the original chain, and then of each head that is given.
    lift: the travel of the uplift force. lowest_link: the one that stands on the base.
    """

    inertia: Floats
    stretch: Floats
    share: Floats
    laws: Laws
    tops: Floats
    rolls: Floats
    parts: Floats
    lift: Floats
    lowest_link: int


def start_motion(pantograph: LumpedPantograph, chain: Chain) -> Floats:
    """Positions and velocities by coordinate. Strips move with their heads."""
    if pantograph.start is None:
        return np.zeros((2, chain.parts.shape[1]))
    carried = chain.parts[: len(pantograph.masses)] > 0
    carried[0] |= chain.tops.any(axis=0)
    return pantograph.start @ carried


def make_chain(pantograph: LumpedPantograph) -> tuple[Chain, list[Parameter]]:
    strips, roll, flexibility = pantograph.strips, pantograph.roll, pantograph.flexibility
    inertia = [flexibility.mass] * strips if flexibility else []
    first_head = len(inertia)
    own = pantograph.heads or (Head(pantograph.masses[0] / strips, pantograph.links[0]),) * strips
    share_of_law = 1.0 if pantograph.heads else 1 / strips
    inertia += [head.mass for head in own]
    first_roll = len(inertia)
    inertia += [roll.inertia / strips] * strips if roll else []
    first_frame = len(inertia)
    inertia += pantograph.masses[1:]
    unit = np.eye(len(inertia) + 2)
    # The base's z follows the last of the frame's masses, so that it ends the chain.
    frame, base_roll = unit[first_frame:-1], unit[-1]
    heads = unit[first_head:first_roll]
    rolls = unit[first_roll:first_frame] if roll else np.tile(base_roll, (strips, 1))
    sides = [-roll.spring_spacing / 2, roll.spring_spacing / 2] if roll else [0.0]

    links = [
        (head + side * (tilt - base_roll) - frame[0], share_of_law / len(sides), given.law)
        for head, tilt, given in zip(heads, rolls, own, strict=True)
        for side in sides
    ]
    links += [(frame[i] - frame[i + 1], 1.0, law) for i, law in enumerate(pantograph.links[1:])]
    lowest_link = len(links) - 1
    if flexibility:
        links += [(unit[strip] - heads[strip], 1.0, flexibility.law) for strip in range(strips)]
    stretch, share, laws = zip(*links, strict=True)
    parts = np.vstack([heads.mean(axis=0), frame[:-1]])
    chain = Chain(
        np.array(inertia, dtype=float),
        np.array(stretch),
        np.array(share),
        pack(laws),
        unit[:strips].copy(),
        rolls.copy(),
        np.vstack([parts, heads]) if pantograph.heads else parts,
        parts[-1] - frame[-1],
        lowest_link,
    )
    return chain, _parameters(pantograph, chain)


def _parameters(pantograph: LumpedPantograph, chain: Chain) -> list[Parameter]:
    """They are numbered as the parts are. Coordinates and links are taken in the chain's order."""
    strips, sides, count = pantograph.strips, 2 if pantograph.roll else 1, len(pantograph.masses)
    coordinates, links = iter(range(len(chain.inertia))), iter(range(len(chain.share)))

    def inertia(name: str, unit: str, what: str, items: int, share: float = 1.0) -> Parameter:
        targets = [Target(chain.inertia, i, share) for i in islice(coordinates, items)]
        value = float(chain.inertia[targets[0].element]) / share
        return Parameter(name, unit, what, value, targets, positive=True)

    def law(name: str, owner: str, items: int) -> list[Parameter]:
        return law_parameters(chain.laws, list(islice(links, items)), name, owner)

    # By the number of the part: what it is, and among how many coordinates it is divided.
    heads = {count + k: (f"the head of strip {k}", 1) for k in range(1, len(pantograph.heads) + 1)}
    heads = heads or {1: ("the head", strips)}
    frame = {p: f"mass {p}, counted from the head" for p in range(2, count + 1)}
    found = []
    if pantograph.flexibility:
        found.append(inertia("flexing_mass", "kg", "Mass of each strip that flexes", strips))
    found += [inertia(f"mass[{p}]", "kg", f"Mass of {x}", n, 1 / n) for p, (x, n) in heads.items()]
    if pantograph.roll:
        what = "Inertia of the head about x"
        found.append(inertia("roll_inertia", "kg.m2", what, strips, 1 / strips))
    found += [inertia(f"mass[{p}]", "kg", owner.capitalize(), 1) for p, owner in frame.items()]
    for p, (owner, items) in heads.items():
        found += law(f"{{}}[{p}]", f"the link under {owner}", items * sides)
    for p, owner in frame.items():
        found += law(f"{{}}[{p}]", f"the link under {owner}", 1)
    return found + (law("flexing_{}", "each strip", strips) if pantograph.flexibility else [])
