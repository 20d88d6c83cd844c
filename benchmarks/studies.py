"""A study's throughput on two workers, what a trial costs beside its stepping, and its memory."""

import timing  # isort: skip

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pantolink.orchestrator import study
from pantolink.orchestrator.studies import trial_run
from pantolink.orchestrator.studies.loading import load_study
from pantolink.orchestrator.studies.sampling import drawn
from pantolink.orchestrator.studies.trial import Packer

STUDY = "installation-errors"
SMALL = {"catenary.spans": 3, "catenary.element_length": 3, "analysis.spans": [2, 2], "speed": 200}


def marks(changes: dict[str, object], workers: int, measure: object) -> list[float]:
    """What `measure` gives as each trial ends."""
    found = []

    def note(stage: str, share: float) -> None:
        found.extend([measure()] if stage == "Running trials" and share else [])

    with tempfile.TemporaryDirectory() as folder:
        study(STUDY, folder, changes, workers=workers, progress=note)
    return found[: changes["trials"]]


def seconds_per_trial(workers: int) -> float:
    """Once every worker has started."""
    ends = marks({"trials": 3 + 4 * workers}, workers, time.perf_counter)[2:]
    return (ends[-1] - ends[0]) / (len(ends) - 1)


def machines_gain() -> float:
    """What a second core gives to bare stepping, which no study can better."""

    def seconds(count: int) -> float:
        command = [sys.executable, __file__, "step"]
        options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        processes = [subprocess.Popen(command, **options) for _ in range(count)]
        for process in processes:
            process.stdout.readline()
        for process in processes:
            print(file=process.stdin, flush=True)
        return statistics.mean(float(process.communicate()[0]) for process in processes)

    one, two, two_again, one_again = map(seconds, (1, 2, 2, 1))
    return 2 * (one + one_again) / (two + two_again)


def step_when_told() -> None:
    with timing.stepping(timing.plan_of({})) as step:
        input("ready\n")
        print(timing.seconds_each(step, 10_000))


def trial_over_stepping() -> float:
    loaded, stepping, costs = load_study(STUDY, {}), [], []
    execute = trial_run.execute
    trial_run.execute = lambda plan: stepping.append(done := execute(plan)) or done
    for draw in range(5):
        began = time.perf_counter()
        scenario = loaded.scenario(drawn(loaded.study, draw)).scenario
        trial_run.run_trial(Packer().job(draw, {}, scenario).scenario, lambda warnings: None)
        costs.append((time.perf_counter() - began) / stepping.pop()[1].timing.stepping)
    trial_run.execute = execute
    return statistics.median(costs[1:])


def megabytes() -> float:
    """Of this process and its workers, on Linux."""
    children = [
        word
        for file in Path("/proc/self/task").glob("*/children")
        for word in file.read_text().split()
    ]
    pages = sum(
        int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in ["self", *children]
    )
    return pages * os.sysconf("SC_PAGESIZE") / 1e6


def main() -> None:
    one, two, two_again, one_again = map(seconds_per_trial, (1, 2, 2, 1))
    timing.report(
        "two workers' throughput over one's", (one + one_again) / (two + two_again), least=1.8
    )
    timing.report("  two bare processes' over one's", machines_gain())
    timing.report("a trial over its stepping", trial_over_stepping(), most=1.2)
    sizes = marks(SMALL | {"trials": 1000}, 1, megabytes)
    early, late = max(sizes[50:150]), max(sizes[-100:])
    timing.report(
        f"memory after 1,000 small trials ({late:.0f} MB) over 100", late / early, most=1.1
    )
    timing.conclude()


if __name__ == "__main__":
    step_when_told() if sys.argv[1:] else main()
