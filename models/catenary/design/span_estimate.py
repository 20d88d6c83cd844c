"""One span by taut-string theory: the first guess of shape finding."""

import numpy as np

from ...constants import GRAVITY
from ...numerics.arrays import Floats
from .specification import LineDesign, Mast, Span


class SpanEstimate:
    """x counts from the span's start. `tensions` and `upper_tensions` are the droppers'."""

    def __init__(self, design: LineDesign, span: Span, left: Mast, right: Mast) -> None:
        self._design, self._span, self._ends = design, span, (left, right)
        wire, clamps = design.contact_wire, design.droppers
        self._joints = np.array([0.0, *span.droppers, span.length])
        self._heights = self._chord(self._joints, left.wire_z, right.wire_z)
        self._heights[1:-1] -= span.sag
        gaps = np.diff(self._joints)
        carried = wire.mass * (gaps[:-1] + gaps[1:]) / 2 + clamps.contact_clamp
        kinks = np.diff(np.diff(self._heights) / gaps)
        self.tensions = GRAVITY * carried - wire.tension * kinks
        self.upper_tensions = np.zeros(0)
        if design.auxiliary:
            upper = np.array([0.0, *span.upper_droppers, span.length])
            shares = [np.interp(span.droppers, upper, row) for row in np.eye(len(upper))[1:-1]]
            own = GRAVITY * design.auxiliary.wire.mass * (upper[2:] - upper[:-2]) / 2
            self.upper_tensions = own + np.array(shares) @ self.tensions

    def z(self, kind: int, x: Floats) -> Floats:
        """Of the contact wire, the messenger or the auxiliary wire."""
        if kind == 1:
            return self._messenger_z(x)
        wire, auxiliary = self._design.contact_wire, self._design.auxiliary
        chain = np.interp(x, self._joints, self._heights)
        if kind and auxiliary:
            return chain + auxiliary.height
        after = np.searchsorted(self._joints, x).clip(1, len(self._joints) - 1)
        bow = (x - self._joints[after - 1]) * (self._joints[after] - x) / 2
        return chain - GRAVITY * wire.mass * bow / wire.tension

    def _messenger_z(self, x: Floats) -> Floats:
        design, length, (left, right) = self._design, self._span.length, self._ends
        assert design.messenger is not None
        at, tensions = self._joints[1:-1], self.tensions
        if design.auxiliary:
            at, tensions = np.array(self._span.upper_droppers), self.upper_tensions
        hanging = design.droppers.messenger_clamp + design.droppers.mass * left.encumbrance / 2
        influence = np.minimum.outer(x, at) * (length - np.maximum.outer(x, at)) / length
        moment = influence @ (tensions + GRAVITY * hanging)
        moment += GRAVITY * design.messenger.mass * x * (length - x) / 2
        tops = left.wire_z + left.encumbrance, right.wire_z + right.encumbrance
        return self._chord(x, *tops) - moment / design.messenger.tension

    def _chord(self, x: Floats, first: float, last: float) -> Floats:
        return first + (last - first) * x / self._span.length
