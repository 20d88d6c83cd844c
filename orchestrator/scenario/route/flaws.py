"""What is wrong or doubtful at a place on a route."""

from dataclasses import dataclass
from typing import Literal

from ..tables.chainage import chainage_text

Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class Flaw:
    """One finding of `check`. An error stops a run. `row` is that of the schedule's file.

    `check` names its kind, and `value` and `limit` are in SI.
    """

    severity: Severity
    check: str
    wire_run: str
    mast: str
    chainage: float
    row: int
    text: str
    value: float | None = None
    limit: float | None = None

    def __str__(self) -> str:
        return f"{place_text(self.mast, self.chainage, self.wire_run)}: {self.text}"


def place_text(mast: str, chainage: float, wire_run: str = "") -> str:
    """Such as `mast 41/02 at 41+255.0 (WR1)`. A mast without a name is called by its chainage."""
    written = chainage_text(chainage)
    name = "" if mast in ("", written) else f" {mast}"
    return f"mast{name} at {written}" + f" ({wire_run})" * bool(wire_run)
