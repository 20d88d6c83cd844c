"""What the benchmarks share. Import it first: it keeps BLAS to one thread."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from pantolink.orchestrator.master.simulation import Simulation
from pantolink.orchestrator.parts.plan import Plan, make_plan
from pantolink.orchestrator.scenario.loading import load

COMMAND = sys.executable, "-m", "pantolink.orchestrator.cli"
# The benchmark line of Gregori's speed test, with a fixed uplift so that it runs once.
EIGHTEEN_SPANS = {
    "catenary.spans": 18,
    "analysis.spans": [5, 14],
    "pantographs.front.uplift_force": 160,
}
Clock = Callable[[], float]
_missed: list[str] = []


def plan_of(changes: Mapping[str, object], scenario: str = "benchmark") -> Plan:
    return make_plan(load(scenario, changes))


@contextmanager
def stepping(plan: Plan) -> Iterator[Callable[[], object]]:
    """A function that stands for the next step. The master takes several at some of its calls."""

    def one_by_one(simulation: Simulation) -> Iterator[None]:
        counted = 0
        for now in simulation.steps():
            due = max(round(now / plan.coupling.step), counted + 1)
            yield from [None] * (due - counted)
            counted = due

    with Simulation(plan.system, plan.coupling) as simulation:
        simulation.initialise()
        steps = one_by_one(simulation)
        next(steps)
        yield steps.__next__


def seconds_each(
    action: Callable[[], object], count: int, clock: Clock = time.perf_counter
) -> float:
    began = clock()
    for _ in range(count):
        action()
    return (clock() - began) / count


def in_turns(
    actions: Mapping[str, tuple[Callable[[], object], int]],
    turns: int,
    clock: Clock = time.perf_counter,
) -> dict[str, float]:
    """The mean seconds of each. They take turns, so that a busy machine slows them alike."""
    times = [[seconds_each(*action, clock) for action in actions.values()] for _ in range(turns)]
    return dict(zip(actions, map(statistics.mean, zip(*times, strict=True)), strict=True))


def peak_megabytes(*command: str) -> float:
    """Of a child of a small child, since Linux counts what a process was forked from."""
    measure = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-c", measure, *command]))
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def options(changes: Mapping[str, object]) -> list[str]:
    return [f"--set={key}={value}" for key, value in changes.items()]


def report(
    what: str, value: float, unit: str = "", least: float | None = None, most: float | None = None
) -> None:
    met = (least is None or value >= least) and (most is None or value <= most)
    target = f"at least {least:g}" if least is not None else f"at most {most:g}" if most else ""
    print(f"{what:66}{value:9.3g} {unit:4}{target}{'' if met else '  MISSED'}", flush=True)
    _missed.extend([] if met else [what])


def conclude() -> None:
    sys.exit(1 if _missed else 0)
