"""A study's findings. Their fields are the keys of study.json, in SI."""

from dataclasses import dataclass, field
from typing import Any

from ..results.plain_data import inline, optional

Changes = dict[str, Any]
Interval = list[float]


@dataclass(frozen=True)
class Bootstrap:
    """How well a figure's mean and deviation are known, and the trials for the accuracy asked."""

    mean_interval: Interval
    std_interval: Interval
    trials_for_mean: int | None
    trials_for_std: int


@dataclass(frozen=True)
class Spread:
    """How one figure varies over the trials."""

    mean: float
    std: float | None
    min: float
    max: float
    coverage: Interval
    bootstrap: Bootstrap | None = inline()


@dataclass(frozen=True)
class Chance:
    """The share of the trials that break a limit, with its confidence interval."""

    chance: float
    interval: Interval
    guidance: bool


@dataclass(frozen=True)
class MonteCarlo:
    """What the random trials at one point of a sweep say."""

    with_: Changes
    trials: int
    figures: dict[str, Spread]
    limits: dict[str, Chance]


@dataclass(frozen=True)
class FailingSpeed:
    """A speed that does not pass, and the limits that are broken at it."""

    speed: float
    limits: list[str]


@dataclass(frozen=True)
class PassingSpeeds:
    """The `highest` speed that passes, and the one `up_to` which all do.

    Resonances can let a higher speed pass again. `limited_by` is the next speed above the
    `highest`, and `first_failure` that above `up_to`. They are None if no faster trial was run.
    """

    with_: Changes
    highest: float | None
    up_to: float | None
    limited_by: FailingSpeed | None
    first_failure: FailingSpeed | None


@dataclass(frozen=True)
class ConfirmedCase:
    """A design's figures in one case, at the pantograph whose force varies most."""

    trial: int
    speed: float
    mean: float
    std: float
    max: float
    min: float
    max_uplift: float | None
    passed: bool | None


@dataclass(frozen=True)
class GoalFigures:
    """The figure that a search was for, with the scenario's own design and with the best."""

    figure: str
    reference: float
    optimum: float


@dataclass(frozen=True)
class Optimum:
    """The best design that a search found, beside the scenario's own.

    `held` are the mean forces at which it ran, and `search` the scores of the admissible designs,
    or their values of the `goal`.
    """

    runs: int
    admissible: bool
    design: Changes
    held: Changes
    reduction: float
    reference: list[ConfirmedCase]
    optimum: list[ConfirmedCase]
    search: list[float | None]
    goal: GoalFigures | None = optional()


@dataclass(frozen=True)
class WireShapes:
    """The contact wire's heights by a direct solve, and by the parametric model."""

    direct: list[float]
    model: list[float]


@dataclass(frozen=True)
class ParametricAccuracy:
    """How a parametric model compares with direct solves at random dropper lengths."""

    droppers: int
    modes: int
    errors: list[float]
    slack: list[int]
    x: list[float]
    shapes: list[WireShapes]


@dataclass(frozen=True)
class PassageCheck:
    """The dynamic model beside a direct run. `error` is the RMS difference of the filtered forces.

    `failure` is why the model says that it does not hold. The direct run `is_linear` if it kept
    its contact and its droppers taut.
    """

    error: float
    std: float
    direct_std: float
    failure: str | None
    direct_is_linear: bool
    force: list[float]
    direct_force: list[float]


@dataclass(frozen=True)
class PassageAccuracy:
    """How the dynamic model compares with direct runs, whose forces are at the places `x`."""

    modes: int
    nominal_failure: str | None
    x: list[float]
    checks: list[PassageCheck]


@dataclass(frozen=True)
class Failure:
    """A trial that did not complete."""

    trial: int
    cause: str
    warnings: list[str] | None = optional()


@dataclass(kw_only=True)
class Findings:
    """What a study has found. `nominal` are the figures of the trial without random changes."""

    format: int
    pantolink: str
    name: str
    seed: int
    parametric: ParametricAccuracy | None = optional()
    passage: PassageAccuracy | None = optional()
    optimisation: Optimum | None = optional()
    nominal: dict[str, Any] | None = optional()
    trials: int = 0
    failures: list[Failure] = field(default_factory=list)
    edited_limits: list[str] = field(default_factory=list)
    judged_earlier: int = 0
    without_verdict: int = 0
    monte_carlo: list[MonteCarlo] | None = optional()
    speeds: list[PassingSpeeds] | None = optional()
    warnings: list[str] = field(default_factory=list)
