"""Vertical penalty contact between collector strips and the contact wire (Gregori 3.1.3).

Off the line a strip runs under a rigid, level wire. For a strip that arrives from there, the real
wire takes over smoothly along the first span, as in an overlap; along the last it hands back. A
strip that met the held end of the wire directly would be struck by the sudden change of slope.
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
    """`arriving` is 1 for each strip that started before the line, and 0 for the others."""

    nodes: Indices
    x: Floats
    lengths: Floats
    coordinates: Floats
    transition: float
    arriving: Floats


def contact_wire(line: Line, strips: int) -> ContactWire:
    transition = min(line.masts[1] - line.masts[0], (line.masts[-1] - line.masts[0]) / 2)
    lengths = line.network.cables.length[line.wires[0]]
    return ContactWire(
        line.wire_nodes(0),
        line.wire_x(0),
        lengths,
        line.network.coordinates,
        float(transition),
        np.zeros(strips),
    )


@kernel
def _locate(wire: ContactWire, strip: int, x: float) -> tuple[int, hermite.Weights, float]:
    """The element over x, its shape functions there, and the real wire's share of the contact."""
    element = min(max(int(np.searchsorted(wire.x, x)) - 1, 0), len(wire.lengths) - 1)
    xi = (x - wire.x[element]) / (wire.x[element + 1] - wire.x[element])
    shape = hermite.weights(min(max(xi, 0.0), 1.0), wire.lengths[element])
    from_end = min(x - wire.x[0], wire.x[-1] - x) if wire.arriving[strip] else wire.x[-1] - x
    inside = min(max(from_end / wire.transition, 0.0), 1.0)
    return element, shape, inside**3 * (10.0 - 15.0 * inside + 6.0 * inside**2)


@kernel
def place_contact(wire: ContactWire, strip: int, x: float, members: Unilaterals) -> None:
    """Make the strip's member an upward unit force on the wire at x."""
    element, shape, share = _locate(wire, strip, x)
    for end in range(2):
        members.pairs[strip, end] = wire.nodes[element + end]
        members.load[strip, end, Z] = share * shape[2 * end]
        members.load[strip, end, Z + 3] = share * shape[2 * end + 1]


@kernel
def contact_point(wire: ContactWire, strip: int, x: float, u: Floats) -> tuple[float, float]:
    """y and z of the wire that a strip at x runs under."""
    element, shape, share = _locate(wire, strip, x)
    y = z = 0.0
    for index in range(4):
        node, slope = wire.nodes[element + index // 2], 3 * (index % 2)
        y += shape[index] * (wire.coordinates[node, Y + slope] + u[node, Y + slope])
        z += shape[index] * (wire.coordinates[node, Z + slope] + u[node, Z + slope])
    return y, share * z
