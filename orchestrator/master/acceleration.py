"""Ways to find the next guess of a fixed-point iteration x = H(x), from x and r = H(x) - x."""

from typing import Protocol

import numpy as np

from .system import Floats

# Directions this much weaker than the strongest are rounding noise.
_FILTER = 1e-10


class Accelerator(Protocol):
    """Chooses the next guess in the iterations of one step."""

    def next_guess(self, guess: Floats, residual: Floats) -> Floats: ...


class NoAcceleration:
    """Takes each result as the next guess."""

    def next_guess(self, guess: Floats, residual: Floats) -> Floats:
        return guess + residual


class Aitken:
    """One relaxation factor for all unknowns, updated by the secant rule."""

    def __init__(self) -> None:
        self._factor = 1.0
        self._previous: Floats | None = None

    def next_guess(self, guess: Floats, residual: Floats) -> Floats:
        if self._previous is not None and (change := residual - self._previous).any():
            self._factor *= -float(self._previous @ change) / float(change @ change)
        self._previous = residual
        return guess + self._factor * residual


class QuasiNewton:
    """IQN-ILS (Degroote et al., 2009): the mix of earlier iterates with the least residual."""

    def __init__(self) -> None:
        self._residuals: list[Floats] = []
        self._results: list[Floats] = []

    def next_guess(self, guess: Floats, residual: Floats) -> Floats:
        result = improved = guess + residual
        if self._residuals:
            # More columns than unknowns would only bring back what is out of date.
            recent = slice(-len(guess), None)
            changes = (np.array(self._residuals[recent]) - residual).T
            norms = np.maximum(np.linalg.norm(changes, axis=0), np.finfo(float).tiny)
            mix = np.linalg.lstsq(changes / norms, -residual, rcond=_FILTER)[0] / norms
            improved = result + mix @ (np.array(self._results[recent]) - result)
        self._residuals.append(residual)
        self._results.append(result)
        return improved


ACCELERATORS: dict[str, type[Accelerator]] = {
    "none": NoAcceleration,
    "aitken": Aitken,
    "iqn-ils": QuasiNewton,
}
