"""A run that finds its uplift for a `mean_force`, against the same run with that uplift given."""

import timing  # isort: skip

import statistics
import time
from collections.abc import Mapping
from typing import Any

from pantolink.orchestrator import run

TURNS = 3
CASES: list[tuple[str, dict[str, object]]] = [
    *(("benchmark", {"speed": f"{speed} km/h"}) for speed in (250, 300, 320)),
    ("crosswind", {}),
    ("stitched", {}),
    ("twin-wires", {}),
    ("kulkarni-still-air", {}),
]


def timed(scenario: str, changes: Mapping[str, object]) -> tuple[float, Any]:
    began = time.process_time()
    summary = run(scenario, None, changes).summary
    return time.process_time() - began, summary


def main() -> None:
    ratios = []
    for scenario, changes in CASES:
        turns = []
        for _ in range(TURNS):
            searching, found = timed(
                scenario, changes | {"pantographs.front.mean_force": "en50367"}
            )
            uplift = found["pantographs"]["front"]["uplift_force"]
            given, _ = timed(scenario, changes | {"pantographs.front.uplift_force": uplift})
            turns.append(searching / given)
        ratios.append(statistics.median(turns))
        what = " ".join([scenario, *map(str, changes.values())])
        timing.report(f"{what}, in {found['timing']['runs']} passes", ratios[-1])
    timing.report("a run with mean_force over one without", statistics.median(ratios), most=1.4)
    timing.conclude()


if __name__ == "__main__":
    main()
