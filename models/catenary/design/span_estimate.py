"""One span by taut-string theory: the first guess of shape finding."""

import numpy as np

from ...constants import GRAVITY
from ...numerics.arrays import Floats
from .equipment import Role
from .specification import ALL_WIRES, RunDesign


class SpanEstimate:
    """The shape of a run's span, and the forces in its droppers. x counts from the span's start.

    `tensions` has a row for each contact wire and a column for each dropper.
    """

    def __init__(self, run: RunDesign, index: int) -> None:
        self._run, self._equipment, self._span = run, run.equipment, run.spans[index]
        self._left, self._right = run.masts[index : index + 2]
        self._places = np.array([dropper.x for dropper in self._span.droppers])
        self._chains = [self._chain(wire) for wire in range(run.equipment.count)]
        self.tensions = np.array([self._pulls(wire) for wire in range(run.equipment.count)])
        self.upper_tensions = np.zeros(0)
        if auxiliary := run.equipment.auxiliary:
            upper = np.array([0.0, *self._span.upper_droppers, self._span.length])
            own = GRAVITY * auxiliary.wire.mass * (upper[2:] - upper[:-2]) / 2
            self.upper_tensions = own + _shares(self._places, upper) @ self.tensions.sum(axis=0)

    def z(self, role: Role, x: Floats, number: int = 0) -> Floats:
        """Of the wire with that role; among contact wires, of the one with that number."""
        if role is Role.MESSENGER:
            return self._messenger_z(x)
        wire, auxiliary = self._equipment.contact_wire, self._equipment.auxiliary
        joints, heights = self._chains[number]
        chain = np.interp(x, joints, heights)
        if role is Role.AUXILIARY and auxiliary:
            return chain + auxiliary.height
        after = np.searchsorted(joints, x).clip(1, len(joints) - 1)
        bow = (x - joints[after - 1]) * (joints[after] - x) / 2
        return chain - GRAVITY * wire.mass * bow / wire.carrying_force(self._span.length)

    def _chain(self, wire: int) -> tuple[Floats, Floats]:
        """The places at which a contact wire is held, and its heights there."""
        own = [dropper for dropper in self._span.droppers if dropper.holds(wire)]
        joints = np.array([0.0, *(dropper.x for dropper in own), self._span.length])
        offset = self._equipment.offsets[wire]
        heights = self._chord(joints, self._left.wire_z(offset), self._right.wire_z(offset))
        heights[1:-1] -= [dropper.sag for dropper in own]
        return joints, heights

    def _pulls(self, number: int) -> Floats:
        equipment, droppers = self._equipment, self._span.droppers
        wire, (joints, heights) = equipment.contact_wire, self._chains[number]
        held = np.array([dropper.holds(number) for dropper in droppers], dtype=bool)
        legs = np.array([equipment.count if d.wire == ALL_WIRES else 1 for d in droppers])
        gaps, pulls = np.diff(joints), np.zeros(len(droppers))
        carried = wire.mass * (gaps[:-1] + gaps[1:]) / 2
        carried += equipment.droppers.contact_clamp / legs[held]
        for insert in self._run.inserts:
            middle = np.array([(insert.start + insert.end) / 2 - self._left.x])
            excess = insert.mass / equipment.count - wire.mass * (insert.end - insert.start)
            carried += excess * _shares(middle, joints)[:, 0]
        pulls[held] = GRAVITY * carried - wire.tension * np.diff(np.diff(heights) / gaps)
        return pulls

    def _messenger_z(self, x: Floats) -> Floats:
        equipment, length, left, right = self._equipment, self._span.length, self._left, self._right
        assert equipment.messenger is not None
        at, tensions, droppers = self._places, self.tensions.sum(axis=0), equipment.droppers
        if equipment.auxiliary:
            at, tensions = np.array(self._span.upper_droppers), self.upper_tensions
        hanging = droppers.messenger_clamp + droppers.mass * left.encumbrance / 2
        influence = np.minimum.outer(x, at) * (length - np.maximum.outer(x, at)) / length
        moment = influence @ (tensions + GRAVITY * hanging)
        moment += GRAVITY * equipment.messenger.mass * x * (length - x) / 2
        tops = left.wire_z() + left.encumbrance, right.wire_z() + right.encumbrance
        return self._chord(x, *tops) - moment / equipment.messenger.tension

    def _chord(self, x: Floats, first: float, last: float) -> Floats:
        return first + (last - first) * x / self._span.length


def _shares(places: Floats, joints: Floats) -> Floats:
    """What each inner joint of a chain takes of a unit load at each place."""
    shares = [np.interp(places, joints, row) for row in np.eye(len(joints))[1:-1]]
    return np.reshape(shares, (len(joints) - 2, len(places)))
