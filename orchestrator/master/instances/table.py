"""A table of times and values as a component."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..system import Table
from ..variables import Value, Variable
from .base import Instance, Slot

# A row at 0.3 s must count as reached at 0.1 s + 0.2 s.
_ROUNDING = 1e-12


class TableInstance(Instance):
    """Gives a table's signals as an FMU would.

    It has no state but the time, which every step brings anew.
    """

    def __init__(self, table: Table) -> None:
        self._table = table

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        super().bind(inputs, outputs)
        self._columns = [slot.variable.reference for slot in outputs]

    def enter_initialisation(
        self, starts: Mapping[Variable, Value], start_time: float, stop_time: float
    ) -> None:
        self.advance(start_time, 0.0)

    def advance(self, time: float, step: float, final: bool = True) -> float:
        table, end = self._table, time + step
        reached = end + _ROUNDING * max(abs(time), abs(end))
        row = max(int(np.searchsorted(table.times, reached, side="right")) - 1, 0)
        self._row = table.values[row]
        if not table.hold and row + 1 < len(table.times):
            share = (end - table.times[row]) / (table.times[row + 1] - table.times[row])
            self._row = self._row + share * (table.values[row + 1] - self._row)
        self.outputs[:] = self._row[self._columns]
        return 0.0

    def get(self, variables: Sequence[Variable]) -> list[Value]:
        return [float(self._row[variable.reference]) for variable in variables]

    def serialise(self) -> bytes:
        return b""

    def evaluate(self) -> None: ...
    def exit_initialisation(self) -> None: ...
    def set(self, values: Mapping[Variable, Value]) -> None: ...
    def save(self, level: int) -> None: ...
    def restore(self, level: int) -> None: ...
    def deserialise(self, state: bytes) -> None: ...
    def close(self) -> None: ...
