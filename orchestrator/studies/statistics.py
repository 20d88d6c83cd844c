"""What the trials of a sweep or a Monte Carlo study say."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..master.system import Floats
from .sampling import Changes
from .schema import Study
from .trial import COMPLETED, Trial

_RESAMPLES = 2000
_VALUES_AT_ONCE = 2_000_000


def numbers(trials: list[Trial]) -> dict[str, Floats]:
    """Each numeric figure, over the trials that have it."""
    columns: dict[str, list[float]] = {}
    for trial in trials:
        for name, value in trial.values.items():
            if isinstance(value, int | float) and not isinstance(value, bool):
                columns.setdefault(name, []).append(value)
    return {name: np.array(values, dtype=float) for name, values in columns.items()}


def distribution(values: Floats, study: Study) -> dict[str, Any]:
    """With Gregori's trials needed for the mean and the deviation (Paper D, Eqs. 6 and 8)."""
    from scipy import stats

    mean, tail = float(values.mean()), 50 * (1 - study.confidence)
    figures: dict[str, Any] = {
        "mean": mean,
        "std": float(values.std(ddof=1)) if len(values) > 1 else None,
        "min": float(values.min()),
        "max": float(values.max()),
        "coverage": np.percentile(values, [tail, 100 - tail]).tolist(),
    }
    if len(values) < 3 or np.ptp(values) <= 1e-12 * abs(mean):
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
    return figures | {
        "mean_interval": [float(bounds.low[0]), float(bounds.high[0])],
        "std_interval": [float(bounds.low[1]), float(bounds.high[1])],
        "trials_for_mean": math.ceil(factor * (figures["std"] / mean) ** 2) if mean else None,
        # A relative error in the deviation is half that in the variance.
        "trials_for_std": math.ceil(factor * (kurtosis - 1) / 4),
    }


def chances(trials: list[Trial], study: Study) -> dict[str, Any]:
    """Of breaking each limit, among the trials with a verdict; and of not completing."""
    from scipy import stats

    broken: dict[str, list[bool]] = {}
    for trial in trials:
        for name, passed in trial.checks.items():
            broken.setdefault(name, []).append(not passed)
    if judged := [not all(trial.checks.values()) for trial in trials if trial.checks]:
        broken["any limit"] = judged
    broken["the run fails"] = [trial.status != COMPLETED for trial in trials]
    tests = {name: stats.binomtest(sum(flags), len(flags)) for name, flags in broken.items()}
    return {
        name: {"chance": test.statistic, "interval": list(test.proportion_ci(study.confidence))}
        for name, test in tests.items()
    }


def monte_carlo(trials: list[Trial], study: Study) -> dict[str, Any]:
    return {
        "trials": len(trials),
        "figures": {name: distribution(x, study) for name, x in numbers(trials).items()},
        "limits": chances(trials, study),
    }


def curves(points: list[Changes], key: str) -> Iterator[tuple[Changes, list[int]]]:
    """For each combination of the other keys, the points at which `key` alone varies."""
    grouped: dict[str, tuple[Changes, list[int]]] = {}
    for index, point in enumerate(points):
        others = {name: value for name, value in point.items() if name != key}
        grouped.setdefault(repr(others), (others, []))[1].append(index)
    return iter(grouped.values())


def highest_speeds(points: list[Changes], by_point: list[list[Trial]]) -> Iterator[dict[str, Any]]:
    """`up_to` has no failure below it. Resonances can let a higher speed pass again."""
    for others, indices in curves(points, "speed"):
        passes = sorted(
            (by_point[i][0].inputs["speed"], all(t.values.get("passed") for t in by_point[i]))
            for i in indices
        )
        unbroken = next((i for i, (_, passed) in enumerate(passes) if not passed), len(passes))
        yield {
            "with": others,
            "highest": max((speed for speed, passed in passes if passed), default=None),
            "up_to": passes[unbroken - 1][0] if unbroken else None,
        }
