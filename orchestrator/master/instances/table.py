"""A table of times and values as a component."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..system import Table
from ..variables import Value, Variable
from .base import Instance, Slot

# A row at 0.3 s must count as reached at 0.1 s + 0.2 s.
_ROUNDING = 1e-12


class TableInstance(Instance):
    """It has no state but the time, which every step brings anew."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        super().bind(inputs, outputs)
        self._columns = [slot.variable.reference for slot in outputs]

    def advance(self, time: float, step: float) -> None:
        table, end = self._table, time + step
        row = max(int(np.searchsorted(table.times, end * (1 + _ROUNDING), side="right")) - 1, 0)
        self._row = table.values[row]
        if not table.hold and row + 1 < len(table.times):
            share = (end - table.times[row]) / (table.times[row + 1] - table.times[row])
            self._row = self._row + share * (table.values[row + 1] - self._row)
        self.outputs[:] = self._row[self._columns]

    def evaluate(self) -> None:
        self.advance(0.0, 0.0)

    exit_initialisation = evaluate

    def get(self, variables: Sequence[Variable]) -> list[Value]:
        return [float(self._row[variable.reference]) for variable in variables]

    def serialise(self) -> bytes:
        return b""

    def enter_initialisation(self, starts: Mapping[Variable, Value], stop_time: float) -> None: ...
    def set(self, values: Mapping[Variable, Value]) -> None: ...
    def save(self, level: int) -> None: ...
    def restore(self, level: int) -> None: ...
    def deserialise(self, state: bytes) -> None: ...
    def close(self) -> None: ...
