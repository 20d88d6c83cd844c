"""Holds figures against the limits."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..scenario.schema.limits import Limits
from ..scenario.standard_limits import standard_limits
from .criteria import CRITERIA, Criterion, as_applied, is_limited

# Calibration meets a mean force this closely, and the EN 50367 target is itself the upper limit.
MEAN_FORCE_TOLERANCE = 0.05
# So that a design which lies exactly on a limit does not fail by rounding.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Place:
    """A position along the travel, with the span that holds it or the mast that stands there."""

    position: float
    span: int | None = None
    mast: int | None = None


@dataclass(frozen=True)
class Check:
    """A part's worst value, against the bounds that hold there. One that is no number fails."""

    part: str
    criterion: Criterion
    value: float
    minimum: float | None = None
    maximum: float | None = None
    place: Place | None = None
    allowance: float = 0.0

    @property
    def margin(self) -> float:
        """To the nearer bound, and negative beyond it."""
        above = math.inf if self.minimum is None else self.value - self.minimum
        return min(above, math.inf if self.maximum is None else self.maximum - self.value)

    @property
    def passed(self) -> bool:
        above = self.minimum is None or self.value > self.minimum - self.allowance
        below = self.maximum is None or self.value <= self.maximum + self.allowance + ROUNDING
        return math.isfinite(self.value) and above and below

    @property
    def fails(self) -> bool:
        return self.criterion.standing == "rule" and not self.passed

    def as_data(self) -> dict[str, Any]:
        value, margin = (x if math.isfinite(x) else None for x in (self.value, self.margin))
        return {
            "part": self.part,
            **asdict(self.criterion),
            "keys": list(self.criterion.keys),
            "value": value,
            "minimum": self.minimum,
            "maximum": self.maximum,
            "margin": margin,
            "place": self.place and asdict(self.place),
            "passed": self.passed,
        }


@dataclass(frozen=True)
class Omission:
    """A criterion that could not be judged. One that `withholds` leaves the run without a pass."""

    part: str
    criterion: Criterion
    reason: str
    withholds: bool = False


Finding = Check | Omission


@dataclass(frozen=True)
class Verdict:
    """The findings under some limits. `obstacle` says why there are none, if something does."""

    limits: Limits
    checks: tuple[Check, ...] = ()
    omissions: tuple[Omission, ...] = ()
    obstacle: str = ""

    @property
    def reason(self) -> str:
        """Why it is neither a pass nor a failure."""
        if self.obstacle or any(check.fails for check in self.checks):
            return self.obstacle
        if withheld := [omission.reason for omission in self.omissions if omission.withholds]:
            return "; ".join(dict.fromkeys(withheld))
        is_judged = any(check.criterion.standing == "rule" for check in self.checks)
        return "" if is_judged else "no binding limit is left to judge by"

    @property
    def passed(self) -> bool | None:
        return None if self.reason else not any(check.fails for check in self.checks)

    def as_data(self, criteria: Iterable[Criterion] = CRITERIA) -> dict[str, Any]:
        """`criteria` are those whose edits matter to the reader."""
        applied = (as_applied(criterion, self.limits) for criterion in criteria)
        return {
            "passed": self.passed,
            "reason": self.reason,
            "system": standard_limits(self.limits).system,
            "edits": {own.quantity: own.edit for own in applied if own.edit},
            "checks": [check.as_data() for check in self.checks],
            "not_judged": [
                {"part": x.part, "quantity": x.criterion.quantity, "reason": x.reason}
                for x in self.omissions
            ],
        }


def judge(limits: Limits, findings: Iterable[Finding]) -> Verdict:
    found = list(_applied(limits, findings))
    checks = tuple(x for x in found if isinstance(x, Check))
    return Verdict(limits, checks, tuple(x for x in found if isinstance(x, Omission)))


def _applied(limits: Limits, findings: Iterable[Finding]) -> Iterator[Finding]:
    """Drops what is not limited. A limit of the user's that cannot be judged withholds a pass."""
    for finding in findings:
        criterion = as_applied(finding.criterion, limits)
        is_rule = criterion.standing == "rule"
        if criterion.edit == "removed":
            continue
        if isinstance(finding, Omission):
            withholds = finding.withholds or bool(criterion.edit)
            if is_rule and (is_limited(criterion, limits) or criterion.mark != "user"):
                yield replace(finding, criterion=criterion, withholds=withholds)
        elif finding.minimum is not None or finding.maximum is not None:
            yield replace(finding, criterion=criterion)
        elif is_limited(criterion, limits):
            reason = f"limits.{criterion.keys[0]} has no band for this speed"
            yield Omission(finding.part, criterion, reason, is_rule)
