"""How much faster two workers run a route than one: `pantolink run` by the wall clock.

It needs two idle cores. Each run erects its wire runs anew. Give a length in kilometres to measure
another route.
"""

import timing  # isort: skip

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from support.routes import MODEL, overlapping_rows, write_route

KILOMETRES, LEAST_GAIN, MOST_PERCENT = 60, 1.7, 1.0


def timed_run(path: Path, name: str, *options: str) -> tuple[float, dict[str, float]]:
    """Its seconds, and the figures of the whole route and of each wire run."""
    out, began = path.parent / name, time.perf_counter()
    subprocess.run(
        [*timing.COMMAND, "run", str(path), "--out", str(out), *options],
        env=os.environ | {"PANTOLINK_CACHE": str(path.parent / f"cache-{name}")},
        check=True,
        capture_output=True,
    )
    seconds, summary = time.perf_counter() - began, json.loads((out / "summary.json").read_text())
    figures = {f"uplift {mast}": x for mast, x in summary["catenary"]["uplifts"].items()}
    for place, own in ({"route": summary} | summary["wire_runs"]).items():
        for pantograph, force in own["pantographs"].items():
            keys = "mean", "std", "max", "min"
            figures |= {f"{place} {pantograph} {key}": force[key] for key in keys}
    return seconds, figures


def main(kilometres: int) -> None:
    front = {"model": MODEL, "uplift_force": 130}
    keys = {"speed": "250 km/h", "pantographs": {"front": front, "rear": front | {"offset": 200}}}
    with tempfile.TemporaryDirectory() as scratch:
        rows = overlapping_rows(kilometres, 24)
        path = write_route(Path(scratch), rows, {"element_length": 0.5}, **keys)
        timed_run(path, "compiling", "--set=duration=8")
        one, figures = timed_run(path, "one")
        two, found = timed_run(path, "two", "--workers=2")
    timing.report(f"{kilometres} km with one worker", one, "s")
    timing.report("  with two", two, "s")
    timing.report("two workers are faster by", one / two, least=LEAST_GAIN)
    worst = max(abs(found[key] / value - 1) for key, value in figures.items())
    timing.report("the largest difference of a figure", 100 * worst, "%", most=MOST_PERCENT)
    timing.conclude()


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else KILOMETRES)
