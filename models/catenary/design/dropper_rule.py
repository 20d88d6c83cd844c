"""Fits droppers to a span of any length."""

import math
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Floats

# In metres: droppers that stand closer are a pair, as on twin wires.
_PAIR = 1.0
# A span may stretch the typical spacing by this before it gets one more dropper. That gives the
# counts in Adif's tables for CA-160 and CA-220 from their spans of 60 m.
_STRETCH = 1.02
# Of a span, the most that lies between a mast and its nearest dropper in a short one.
_END_SHARE = 0.25


@dataclass(frozen=True)
class Pattern:
    """The droppers of one span: their places, and the wire's depth below its chord at each."""

    length: float
    places: tuple[float, ...]
    sag: tuple[float, ...]


@dataclass(frozen=True)
class DropperRule:
    """The outer droppers keep their distance from the masts, and the others share what is left.

    A span gets the fewest that stand at most `max_spacing` apart, spaced like those of the
    `typical` span. `first` and `max_spacing` are that span's unless they are given. Its sag keeps
    its curvature, unless `presag_ratio` makes it a parabola whose depth is that share of the span.
    A span takes the count and pattern of the shortest in the `table` that is no shorter.
    """

    typical: Pattern
    first: float | None = None
    max_spacing: float | None = None
    presag_ratio: float | None = None
    level_below: float = 0.0
    table: tuple[Pattern, ...] = ()

    def places(self, length: float, count: int | None = None) -> tuple[float, ...]:
        """`count` takes the place of the rule's number of droppers."""
        listed = self._listed(length)
        model = listed or self.typical
        if count == 0 or (count is None and not model.places):
            return ()
        centres, width = _groups(model.places or (model.length / 4, 3 * model.length / 4))
        if count is not None and width and count % 2:
            width = 0.0
        ends = np.array([centres[0], model.length - centres[-1]])
        if self.first is not None and not listed:
            ends[:] = self.first + width / 2
        # A short span draws them in, but never further than the pattern itself has them.
        ends = np.minimum(ends, length * np.maximum(_END_SHARE, ends / model.length))
        if count is not None:
            groups = count // 2 if width else count
        elif listed:
            groups = len(centres)
        else:
            groups = self._groups_needed(length, centres, ends)
        if len(centres) == 1 and groups > 1 and self.first is None:
            ends[:] = length / groups / 2
        x = _spread(centres, groups, ends[0], length - ends[1])
        x = np.add.outer(x, [-width / 2, width / 2]).ravel() if width else x
        return tuple(np.round(x, 9).tolist())

    def sag(self, length: float, places: tuple[float, ...]) -> tuple[float, ...]:
        listed = self._listed(length)
        model = listed if listed and listed.sag else self.typical
        if model is not listed and length < self.level_below:
            return (0.0,) * len(places)
        if model is not listed and self.presag_ratio is not None:
            return parabola(places, self.presag_ratio * length)
        if not any(model.sag) or not places:
            return (0.0,) * len(places)
        if len(places) < 2 or len(model.places) < 2:
            return (model.sag[0] * (length / model.length) ** 2,) * len(places)
        scale = (places[-1] - places[0]) / (model.places[-1] - model.places[0])
        x = model.places[0] + (np.array(places) - places[0]) / scale
        return tuple(np.round(scale**2 * _curve(model, x), 9).tolist())

    def _listed(self, length: float) -> Pattern | None:
        longer = (pattern for pattern in self.table if pattern.length >= length - 1e-6)
        return min(longer, key=lambda pattern: pattern.length, default=None)

    def _groups_needed(self, length: float, centres: Floats, ends: Floats) -> int:
        if len(centres) == 1 and self.max_spacing is None:
            return math.ceil(length / self.typical.length / _STRETCH)
        spacing = self.max_spacing or _STRETCH * float(np.diff(centres).mean())
        inner = length - ends.sum() if len(centres) > 1 or self.first else length - spacing
        groups = max(math.ceil(inner / spacing - 1e-9), 1) + 1
        while (
            self.max_spacing and np.diff(_spread(centres, groups, 0, inner)).max() > spacing + 1e-9
        ):
            groups += 1
        return groups


def parabola(places: tuple[float, ...], depth: float) -> tuple[float, ...]:
    """A pre-sag from the first dropper to the last."""
    x = np.array(places)
    if len(x) < 3:
        return (0.0,) * len(x)
    return tuple((4 * depth * (x - x[0]) * (x[-1] - x) / (x[-1] - x[0]) ** 2).tolist())


def _groups(places: tuple[float, ...]) -> tuple[Floats, float]:
    """The middle of each pair and the pairs' width, or else the places and 0."""
    x = np.array(places)
    if len(x) % 2 == 0 and len(x) > 2:
        widths, between = x[1::2] - x[::2], x[2::2] - x[1:-1:2]
        if widths.max() < _PAIR < between.min():
            return x[::2] + widths / 2, float(widths.mean())
    return x, 0.0


def _spread(centres: Floats, count: int, start: float, end: float) -> Floats:
    if count == 1:
        return np.array([(start + end) / 2])
    if len(centres) == 1:
        return np.linspace(start, end, count)
    x = np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(centres)), centres)
    return np.asarray(start + (end - start) * (x - x[0]) / (x[-1] - x[0]))


def _curve(model: Pattern, x: Floats) -> Floats:
    """The pattern's sag between its droppers: a parabola, and straight lines through what is left.

    Straight lines alone would put kinks in the wire, and so load the droppers unevenly.
    """
    places, sag = np.array(model.places), np.array(model.sag)
    fit = np.polyfit(places, sag, min(2, len(places) - 1))
    return np.asarray(np.polyval(fit, x) + np.interp(x, places, sag - np.polyval(fit, places)))
