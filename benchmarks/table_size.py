"""The peak memory and the time in which `report` reads a measured record of 195 MB.

Each form of the record is compared with a short run in a fresh process.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

SIZE, MOST_MEMORY = 195e6, 1000e6
STEP, ROWS_AT_ONCE = 0.05, 200_000
# The header, the form of a row, the decimal mark and --origin.
FORMS = {
    "commas": ("position [m],force [N]", "{0:.3f},{1:.1f}", ".", "12 km"),
    "semicolons, auto": ("km;Kraft [N];Zeit [s];Gleis", "{2:.5f};{1:.1f};{3:.3f};1", ",", "auto"),
}


def write_record(path: Path, header: str, form: str, mark: str) -> int:
    random, rows = np.random.default_rng(0), 0
    with path.open("w") as stream:
        size = stream.write(header + "\n")
        while size < SIZE:
            x = STEP * np.arange(rows, rows + ROWS_AT_ONCE)
            columns = x, random.normal(130, 25, len(x)), x / 1000, x / 50
            text = "\n".join(map(form.format, *(column.tolist() for column in columns)))
            size += stream.write(text.replace(".", mark) + "\n")
            rows += ROWS_AT_ONCE
    return rows


def costs(run: str, record: str, origin: str) -> list[float]:
    from pantolink.orchestrator import compare

    began = time.perf_counter()
    compare([run, record], Path(record).with_suffix(".html"), origin=origin)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return [time.perf_counter() - began, peak * (1 if sys.platform == "darwin" else 1024)]


def main() -> None:
    if sys.argv[1:]:
        print(json.dumps(costs(*sys.argv[1:])))
        return
    from pantolink.orchestrator import run

    peaks = []
    with tempfile.TemporaryDirectory() as scratch:
        folder, record = Path(scratch, "run"), Path(scratch, "record.csv")
        run("benchmark", folder, {"catenary.spans": 4, "analysis.spans": [2, 3]})
        for name, (header, form, mark, origin) in FORMS.items():
            rows, size = write_record(record, header, form, mark), record.stat().st_size
            command = [sys.executable, __file__, str(folder), str(record), origin]
            seconds, peak = json.loads(subprocess.check_output(command))
            peaks.append(peak)
            print(
                f"{name}: {size / 1e6:.0f} MB, {rows / 1e6:.1f} million rows, {seconds:.0f} s, "
                f"peak {peak / 1e6:.0f} MB, {peak / size:.1f} times the file"
            )
    if max(peaks) > MOST_MEMORY:
        sys.exit(f"missed: the peak is over {MOST_MEMORY / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
