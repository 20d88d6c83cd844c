"""How much longer `make demo`'s run takes when nothing is compiled yet. It wants two idle cores."""

import timing  # isort: skip

import os
import subprocess
import tempfile
import time

# Half of what the first release took.
MOST_SECONDS = 15


def seconds(folder: str) -> tuple[float, float]:
    """By the clock, and of the processors."""
    caches = {"NUMBA_CACHE_DIR": f"{folder}/kernels", "PANTOLINK_CACHE": f"{folder}/cache"}
    command = [*timing.COMMAND, "run", "crosswind", "--out", f"{folder}/out"]
    began, used = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run(command, env=os.environ | caches, check=True, capture_output=True)
    return time.perf_counter() - began, sum(os.times()[2:4]) - used


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        first, second = seconds(folder), seconds(folder)
    timing.report("the demo, once it is compiled", second[0], "s")
    timing.report("its compiling, by the clock", first[0] - second[0], "s", most=MOST_SECONDS)
    timing.report("  in processor time", first[1] - second[1], "s")
    timing.conclude()


if __name__ == "__main__":
    main()
