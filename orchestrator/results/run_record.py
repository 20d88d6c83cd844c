"""All that is kept of a run, in memory."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..master.system import Floats


@dataclass(frozen=True)
class RunRecord:
    """A run's summary, signals and scenario, as its files hold them."""

    summary: dict[str, Any] = field(repr=False)
    signals: dict[str, Floats] = field(repr=False)
    folder: Path | None
    units: dict[str, str] = field(default_factory=dict, repr=False)
    scenario: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def thinned_to(self) -> float | None:
        """The time between the rows, if they are fewer than the run's steps."""
        every = self.scenario.get("output", {}).get("every")
        is_short = every and len(self.signals["time"]) <= self.summary["coupling"]["steps"]
        return float(every) if is_short else None
