"""Vertical penalty contact between collector strips and the contact wire (Gregori 3.1.3).

Off the line a strip runs under a rigid, level wire. Over the first span the real wire takes over
smoothly, as in an overlap, and over the last it hands back. A strip that met the anchored end of
the wire directly would be struck by the sudden change of slope.
"""

from typing import NamedTuple

import numpy as np

from .. import hermite
from ..arrays import Floats, Indices
from ..compiled import kernel
from .line import Line
from .network import Y, Z
from .unilateral import Unilaterals


class ContactWire(NamedTuple):
    nodes: Indices
    x: Floats
    lengths: Floats
    coordinates: Floats
    transition: float


def contact_wire(line: Line) -> ContactWire:
    transition = min(line.masts[1] - line.masts[0], (line.masts[-1] - line.masts[0]) / 2)
    lengths = line.network.cables.length[line.wires[0]]
    return ContactWire(
        line.wire_nodes(0), line.wire_x(0), lengths, line.network.coordinates, float(transition)
    )


@kernel
def _locate(wire: ContactWire, x: float) -> tuple[int, hermite.Weights, float]:
    """The element over x, its shape functions there, and the real wire's share of the contact."""
    element = min(max(int(np.searchsorted(wire.x, x)) - 1, 0), len(wire.lengths) - 1)
    xi = (x - wire.x[element]) / (wire.x[element + 1] - wire.x[element])
    shape = hermite.weights(min(max(xi, 0.0), 1.0), wire.lengths[element])
    inside = min(max(min(x - wire.x[0], wire.x[-1] - x) / wire.transition, 0.0), 1.0)
    return element, shape, inside**3 * (10.0 - 15.0 * inside + 6.0 * inside**2)


@kernel
def place_contact(wire: ContactWire, x: float, members: Unilaterals, member: int) -> None:
    """Make `member` an upward unit force on the wire at x."""
    element, shape, share = _locate(wire, x)
    for end in range(2):
        members.pairs[member, end] = wire.nodes[element + end]
        members.load[member, end, Z] = share * shape[2 * end]
        members.load[member, end, Z + 3] = share * shape[2 * end + 1]


@kernel
def contact_point(wire: ContactWire, x: float, u: Floats) -> tuple[float, float]:
    """y and z of the wire that a strip at x runs under."""
    element, shape, share = _locate(wire, x)
    y = z = 0.0
    for index in range(4):
        node, slope = wire.nodes[element + index // 2], 3 * (index % 2)
        y += shape[index] * (wire.coordinates[node, Y + slope] + u[node, Y + slope])
        z += shape[index] * (wire.coordinates[node, Z + slope] + u[node, Z + slope])
    return y, share * z
