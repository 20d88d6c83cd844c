"""The lowest, highest and last value of every signal."""

from typing import NamedTuple

import numpy as np

from ...master.observers import Observer, Signals, State
from ...master.system import Signal, System


class SignalRange(NamedTuple):
    """The values between which a signal has stayed, and the one at which it ended."""

    lowest: float
    highest: float
    last: float


class Extremes(Observer):
    """Follows the range of every signal, in memory that does not grow with the run."""

    name = "extremes"

    def __init__(self, system: System) -> None:
        self._signals = list(system.columns)
        self._found: State = {}

    def take(self, block: Signals) -> None:
        values = block.rows[:, 1:]
        self._found = {
            "lowest": np.minimum(values.min(axis=0), self._found.get("lowest", np.inf)),
            "highest": np.maximum(values.max(axis=0), self._found.get("highest", -np.inf)),
            "last": values[-1],
        }

    def ranges(self) -> dict[Signal, SignalRange]:
        """None for a run that stopped before its first row."""
        return {
            signal: SignalRange(**{key: float(x[column]) for key, x in self._found.items()})
            for column, signal in enumerate(self._signals if self._found else ())
        }

    def state(self) -> State:
        return self._found

    def restore(self, state: State) -> None:
        self._found = state
