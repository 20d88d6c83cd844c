"""What an assessment finds. The fields are the keys of assessment.json, in SI."""

from dataclasses import dataclass, field
from typing import Literal

from ...results.numerical_error import Difference
from ...results.summary import PantographFigures, Provenance
from ...results.verdict import CheckResult, NotJudged, Place
from .matrix import Arrangement

FORMAT = 1


@dataclass(kw_only=True)
class Run:
    """One arrangement with its figures. Where `passed` is None, `reason` says why.

    `uplift` is the highest at a steady arm. `differences` are there if the run was repeated.
    """

    number: int
    line: str
    model: str
    speed: float
    spacing: float | None
    passed: bool | None
    reason: str = ""
    uplift: float | None = None
    uplift_place: Place | None = None
    pantographs: dict[str, PantographFigures] = field(default_factory=dict)
    checks: list[CheckResult] = field(default_factory=list)
    not_judged: list[NotJudged] = field(default_factory=list)
    differences: list[Difference] | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def arrangement(self) -> Arrangement:
        return Arrangement(self.line, self.model, self.speed, self.spacing)

    @property
    def label(self) -> str:
        if self.spacing is None:
            return f"one {self.model} at {3.6 * self.speed:.4g} km/h"
        return f"two {self.model}, {self.spacing:g} m apart, at {3.6 * self.speed:.4g} km/h"

    def difference(self, check: CheckResult) -> Difference | None:
        return next((own for own in self.differences or () if own.name == check.name), None)


@dataclass(frozen=True, kw_only=True)
class WorstCheck:
    """A criterion where its margin is least, in the `run` of that number.

    `passed` is that of the criterion in all runs, and None if it is undecided.
    """

    run: int
    check: CheckResult
    difference: float | None
    passed: bool | None


@dataclass(frozen=True, kw_only=True)
class LineFindings:
    """The findings on one line. The steady arms need `factor` times `s0` of the `room`."""

    name: str
    passed: bool | None
    s0: float | None
    s0_run: int | None
    factor: float
    room: float | None
    criteria: list[WorstCheck]


@dataclass(kw_only=True)
class AssessmentFindings:
    """An assessment's result. Where `passed` is None, `reason` says why.

    `runs` are the matrix, and `search` the further runs that sought the `highest_speed`.
    """

    format: int = FORMAT
    pantolink: str
    name: str
    subject: Literal["line", "pantograph"]
    supply: str
    design_speed: float
    passed: bool | None
    reason: str
    s0: float | None
    highest_speed: float | None
    worst: Run | None
    lines: list[LineFindings]
    runs: list[Run]
    search: list[Run]
    verified: bool
    edited_limits: list[str]
    warnings: list[str]
    releases: list[str]
    provenance: Provenance
    date: str

    def run(self, number: int) -> Run:
        return next(run for run in self.runs + self.search if run.number == number)
