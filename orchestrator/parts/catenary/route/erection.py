"""Erects some of a route's wire runs, and keeps them in the cache for any process to read."""

import hashlib
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from .....fmus.data import encode
from .....fmus.fingerprint import fingerprint
from .....fmus.stored_runs import StoredRuns
from .....models.catenary.design.defects import Defects
from .....models.catenary.design.specification import LineDesign
from .....models.catenary.statics.construction import Erection
from .....models.catenary.structure.line import Line
from ....machine.cache import cache_folder, cached

_FOLDER, _FILE = "wire-runs", "run.json"
# Beyond so many bytes, the cache drops the wire runs that have not been used for so many seconds.
_MOST_KEPT, _IDLE = 1 << 30, 3600.0


class _CachedRuns(StoredRuns):
    """A file that has been dropped or damaged meanwhile is written again."""

    erect: Callable[[str], object]

    def provide(self, file: str) -> None:
        self.erect(file)
        super().provide(file)


def stored_line(design: LineDesign, is_backward: bool, stretch: tuple[float, float]) -> Line:
    """With the wire runs that reach into a stretch. Both are as the train travels them."""
    masts, erection = np.array(design.masts), Erection(design)
    length, step = float(masts[-1]), -1 if is_backward else 1
    start, end = (length - stretch[1], length - stretch[0]) if is_backward else stretch
    # Defects are shared out over the whole route. Without them, a run needs only its neighbours.
    is_faultless = encode(design.defects) == encode(Defects())
    common = replace(design, runs=()) if is_faultless else design
    common_digest, numbers = _digest(fingerprint(), is_backward, common), {}
    left_out = []
    for number, run in list(enumerate(design.runs))[::step]:
        if run.masts[-1].x >= start and run.masts[0].x <= end:
            earlier = [design.runs[n] for n in erection.neighbours(number) if n < number]
            name = _digest(common_digest, earlier, run)
            numbers[str(cache_folder() / _FOLDER / name / _FILE)] = number
        else:
            ends = run.masts[0].x, run.masts[-1].x
            first, last = (length - ends[1], length - ends[0]) if is_backward else ends
            left_out.append((first, last, run.equipment.count))

    def erect(file: str) -> None:
        def fill(folder: Path) -> None:
            run = erection.run(numbers[file])
            run = run.turned_round(length, len(masts) - 1) if is_backward else run
            (folder / _FILE).write_text(encode(run), encoding="utf-8")

        cached(f"{_FOLDER}/{Path(file).parent.name}", fill)

    runs = _CachedRuns(tuple(numbers))
    runs.erect = erect
    for file in numbers:
        runs.provide(file)
    _drop_idle_runs()
    travelled = length - masts[::-1] if is_backward else masts
    return Line(runs, travelled, design.diameters, tuple(left_out))


def _digest(*content: object) -> str:
    return hashlib.sha256(encode(content).encode()).hexdigest()[:24]


def _drop_idle_runs() -> None:
    found = []
    for file in (cache_folder() / _FOLDER).glob(f"*/{_FILE}"):
        with suppress(OSError):
            found.append((file.parent.stat().st_mtime, file.stat().st_size, file.parent))
    kept = 0
    for used, size, folder in sorted(found, reverse=True):
        kept += size
        if kept > _MOST_KEPT and used < time.time() - _IDLE:
            shutil.rmtree(folder, ignore_errors=True)
