"""Samples the probes at every communication point, and hands them to the observers in blocks."""

from collections.abc import Sequence

import numpy as np

from . import exchange
from .ensemble import Ensemble
from .observers import Observer, Signals
from .system import Floats

# Few enough that handing a block over does not make a step late in real time.
BLOCK_ROWS = 256
# A step that is taken as two halves leaves two rows.
_MOST_ROWS_OF_A_STEP = 2


class Recorder:
    """The rows that the observers have not seen yet. Setting `count` back drops the newest."""

    def __init__(self, ensemble: Ensemble, observers: Sequence[Observer]) -> None:
        layout, self._clock = ensemble.layout, ensemble.clock
        self._sources = layout.probes, layout.signals, ensemble.times, ensemble.values
        self._units, self._observers = ensemble.system.columns, observers
        self._rows = np.zeros((BLOCK_ROWS + _MOST_ROWS_OF_A_STEP, 1 + len(self._units)))
        self.count = 0

    def record(self, tick: int) -> None:
        clock, row = self._clock, self._rows[self.count]
        exchange.sample(*self._sources, tick / clock.per_second, row)
        row[0] = clock.time(tick)
        self.count += 1

    def free_rows(self) -> Floats:
        """Whoever fills some of them adds to `count`."""
        return self._rows[self.count :]

    def hand_over(self) -> None:
        """Only between two steps, when no row can be taken back any more."""
        count, self.count = self.count, 0
        block = Signals(self._units, self._rows[:count].copy())
        for observer in self._observers if count else ():
            observer.take(block)
