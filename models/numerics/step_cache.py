"""Keeps what an integrator prepares for each step size."""

from collections.abc import Callable
from functools import lru_cache
from typing import Generic, TypeVar

Prepared = TypeVar("Prepared")

_SIZES_KEPT = 12


class StepCache(Generic[Prepared]):
    """Calls `prepare(step)` once per size and remembers the most recent sizes."""

    def __init__(self, prepare: Callable[[float], Prepared]) -> None:
        prepared = lru_cache(_SIZES_KEPT)(prepare)
        # Masters that subtract float times send one size with different last digits.
        self._lookup = lru_cache(1)(lambda step: prepared(float(f"{step:.9e}")))

    def __getitem__(self, step: float) -> Prepared:
        return self._lookup(step)
