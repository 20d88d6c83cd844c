"""Steps all of a line in the plainest way: for its statics, and as the measure of its core."""

from dataclasses import replace

import numpy as np

from ...numerics.arrays import Floats, Indices
from ..contact import strips as contact
from ..contact.gathering import Gathering, gather
from ..contact.unilateral import SLACK_NOW, SLACKENINGS
from ..structure.wire_run import WireRun
from .line_step import STATIC_PASSES
from .plain import Catenary, PlainRun, Reports


class LineDynamics:
    """A line's motion under its strips, which are given and reported in the track's frame.

    Wind has y and z load by station. After a step, `touching`, `aside` and `uplifts` are as
    `Gathering` describes them, and `slack_counts` has the columns that `unilateral` names.
    """

    def __init__(self, catenary: Catenary) -> None:
        # With every run awake, the stations' ports cannot pass from one to another.
        catenary = replace(catenary, reach=None)
        runs, strips = list(catenary.line.runs), len(catenary.strips)
        counts, masts = [len(run.contact_wires) for run in runs], list(map(watched_masts, runs))
        self.contacts = np.zeros((strips * sum(counts), contact.COLUMNS))
        self._gathering = make_gathering(catenary, np.concatenate(masts))
        rises, *_, self.touching, self.aside, self.uplifts = self._gathering
        self.slack_counts = np.zeros(3)
        rows = np.split(self.contacts, strips * np.cumsum(counts)[:-1])
        own_rises = np.split(rises, np.cumsum([len(own) for own in masts])[:-1])
        self.runs = [
            PlainRun(catenary, n, run, Reports(own, lifts, self.touching, self.slack_counts))
            for n, (run, own, lifts) in enumerate(zip(runs, rows, own_rises, strict=True))
        ]
        lengths = sum(run.stations.lengths for run in self.runs)
        self._per_length = 1 / np.where(lengths, lengths, np.inf)[:, None]

    def settle(self, strips: Floats, wind: Floats) -> None:
        """Rest in static equilibrium."""
        self.touching[:] = self.slack_counts[:] = 0.0
        for run in self.runs:
            run.reset(strips)
        is_shared = len(self.contacts) > len(strips) and strips[:, contact.YIELD].any()
        for _ in range(STATIC_PASSES if self._gathering.spatial.any() or is_shared else 1):
            self.advance(0.0, strips, wind)
        self.slack_counts[SLACKENINGS] = 0.0

    def advance(self, size: float, strips: Floats, wind: Floats) -> None:
        self.slack_counts[SLACK_NOW] = 0.0
        for run in self.runs:
            run.advance(size, strips, wind)
        gather(self._gathering, self.contacts, strips)

    def station_velocities(self, velocities: Floats) -> None:
        """Write the mean velocity along y and z of the wires about each station."""
        velocities[:] = 0.0
        for run in self.runs:
            run.add_station_velocities(velocities)
        velocities *= self._per_length


def watched_masts(run: WireRun) -> Indices:
    """For each contact wire at each watched mast, the mast's row among the line's uplifts."""
    return run.supports.masts[run.is_watched].repeat(len(run.contact_wires)) - 1


def make_gathering(catenary: Catenary, rise_masts: Indices) -> Gathering:
    strips = catenary.strips
    return Gathering(
        np.zeros(len(rise_masts)),
        rise_masts.astype(np.int64),
        np.array([strip.length / 2 for strip in strips], dtype=float),
        np.array([strip.spatial for strip in strips], dtype=bool),
        np.zeros((len(strips), contact.REPORTED)),
        np.zeros(len(strips)),
        np.zeros(0 if catenary.reach else len(catenary.line.masts) - 2),
    )
