"""What ten times the spans cost in set-up time, time per step and memory: `make bench`.

Each size runs in a fresh process, in turns, and the best of its turns counts.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import json
import resource
import subprocess
import sys
import time

from pantolink.orchestrator.assembly.plan import make_plan
from pantolink.orchestrator.master.simulation import Simulation
from pantolink.orchestrator.scenario.loading import load

SHORT, LONG, MOST_RATIO = 20, 200, 12.0
TURNS, STEPS = 2, 500
NAMES = "set-up [s]", "step [ms]", "peak memory [MB]"


def costs(spans: int) -> list[float]:
    began = time.perf_counter()
    plan = make_plan(load("benchmark", {"catenary.spans": spans, "analysis": None, "start": 60}))
    with Simulation(plan.system, plan.coupling) as simulation:
        simulation.initialise()
        steps = simulation.steps()
        next(steps)
        ready = time.perf_counter()
        for _ in range(STEPS):
            next(steps)
        step = (time.perf_counter() - ready) / STEPS
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return [ready - began, 1e3 * step, peak * (1 if sys.platform == "darwin" else 1024) / 1e6]


def main() -> int:
    if sys.argv[1:]:
        costs(3)  # loads the kernels, which takes the same time for any line
        print(json.dumps(costs(int(sys.argv[1]))))
        return 0
    turns = [
        [
            json.loads(subprocess.check_output([sys.executable, __file__, str(n)]))
            for n in (SHORT, LONG)
        ]
        for _ in range(TURNS)
    ]
    ratios = []
    print(f"{'':20}{SHORT:6} spans{LONG:6} spans")
    for column, name in enumerate(NAMES):
        short, long = (min(turn[size][column] for turn in turns) for size in range(2))
        ratios.append(long / short)
        print(f"{name:20}{short:12.2f}{long:12.2f}{ratios[-1]:6.1f} x")
    return 0 if max(ratios) <= MOST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
