"""An overhead line at rest: a network in equilibrium, and which of its members play which part."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...numerics.arrays import Floats, Indices
from . import assembly
from .network import Network, X

WIRE_NAMES = "contact wire", "messenger", "auxiliary wire"

_HALF_TURN = np.array([-1.0, -1.0, 1.0])


def _none() -> Indices:
    return np.zeros(0, dtype=int)


@dataclass(frozen=True)
class Line:
    """wires: cable elements in the order of x, for each kind of wire of each section in turn.

    at_masts: for each inner mast, the node of each kind of wire. arms, stitches: bars.
    dropper_labels: the span of each bar that slackens, and its number there, from 0.
    track: rows as `track.py` has them, or none on straight track.
    """

    network: Network
    wires: tuple[Indices, ...]
    masts: Floats
    at_masts: Indices
    arms: Indices = field(default_factory=_none)
    stitches: Indices = field(default_factory=_none)
    dropper_labels: Indices = field(default_factory=lambda: _none().reshape(0, 2))
    track: Floats = field(default_factory=lambda: np.zeros((0, 4)))

    @property
    def kinds(self) -> int:
        return int(self.at_masts.shape[1])

    @property
    def contact_wires(self) -> range:
        return range(0, len(self.wires), self.kinds)

    @property
    def steady_arm_nodes(self) -> Indices:
        return self.at_masts[:, 0]

    @property
    def support_nodes(self) -> Indices:
        return self.at_masts[:, min(self.kinds - 1, 1)]

    @property
    def dropper_lengths(self) -> Floats:
        """Unstretched, between the wires' axes."""
        bars = self.network.bars
        return (bars.length - bars.tension / bars.stiffness)[bars.slackens]

    def wire_nodes(self, wire: int) -> Indices:
        pairs = self.network.cables.nodes[self.wires[wire]]
        return np.append(pairs[:, 0], pairs[-1, 1])

    def chains(self, kind: int) -> list[Indices]:
        """The nodes of that kind of wire, section by section."""
        return [self.wire_nodes(first + kind) for first in self.contact_wires]

    def wires_between(self, start: float, end: float) -> list[Indices]:
        """The nodes of each kind of wire, in the first two sections that reach into the stretch."""
        ranges = {first: self.wire_x(first)[[0, -1]] for first in self.contact_wires}
        firsts = [first for first, x in ranges.items() if x[1] > start + 1 and x[0] < end - 1]
        return [
            self.wire_nodes(first + kind)
            for first in firsts[:2] or [0]
            for kind in range(self.kinds)
        ]

    def wire_x(self, wire: int) -> Floats:
        return self.network.coordinates[self.wire_nodes(wire), X]

    def tensions(self, kind: int) -> tuple[Floats, Floats]:
        """The pull along the track in each element of that wire, and its mass per length."""
        elements = np.concatenate([self.wires[first + kind] for first in self.contact_wires])
        return assembly.cable_pulls(self.network)[elements], self.network.cables.mass[elements]

    @property
    def wave_speed(self) -> float:
        """The lowest on the contact wire, at the tension and mass that it has as it stands."""
        return float(np.sqrt(np.divide(*self.tensions(0)).min()))

    def turned_round(self) -> "Line":
        """As a train from the far end sees it. The droppers keep their labels."""
        network, far = self.network, np.array([self.masts[-1], 0.0, 0.0])
        # Slopes turn too, and then reverse with the wires.
        signs = np.concatenate([_HALF_TURN, -_HALF_TURN])
        turned = replace(
            network,
            coordinates=network.coordinates * signs + np.pad(far, (0, 3)),
            loads=network.loads * signs,
            cables=replace(network.cables, nodes=network.cables.nodes[:, ::-1].copy()),
            springs=replace(network.springs, anchor=network.springs.anchor * _HALF_TURN + far),
        )
        wires = (first + kind for first in self.contact_wires[::-1] for kind in range(self.kinds))
        return replace(
            self,
            network=turned,
            wires=tuple(self.wires[wire][::-1] for wire in wires),
            masts=far[X] - self.masts[::-1],
            at_masts=self.at_masts[::-1],
            arms=self.arms[::-1],
            track=self.track[::-1] * [-1.0, -1.0, -1.0, 1.0] + np.pad(far, (0, 1)),
        )
