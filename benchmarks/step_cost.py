"""A whole step through the FMUs, against one SuperLU solve and two sparse products."""

import timing  # isort: skip

import time
from collections.abc import Callable
from contextlib import ExitStack

import numpy as np
from scipy.sparse.linalg import splu

from pantolink.models.catenary.dynamics.plain import step_matrix
from pantolink.models.catenary.structure import assembly
from pantolink.models.numerics import hht
from pantolink.orchestrator.parts.plan import Plan

UNEQUAL = [{"length": 55 + 8 * np.sin(2.4 * span)} for span in range(18)]
# A segment's node has a triangle and two full blocks, of doubles.
FACTOR_BYTES_PER_UNKNOWN = 8 * (21 + 2 * 36) / 6
STEPS, TURNS = 250, 36


def baseline(plan: Plan, **settings: object) -> Callable[[], object]:
    assert plan.line is not None
    network, free = plan.line.runs[0].network, ~plan.line.runs[0].network.fixed.ravel()
    stiffness = assembly.stiffness(network)
    step = hht.step_constants(plan.coupling.step, -0.05, hht.Damping(0.0125, 1e-4))
    matrices = assembly.mass(network), stiffness, step_matrix(network, stiffness, step)
    mass, springs, effective = (matrix.to_sparse()[free][:, free] for matrix in matrices)
    for matrix in mass, springs, effective:
        matrix.eliminate_zeros()
    mass, springs, factor = mass.tocsr(), springs.tocsr(), splu(effective.tocsc(), **settings)
    u, v = np.random.default_rng(0).normal(size=(2, free.sum()))
    return lambda: factor.solve(mass @ u + springs @ v)


def main() -> None:
    case = timing.EIGHTEEN_SPANS
    plans = {
        "equal": timing.plan_of(case),
        "unequal": timing.plan_of(case | {"catenary.layout": UNEQUAL}),
        "iterative": timing.plan_of(case | {"coupling.scheme": "iterative"}),
        "planar": timing.plan_of(case | {"catenary.dimensions": 2}),
    }
    assert plans["equal"].line is not None
    unknowns = plans["equal"].line.dof_count
    factor = np.ones(round(unknowns * FACTOR_BYTES_PER_UNKNOWN / 8))
    symmetric = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0}
    with ExitStack() as stack:
        actions = {n: (stack.enter_context(timing.stepping(p)), STEPS) for n, p in plans.items()}
        actions |= {
            "baseline": (baseline(plans["equal"]), 10),
            "symmetric": (baseline(plans["equal"], **symmetric), 10),
            "unequal baseline": (baseline(plans["unequal"], **symmetric), 10),
            "streaming": (lambda: factor @ factor + factor @ factor, 100),
        }
        seconds = timing.in_turns(actions, TURNS, time.process_time)
    ours = seconds["equal"]
    timing.report("unknowns, in thousands", unknowns / 1e3, least=21)
    timing.report("a whole step", 1e3 * ours, "ms")
    timing.report("the baseline over a step", seconds["baseline"] / ours)
    timing.report("  with SuperLU's symmetric ordering", seconds["symmetric"] / ours, least=25)
    timing.report(
        "  with that, on unequal spans", seconds["unequal baseline"] / seconds["unequal"], least=20
    )
    timing.report("a step over streaming the factor twice", ours / seconds["streaming"])
    timing.report("an iterative step over an explicit one", seconds["iterative"] / ours, most=1.5)
    timing.report("a planar step over a spatial one", seconds["planar"] / ours)
    timing.conclude()


if __name__ == "__main__":
    main()
