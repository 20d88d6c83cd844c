"""What a run gives back to a Python program."""

from __future__ import annotations

import difflib
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..results.run_record import RunRecord

if TYPE_CHECKING:
    from ..master.system import Floats


class Result(RunRecord):
    """The result of a run. `signals` are the columns of signals.csv, by their names.

    Those that `run` returns have every step, also where `output.every` has thinned the file.
    `summary` and `scenario` hold what summary.json and scenario.yaml do.
    """

    def filtered(self, name: str, cutoff: float = 20.0) -> Floats:
        """A signal after the low-pass filter of the statistics, at the run's own times."""
        import numpy as np

        from ..results.signals_file import FILTERED_FORCE
        from ..results.statistics import HIGHEST_CUTOFF, low_pass
        from ..scenario.force_filter import CUTOFF, DEFAULT_FILTER

        if not 0 < cutoff <= HIGHEST_CUTOFF:
            raise InputError(
                f"cutoff is {cutoff:g}, but must be above 0 and at most {HIGHEST_CUTOFF:g} Hz"
            )
        if every := self.thinned_to:
            stored = name.replace(".contact_force", f".{FILTERED_FORCE}")
            if stored != name and stored in self.signals and cutoff == CUTOFF:
                return self.signals[stored]
            raise InputError(
                f"{name} cannot be filtered, as output.every has left a row only every {every:g} s"
            )
        time, kind = self.signals["time"], self.summary.get("filter", DEFAULT_FILTER)
        return np.interp(time, *low_pass(time, self._signal(name), cutoff, kind))

    def plot(self, *names: str, x: str = "time") -> Any:
        """A plotly figure of those signals, or else of the contact forces."""
        from ..master.system import Signal
        from ..reports.plotting import add_line, colour, new_figure

        forces = [
            str(Signal(name, "contact_force")) for name in self.summary.get("pantographs", {})
        ]
        curves, along = {name: self._signal(name) for name in names or forces}, self._signal(x)
        if not curves:
            raise InputError(f"name the signals to plot, from {', '.join(self.signals)}")
        units = ", ".join(dict.fromkeys(self.units[name] for name in curves))
        figure = new_figure(f"{x} [{self.units[x]}]", f"[{units}]", 400)
        for index, (name, values) in enumerate(curves.items()):
            add_line(figure, name, along, values, colour(index))
        return figure

    def _signal(self, name: str) -> Floats:
        if name not in self.signals:
            nearest = difflib.get_close_matches(name, self.signals, cutoff=0)
            raise InputError(f"{name!r} is not a signal; the nearest are {', '.join(nearest)}")
        return self.signals[name]
