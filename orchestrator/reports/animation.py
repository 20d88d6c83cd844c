"""The data from which animation.js draws the pantographs under the moving wires."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.catenary.contact.track_frame import over_track, wire_heights
from ...models.catenary.design.equipment import Role
from ...models.catenary.structure.joining import joined
from ...models.catenary.structure.line import Line
from ...models.catenary.structure.network import X, Z
from ..master import spool
from ..master.system import Floats
from ..parts.route import Route
from ..results.observers.camera import Film
from ..results.passage import Passage
from .plotting import colour

_MAGNIFIED = 3
# In metres: heat moves a wire's nodes along the track.
_BEYOND = 0.4


@dataclass(frozen=True)
class Animation:
    """A block of a page that plays a scene."""

    title: str
    caption: str
    scene: dict[str, Any]


def animation(
    line: Line, film: Film, passages: list[Passage], route: Route | None = None
) -> Animation:
    start, end = film.x[[0, -1]]
    shown = line.wires_between(start, end)
    whole = joined([line.runs[run] for run in dict(shown)])
    points = np.vstack(
        [over_track(line.runs[n], line.runs[n].network.coordinates) for n in dict(shown)]
    )
    bars, wires = whole.network.bars, list(map(whole.nodes, whole.wires))
    contact = [index for index, wire in enumerate(whole.wires) if wire.role is Role.CONTACT]
    chains = [
        nodes[abs(points[nodes, X] - (start + end) / 2) <= (end - start) / 2 + _BEYOND]
        for nodes in wires
    ]
    # Each node that is drawn, and the wire whose rise it shares.
    wire_of = {int(node): wire for wire, nodes in enumerate(chains) for node in nodes}
    messengers = [index for index, wire in enumerate(whole.wires) if wire.role is Role.MESSENGER]
    for pair in (stitches := bars.nodes[whole.stitches]):
        # A stitch wire's knots are numbered after its own messenger's nodes.
        above = [index for index in messengers if wires[index].min() <= pair.min()][-1]
        wire_of |= {
            int(node): wire_of.get(node, above) for node in pair if start <= points[node, X] <= end
        }
    number = {node: index for index, node in enumerate(wire_of)}

    def drawn(groups: Any) -> list[list[int]]:
        return [[number[n] for n in nodes] for nodes in groups if set(nodes) <= number.keys()]

    def at_frames(values: Floats) -> list[float]:
        return spool.interpolated(film.times, passages[0].signals.time, values).round(4).tolist()

    def head(passage: Passage) -> list[float]:
        """Magnified about the lowest contact wire at rest."""
        x, z = (np.array(at_frames(v)) for v in (passage.signals.position, passage.signals.head_z))
        rest = wire_heights(line, x)
        return (rest + _MAGNIFIED * (z - rest)).round(4).tolist()

    scene = {
        "from": start,
        "to": end,
        "magnified": _MAGNIFIED,
        "times": film.times.round(5).tolist(),
        "rises": (1e4 * film.rises).round().astype(int).tolist(),
        "nodes": [[*points[node, [X, Z]].round(4), wire] for node, wire in wire_of.items()],
        "wires": drawn([*chains, *stitches]),
        "contact": contact,
        "droppers": drawn(bars.nodes[bars.slackens]),
        "masts": [
            [x, route.mast_names[n] if route else f"{round(x, 1):g} m"]
            for n, x in enumerate(line.masts.tolist())
            if start <= x <= end
        ],
        "pantographs": [
            {
                "name": passage.name,
                "colour": colour(index),
                "x": at_frames(passage.signals.position),
                "z": head(passage),
                "force": at_frames(passage.signals.contact_force),
            }
            for index, passage in enumerate(passages)
        ],
    }
    caption = (
        f"The wires as computed, with their motion magnified {_MAGNIFIED} times over the grey line "
        "at rest. The force is raw, and the pantograph's frame is a sketch."
    )
    return Animation("The pantograph under the wire", caption, scene)
