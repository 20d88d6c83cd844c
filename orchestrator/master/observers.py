"""Observers, which choose what a run keeps, and the signals that they are shown."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar, TypeVar

from .spool import Spool, blocks
from .system import Floats, Signal
from .variables import Value

T = TypeVar("T")
State = dict[str, Floats]
# Gives the present values of a component's variables.
Reader = Callable[[str, list[str]], list[Value]]


@dataclass(frozen=True)
class Signals:
    """The signals over some steps, with a row for each: the time, and then those in `units`.

    Those of a long run lie on the disk. `spool.py` says how to read them in little memory.
    """

    units: dict[Signal, str]
    rows: Floats

    @property
    def time(self) -> Floats:
        return self.rows[:, 0]

    @cached_property
    def columns(self) -> dict[Signal, Floats]:
        return dict(zip(self.units, self.rows[:, 1:].T, strict=True))

    def blocks(self, shared: int = 0) -> Iterator["Signals"]:
        """From first to last, each in memory. Neighbouring blocks have `shared` rows."""
        return (Signals(self.units, rows) for (rows,) in blocks(self.rows, shared=shared))

    def by_name(self) -> dict[str, Floats]:
        """As users and signals.csv name them."""
        return {"time": self.time} | {str(signal): x for signal, x in self.columns.items()}

    def units_by_name(self) -> dict[str, str]:
        return {"time": "s"} | {str(signal): unit for signal, unit in self.units.items()}


def numbered(found: Mapping[Signal, T], owner: str, quantity: str) -> dict[int, T]:
    """What was found of a quantity at each mast, wheel or strip, by its number."""
    return {
        signal.number: item
        for signal, item in found.items()
        if (signal.owner, signal.quantity) == (owner, quantity) and signal.number is not None
    }


class Observer:
    """Sees a run as it goes on, and keeps what it wants of it.

    Its `name` is that of its state in a checkpoint. The master may take any number of steps
    between two calls, so an observer must not depend on where a block ends.
    """

    name: ClassVar[str]
    # In seconds since the start. It is read before the first step, and after each `look`.
    due = math.inf

    def take(self, block: Signals) -> None:
        """The next accepted steps, one or more. Each comes once, and the block may be kept."""

    def look(self, time: float, read: Reader) -> None:
        """After the step that reaches `due`: for variables that are too dear to read at each."""

    @property
    def looks(self) -> bool:
        return type(self).look is not Observer.look

    def join(self, state: State, start: float, end: float) -> None:
        """Add what another of its kind saw by `look` between two positions, in a run of its own.

        A route can be run in stretches. The signals of all of them come through `take`.
        """
        raise NotImplementedError

    def state(self) -> State:
        """All that it needs to go on after a checkpoint."""
        raise NotImplementedError

    def restore(self, state: State) -> None:
        raise NotImplementedError


class SignalLog(Observer):
    """Keeps every signal at every step. A long run's go to a file in `folder` as they come."""

    name = "signals"

    def __init__(self, units: dict[Signal, str], folder: Path | None = None) -> None:
        self._units, self._folder = units, folder
        self.spool = Spool((1 + len(units),), folder)

    def take(self, block: Signals) -> None:
        self.spool.append(block.rows)

    def signals(self, writable: bool = False) -> Signals:
        return Signals(self._units, self.spool.array(writable))

    def state(self) -> State:
        return {"rows": self.spool.array()}

    def restore(self, state: State) -> None:
        self.spool = Spool((1 + len(self._units),), self._folder)
        for block in Signals(self._units, state["rows"]).blocks():
            self.take(block)
