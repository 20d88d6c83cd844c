"""The droppers' loads and the contact wires' bending, which the catenary FMU has followed."""

import numpy as np

from ....models.catenary.dynamics.gauges import half_spans
from ....models.catenary.structure.line import Line
from ...master.observers import Observer, Reader, State
from .steps import middles

_VARIABLES = {
    "droppers": ("dropper_slackenings", "dropper_peak_force", "dropper_compression"),
    "bending": ("peak_curvature", "peak_curvature_x"),
}


class Fatigue(Observer):
    """Reads them once, when the run has lasted its `duration`. Until then they are NaN.

    `found` has a row for each dropper and each half span, which lie at the positions in `x`, one
    wire run after another. Its columns are the FMU's variables.
    """

    name = "fatigue"

    def __init__(self, line: Line, duration: float) -> None:
        self.x = {
            "droppers": np.concatenate([run.dropper_x[run.droppers.is_first] for run in line.runs]),
            "bending": np.concatenate([middles(half_spans(run)) for run in line.runs]),
        }
        self.found = {
            key: np.full((len(x), len(_VARIABLES[key])), np.nan) for key, x in self.x.items()
        }
        self.due = duration * (1 - 1e-12)

    def look(self, time: float, read: Reader) -> None:
        self.due = np.inf
        for key, rows in self.found.items():
            names = [f"{name}[{n + 1}]" for n in range(len(rows)) for name in _VARIABLES[key]]
            rows.flat[:] = read("catenary", names) if names else ()

    def join(self, state: State, start: float, end: float) -> None:
        for key, x in self.x.items():
            # A stretch has only some of the wire runs, but all that lie between these.
            own, theirs = ((at >= start) & (at < end) for at in (x, state[f"{key} x"]))
            self.found[key][own] = state[key][theirs]

    def state(self) -> State:
        return self.found | {f"{key} x": x for key, x in self.x.items()}

    def restore(self, state: State) -> None:
        self.found = {key: np.array(state[key]) for key in _VARIABLES}
