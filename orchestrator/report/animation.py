"""The data from which animation.js draws the pantographs under the moving wires."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.catenary.line import Line
from ...models.catenary.network import X, Z
from ..master.system import Floats
from ..results.outcome import Film
from .plotting import colour

_MAGNIFIED = 3


@dataclass(frozen=True)
class Animation:
    title: str
    caption: str
    scene: dict[str, Any]


def animation(line: Line, film: Film, signals: dict[str, Floats], names: list[str]) -> Animation:
    start, end = film.x[[0, -1]]
    points, bars = line.network.coordinates, line.network.bars
    # Each node that is drawn, and the wire whose rise it shares.
    chains = [
        nodes[(points[nodes, X] >= start - 1e-3) & (points[nodes, X] <= end + 1e-3)]
        for nodes in line.section_at((start + end) / 2)
    ]
    chains += list(bars.nodes[line.stitches])
    wire_of = {
        int(node): min(1, line.kinds - 1) for nodes in chains[line.kinds :] for node in nodes
    }
    wire_of |= {int(node): wire for wire in range(line.kinds) for node in chains[wire]}
    number = {node: index for index, node in enumerate(wire_of)}

    def drawn(groups: Any) -> list[list[int]]:
        return [[number[n] for n in nodes] for nodes in groups if set(nodes) <= number.keys()]

    def at_frames(signal: str) -> list[float]:
        return np.interp(film.times, signals["time"], signals[signal]).round(4).tolist()

    scene = {
        "from": start,
        "to": end,
        "magnified": _MAGNIFIED,
        "times": film.times.round(5).tolist(),
        "rises": (1e4 * film.rises).round().astype(int).tolist(),
        "nodes": [[*points[node, [X, Z]].round(4), wire] for node, wire in wire_of.items()],
        "wires": drawn(chains),
        "droppers": drawn(bars.nodes[bars.slackens]),
        "masts": [x for x in line.masts.tolist() if start <= x <= end],
        "pantographs": [
            {
                "name": name,
                "colour": colour(index),
                "x": at_frames(f"{name}.position"),
                "z": at_frames(f"{name}.head_z"),
                "force": at_frames(f"{name}.contact_force"),
            }
            for index, name in enumerate(names)
        ],
    }
    caption = (
        f"The wires as computed, with their motion magnified {_MAGNIFIED} times over the grey line "
        "at rest. The force is raw, and the pantograph's frame is a sketch."
    )
    return Animation("The pantograph under the wire", caption, scene)
