"""What came of stepping a system, whether or not it reached the end."""

from dataclasses import dataclass
from typing import TypeVar

from ..master.diagnostics import Diagnostics
from ..master.observers import Observer, Signals
from .summary import RealTime, Stop, Timing

Kind = TypeVar("Kind", bound=Observer)


@dataclass(frozen=True)
class Outcome:
    """All that a run has left behind. `stop` is None for one that is complete."""

    signals: Signals
    observers: list[Observer]
    diagnostics: Diagnostics
    stop: Stop | None
    timing: Timing
    real_time: RealTime | None
    warnings: list[str]

    def observer(self, kind: type[Kind]) -> Kind:
        """The run's observer of that class."""
        return next(observer for observer in self.observers if isinstance(observer, kind))
