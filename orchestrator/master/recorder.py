"""Keeps the probes' values at every communication point."""

import numpy as np

from . import exchange
from .ensemble import Ensemble
from .system import Floats

_CHUNK_ROWS = 4096


class Recorder:
    """Setting `count` back drops the newest rows. Chunks keep a long run from being copied."""

    def __init__(self, ensemble: Ensemble) -> None:
        layout, self._clock = ensemble.layout, ensemble.clock
        self._sources = layout.probes, layout.signals, ensemble.times, ensemble.values
        self._width = 1 + len(ensemble.system.columns)
        self._chunks: list[Floats] = []
        self.count = 0

    def record(self, tick: int) -> None:
        clock, row = self._clock, self._next_row()
        exchange.sample(*self._sources, tick / clock.per_second, row)
        row[0] = clock.time(tick)

    def rows(self) -> Floats:
        """A row per point: the time, then each probe."""
        return np.concatenate([np.zeros((0, self._width)), *self._chunks])[: self.count]

    def load(self, rows: Floats) -> None:
        self.count = 0
        for row in rows:
            self._next_row()[:] = row

    def _next_row(self) -> Floats:
        chunk, row = divmod(self.count, _CHUNK_ROWS)
        if chunk == len(self._chunks):
            self._chunks.append(np.zeros((_CHUNK_ROWS, self._width)))
        self.count += 1
        return self._chunks[chunk][row]
