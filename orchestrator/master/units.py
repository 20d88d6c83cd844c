"""A unit as FMI and SSP define it: powers of the SI base units, a factor and an offset."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

BASES = "kg", "m", "s", "A", "K", "mol", "cd"


@dataclass(frozen=True)
class Unit:
    """A named unit, where SI value = factor * value + offset.

    `powers` is None where only the name is known. `radians` is the power of rad, which stands
    apart because many exporters leave it out. `counts_cycles` marks Hz, rpm and their like.
    """

    name: str
    powers: tuple[tuple[str, int], ...] | None = None
    factor: float = 1.0
    offset: float = 0.0
    is_difference: bool = False
    radians: int = 0
    counts_cycles: bool = False


def declared_unit(name: str, base: Mapping[str, str] | None) -> Unit:
    """The unit whose BaseUnit element has the attributes `base`, or which has no such element."""
    if base is None:
        return Unit(name)
    powers = tuple((key, int(base[key])) for key in BASES if int(base.get(key, 0)))
    factor, offset = float(base.get("factor", 1)), float(base.get("offset", 0))
    if not (factor and math.isfinite(factor) and math.isfinite(offset)):
        return Unit(name)  # nothing converts by such a definition
    return Unit(name, powers, factor, offset, radians=int(base.get("rad", 0)))
