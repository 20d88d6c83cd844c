"""A whole step through the FMUs against one SuperLU solve and two sparse products: `make bench`.

Both are timed in turns within one process, so that a busy machine slows them alike.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import splu

from pantolink.models.catenary import assembly, hht
from pantolink.models.catenary.dynamics import step_matrix
from pantolink.orchestrator.assembly.plan import Plan, make_plan
from pantolink.orchestrator.master.simulation import Simulation
from pantolink.orchestrator.scenario.loading import load

CASE = {"catenary.spans": 18, "analysis.spans": [5, 14]}
LEAST_UNKNOWNS, LEAST_RATIO, MOST_MEGABYTES = 21_000, 3.0, 500.0
STEPS_PER_TURN, BASELINES_PER_TURN = 250, 30


def baselines(plan: Plan) -> dict[str, Callable[[], object]]:
    """With SuperLU as it comes, and told that the matrix is symmetric."""
    assert plan.line is not None
    network, free = plan.line.network, ~plan.line.network.fixed.ravel()
    stiffness = assembly.stiffness(network)
    step = hht.step_constants(plan.coupling.step, -0.05, hht.Damping(0.0125, 1e-4))
    matrices = assembly.mass(network), stiffness, step_matrix(network, stiffness, step)
    mass, springs, effective = (matrix.to_sparse()[free][:, free] for matrix in matrices)
    for matrix in mass, springs, effective:
        matrix.eliminate_zeros()
    mass, springs = mass.tocsr(), springs.tocsr()
    u, v = np.random.default_rng(0).normal(size=(2, free.sum()))
    symmetric = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0}
    factors = {
        "baseline": splu(effective.tocsc()),
        "baseline, symmetric ordering": splu(effective.tocsc(), **symmetric),
    }
    return {name: lambda f=f: f.solve(mass @ u + springs @ v) for name, f in factors.items()}


def seconds_each(action: Callable[[], object], count: int) -> float:
    began = time.perf_counter()
    for _ in range(count):
        action()
    return (time.perf_counter() - began) / count


def step_times(plan: Plan) -> dict[str, list[float]]:
    rivals = baselines(plan)
    times: dict[str, list[float]] = {name: [] for name in ("Pantolink", *rivals)}
    with Simulation(plan.system, plan.coupling) as simulation:
        simulation.initialise()
        steps = simulation.steps()
        next(steps)
        turns = round(plan.system.duration / plan.coupling.step - 1) // STEPS_PER_TURN
        for _ in range(turns):
            times["Pantolink"].append(seconds_each(steps.__next__, STEPS_PER_TURN))
            for name, rival in rivals.items():
                times[name].append(seconds_each(rival, BASELINES_PER_TURN))
    return times


def peak_megabytes() -> float:
    """Of the whole command, with its report. Call it before this process has grown."""
    options = [f"--set={key}={value}" for key, value in CASE.items()]
    with tempfile.TemporaryDirectory() as folder:
        command = "-m", "pantolink.orchestrator.cli", "run", "benchmark", "--out", folder
        subprocess.run([sys.executable, *command, *options], check=True, capture_output=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> int:
    megabytes = peak_megabytes()
    plan = make_plan(load("benchmark", CASE))
    assert plan.line is not None
    unknowns, times = plan.line.network.dof_count, step_times(plan)
    ours = statistics.mean(times["Pantolink"])
    ratios = {name: statistics.mean(turns) / ours for name, turns in times.items()}
    print(f"18 spans, {unknowns} unknowns, peak memory {megabytes:.0f} MB")
    for name, ratio in ratios.items():
        print(f"{name:30}{1e3 * ours * ratio:6.2f} ms per step {ratio:5.1f} x")
    met = unknowns >= LEAST_UNKNOWNS and ratios["baseline"] >= LEAST_RATIO
    return 0 if met and megabytes < MOST_MEGABYTES else 1


if __name__ == "__main__":
    sys.exit(main())
