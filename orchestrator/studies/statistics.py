"""What the trials of a sweep or a Monte Carlo study say."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..master.system import Floats
from .findings import Bootstrap, Chance, FailingSpeed, MonteCarlo, PassingSpeeds, Spread
from .sampling import Changes
from .schema import Study
from .trial import COMPLETED, Trial

_RESAMPLES = 2000
_VALUES_AT_ONCE = 2_000_000


def by_point(points: list[Changes], trials: list[Trial]) -> list[list[Trial]]:
    return [trials[index :: len(points)] for index in range(len(points))]


def numbers(trials: list[Trial]) -> dict[str, Floats]:
    """Each numeric figure, over the trials that have it."""
    columns: dict[str, list[float]] = {}
    for trial in trials:
        for name, value in trial.values.items():
            if isinstance(value, int | float) and not isinstance(value, bool):
                columns.setdefault(name, []).append(value)
    return {name: np.array(values, dtype=float) for name, values in columns.items()}


def distribution(values: Floats, study: Study) -> Spread:
    """With Gregori's trials needed for the mean and the deviation (Paper D, Eqs. 6 and 8)."""
    from scipy import stats

    mean, tail = float(values.mean()), 50 * (1 - study.confidence)
    std = float(values.std(ddof=1)) if len(values) > 1 else None
    coverage = np.percentile(values, [tail, 100 - tail]).tolist()
    figures = Spread(mean, std, float(values.min()), float(values.max()), coverage)
    if not std or len(values) < 3 or np.ptp(values) <= 1e-12 * abs(mean):
        return figures
    bounds = stats.bootstrap(
        (values,),
        lambda x, axis: np.stack([x.mean(axis), x.std(axis, ddof=1)]),
        n_resamples=_RESAMPLES,
        batch=max(_VALUES_AT_ONCE // len(values), 1),
        confidence_level=study.confidence,
        method="percentile",
        rng=np.random.default_rng(study.seed),
    ).confidence_interval
    factor = (stats.norm.ppf(1 - tail / 100) / study.accuracy) ** 2
    kurtosis = np.mean((values - mean) ** 4) / values.var() ** 2
    mean_interval, std_interval = np.transpose([bounds.low, bounds.high]).tolist()
    for_mean = math.ceil(factor * (std / mean) ** 2) if mean else None
    # A relative error in the deviation is half that in the variance.
    for_std = math.ceil(factor * (kurtosis - 1) / 4)
    return replace(figures, bootstrap=Bootstrap(mean_interval, std_interval, for_mean, for_std))


def chances(trials: list[Trial], study: Study) -> dict[str, Chance]:
    """Of breaking each limit, among the trials with a verdict; and of not completing."""
    from scipy import stats

    broken: dict[str, list[bool]] = {}
    for trial in trials:
        for name, passed in (trial.rules | trial.guidance).items():
            broken.setdefault(name, []).append(not passed)
    if judged := [not trial.passed for trial in trials if trial.passed is not None]:
        broken["any limit"] = judged
    broken["the run fails"] = [trial.status != COMPLETED for trial in trials]
    tests = {name: stats.binomtest(sum(flags), len(flags)) for name, flags in broken.items()}
    guidance = {name for trial in trials for name in trial.guidance}
    return {
        name: Chance(test.statistic, list(test.proportion_ci(study.confidence)), name in guidance)
        for name, test in tests.items()
    }


def monte_carlo(point: Changes, trials: list[Trial], study: Study) -> MonteCarlo:
    figures = {name: distribution(x, study) for name, x in numbers(trials).items()}
    return MonteCarlo(point, len(trials), figures, chances(trials, study))


def curves(points: list[Changes], key: str) -> Iterator[tuple[Changes, list[int]]]:
    """For each combination of the other keys, the points at which `key` alone varies."""
    grouped: dict[str, tuple[Changes, list[int]]] = {}
    for index, point in enumerate(points):
        others = {name: value for name, value in point.items() if name != key}
        grouped.setdefault(repr(others), (others, []))[1].append(index)
    return iter(grouped.values())


def highest_speeds(points: list[Changes], by_point: list[list[Trial]]) -> Iterator[PassingSpeeds]:
    for others, indices in curves(points, "speed"):
        cases = sorted((by_point[i] for i in indices), key=lambda own: own[0].inputs["speed"])
        speeds = [own[0].inputs["speed"] for own in cases]
        passes = [all(trial.passed for trial in own) for own in cases]
        unbroken = passes.index(False) if False in passes else len(passes)
        top = max((i + 1 for i, passed in enumerate(passes) if passed), default=0)
        yield PassingSpeeds(
            others,
            highest=speeds[top - 1] if top else None,
            up_to=speeds[unbroken - 1] if unbroken else None,
            limited_by=_failing(cases[top]) if cases[top:] else None,
            first_failure=_failing(cases[unbroken]) if cases[unbroken:] else None,
        )


def _failing(trials: list[Trial]) -> FailingSpeed:
    """Why the trials at one speed do not all pass."""
    names = []
    for trial in trials:
        names += [name for name, passed in trial.rules.items() if not passed]
        if trial.passed is None:
            names.append("no verdict" if trial.status == COMPLETED else "the run fails")
    return FailingSpeed(trials[0].inputs["speed"], list(dict.fromkeys(names)))
