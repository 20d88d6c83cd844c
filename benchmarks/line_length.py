"""What ten times the spans cost in set-up time, time per step and memory.

Each size runs in a fresh process, in turns, and the best of its turns counts.
"""

import timing  # isort: skip

import json
import resource
import subprocess
import sys
import time

SHORT, LONG, MOST_RATIO = 20, 200, 12.0
TURNS, STEPS = 2, 500
NAMES = "set-up [s]", "step [ms]", "peak memory [MB]"


def costs(spans: int) -> list[float]:
    began = time.process_time()
    with timing.stepping(
        timing.plan_of({"catenary.spans": spans, "analysis": None, "start": 60})
    ) as advance:
        ready = time.process_time()
        step = timing.seconds_each(advance, STEPS, time.process_time)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return [ready - began, 1e3 * step, peak * (1 if sys.platform == "darwin" else 1024) / 1e6]


def main() -> None:
    if sys.argv[1:]:
        costs(3)  # loads the kernels, which takes the same time for any line
        print(json.dumps(costs(int(sys.argv[1]))))
        return
    turns = [
        [
            json.loads(subprocess.check_output([sys.executable, __file__, str(n)]))
            for n in (SHORT, LONG)
        ]
        for _ in range(TURNS)
    ]
    for column, name in enumerate(NAMES):
        short, long = (min(turn[size][column] for turn in turns) for size in range(2))
        what = f"{name} of {LONG} spans ({long:.3g}) over {SHORT} ({short:.3g})"
        timing.report(what, long / short, most=MOST_RATIO)
    timing.conclude()


if __name__ == "__main__":
    main()
