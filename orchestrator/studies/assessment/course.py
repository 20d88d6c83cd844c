"""The course of an assessment: the matrix, the repeated runs, and the search for a top speed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from ...errors import InputError
from ...parts.plan import make_plan
from ..pools import Pool
from ..runner import Request, Runner
from ..store import Store
from ..trial import Orders, Packer, Trial
from . import judging
from .findings import Run
from .loading import LoadedAssessment
from .matrix import Arrangement, in_km_h, matrix_speeds

_DIGITS_OF_NUMBER = 15


def check_assessment(loaded: LoadedAssessment) -> list[str]:
    """Refuses now what would spoil the runs, and returns what the scenarios' loader warns of."""
    runs, warnings = loaded.arrangements(), list[str]()
    for run in runs:
        warnings += loaded.scenario(vars(run)).warnings
    for run in {(run.line, run.model): run for run in runs}.values():
        try:
            make_plan(loaded.scenario(vars(run)))
        except InputError as error:
            raise loaded.blamed(error, loaded.lines[run.line], run.model) from None
    return [warning.replace("--set ", "the assessment's ") for warning in dict.fromkeys(warnings)]


@dataclass
class Course:
    """Has the runs of an assessment made, or takes them from the store, and judges each."""

    loaded: LoadedAssessment
    store: Store
    pool: Pool
    packer: Packer
    progress: Callable[[str, float], None]
    trials: dict[int, Trial] = field(default_factory=dict)
    _count: int = 0
    _hear: Callable[[], None] = lambda: None

    def __post_init__(self) -> None:
        first = vars(self.loaded.arrangements()[0])
        self._runner = Runner(
            self.loaded, self.store, self.pool, self.packer, self._take, lambda: None, first
        )

    def matrix(self) -> list[Run]:
        return self._judged("Running the matrix", self.loaded.arrangements())

    def verified(self, runs: list[Run]) -> list[Run]:
        """The same runs, of which the deciding ones have been repeated."""
        by_number, speed = {run.number: run for run in runs}, self.loaded.spec.design_speed
        while chosen := [
            run
            for line in self.loaded.lines
            for run in judging.deciding_runs(
                [r for r in by_number.values() if r.line == line], speed
            )
        ]:
            jobs = [(run.arrangement, Orders(True, _uplifts(run))) for run in chosen]
            for run, trial in zip(
                chosen, self._run("Repeating the deciding runs", jobs), strict=True
            ):
                refined = self._judge(run.number, run.arrangement, trial)
                by_number[run.number] = judging.with_refined(run, refined)
        return list(by_number.values())

    def highest_speed(self, runs: list[Run]) -> tuple[float | None, list[Run]]:
        """The highest that would pass as the design speed, and the runs that narrowed it down.

        The gap to the next speed of the matrix is halved again and again, in whole steps.
        """
        spec, lines = self.loaded.spec, self.loaded.lines
        speeds = matrix_speeds(spec)
        broken = min((run.speed for run in runs if not run.passed), default=math.inf)
        passing = max(
            (v for v in speeds if v < broken and judging.passes_at(v, runs, lines)), default=None
        )
        if passing is None or passing == speeds[-1]:
            return passing, []
        failing, step = speeds[speeds.index(passing) + 1], in_km_h(spec.speed_resolution)
        search: list[Run] = []
        while between := _multiples(in_km_h(passing), in_km_h(failing), step):
            speed = between[len(between) // 2] / 3.6
            stage = f"Seeking the highest speed, at {3.6 * speed:.4g} km/h"
            search += self._judged(stage, self.loaded.arrangements([speed]))
            if judging.passes_at(speed, search, lines):
                passing = speed
            else:
                failing = speed
        return passing, search

    def _judged(self, stage: str, arrangements: list[Arrangement]) -> list[Run]:
        trials = self._run(stage, [(own, Orders(True)) for own in arrangements])
        first, self._count = self._count + 1, self._count + len(trials)
        pairs = enumerate(zip(arrangements, trials, strict=True), start=first)
        return [self._judge(number, own, trial) for number, (own, trial) in pairs]

    def _judge(self, number: int, own: Arrangement, trial: Trial) -> Run:
        """A speed of the search is tried as the design speed, so its pairs need the room too."""
        is_top = own.speed not in matrix_speeds(self.loaded.spec)[:-1]
        line = self.loaded.lines[own.line]
        return judging.judged(number, own, trial, line, gives_s0=is_top and bool(own.spacing))

    def _run(self, stage: str, jobs: list[tuple[Arrangement, Orders]]) -> list[Trial]:
        """A trial's number is a digest of what it runs, so a changed assessment finds its old runs.

        The fastest run goes first, as it goes alone. The slowest follow, so that all end together.
        """
        requests = []
        for own, orders in jobs:
            job = self.packer.job(0, {}, self.loaded.railway(own), orders)
            number = int(job.identity[:_DIGITS_OF_NUMBER], 16)
            requests.append(Request(number, vars(own), {}, {}, orders))
        speeds = {r.number: own.speed for r, (own, _) in zip(requests, jobs, strict=True)}
        queue = sorted({r.number: r for r in requests}.values(), key=lambda r: speeds[r.number])

        def hear() -> None:
            done = sum(1 / speed for number, speed in speeds.items() if number in self.trials)
            self.progress(stage, done / sum(1 / speed for speed in speeds.values()))

        self.progress(stage, 0.0)
        self._hear = hear
        self._runner.run([queue[-1], *queue[:-1]])
        return [self.trials[request.number] for request in requests]

    def _take(self, trial: Trial) -> None:
        self.trials[trial.number] = trial
        self._hear()


def _uplifts(run: Run) -> dict[str, float]:
    return {
        n: own.uplift_force for n, own in run.pantographs.items() if own.uplift_force is not None
    }


def _multiples(low: float, high: float, step: float) -> list[float]:
    """Those of `step` that lie strictly between the two."""
    first, last = math.floor(low / step + 1e-6) + 1, math.ceil(high / step - 1e-6) - 1
    return [step * n for n in range(first, last + 1)]
