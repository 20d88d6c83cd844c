"""Keeps a run to the wall clock, for test rigs, and measures how well that went."""

import gc
import time
from array import array
from collections.abc import Iterator

import numpy as np

from ..results.summary import RealTime

# The system may wake a sleeper this late, so the rest of a wait is spent spinning.
_SPIN = 2e-3


class Pacer:
    """Keeps a run to the wall clock.

    A step starts when the clock reaches its start, and is due when that reaches its end.

    After a late step, the next ones follow at once until the run is on time again.
    """

    def __init__(self) -> None:
        self._durations, self._missed = array("d"), 0

    def paced(self, steps: Iterator[float]) -> Iterator[float]:
        """The clock starts after the first step, in which the FMUs still prepare themselves."""
        if (now := next(steps, None)) is None:
            return
        yield now
        collecting = gc.isenabled()
        gc.disable()
        try:
            origin = time.perf_counter() - now
            while True:
                if (wait := origin + now - time.perf_counter()) > _SPIN:
                    time.sleep(wait - _SPIN)
                while (began := time.perf_counter()) < origin + now:
                    pass
                if (now := next(steps, None)) is None:
                    return
                ended = time.perf_counter()
                self._durations.append(ended - began)
                self._missed += ended > origin + now
                yield now
        finally:
            if collecting:
                gc.enable()

    def figures(self) -> RealTime:
        median, rare, worst = np.percentile(self._durations or [0.0], [50, 99.9, 100]).tolist()
        return RealTime(median, rare, worst, len(self._durations), self._missed)
