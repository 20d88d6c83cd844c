"""Seeks the design with the least deviation over mean (Gregori, Paper C), or for another goal.

A design is run once in each case: each speed, with each draw of the random keys. To hold a mean
force without repeating runs, each generation takes the uplifts that the best of the last needed.
A pantograph with an `uplift_force` is held at the mean that this gives on the scenario's own line.
"""

import contextlib
import itertools
import statistics
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, RunError
from ..master.system import Floats
from ..parts.catenary.line import erected_line
from ..scenario.origin import Problem
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.scenario import RailwayScenario
from .design_space import DesignSpace
from .findings import ConfirmedCase, GoalFigures, Optimum
from .goal import Goal, check_goal
from .loading import LoadedStudy
from .optimisers import COURSES
from .runner import Request, Runner
from .sampling import Changes, drawn
from .trial import COMPLETED, Trial

ERRORS = "catenary.defects.installation"
# Scores: deviation over mean is below 1, a design that breaks a rule is above, and a failure worse.
_BROKEN, _FAILED = 1.0, 10.0
_DRAWN_BACK = 0.01
_RUNS_PER_CALIBRATION = 4
_FINALISTS = 3


class _OutOfRunsError(Exception):
    """The search has used up its runs."""

    pass


@dataclass(frozen=True)
class Candidate:
    """A design that has been tried, with its score."""

    design: Changes
    score: float
    trials: list[Trial]


class Optimisation:
    """The search for the best design.

    Checks the study when it is made. `trials` must hear of every trial of the runner.
    """

    def __init__(self, loaded: LoadedStudy) -> None:
        study, self.trials = loaded.study, dict[int, Trial]()
        assert study.optimise
        self._loaded, self._spec = loaded, study.optimise
        speeds = [{"speed": speed} for speed in self._spec.speeds or ()] or [{}]
        draws = [drawn(study, draw) for draw in range(study.trials or 1)]
        self._cases = [speed | draw for speed, draw in itertools.product(speeds, draws)]
        scenarios = [loaded.scenario(case).scenario for case in self._cases]
        self._scenarios = [s for s in scenarios if isinstance(s, RailwayScenario)]
        if not self._scenarios:
            raise Problem("optimise", "needs a scenario with a pantograph")
        self._goal = None
        if self._spec.goal:
            check_goal(self._spec.goal, self._scenarios[0])
            self._goal = Goal(self._spec.goal, 1.0 if self._spec.seek == "least" else -1.0)
        self._space = DesignSpace(self._spec, self._scenarios[0])
        for corner in -1.0, 1.0:
            design = self._space.design(np.full(self._space.size, corner))[0]
            loaded.scenario(self._spec.search_with | design)
        pantographs = self._scenarios[0].pantographs.items()
        self._held = [name for name, x in pantographs if x.mean_force or x.uplift_force is not None]
        # By case and pantograph: the means to hold, and the uplifts that are thought to give them.
        self._targets: list[dict[str, float]] = [{} for _ in self._cases]
        self._uplifts: list[dict[str, float]] = [{} for _ in self._cases]
        self._runs_to_confirm = len(self._cases) * (_RUNS_PER_CALIBRATION if self._held else 1)
        needed = (_FINALISTS + 1) * self._runs_to_confirm + (self._spec.population + 1) * len(
            self._cases
        )
        if self._spec.runs < needed:
            raise Problem(
                "optimise.runs", f"is {self._spec.runs}, but one generation needs {needed}"
            )
        self._numbers, self._searched = itertools.count(1), list[Candidate]()

    @property
    def runs(self) -> int:
        """A trial that fails before it runs counts as one too."""
        return sum(max(trial.runs, 1) for trial in self.trials.values())

    def solve(self, runner: Runner) -> Optimum:
        self._runner, study = runner, self._loaded.study
        optimiser = COURSES[runner.store.course(max(COURSES))][self._spec.method]
        reference = self._try([{}], "reference", confirming=True)[0]
        if self._goal and all(trial.status == COMPLETED for trial in reference.trials):
            reference = self._scaled(self._goal, reference)
        if reference.score >= _FAILED:
            cause = next(trial.cause for trial in reference.trials if trial.status != COMPLETED)
            raise RunError(f"the scenario's own design does not run: {cause}")
        for targets, scenario, trial in zip(
            self._targets, self._scenarios, reference.trials, strict=True
        ):
            for name in self._held:
                force = trial.force(name)
                assert force
                targets[name] = scenario.target_force(name) or round(force.mean, 1)
        self._hold_means(reference)
        with contextlib.suppress(_OutOfRunsError):
            optimiser(self._generation, self._space.size, self._spec.population, study.seed)
        ranked = sorted(self._searched, key=lambda candidate: candidate.score)
        designs = list({repr(c.design): c.design for c in ranked if c.score < _BROKEN}.values())
        finalists = self._try(designs[:_FINALISTS], "confirmation", confirming=True)
        best = min([reference, *finalists], key=lambda candidate: candidate.score)
        return Optimum(
            runs=self.runs,
            admissible=best.score < _BROKEN,
            design=best.design,
            held=self._means(0) if best.design and len(self._cases) == 1 else {},
            reduction=1 - self._deviation(best) / self._deviation(reference),
            reference=self._figures(reference),
            optimum=self._figures(best),
            search=[self._value(c) if c.score < _BROKEN else None for c in self._searched],
            goal=GoalFigures(self._goal.figure, self._value(reference), self._value(best))
            if self._goal
            else None,
        )

    def _scaled(self, goal: Goal, reference: Candidate) -> Candidate:
        """Takes the goal's scale from the scenario's own design, and scores that again."""
        if any(goal.cost(trial) is None for trial in reference.trials):
            raise RunError(f"the scenario's own design gives no value of the goal {goal.figure}")
        goal.scale = abs(self._value(reference)) or 1.0
        return replace(reference, score=self._score(reference.design, reference.trials))

    def _value(self, candidate: Candidate) -> float:
        """Of the goal, over the cases."""
        if (goal := self._goal) is None:
            return candidate.score
        return goal.sign * self._cost(goal, candidate.trials)

    def _cost(self, goal: Goal, trials: list[Trial]) -> float:
        costs = [goal.cost(trial) or 0.0 for trial in trials]
        return max(costs) if self._spec.aggregate == "worst" else statistics.fmean(costs)

    def _generation(self, points: Floats) -> list[float]:
        left = self._spec.runs - self.runs - _FINALISTS * self._runs_to_confirm
        if len(points) * len(self._cases) > left:
            raise _OutOfRunsError
        designs, excesses = zip(*map(self._space.design, points), strict=True)
        tried = self._try(list(designs), "search", confirming=False)
        self._searched += tried
        self._hold_means(min(tried, key=lambda candidate: candidate.score))
        return [c.score + _DRAWN_BACK * excess for c, excess in zip(tried, excesses, strict=True)]

    def _try(self, designs: list[Changes], role: str, confirming: bool) -> list[Candidate]:
        """To confirm is to run the scenario as it is, with its own mesh and calibration."""
        requests = []
        for design, (case, uplifts) in itertools.product(designs, enumerate(self._uplifts)):
            held = {f"pantographs.{name}.uplift_force": force for name, force in uplifts.items()}
            quick = self._means(case) if confirming else self._spec.search_with | held
            shown = design | self._cases[case]
            requests.append(Request(next(self._numbers), shown, quick, {"role": role}))
        self._runner.run(requests)
        trials = (self.trials[request.number] for request in requests)
        done = [list(itertools.islice(trials, len(self._cases))) for _ in designs]
        return [
            Candidate(d, self._score(d, own), own) for d, own in zip(designs, done, strict=True)
        ]

    def _score(self, design: Changes, trials: list[Trial]) -> float:
        slack = self._slack(design, trials[0])
        scores = [
            self._case_score(scenario, t, slack)
            for scenario, t in zip(self._scenarios, trials, strict=True)
        ]
        if self._goal and max(scores) < _BROKEN:
            return self._goal.score(self._cost(self._goal, trials))
        is_worst = self._spec.aggregate == "worst" or max(scores) >= _BROKEN
        return max(scores) if is_worst else statistics.fmean(scores)

    def _case_score(self, scenario: RailwayScenario, trial: Trial, slack: int) -> float:
        forces = [x for x in map(trial.force, scenario.pantographs) if x]
        ratios = [force.std_ratio for force in forces if force.std_ratio is not None]
        if len(ratios) < len(scenario.pantographs):
            return _FAILED
        breach = max(force.contact_loss_percent for force in forces) / 100
        if scenario.limits.max_uplift and trial.max_uplift:
            breach += max(trial.max_uplift / scenario.limits.max_uplift - 1, 0.0)
        breach += 0.1 * slack
        ratio = max(ratios)
        if self._goal:
            if (cost := self._goal.cost(trial)) is None:
                return _FAILED
            ratio = self._goal.score(cost)
        return float(min(ratio + (_BROKEN + breach) * (breach > 0), _FAILED - 1))

    def _slack(self, design: Changes, trial: Trial) -> int:
        """Installation errors slacken a dropper now and then; the design itself must not."""
        defects = getattr(self._scenarios[0].catenary, "defects", None)
        if not (defects and defects.installation):
            return trial.slack_at_rest
        try:
            line = getattr(
                self._loaded.scenario(design | {ERRORS: None}).scenario, "catenary", None
            )
            return erected_line(line).slack_at_rest if isinstance(line, Catenary) else 0
        except (InputError, Problem):
            return 1

    def _means(self, case: int) -> Changes:
        """For the pantographs whose scenario does not hold their mean already."""
        given = self._scenarios[case].pantographs
        targets = self._targets[case].items()
        return {f"pantographs.{n}.mean_force": x for n, x in targets if not given[n].mean_force}

    def _hold_means(self, candidate: Candidate) -> None:
        for case, (uplifts, trial) in enumerate(zip(self._uplifts, candidate.trials, strict=True)):
            for name in self._held:
                if (force := trial.force(name)) and force.mean and force.uplift_force is not None:
                    miss = force.mean - self._targets[case][name]
                    uplifts[name] = round(max(force.uplift_force - miss, 0.0), 2)

    def _deviation(self, candidate: Candidate) -> float:
        return statistics.fmean(case.std for case in self._figures(candidate))

    def _figures(self, candidate: Candidate) -> list[ConfirmedCase]:
        rows = []
        for scenario, trial in zip(self._scenarios, candidate.trials, strict=True):
            force = max(filter(None, map(trial.force, scenario.pantographs)), key=lambda x: x.std)
            figures = force.mean, force.std, force.max, force.min, trial.max_uplift
            rows.append(
                ConfirmedCase(trial.number, scenario.speed, *figures, trial.values["passed"])
            )
        return rows
