"""Library optimisers on the cube from -1 to 1. Each asks for whole generations, and only stops
when `evaluate` raises. The same seed and scores give the same points, which is how a study resumes.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ...models.numerics.arrays import Flags, Floats

Evaluate = Callable[[Floats], list[float]]

# Spreads of CMA-ES, in halves of the cube's edge.
_FIRST_SPREAD, _CONVERGED_SPREAD = 0.5, 0.02
_LOCAL_SPREAD, _ROUGH_SPREAD, _POLISHED_SPREAD = 0.12, 0.04, 0.005
# Along each axis: within these, a start is on a known slope, and a search at a known optimum.
_SAME_SLOPE, _SAME_OPTIMUM = 0.2, 0.06
_SAMPLES_PER_AXIS, _STARTS_PER_SAMPLE = 30, 3


def _strategy(centre: Floats, spread: float, population: int, random: np.random.Generator) -> Any:
    """It needs two dimensions, so a single variable gets an idle one."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the plots that it cannot draw
        import cma

    options = {"bounds": [-1, 1], "popsize": population, "verbose": -9, "seed": math.nan}
    options |= {"randn": lambda *shape: random.standard_normal(shape), "CMA_mirrors": 0}
    return cma.CMAEvolutionStrategy(np.pad(centre, (0, int(len(centre) == 1))), spread, options)


class _Landscape:
    """The points that have been tried with their scores, and the optima among them."""

    def __init__(self, evaluate: Evaluate, size: int) -> None:
        self._evaluate, self._size = evaluate, size
        self.points, self.scores = np.zeros((0, size)), np.zeros(0)
        self._optima, self._started = list[int](), set[int]()

    def score(self, points: Floats) -> list[float]:
        scores = self._evaluate(points)
        self.points, self.scores = np.vstack([self.points, points]), np.r_[self.scores, scores]
        return scores

    def descend(self, search: Any, converged: float) -> None:
        """A search goes on further while it holds the record, and ends at a known optimum."""
        first, record = len(self.scores), self.scores.min(initial=np.inf)
        while True:
            points = search.ask()
            search.tell(points, self.score(np.array(points)[:, : self._size]))
            best = first + int(self.scores[first:].argmin())
            spread = search.stds[: self._size].max()
            if self.scores[best] < record:
                if spread < (_POLISHED_SPREAD if self._optima else converged):
                    break
            elif spread < converged or self._near(best, _SAME_OPTIMUM)[self._optima].any():
                break
            if search.stop():  # as on a plateau, where the spread never shrinks
                break
        self._optima.append(best)

    def next_start(self, candidates: list[int]) -> Floats | None:
        """The best with no better point near it, as in multi-level single linkage."""
        for index in sorted(set(candidates) - self._started, key=lambda i: (self.scores[i], i)):
            if not (self.scores[self._near(index, _SAME_SLOPE)] < self.scores[index]).any():
                self._started.add(index)
                return np.array(self.points[index])
        return None

    def _near(self, index: int, distance: float) -> Flags:
        return np.sqrt(np.square(self.points - self.points[index]).mean(axis=1)) < distance


def cma_es(evaluate: Evaluate, size: int, population: int, seed: int) -> None:
    """One wide search from the middle, and then narrow ones from promising places elsewhere.

    A wide search follows the average slope, and so can pass over a narrow valley.
    """
    random, landscape = np.random.default_rng(seed), _Landscape(evaluate, size)
    wide = _strategy(np.zeros(size), _FIRST_SPREAD, population, random)
    landscape.descend(wide, _CONVERGED_SPREAD)
    candidates = list(range(len(landscape.scores)))
    while True:
        for _ in range(math.ceil(_SAMPLES_PER_AXIS * size / population)):
            landscape.score(random.normal(0, 0.4, (population, size)).clip(-1, 1))
            candidates += range(len(landscape.scores) - population, len(landscape.scores))
        for _ in range(_STARTS_PER_SAMPLE):
            if (start := landscape.next_start(candidates)) is not None:
                narrow = _strategy(start, _LOCAL_SPREAD, population, random)
                landscape.descend(narrow, _ROUGH_SPREAD)


def wide_cma_es(evaluate: Evaluate, size: int, population: int, seed: int) -> None:
    """The course of studies that the first release began: every search is a wide one."""
    random, centre = np.random.default_rng(seed), np.zeros(max(size, 2))
    while True:
        search = _strategy(centre, _FIRST_SPREAD, population, random)
        while search.stds[:size].max() > _CONVERGED_SPREAD:
            points = search.ask()
            search.tell(points, evaluate(np.array(points)[:, :size]))
        centre = random.uniform(-0.8, 0.8, len(centre))


def evolution(evaluate: Evaluate, size: int, population: int, seed: int) -> None:
    """Differential evolution: mutation, crossover, and selection that keeps the best."""
    from scipy.optimize import differential_evolution

    random = np.random.default_rng(seed)
    while True:
        differential_evolution(
            lambda points: np.array(evaluate(points.T)),
            [(-1, 1)] * size,
            init=random.uniform(-1, 1, (population, size)),
            rng=random,
            tol=1e-3,
            polish=False,
            updating="deferred",
            vectorized=True,
        )


OPTIMISERS = {"cma-es": cma_es, "evolution": evolution}
# A study keeps the course on which it began. Any change of the points above needs a new one.
COURSES = {1: OPTIMISERS | {"cma-es": wide_cma_es}, 2: OPTIMISERS}
