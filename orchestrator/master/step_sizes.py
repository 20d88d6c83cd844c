"""The step controller. Sizes are the first step times a power of two.

A model that factorises a matrix per size then needs only a few, where a size that followed the
error smoothly would cost it a new factor every step.
"""

import math

from .system import Coupling

_SAFETY = 0.8
# An estimate passes through zero now and then; remembering its recent peak keeps that from
# being taken for calm.
_MEMORY = 0.7
_DEFAULT_RUNGS = -4, 3
_LOWEST_RUNG = -30


class StepSizes:
    """Chooses the size of each step. `rung` and `recent` are its whole state."""

    def __init__(self, coupling: Coupling, first_step: int, order: int) -> None:
        control = coupling.step_control
        varies = control.needs.variable_step
        self._first_step, self._order, self._tolerance = first_step, order, control.tolerance
        self._lowest, self._highest = _DEFAULT_RUNGS if varies else (0, 0)
        if varies and control.min_step:
            lowest = math.ceil(math.log2(control.min_step / coupling.step) - 1e-9)
            self._lowest = max(lowest, _LOWEST_RUNG)
        if varies and control.max_step:
            self._highest = math.floor(math.log2(control.max_step / coupling.step) + 1e-9)
        self.rung = 0
        self.recent = 0.0

    @property
    def size(self) -> int:
        return self._first_step << self.rung if self.rung >= 0 else self._first_step >> -self.rung

    @property
    def at_bottom(self) -> bool:
        return self.rung == self._lowest

    def next_stop(self, tick: int, barrier: int) -> int:
        """Steps end on multiples of their size, so that they return to one grid after an event."""
        size = self.size
        sliver = size >> 20
        stop = ((tick + sliver) // size + 1) * size
        return barrier if stop + sliver >= barrier else stop

    def judge(self, error: float, taken: int) -> bool:
        """Choose the next size, and say whether the error of the step `taken` is tolerable."""
        ratio = error / self._tolerance
        if self._lowest < self._highest and (ratio > 1.0 or 2 * taken >= self.size):
            self.recent = max(ratio * (self.size / taken) ** self._order, _MEMORY * self.recent)
            rung = self.rung
            if ratio > _SAFETY:
                excess = math.log2(min(self.recent, 1e9) / _SAFETY) / self._order
                rung = max(rung - min(math.ceil(excess), 3), self._lowest)
            elif self.recent * 2**self._order < _SAFETY:
                rung = min(rung + 1, self._highest)
            self.recent = min(self.recent, 1e9) * 2.0 ** (self._order * (rung - self.rung))
            self.rung = rung
        return ratio <= 1.0
