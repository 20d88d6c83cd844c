"""An overhead line at rest: wire runs, which touch each other only through pantographs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats
from ..design.equipment import Role
from .network import Z
from .wire_run import StrungWire, WireRun

# How many wire runs a view of the line shows.
_RUNS_IN_VIEW = 2


class Outline(NamedTuple):
    """What is asked of a wire run so often that it is kept, while the run itself may be on disk."""

    name: str
    extent: tuple[float, float]
    running: tuple[float, float]
    roles: tuple[Role, ...]
    is_branch: bool
    supports: int
    droppers: int
    has_own_damping: bool

    @classmethod
    def of(cls, run: WireRun) -> "Outline":
        x, running = run.supports.x, run.supports.x[run.supports.in_running]
        ends = (x[0], x[-1]), (running.min(initial=np.inf), running.max(initial=-np.inf))
        roles = tuple(wire.role for wire in run.wires)
        counts = len(x), int(run.droppers.is_first.sum())
        return cls(run.name, *ends, roles, run.is_branch, *counts, run.damping is not None)


@dataclass(frozen=True)
class Line:
    """Wire runs, and the places of all the masts.

    `diameters` are those of the wires, by role, for which the wind's loads are given. Without them,
    each wire takes those loads as they are.
    A route may have only the runs that its train reaches, and read each from a file at each use.
    `left_out` then has the first and last x of each other run, and its number of contact wires.
    """

    runs: Sequence[WireRun]
    masts: Floats
    diameters: tuple[float, ...] = ()
    left_out: tuple[tuple[float, float, int], ...] = ()

    @cached_property
    def outlines(self) -> list[Outline]:
        return [Outline.of(run) for run in self.runs]

    @cached_property
    def roles(self) -> list[Role]:
        return sorted({role for own in self.outlines for role in own.roles})

    @cached_property
    def extents(self) -> Floats:
        """The first and the last x of each run."""
        return np.array([own.extent for own in self.outlines])

    @cached_property
    def running_masts(self) -> Floats:
        """From the first to the last at which a wire is in running: a route may begin aloft."""
        places = [own.running for own in self.outlines if not own.is_branch]
        first, last = min(x[0] for x in places), max(x[-1] for x in places)
        return np.r_[first, self.masts[(self.masts > first) & (self.masts < last)], last]

    def runs_over(self, start: float, end: float) -> Iterator[WireRun]:
        """Those that reach into the stretch, or touch it."""
        near = (self.extents[:, 1] >= start) & (self.extents[:, 0] <= end)
        return (self.runs[number] for number in np.flatnonzero(near).tolist())

    @property
    def dof_count(self) -> int:
        return sum(run.network.dof_count for run in self.runs)

    @property
    def insulators(self) -> Floats:
        """The start and the end of each."""
        return np.vstack([run.insulators for run in self.runs])

    @cached_property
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
        return sum(sorted(len(own.roles) for own in self.outlines)[-_RUNS_IN_VIEW:])

    def wires_between(self, start: float, end: float) -> list[tuple[int, StrungWire]]:
        """The wires of the first two runs in the stretch, each with its run's number."""
        inside = [
            number
            for number, (first, last) in enumerate(self.extents)
            if last > start + 1 and first < end - 1
        ]
        shown = sorted(inside, key=lambda number: self.outlines[number].is_branch)[:_RUNS_IN_VIEW]
        return [(number, wire) for number in shown or [0] for wire in self.runs[number].wires]

    def turned_round(self) -> "Line":
        """As a train from the far end sees it."""
        length, spans = float(self.masts[-1]), len(self.masts) - 1
        runs = tuple(run.turned_round(length, spans) for run in reversed(self.runs))
        left_out = tuple((length - end, length - start, n) for start, end, n in self.left_out)
        return replace(self, runs=runs, masts=length - self.masts[::-1], left_out=left_out)
