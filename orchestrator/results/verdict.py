"""Holds figures against the limits."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Self

from ..scenario.schema.limits import Limits
from ..scenario.standard_limits import standard_limits
from .criteria import CRITERIA, MIN_FORCE, Criterion, Edit, Standing, as_applied, is_limited
from .plain_data import Data, as_data, finite, optional

# Calibration meets a mean force this closely, and the EN 50367 target is itself the upper limit.
MEAN_FORCE_TOLERANCE = 0.05
# So that a design which lies exactly on a limit does not fail by rounding.
ROUNDING = 1e-9
EARLIER_RULES = (
    "judged by an earlier release, which let guidance bind and did not mark edited limits. "
    "The minimum force is judged here from the stored figures; run again for a full verdict"
)


@dataclass(frozen=True)
class Place:
    """A position along the travel, with the span that holds it or the mast that stands there.

    Where masts have names, `mast_name` is that of the nearest.
    """

    position: float
    span: int | None = None
    mast: int | None = None
    chainage: float | None = optional()
    mast_name: str | None = optional()
    span_name: str | None = optional()


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """A check as it is stored and shown. The defaults are for those of an earlier release."""

    part: str
    quantity: str
    unit: str
    keys: tuple[str, ...] = ()
    source: str = ""
    mark: str = ""
    standing: Standing = "rule"
    edit: Edit = ""
    value: float | None
    minimum: float | None
    maximum: float | None
    margin: float | None = None
    place: Place | None = None
    passed: bool

    @property
    def name(self) -> str:
        return f"{self.part}: {self.quantity}"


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

    def result(self) -> CheckResult:
        return CheckResult(
            part=self.part,
            **vars(self.criterion),
            value=finite(self.value),
            minimum=self.minimum,
            maximum=self.maximum,
            margin=finite(self.margin),
            place=self.place,
            passed=self.passed,
        )


@dataclass(frozen=True)
class Omission:
    """A criterion that could not be judged. One that `withholds` leaves the run without a pass."""

    part: str
    criterion: Criterion
    reason: str
    withholds: bool = False


Finding = Check | Omission


@dataclass(frozen=True)
class NotJudged:
    """An omission as it is stored and shown."""

    part: str
    quantity: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """Whether a line passes its checks. Where `passed` is None, `reason` says why.

    `system` is the power supply whose limits apply, and `edits` how the scenario departs from them.
    """

    passed: bool | None
    reason: str = ""
    system: str = ""
    edits: dict[str, Edit] = field(default_factory=dict)
    checks: list[CheckResult]
    not_judged: list[NotJudged] = field(default_factory=list)

    @property
    def rules(self) -> list[CheckResult]:
        return [check for check in self.checks if check.standing == "rule"]

    @property
    def guidance(self) -> list[CheckResult]:
        return [check for check in self.checks if check.standing == "guidance"]

    @property
    def edit_names(self) -> list[str]:
        return [f"{quantity} {edit}" for quantity, edit in self.edits.items()]

    @property
    def is_earlier(self) -> bool:
        """Whether it was stored by a release that did not yet name the system."""
        return not self.system

    def with_minimum_forces(self, least: dict[str, float]) -> Self:
        """With the check that such a release left out, for each of these pantographs."""
        added = [Check(name, MIN_FORCE, force, 0.0).result() for name, force in least.items()]
        checks = self.checks + added if self.checks else []
        return replace(self, passed=self.passed and all(x.passed for x in checks), checks=checks)

    def as_data(self, criteria: Iterable[Criterion] = CRITERIA) -> Data:
        """`criteria` are those whose edits matter to the reader."""
        shown = {criterion.quantity for criterion in criteria}
        edits = {quantity: edit for quantity, edit in self.edits.items() if quantity in shown}
        return dict(as_data(replace(self, edits=edits)))


def judge(limits: Limits, findings: Iterable[Finding], obstacle: str = "") -> Verdict:
    """`obstacle` says why there are no findings, if something does."""
    found = list(_applied(limits, findings))
    checks = [x.result() for x in found if isinstance(x, Check)]
    omissions = [x for x in found if isinstance(x, Omission)]
    rules, reason = [check.passed for check in checks if check.standing == "rule"], obstacle
    if not obstacle and all(rules):
        reason = "; ".join(dict.fromkeys(x.reason for x in omissions if x.withholds))
        reason = reason or "no binding limit is left to judge by" * (not rules)
    applied = (as_applied(criterion, limits) for criterion in CRITERIA)
    return Verdict(
        passed=None if reason else all(rules),
        reason=reason,
        system=standard_limits(limits).system,
        edits={own.quantity: own.edit for own in applied if own.edit},
        checks=checks,
        not_judged=[NotJudged(x.part, x.criterion.quantity, x.reason) for x in omissions],
    )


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
