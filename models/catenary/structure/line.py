"""An overhead line at rest: wire runs, which touch each other only through pantographs."""

from dataclasses import dataclass, replace

import numpy as np

from ...numerics.arrays import Floats
from ..design.equipment import Role
from .network import Z
from .wire_run import StrungWire, WireRun

# How many wire runs a view of the line shows.
_RUNS_IN_VIEW = 2


@dataclass(frozen=True)
class Line:
    """Wire runs, and the places of all the masts.

    `diameters` are those of the wires, by role, for which the wind's loads are given. Without them,
    each wire takes those loads as they are.
    """

    runs: tuple[WireRun, ...]
    masts: Floats
    diameters: tuple[float, ...] = ()

    @property
    def roles(self) -> list[Role]:
        return sorted({wire.role for run in self.runs for wire in run.wires})

    @property
    def extents(self) -> Floats:
        """The first and the last x of each run."""
        return np.array([run.supports.x[[0, -1]] for run in self.runs])

    @property
    def running_masts(self) -> Floats:
        """From the first to the last at which a wire is in running: a route may begin aloft."""
        places = [run.supports.x[run.supports.in_running] for run in self.runs if not run.is_branch]
        first, last = min(x[0] for x in places), max(x[-1] for x in places)
        return np.r_[first, self.masts[(self.masts > first) & (self.masts < last)], last]

    @property
    def dof_count(self) -> int:
        return sum(run.network.dof_count for run in self.runs)

    @property
    def insulators(self) -> Floats:
        """The start and the end of each."""
        return np.vstack([run.insulators for run in self.runs])

    @property
    def slack_at_rest(self) -> int:
        forces = (np.bincount(run.droppers.owners, run.dropper_forces) for run in self.runs)
        return sum(int((force == 0.0).sum()) for force in forces)

    def wave_speed(self, with_bending: bool = False) -> float:
        return min(run.wave_speed(with_bending) for run in self.runs)

    def heights_at_masts(self) -> Floats:
        """Of the lowest contact wire that is in running at each mast, or else as its neighbours."""
        heights = np.full(len(self.masts), np.inf)
        for run in self.runs:
            supports = run.supports
            counts = supports.in_running & (supports.masts >= 0) & (not run.is_branch)
            own = run.network.coordinates[run.at_masts(), Z].mean(axis=1)
            np.minimum.at(heights, supports.masts[counts], own[counts])
        known = np.isfinite(heights)
        return np.interp(self.masts, self.masts[known], heights[known])

    def dropper_lengths(self) -> list[list[float]]:
        """For each span, in the order of the droppers' numbers."""
        lengths: list[dict[int, float]] = [{} for _ in self.masts[1:]]
        for run in self.runs:
            own = zip(run.droppers.spans, run.droppers.numbers, run.dropper_lengths, strict=True)
            for span, number, length in own:
                lengths[span].setdefault(number, float(length))
        return [[span[number] for number in sorted(span)] for span in lengths]

    @property
    def most_in_view(self) -> int:
        """No view has more wires than this."""
        return sum(sorted(len(run.wires) for run in self.runs)[-_RUNS_IN_VIEW:])

    def wires_between(self, start: float, end: float) -> list[tuple[int, StrungWire]]:
        """The wires of the first two runs in the stretch, each with its run's number."""
        inside = [
            number
            for number, run in enumerate(self.runs)
            if run.supports.x[-1] > start + 1 and run.supports.x[0] < end - 1
        ]
        shown = sorted(inside, key=lambda number: self.runs[number].is_branch)[:_RUNS_IN_VIEW]
        return [(number, wire) for number in shown or [0] for wire in self.runs[number].wires]

    def turned_round(self) -> "Line":
        """As a train from the far end sees it."""
        length, spans = float(self.masts[-1]), len(self.masts) - 1
        runs = tuple(run.turned_round(length, spans) for run in self.runs[::-1])
        return replace(self, runs=runs, masts=length - self.masts[::-1])
