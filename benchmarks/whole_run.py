"""What a user waits for and what the machine must hold: start-up, set-up, memory and real time."""

import timing  # isort: skip

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pantolink.models.catenary.statics import construction as erection
from pantolink.orchestrator import run

CASE = timing.EIGHTEEN_SPANS
TURNS = 7
# The command as it is, but leaving when its first step is done.
UNTIL_FIRST_STEP = """
import os
from pantolink.orchestrator import cli
from pantolink.orchestrator.api import case
run = case.run
def report(stage, share):
    if stage == "Running":
        os._exit(0)
case.run = lambda *given, **options: run(*given, progress=report)
cli.main()
"""


def seconds(*command: str) -> float:
    def once() -> None:
        done = subprocess.run(command, check=True, capture_output=True, text=True)
        if "Compiling" in done.stderr:
            raise SystemExit("a later run has compiled again")

    return statistics.median(timing.seconds_each(once, 1) for _ in range(TURNS))


def set_up_share() -> float:
    """All that precedes the second step, in a process that has loaded its kernels."""
    shares = []
    for _ in range(3):
        erection._as_designed.cache_clear()  # or else no shape would be found
        began = time.perf_counter()
        plan = timing.plan_of(CASE)
        with timing.stepping(plan) as step:
            set_up = time.perf_counter() - began
            steps = round(plan.system.duration / plan.coupling.step) - 1
            shares.append(set_up / (set_up + steps * timing.seconds_each(step, steps)))
    return statistics.median(shares)


def main() -> None:
    paced = run("benchmark", None, CASE | {"real_time": True}).summary["real_time"]
    for key in "median", "percentile_99_9", "worst":
        timing.report(f"in real time, the {key} of a step of 1 ms", 1e3 * paced[key], "ms")
    timing.report(f"  deadlines missed of {paced['steps']}", paced["missed_deadlines"])
    timing.report("set-up's share of the run", set_up_share(), most=0.1)
    timing.report("--help", seconds(*timing.COMMAND, "--help"), "s", most=0.3)
    with tempfile.TemporaryDirectory() as folder:
        arguments = "run", "benchmark", "--out", folder, *timing.options(CASE)
        start_up = seconds(sys.executable, "-c", UNTIL_FIRST_STEP, *arguments)
        timing.report("start-up to the first step", start_up, "s", most=2)
        peaks, signals = [], []
        for duration in 10, 100:
            peaks.append(
                timing.peak_megabytes(*timing.COMMAND, *arguments, f"--set=duration={duration}")
            )
            with Path(folder, "signals.csv").open() as stream:
                signals.append(8e-6 * len(next(stream).split(",")) * sum(1 for _ in stream))
    timing.report("peak memory of the command, with its report", peaks[0], "MB", most=400)
    timing.report("  more for ten times the duration", peaks[1] - peaks[0], "MB")
    timing.report("  of which its recorded signals", signals[1] - signals[0], "MB")
    timing.conclude()


if __name__ == "__main__":
    main()
