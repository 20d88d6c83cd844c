"""The times at which a pantograph leaves the wire for long enough to draw an arc."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...master.observers import Signals
from ...master.system import Floats
from ...parts.probes import PantographSignals
from ..stretches import Section
from .steps import StepObserver, middles, share_inside


class ContactLoss(NamedTuple):
    """From `time` for `duration`, and from `start` to `end` along the travel.

    `inside` is the part of the duration that lies in the analysed stretch.
    """

    time: float
    duration: float
    start: float
    end: float
    inside: float


class ContactLosses(StepObserver):
    """Lists the losses in a `section` that last `shortest` or longer, from the unfiltered force.

    A loss begins and ends half-way between two samples, of which one has no force on any strip.
    """

    name = "contact losses"

    def __init__(self, pantographs: Sequence[str], section: Section, shortest: float) -> None:
        self._pantographs, self._section, self._shortest = list(pantographs), section, shortest
        count = len(pantographs)
        # `losses` has rows of a pantograph's index and a ContactLoss; `ongoing` when and where.
        super().__init__(
            losses=np.zeros((0, 1 + len(ContactLoss._fields))),
            ongoing=np.full((count, 2), np.nan),
            latest=np.zeros((count, 2)),
            time_inside=np.zeros(count),
            longest_step=np.zeros(1),
        )

    def add(self, steps: Signals) -> None:
        kept = self.kept
        kept["longest_step"][0] = np.diff(steps.time).max(initial=kept["longest_step"][0])
        for index, name in enumerate(self._pantographs):
            own = PantographSignals.of(steps, name)
            x, is_lost = own.position, own.contact_force <= 0.0
            inside = share_inside(x[:-1], x[1:], self._section)
            kept["time_inside"][index] += np.nansum(inside * np.diff(own.time))
            samples, ongoing = np.column_stack([own.time, x]), kept["ongoing"][index]
            changes = middles(samples)[is_lost[:-1] != is_lost[1:]]
            if is_lost[0]:
                changes = np.vstack([samples[0] if np.isnan(ongoing[0]) else ongoing, changes])
            found = self._listed(index, changes[: len(changes) // 2 * 2].reshape(-1, 2, 2))
            if len(found):
                kept["losses"] = np.vstack([kept["losses"], found])
            ongoing[:] = changes[-1] if is_lost[-1] else np.nan
            kept["latest"][index] = samples[-1]

    def _listed(self, index: int, losses: Floats) -> Floats:
        """The rows for those that count, of losses by beginning and end, and by time and place."""
        (began, start), (ended, end) = losses.transpose(1, 2, 0)
        duration = ended - began
        inside = duration * share_inside(start, end, self._section)
        rows = np.column_stack([np.full(len(began), index), began, duration, start, end, inside])
        return np.asarray(rows[(duration >= self._shortest * (1 - 1e-6)) & (inside > 0.0)])

    def of(self, pantograph: str) -> list[ContactLoss]:
        """In their order, with one that has not ended."""
        index, kept = self._pantographs.index(pantograph), self.kept
        last = self._listed(index, np.array([[kept["ongoing"][index], kept["latest"][index]]]))
        rows = np.vstack([kept["losses"][kept["losses"][:, 0] == index], last])
        return [ContactLoss(*row) for row in rows[:, 1:].tolist()]

    def time_inside(self, pantograph: str) -> float:
        return float(self.kept["time_inside"][self._pantographs.index(pantograph)])

    @property
    def longest_step(self) -> float:
        return float(self.kept["longest_step"][0])
