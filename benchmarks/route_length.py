"""What ten times the route costs: `pantolink run`, from the schedule to the report.

Each wire run of 1.2 km has the benchmark's equipment and mesh, and is erected anew. Give lengths
in kilometres to measure others, such as 100.
"""

import timing  # isort: skip

import os
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from support.routes import MODEL, overlapping_rows, write_route

SHORT, LONG, MOST_TIME, MOST_MEMORY = 3, 30, 11.0, 1.3


def costs(kilometres: int, folder: Path, *options: str) -> tuple[float, float]:
    """The processor's seconds, and the peak memory in megabytes."""
    pantographs = {"front": {"model": MODEL, "uplift_force": 130}}
    rows, line = overlapping_rows(kilometres, 24), {"element_length": 0.5}
    path = write_route(folder, rows, line, speed="250 km/h", pantographs=pantographs)
    began = sum(os.times()[2:4])
    peak = timing.peak_megabytes(
        *timing.COMMAND, "run", str(path), "--out", str(folder / f"{kilometres}"), *options
    )
    return sum(os.times()[2:4]) - began, peak


def main() -> None:
    found = {}
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PANTOLINK_CACHE"] = scratch
        costs(1, Path(scratch), "--set=duration=0.1")  # compiles the kernels
        for length in list(map(int, sys.argv[1:])) or [SHORT, LONG]:
            found[length] = costs(length, Path(scratch))
            timing.report(f"{length} km take", found[length][0], "s")
            timing.report("  and at most", found[length][1], "MB")
    if SHORT in found and LONG in found:
        what = f"of {LONG} km over that of {SHORT} km"
        timing.report(f"the time {what}", found[LONG][0] / found[SHORT][0], most=MOST_TIME)
        timing.report(f"the memory {what}", found[LONG][1] / found[SHORT][1], most=MOST_MEMORY)
    timing.conclude()


if __name__ == "__main__":
    main()
