"""One span of a simple catenary by taut-string theory: the first guess of shape finding."""

import numpy as np

from ..arrays import Floats
from ..constants import GRAVITY
from .design import LineDesign


class SpanEstimate:
    def __init__(self, design: LineDesign) -> None:
        self._design = design
        droppers, wire = design.droppers, design.contact_wire
        self._joints = np.array([0.0, *droppers.positions, design.span_length])
        self._heights = -np.array([0.0, *droppers.sag, 0.0])
        gaps = np.diff(self._joints)
        carried = wire.mass * (gaps[:-1] + gaps[1:]) / 2 + droppers.contact_clamp
        kinks = np.diff(np.diff(self._heights) / gaps)
        self.dropper_tensions = GRAVITY * carried - wire.tension * kinks

    def contact_wire_z(self, x: Floats) -> Floats:
        wire = self._design.contact_wire
        after = np.searchsorted(self._joints, x).clip(1, len(self._joints) - 1)
        bow = (x - self._joints[after - 1]) * (self._joints[after] - x) / 2
        return np.interp(x, self._joints, self._heights) - GRAVITY * wire.mass * bow / wire.tension

    def messenger_z(self, x: Floats) -> Floats:
        design, droppers = self._design, self._design.droppers
        span, at = design.span_length, self._joints[1:-1]
        hanging = droppers.messenger_clamp + droppers.mass * design.encumbrance / 2
        loads = self.dropper_tensions + GRAVITY * hanging
        influence = np.minimum.outer(x, at) * (span - np.maximum.outer(x, at)) / span
        moment = influence @ loads + GRAVITY * design.messenger.mass * x * (span - x) / 2
        return design.encumbrance - moment / design.messenger.tension
