"""Takes one communication step, measures it, and can take it back."""

import numpy as np

from . import exchange
from .ensemble import Ensemble
from .recorder import Recorder
from .schemes import ITERATION_LEVEL, Scheme
from .system import Floats

_REJECTION_LEVEL = ITERATION_LEVEL + 1


class Stepper:
    """Takes one communication step, measures it, and can take it back.

    After `step`, both errors are relative.

    input_error: the worst input against its signal's size.
    energy_error: the energy created at the interfaces against the peak power so far.
    """

    def __init__(self, ensemble: Ensemble, scheme: Scheme, recorder: Recorder) -> None:
        self.ensemble, self.scheme, self.recorder = ensemble, scheme, recorder
        self.input_error = self.energy_error = 0.0
        self._peak_power = np.zeros(1)
        self._saved: tuple[list[Floats], int] = [], 0

    @property
    def buffers(self) -> list[Floats]:
        return [*self.ensemble.buffers, self._peak_power]

    def step(self, start: int, end: int, barrier: int) -> None:
        ensemble = self.ensemble
        if ensemble.layout.copies:
            ensemble.copy_values(end)
        self.scheme.step(start, end, barrier)
        self.measure(start, end)

    def measure(self, start: int, end: int) -> None:
        """Judge and record the step that all components have taken."""
        ensemble = self.ensemble
        first, last = ensemble.clock.seconds(start), ensemble.clock.seconds(end)
        history = ensemble.links, ensemble.times, ensemble.values
        self.input_error = exchange.judge_inputs(*history, first, last)
        if len(ensemble.layout.bonds):
            created, exchanged = exchange.account_energy(
                ensemble.layout.bonds, *history, first, last
            )
            peak = self._peak_power[0] = max(self._peak_power.item(), exchanged / (last - first))
            self.energy_error = created / (peak * (last - first)) if peak else 0.0
        self.recorder.record(end)

    def save(self) -> None:
        self.ensemble.save(_REJECTION_LEVEL, self.ensemble.members)
        self._saved = [buffer.copy() for buffer in self.buffers], self.recorder.count

    def confirm(self, end: int) -> None:
        """Accept the step that has just ended."""
        if self.ensemble.confirm():
            self.recorder.count -= 1
            self.recorder.record(end)

    def restore(self) -> None:
        self.ensemble.rewind(_REJECTION_LEVEL)
        copies, self.recorder.count = self._saved
        for buffer, copy in zip(self.buffers, copies, strict=True):
            buffer[...] = copy
