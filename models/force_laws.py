"""Springs, dampers, friction and end stops that act along one coordinate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .numerics.arrays import Floats, Indices
from .numerics.compiled import inner_kernel

# Friction is a stiff spring in series with a slider, so that it truly sticks. The spring gives
# this far, in metres or radians, before the slider moves.
PRESLIDING = 1e-4


@dataclass(frozen=True)
class Stops:
    lowest: float = -math.inf
    highest: float = math.inf
    stiffness: float = 0.0
    damping: float = 0.0


@dataclass(frozen=True)
class ForceLaw:
    """Tension by extension and its rate. `table` adds rows of extension and tension."""

    stiffness: float = 0.0
    extension_damping: float = 0.0
    compression_damping: float = 0.0
    friction: float = 0.0
    preload: float = 0.0
    stops: Stops = Stops()
    table: tuple[tuple[float, ...], ...] = ()


class Laws(NamedTuple):
    """Several laws as arrays. Law i has rows starts[i]:starts[i + 1] of `table`."""

    coefficients: Floats
    starts: Indices
    table: Floats


def pack(laws: Sequence[ForceLaw]) -> Laws:
    rows = [
        (
            *(law.stiffness, law.extension_damping, law.compression_damping),
            *(law.friction, law.preload),
            *(law.stops.lowest, law.stops.highest, law.stops.stiffness, law.stops.damping),
        )
        for law in laws
    ]
    return Laws(
        np.array(rows, dtype=float).reshape(-1, 9),
        np.cumsum([0, *(len(law.table) for law in laws)]),
        np.array([row for law in laws for row in law.table], dtype=float).reshape(-1, 2),
    )


@inner_kernel
def tension(
    laws: Laws, law: int, extension: float, rate: float, slider: float
) -> tuple[float, float, float, float]:
    """The tension, its derivatives by extension and by rate, and the slider's new position."""
    c = laws.coefficients
    stiffness, damping = c[law, 0], c[law, 1] if rate > 0.0 else c[law, 2]
    force = c[law, 4] + stiffness * extension + damping * rate

    row, last = laws.starts[law], laws.starts[law + 1] - 1
    if row < last:
        while row + 1 < last and laws.table[row + 1, 0] < extension:
            row += 1
        table = laws.table
        slope = (table[row + 1, 1] - table[row, 1]) / (table[row + 1, 0] - table[row, 0])
        force += table[row, 1] + slope * (extension - table[row, 0])
        stiffness += slope

    give = min(max(extension - slider, -PRESLIDING), PRESLIDING)
    force += c[law, 3] * give / PRESLIDING
    if abs(give) < PRESLIDING:
        stiffness += c[law, 3] / PRESLIDING

    overrun = extension - min(max(extension, c[law, 5]), c[law, 6])
    if overrun != 0.0:
        # Its damper sets in gradually and never pulls, so that the force has no jump.
        share = min(abs(overrun) / PRESLIDING, 1.0)
        push = c[law, 7] * overrun + share * c[law, 8] * rate
        if push * overrun > 0.0:
            force, stiffness, damping = (
                force + push,
                stiffness + c[law, 7],
                damping + share * c[law, 8],
            )
    return force, stiffness, damping, extension - give
