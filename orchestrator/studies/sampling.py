"""The values that a study gives its keys: swept, drawn at random, or between two bounds."""

import itertools
import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..scenario.origin import Problem, within
from ..scenario.units import quantity, shown, unit_of
from .schema import Distribution, Range, Study

MAX_TRIALS = 1_000_000

Changes = dict[str, Any]


@dataclass(frozen=True)
class Amounts:
    """Quantities in the unit of the first that has one. The key that takes them checks that."""

    numbers: list[float]
    unit: str

    @classmethod
    def of(cls, given: Sequence[object]) -> "Amounts":
        unit = next(filter(None, map(unit_of, given)), "")
        for value in given:
            if unit and not unit_of(value) and value != 0:
                raise Problem((), f"has {shown(value)} beside values in {unit}: give its unit")
        try:
            return cls([quantity(value, unit or "1") for value in given], unit)
        except ValueError as error:
            raise Problem((), f"has a value that {error}") from None

    def value(self, number: float) -> float | str:
        rounded = float(f"{number:.10g}")
        return f"{rounded:.10g} {self.unit}" if self.unit else rounded


def sweep_points(study: Study) -> list[Changes]:
    """Every combination, with the last key changing fastest."""
    columns = []
    for key, given in study.sweep.items():
        with within("sweep", key):
            columns.append(_stepped(given) if isinstance(given, Range) else given)
    if (count := math.prod(map(len, columns)) * (study.trials or 1)) > MAX_TRIALS:
        raise Problem("sweep", f"gives {count} trials; the limit is {MAX_TRIALS}")
    return [dict(zip(study.sweep, values, strict=True)) for values in itertools.product(*columns)]


def _stepped(given: Range) -> list[Any]:
    ends = given.first, given.last, given.step
    amounts = Amounts.of(ends)
    first, last, step = amounts.numbers
    if own := unit_of(given.step):  # a difference, whatever the zeros of the two units
        step -= quantity(f"0 {own}", amounts.unit)
    if not step or not 0 <= (last - first) / step < MAX_TRIALS:
        raise Problem("step", f"must lead from `from` to `to`, in under {MAX_TRIALS} steps")
    numbers = [first + step * i for i in range(math.floor((last - first) / step + 1e-9) + 1)]
    whole = all(isinstance(end, int) for end in ends)
    return [round(number) if whole else amounts.value(number) for number in numbers]


def drawn(study: Study, draw: int) -> Changes:
    """Each key has a stream of its own, so adding a key leaves the others' values as they were."""
    changes = {}
    for key, distribution in study.random.items():
        with within("random", key):
            random = np.random.default_rng([study.seed, draw, zlib.crc32(key.encode())])
            changes[key] = _sample(distribution, random)
    return changes


def _sample(given: Distribution, random: np.random.Generator) -> Any:
    if given.seed:
        return int(random.integers(2**31))
    if given.choice:
        return given.choice[random.integers(len(given.choice))]
    amounts = Amounts.of(given.normal or given.lognormal or given.uniform or [])
    first, second = amounts.numbers
    if given.uniform:
        if second < first:
            raise Problem("uniform", "must be [lowest, highest]")
        return amounts.value(random.uniform(first, second))
    if second < 0 or (given.lognormal and first <= 0):
        raise Problem((), "must be [mean, standard deviation], which cannot be negative")
    if given.normal:
        return amounts.value(random.normal(first, second))
    variance = math.log1p((second / first) ** 2)
    return amounts.value(random.lognormal(math.log(first) - variance / 2, math.sqrt(variance)))
