"""Springs, dampers, friction and end stops that act along one coordinate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from .numerics.arrays import Floats, Indices
from .numerics.core import Parameter, Target
from .numerics.routines import routine

# Friction is a stiff spring in series with a slider, so that it truly sticks. The spring gives
# this far, in metres or radians, before the slider moves.
PRESLIDING = 1e-4


@dataclass(frozen=True)
class Stops:
    """The ends of a travel, beyond which a stiff spring and a damper set in."""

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
    """Several laws, with an element of each array for each law.

    Law i has rows starts[i]:starts[i + 1] of its table's `extensions` and `tensions`.
    """

    stiffness: Floats
    extension_damping: Floats
    compression_damping: Floats
    friction: Floats
    preload: Floats
    lowest: Floats
    highest: Floats
    stop_stiffness: Floats
    stop_damping: Floats
    starts: Indices
    extensions: Floats
    tensions: Floats


def pack(laws: Sequence[ForceLaw]) -> Laws:
    def column(name: str) -> Floats:
        return np.array([attrgetter(name)(law) for law in laws], dtype=float)

    rows = [row for law in laws for row in law.table]
    return Laws(
        stiffness=column("stiffness"),
        extension_damping=column("extension_damping"),
        compression_damping=column("compression_damping"),
        friction=column("friction"),
        preload=column("preload"),
        lowest=column("stops.lowest"),
        highest=column("stops.highest"),
        stop_stiffness=column("stops.stiffness"),
        stop_damping=column("stops.damping"),
        starts=np.cumsum([0, *(len(law.table) for law in laws)]),
        extensions=np.array([extension for extension, _ in rows], dtype=float),
        tensions=np.array([pull for _, pull in rows], dtype=float),
    )


def law_parameters(
    laws: Laws, rows: Sequence[int], name: str, owner: str, turns: bool = False
) -> list[Parameter]:
    """The spring, the damper and the friction of a law that stands in `rows`.

    `name` has a {} for the quantity. A table stays as it is, and a one-way damper has two rates.
    """
    first, force, travel = rows[0], *(("N.m", "rad") if turns else ("N", "m"))
    extension, compression = laws.extension_damping, laws.compression_damping
    quantities = {"stiffness": (f"{force}/{travel}", [laws.stiffness])}
    if laws.starts[first] < laws.starts[first + 1]:
        quantities = {}
    if extension[first] == compression[first]:
        quantities["damping"] = f"{force}.s/{travel}", [extension, compression]
    else:
        quantities["extension_damping"] = f"{force}.s/{travel}", [extension]
        quantities["compression_damping"] = f"{force}.s/{travel}", [compression]
    quantities["friction"] = force, [laws.friction]
    return [
        Parameter(
            name.format(quantity),
            unit,
            f"{quantity.replace('_', ' ').capitalize()} of {owner}",
            float(arrays[0][first]),
            [Target(array, row) for array in arrays for row in rows],
        )
        for quantity, (unit, arrays) in quantities.items()
    ]


@routine
def tension(
    laws: Laws, law: int, extension: float, rate: float, slider: float
) -> tuple[float, float, float, float]:
    """The tension, its derivatives by extension and by rate, and the slider's new position."""
    stiffness = laws.stiffness[law]
    damping = laws.extension_damping[law] if rate > 0.0 else laws.compression_damping[law]
    force = laws.preload[law] + stiffness * extension + damping * rate

    row, last = laws.starts[law], laws.starts[law + 1] - 1
    if row < last:
        extensions, tensions = laws.extensions, laws.tensions
        while row + 1 < last and extensions[row + 1] < extension:
            row += 1
        slope = (tensions[row + 1] - tensions[row]) / (extensions[row + 1] - extensions[row])
        force += tensions[row] + slope * (extension - extensions[row])
        stiffness += slope

    give = min(max(extension - slider, -PRESLIDING), PRESLIDING)
    force += laws.friction[law] * give / PRESLIDING
    if abs(give) < PRESLIDING:
        stiffness += laws.friction[law] / PRESLIDING

    overrun = extension - min(max(extension, laws.lowest[law]), laws.highest[law])
    if overrun != 0.0:
        # Its damper sets in gradually and never pulls, so that the force has no jump.
        stop_damping = min(abs(overrun) / PRESLIDING, 1.0) * laws.stop_damping[law]
        push = laws.stop_stiffness[law] * overrun + stop_damping * rate
        if push * overrun > 0.0:
            force += push
            stiffness += laws.stop_stiffness[law]
            damping += stop_damping
    return force, stiffness, damping, extension - give
