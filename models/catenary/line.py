"""An overhead line at rest: a network in equilibrium, and which of its members play which part."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices
from .network import Network, X


@dataclass(frozen=True)
class Line:
    """Each of `wires` lists cable elements in the order of x; the contact wire comes first."""

    network: Network
    wires: tuple[Indices, ...]
    masts: Floats
    steady_arm_nodes: Indices

    def wire_nodes(self, wire: int) -> Indices:
        pairs = self.network.cables.nodes[self.wires[wire]]
        return np.append(pairs[:, 0], pairs[-1, 1])

    def wire_x(self, wire: int) -> Floats:
        return self.network.coordinates[self.wire_nodes(wire), X]

    @property
    def dropper_lengths(self) -> Floats:
        """Unstretched, from the contact wire's axis to the messenger's."""
        bars = self.network.bars
        return (bars.length - bars.tension / bars.stiffness)[bars.slackens]
