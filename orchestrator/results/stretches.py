"""Finds the samples of a long record that lie on a stretch of track, without reading them all."""

from collections.abc import Iterator

import numpy as np

from ..master import spool
from ..master.system import Floats

Section = tuple[float, float]

_GROUP = 512
_SLACK = 1e-6


def within(position: Floats, section: Section) -> Floats:
    """1 for the samples in the section, and 0 for the others."""
    return ((position >= section[0] - _SLACK) & (position <= section[1] + _SLACK)).astype(float)


class Positions:
    """Where each sample was taken. The train may also stand, or roll back."""

    def __init__(self, position: Floats) -> None:
        self._position = position
        lowest, highest, starts, row = [np.zeros(0)], [np.zeros(0)], [], 0
        for (own,) in spool.blocks(position):
            groups = np.arange(0, len(own), _GROUP)
            lowest.append(np.fmin.reduceat(own, groups))
            highest.append(np.fmax.reduceat(own, groups))
            starts += (row + groups).tolist()
            row += len(own)
        self._starts = [*starts, row]
        # Both rise, so they can be searched.
        self._furthest_yet = np.fmax.accumulate(np.concatenate(highest))
        self._nearest_later = np.fmin.accumulate(np.concatenate(lowest)[::-1])[::-1].copy()

    def around(self, section: Section, *arrays: Floats) -> Iterator[tuple[Floats, ...]]:
        """Blocks of the positions and the arrays, which hold all samples of the section."""
        start = self._starts[self._furthest_yet.searchsorted(section[0] - _SLACK)]
        stop = self._starts[self._nearest_later.searchsorted(section[1] + _SLACK, "right")]
        return spool.blocks(*(values[start:stop] for values in (self._position, *arrays)))

    def on(self, section: Section, *arrays: Floats) -> Iterator[tuple[Floats, ...]]:
        """Blocks of the positions and the arrays, of the section's samples alone. None is empty."""
        for block in self.around(section, *arrays):
            if (inside := within(block[0], section) > 0).any():
                yield tuple(values[inside] for values in block)
