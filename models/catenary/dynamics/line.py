"""Steps a line: each wire run by itself, since only the strips join them."""

from itertools import accumulate, pairwise

import numpy as np

from ...numerics.arrays import Floats
from ...numerics.bundle import bundle
from ..contact import strips as contact
from ..contact.gathering import Gathering, gather
from ..contact.unilateral import SLACK_NOW, SLACKENINGS
from .fast import StreamedRun
from .plain import Catenary, PlainRun, Reports

_STATIC_PASSES = 6


class LineDynamics:
    """A line's motion under its strips, which are given and reported in the track's frame.

    Wind has y and z load by station. After a step, `touching`, `aside` and `uplifts` are as
    `Gathering` describes them, and `slack_counts` has the columns that `unilateral` names.
    `kind` is the class that steps each run: by default the fastest that can.
    """

    def __init__(self, catenary: Catenary, kind: type[PlainRun] | None = None) -> None:
        line, strips = catenary.line, catenary.strips
        kind = kind or (PlainRun if catenary.kinematics.nonlinear else StreamedRun)
        counts = [len(run.contact_wires) for run in line.runs]
        masts = [r.supports.masts[r.is_watched].repeat(len(r.contact_wires)) for r in line.runs]
        self.contacts = np.zeros((len(strips) * sum(counts), contact.COLUMNS))
        self.touching = np.zeros((len(strips), contact.REPORTED))
        self.aside, self.uplifts = np.zeros(len(strips)), np.zeros(len(line.masts) - 2)
        self.slack_counts, rises = np.zeros(3), np.zeros(sum(map(len, masts)))
        spatial = np.array([strip.spatial for strip in strips], dtype=bool)
        halves = np.array([strip.length / 2 for strip in strips], dtype=float)
        outputs = self.touching, self.aside, self.uplifts
        self._gathering = bundle(
            Gathering(self.contacts, rises, np.concatenate(masts) - 1, halves, spatial, *outputs)
        )
        rows = np.split(self.contacts, len(strips) * np.cumsum(counts)[:-1])
        own_rises = np.split(rises, np.cumsum([len(own) for own in masts])[:-1])
        self.runs = [
            kind(catenary, run, Reports(contacts, lifts, self.touching, self.slack_counts))
            for run, contacts, lifts in zip(line.runs, rows, own_rises, strict=True)
        ]
        self._is_spatial = bool(spatial.any())
        lengths = sum(run.stations.lengths for run in self.runs)
        self._per_length = 1 / np.where(lengths, lengths, np.inf)[:, None]
        self._parts = list(pairwise(accumulate((len(run.save()) for run in self.runs), initial=2)))

    def save(self) -> list[Floats]:
        """The line's own two arrays, and then those of each run."""
        saved: list[Floats] = [self.slack_counts.copy(), self.touching.copy()]
        for run in self.runs:
            saved += run.save()
        return saved

    def restore(self, saved: list[Floats]) -> None:
        self.slack_counts[:], self.touching[:] = saved[0], saved[1]
        for run, (first, stop) in zip(self.runs, self._parts, strict=True):
            run.restore(saved[first:stop])

    def settle(self, strips: Floats, wind: Floats) -> None:
        """Rest in static equilibrium."""
        self.touching[:] = self.slack_counts[:] = 0.0
        for run in self.runs:
            run.reset(strips)
        # The place of a spatial contact and its horizontal force hang on the solution, and so does
        # the way in which a strip that yields shares its force among several wires.
        is_shared = len(self.contacts) > len(strips) and strips[:, contact.YIELD].any()
        for _ in range(_STATIC_PASSES if self._is_spatial or is_shared else 1):
            self.slack_counts[SLACK_NOW] = 0.0
            for run in self.runs:
                run.settle(strips, wind)
            gather(self._gathering, strips)
        for run in self.runs:
            run.release()
        self.slack_counts[SLACKENINGS] = 0.0

    def advance(self, size: float, strips: Floats, wind: Floats) -> None:
        self.slack_counts[SLACK_NOW] = 0.0
        for run in self.runs:
            run.advance(size, strips, wind)
        gather(self._gathering, strips)

    def station_velocities(self, velocities: Floats) -> None:
        """Write the mean velocity along y and z of the wires about each station."""
        velocities[:] = 0.0
        for run in self.runs:
            run.add_station_velocities(velocities)
        velocities *= self._per_length
