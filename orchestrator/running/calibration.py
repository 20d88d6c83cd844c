"""Finds the uplift forces that give the wanted mean contact forces, by repeating the run."""

from dataclasses import dataclass, field

from ..parts.plan import Plan
from ..results.outcome import Outcome
from ..results.passage import Passage
from ..results.verdict import MEAN_FORCE_TOLERANCE
from ..scenario.origin import Problem
from ..scenario.schema.scenario import RailwayScenario

MAX_PASSES = 8
# The base spring takes a little of any added uplift; a slope far from 1 is noise.
_LEAST_SLOPE, _MOST_SLOPE = 0.2, 1.5
# In newtons. The mean is so nearly linear in the uplift that a secant closes such a miss to 0.01.
_NEAR = 8.0
_MOST_COARSE_PASSES = 4


@dataclass
class Calibration:
    """The search for each pantograph's uplift force, by secant steps.

    While it `is_coarse`, its passes are those of a cheaper plan, and none of them is the result.
    `previous` holds the last pass's uplift and miss, and `slopes` what the secants have given.
    """

    targets: dict[str, float]
    uplifts: dict[str, float]
    previous: dict[str, list[float]] = field(default_factory=dict)
    passes: int = 1
    is_done: bool = False
    is_coarse: bool = False
    coarse_passes: int = 0
    slopes: dict[str, float] = field(default_factory=dict)

    @classmethod
    def start(cls, plan: Plan) -> "Calibration":
        scenario, targets = plan.scenario, {}
        if isinstance(scenario, RailwayScenario):
            targets = {
                n: force for n in scenario.pantographs if (force := scenario.target_force(n))
            }
        return cls(targets, dict(targets), is_done=not targets)

    def misses(self, plan: Plan, outcome: Outcome) -> dict[str, float]:
        """Each mean force less its target."""
        misses = {}
        for name, target in self.targets.items():
            assert isinstance(plan.scenario, RailwayScenario)
            statistics = Passage.of(plan.scenario, outcome.signals, name).force
            if statistics is None:
                cause = (
                    "cannot be met: the run ends before this pantograph is in the analysis spans"
                )
                raise plan.origin.error([Problem(("pantographs", name, "mean_force"), cause)])
            misses[name] = statistics.mean - target
        return misses

    def improve(self, misses: dict[str, float]) -> bool:
        """Choose the uplifts for another pass, if one is needed and allowed."""
        worst = max(map(abs, misses.values()), default=0.0)
        is_last = self.passes - self.coarse_passes == MAX_PASSES
        if not self.is_coarse and (is_last or worst <= MEAN_FORCE_TOLERANCE):
            return False
        is_near = worst <= (_NEAR if self.previous else MEAN_FORCE_TOLERANCE)
        for name, miss in misses.items():
            uplift = self.uplifts[name]
            last_uplift, last_miss = self.previous.get(name, (uplift, miss))
            if abs(uplift - last_uplift) > 0.5:
                slope = (miss - last_miss) / (uplift - last_uplift)
                self.slopes[name] = min(max(slope, _LEAST_SLOPE), _MOST_SLOPE)
            self.previous[name] = [uplift, miss]
            self.uplifts[name] -= miss / self.slopes.get(name, 1.0)
        self.passes += 1
        if self.is_coarse:
            self.coarse_passes += 1
            if is_near or self.coarse_passes == _MOST_COARSE_PASSES:
                # A secant between the two plans would take their difference for a slope.
                self.is_coarse, self.previous = False, {}
        return True

    def warnings(self, misses: dict[str, float]) -> list[str]:
        pulling = [
            f"{name} needs an uplift force of {uplift:.1f} N: the air alone presses it too hard, "
            "and it could not rise at a standstill"
            for name, uplift in self.uplifts.items()
            if uplift <= 0
        ]
        return pulling + [
            f"the mean force of {name} is still {miss:+.2f} N from its target of "
            f"{self.targets[name]:.1f} N after {self.passes} runs"
            for name, miss in misses.items()
            if abs(miss) > MEAN_FORCE_TOLERANCE
        ]
