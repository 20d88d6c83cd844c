"""The wear of the wires along the track, and of the strips across it.

In a step, wear goes as (force / reference force)^exponent times the distance that the strip slides.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...master.observers import Signals
from ...master.system import Floats
from ...parts.wear import RecordedStrip
from ...scenario.schema.wear import WearAndFatigue
from ..stretches import Section
from .steps import StepObserver, deposit, middles, share_inside

# In metres: a cell across a strip, about as wide as a worn wire; and how far its horns are counted.
STRIP_CELL, _HORN = 0.01, 0.3


def _worn(spec: WearAndFatigue, force: Floats, x: Floats) -> Floats:
    """In each step, as a length of sliding at the reference force."""
    return middles((force.clip(0.0) / spec.reference_force) ** spec.exponent) * np.abs(np.diff(x))


class WireWear(StepObserver):
    """Adds up what all the strips wear off each piece of wire between the `masts`.

    Each half span has whole pieces, which are thus the same in both directions of travel.
    """

    name = "wire wear"

    def __init__(
        self, spec: WearAndFatigue, strips: Sequence[RecordedStrip], masts: Sequence[float]
    ) -> None:
        self._spec, self._strips = spec, strips
        spans = (
            np.linspace(a, b, 2 * max(math.ceil((b - a) / 2 / spec.resolution - 1e-6), 1), False)
            for a, b in pairwise(masts)
        )
        self.edges = np.concatenate([*spans, masts[-1:]])
        super().__init__(
            worn=np.zeros((strips[0].channels, len(self.edges) - 1)),
            reached=np.tile([np.inf, -np.inf], (len(strips), 1)),
        )

    def add(self, steps: Signals) -> None:
        for strip, reached in zip(self._strips, self.kept["reached"], strict=True):
            x = steps.columns[strip.position] + strip.ahead
            reached[0] = np.fmin.reduce(x, initial=reached[0])
            reached[1] = np.fmax.reduce(x, initial=reached[1])
            for channel, sums in enumerate(self.kept["worn"]):
                force = steps.columns[strip.force(channel)]
                deposit(sums, self.edges, x, _worn(self._spec, force, x))

    @property
    def passed(self) -> Section:
        """The part of the stretch that every strip has passed. Without one, it ends too early."""
        start, end = self.kept["reached"].T
        return float(start.max(initial=self.edges[0])), float(end.min(initial=self.edges[-1]))

    def relative(self) -> Floats:
        """By channel and piece. It is NaN where not every strip has passed."""
        start, end = self.passed
        is_passed = (self.edges[:-1] >= start - 1e-6) & (self.edges[1:] <= end + 1e-6)
        return np.where(is_passed, self.kept["worn"] / np.diff(self.edges), np.nan)


class StripWear(StepObserver):
    """Adds up what the wires in a `section` wear off each cell across each strip."""

    name = "strip wear"

    def __init__(
        self, spec: WearAndFatigue, strips: Sequence[RecordedStrip], section: Section
    ) -> None:
        self._spec, self.strips, self._section = spec, strips, section
        # A cell is centred on the strip, for a wire without stagger.
        half = math.ceil((min(max(own.length for own in strips), 4.0) / 2 + _HORN) / STRIP_CELL)
        self.edges = STRIP_CELL * (np.arange(-half, half + 2) - 0.5)
        super().__init__(worn=np.zeros((len(strips), 2 * half + 1)), slid=np.zeros(len(strips)))

    def add(self, steps: Signals) -> None:
        for index, strip in enumerate(self.strips):
            x = steps.columns[strip.position] + strip.ahead
            inside = share_inside(x[:-1], x[1:], self._section)
            self.kept["slid"][index] += np.nansum(inside * np.abs(np.diff(x)))
            for channel in range(strip.channels):
                worn = inside * _worn(self._spec, steps.columns[strip.force(channel)], x)
                y = steps.columns[strip.aside(channel)].clip(*self.edges[[0, -1]])
                deposit(self.kept["worn"][index], self.edges, y, worn)

    def relative(self) -> Floats:
        """By strip and cell, where 1 is the reference force spread evenly over a metre of strip.

        It is NaN for a strip that has not slid in the section.
        """
        slid = self.kept["slid"][:, None]
        return self.kept["worn"] / STRIP_CELL / np.where(slid > 0.0, slid, np.nan)
