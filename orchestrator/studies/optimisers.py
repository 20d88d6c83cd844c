"""Library optimisers on the cube from -1 to 1. Each asks for whole generations, and only stops
when `evaluate` raises. The same seed and scores give the same points, which is how a study resumes.
"""

import math
import warnings
from collections.abc import Callable

import numpy as np

from ..master.system import Floats

Evaluate = Callable[[Floats], list[float]]

_FIRST_SPREAD, _CONVERGED_SPREAD = 0.5, 0.02


def cma_es(evaluate: Evaluate, size: int, population: int, seed: int) -> None:
    """It starts anew, from a random point, whenever it has converged."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the plots that it cannot draw
        import cma

    # It needs two dimensions, so a single variable gets an idle one.
    random, centre = np.random.default_rng(seed), np.zeros(max(size, 2))
    while True:
        options = {"bounds": [-1, 1], "popsize": population, "verbose": -9, "seed": math.nan}
        options |= {"randn": lambda *shape: random.standard_normal(shape), "CMA_mirrors": 0}
        search = cma.CMAEvolutionStrategy(centre, _FIRST_SPREAD, options)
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
