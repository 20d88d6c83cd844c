"""Forces and matrices of a whole network."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...constants import GRAVITY
from ...numerics.arrays import Floats, Indices
from . import ancf
from .network import NODE_DOFS, Cables, Network, X, Z

_BAR_MASS = np.array([[2, 0, 1, 0], [0, 0, 0, 0], [1, 0, 2, 0], [0, 0, 0, 0]]) / 6
_BAR_STRETCH = np.array([-1.0, 0.0, 1.0, 0.0])


@dataclass(frozen=True)
class NodalMatrix:
    """A symmetric matrix: a 12 by 12 block for each pair of nodes, plus a diagonal."""

    pairs: Indices
    blocks: Floats
    diagonal: Floats

    def to_sparse(self) -> Any:
        from scipy import sparse

        dofs = pair_dofs(self.pairs)
        rows, columns = np.repeat(dofs, 12, axis=1).ravel(), np.tile(dofs, 12).ravel()
        size = self.diagonal.size
        matrix = sparse.csc_array((self.blocks.ravel(), (rows, columns)), shape=(size, size))
        return matrix + sparse.diags_array(self.diagonal.ravel())


def pair_dofs(pairs: Indices) -> Indices:
    return (NODE_DOFS * pairs[:, :, None] + np.arange(NODE_DOFS)).reshape(-1, 2 * NODE_DOFS)


def element_pairs(network: Network) -> Indices:
    """The nodes of every cable, then of every bar."""
    return np.vstack([network.cables.nodes, network.bars.nodes])


def cable_coordinates(network: Network) -> Floats:
    return network.coordinates[network.cables.nodes].reshape(-1, 4, 3)


def cable_forces(cables: Cables, q: Floats) -> Floats:
    """What each cable element needs from its nodes to hold its shape and its weight."""
    forces = ancf.internal_forces(cables, q)
    forces[:, :, Z] += GRAVITY * cables.mass[:, None] * (ancf.line_load(cables) @ np.ones(2))
    return forces.reshape(-1, 2, NODE_DOFS)


def cable_pulls(network: Network) -> Floats:
    """Each cable element's force along the track, which is negative where it pushes."""
    return -cable_forces(network.cables, cable_coordinates(network))[:, 0, X]


def bar_geometry(network: Network) -> tuple[Floats, Floats]:
    """Each bar's present length, and the gradient of that length by its two nodes."""
    ends = network.coordinates[network.bars.nodes, :3]
    chord = ends[:, 1] - ends[:, 0]
    length = np.linalg.norm(chord, axis=1)
    gradient = _BAR_STRETCH[:, None] * (chord / length[:, None])[:, None, :]
    return length, gradient.reshape(-1, 2, NODE_DOFS)


def bar_preloads(network: Network) -> Floats:
    """The tensions if every bar could push."""
    bars = network.bars
    return bars.tension + bars.stiffness * (bar_geometry(network)[0] - bars.length)


def bar_tensions(network: Network) -> Floats:
    # A dropper that is still to be cut has no stiffness, and may push to show a bad design.
    preloads, hanging = bar_preloads(network), network.bars.slackens & (network.bars.stiffness > 0)
    return np.where(hanging, np.maximum(preloads, 0.0), preloads)


def without_slack(network: Network) -> Network:
    """With no stiffness in the droppers that hang slack."""
    bars = network.bars
    taut = ~bars.slackens | (bar_preloads(network) > 0.0)
    bars = replace(bars, stiffness=taut * bars.stiffness, tension=taut * bars.tension)
    return replace(network, bars=bars)


def out_of_balance(network: Network) -> Floats:
    """The outside force that each coordinate needs: zero at equilibrium, or a reaction."""
    bars, springs = network.bars, network.springs
    forces = -network.loads
    pulls = cable_forces(network.cables, cable_coordinates(network))
    dofs = pair_dofs(network.cables.nodes)
    forces += np.bincount(dofs.ravel(), pulls.ravel(), forces.size).reshape(forces.shape)
    bar_forces = bar_tensions(network)[:, None, None] * bar_geometry(network)[1]
    bar_forces[:, :, Z] += (GRAVITY * bars.mass * bars.length / 2)[:, None]
    np.add.at(forces, bars.nodes, bar_forces)
    stretch = network.coordinates[springs.nodes, :3] - springs.anchor
    forces += _on_positions(network, springs.stiffness * stretch)
    forces[:, Z] += GRAVITY * network.point_masses
    return forces


def stiffness(network: Network, stretching: bool = True) -> NodalMatrix:
    """The tangent stiffness, with the stiffening by tension, and as if no dropper were slack."""
    length, gradient = bar_geometry(network)
    along = gradient.reshape(-1, 12, 1) * gradient.reshape(-1, 1, 12)
    across = np.kron(np.outer(_BAR_STRETCH, _BAR_STRETCH), np.eye(3)) - along
    bars = (
        network.bars.stiffness[:, None, None] * along
        + (bar_tensions(network) / length)[:, None, None] * across
    )
    pairs, count = element_pairs(network), len(network.cables.length)
    blocks = np.empty((len(pairs), 12, 12))
    blocks[count:] = bars
    ancf.stiffness(network.cables, cable_coordinates(network), stretching, blocks[:count])
    return NodalMatrix(pairs, blocks, _on_positions(network, network.springs.stiffness))


def element_masses(network: Network) -> Floats:
    """4 by 4 for each of `element_pairs`, to be applied along every axis."""
    bars = (network.bars.mass * network.bars.length)[:, None, None] * _BAR_MASS
    return np.concatenate([ancf.mass(network.cables), bars])


def mass(network: Network) -> NodalMatrix:
    diagonal = np.zeros_like(network.coordinates)
    diagonal[:, :3] = network.point_masses[:, None]
    masses = element_masses(network)
    blocks = np.zeros((len(masses), 12, 12))
    for axis in range(3):
        blocks[:, axis::3, axis::3] = masses
    return NodalMatrix(element_pairs(network), blocks, diagonal)


def dampers(network: Network) -> Floats:
    """The diagonal of the damping matrix that is not Rayleigh's."""
    return _on_positions(network, network.springs.damping)


def _on_positions(network: Network, spring_values: Floats) -> Floats:
    values = np.zeros_like(network.coordinates)
    np.add.at(values[:, :3], network.springs.nodes, spring_values)
    return values
