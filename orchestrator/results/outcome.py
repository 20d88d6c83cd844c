"""What came of stepping a system, whether or not it reached the end."""

from dataclasses import dataclass, field
from typing import Literal

from ..master.diagnostics import Diagnostics
from ..master.system import Floats


@dataclass(frozen=True)
class Stop:
    reason: Literal["failed", "interrupted"]
    message: str


@dataclass(frozen=True)
class Film:
    """`rises` are by frame, by wire in view, and by point in `x`."""

    times: Floats
    x: Floats
    rises: Floats


@dataclass(frozen=True)
class Outcome:
    """`signals` starts with `time`. `stop` is None for a run that is complete."""

    signals: dict[str, Floats]
    units: dict[str, str]
    diagnostics: Diagnostics | None
    stop: Stop | None
    setup_seconds: float
    stepping_seconds: float
    real_time: dict[str, float] | None = None
    film: Film | None = None
    warnings: list[str] = field(default_factory=list)
