"""How the force between a strip and the wire follows from their overlap."""

import math
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Floats

_SAMPLES_PER_ELEMENT = 4


@dataclass(frozen=True)
class ContactLaw:
    """The force between a strip and a wire.

        force = stiffness overlap^exponent (1 + hysteresis rate / impact speed) + damping rate

    It is a penalty with exponent 1, Hertz's law with 1.5 (Ambrósio, Eq. 19), and a rigid constraint
    with an infinite stiffness. `damping` is for the penalty, and `restitution` for any other.
    """

    stiffness: float
    exponent: float = 1.0
    damping: float = 0.0
    restitution: float = 1.0
    least_impact_speed: float = 0.1
    friction: float = 0.0
    spread: float = 0.0

    @property
    def hysteresis(self) -> float:
        return 0.75 * (1 - self.restitution**2)

    def samples(self, element_length: float) -> Floats:
        """Rows of offset and weight for the force: a bell over `spread` (Jensen, Eq. 4.53)."""
        if not self.spread:
            return np.array([[0.0, 1.0]])
        count = max(math.ceil(_SAMPLES_PER_ELEMENT * self.spread / element_length), 5)
        across = (2 * np.arange(count) + 1) / count - 1
        bell = 1 - 3 * across**2 + 2 * np.abs(across) ** 3
        return np.column_stack([across * self.spread / 2, bell / bell.sum()])
