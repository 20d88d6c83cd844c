"""Finds the lengths and the shape in which a network meets its design (Gregori 3.2).

Newton's method solves equilibrium and requirements together. A cut bar's unknown is its tension
and not its length: equilibrium is linear in the tension, and a negative one shows a bad design.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..errors import ModelError
from . import assembly
from .network import Network, X

_MAX_ITERATIONS = 30
_TOLERANCE = 1e-8
_COMPLEX_STEP = 1e-30


class NoShapeError(ModelError):
    """`x` is where the network was furthest from equilibrium."""

    def __init__(self, network: Network) -> None:
        misses = np.abs(assembly.out_of_balance(network) * ~network.fixed).max(axis=1)
        self.x = float(network.coordinates[np.nan_to_num(misses).argmax(), X])
        super().__init__(f"the line has no equilibrium at {self.x:.0f} m")


@dataclass(frozen=True)
class Requirements:
    """Each placed coordinate and each tension must be matched by one group or one cut bar.

    placed: free coordinates that must keep their value.
    groups: for each cable element, the group whose lengths scale together.
    cut: bars whose length is to be found. They must have no stiffness yet.
    tensioned, tensions: cable elements, and the force at their first node.
    """

    placed: Flags
    groups: Indices
    cut: Flags
    tensioned: Indices
    tensions: Floats


def find_shape(guess: Network, requirements: Requirements) -> Network:
    from scipy.sparse.linalg import splu

    balanced = ~guess.fixed.ravel()
    moving = balanced & ~requirements.placed.ravel()
    splits = np.cumsum([moving.sum(), requirements.groups.max() + 1])
    network = guess
    for _ in range(_MAX_ITERATIONS):
        residual, jacobian = _linearise(network, requirements, balanced, moving)
        try:
            change = splu(jacobian).solve(-residual)
        except RuntimeError:
            break
        shift, growth, pull = np.split(change, splits)
        if not np.isfinite(change).all() or np.abs(growth).max() > 0.5:
            break
        network = _updated(network, requirements, moving, shift, growth, pull)
        if np.abs(shift).max() < _TOLERANCE:
            return network
    raise NoShapeError(network)


def _linearise(
    network: Network, requirements: Requirements, balanced: Flags, moving: Flags
) -> tuple[Floats, Any]:
    from scipy import sparse

    cables, size = network.cables, network.coordinates.size
    group_count = requirements.groups.max() + 1

    def columns(values: Floats, dofs: Indices, column: Indices, count: int) -> Any:
        entries = values.ravel(), (dofs.ravel(), np.repeat(column, dofs.shape[1]))
        return sparse.csc_array(entries, shape=(size, count))

    # A complex step gives the forces and their exact derivative by a relative growth in length.
    complex_length: Any = cables.length * (1 + 1j * _COMPLEX_STEP)
    grown = replace(cables, length=complex_length)
    complex_forces = assembly.cable_forces(grown, assembly.cable_coordinates(network))
    by_growth = complex_forces.imag / _COMPLEX_STEP
    stiffness = assembly.stiffness(network)
    cable_dofs = assembly.pair_dofs(cables.nodes)
    cut_dofs = assembly.pair_dofs(network.bars.nodes[requirements.cut])
    by_pull = assembly.bar_geometry(network)[1][requirements.cut]

    ends, end_count = requirements.tensioned, len(requirements.tensioned)
    end_force = complex_forces.real[ends, 0, :3]
    tension = np.linalg.norm(end_force, axis=1)
    direction = end_force / tension[:, None]
    tension_by_shift = np.einsum("ei,eij->ej", direction, stiffness.blocks[ends, :3])
    tension_by_growth = sparse.csc_array(
        (
            (direction * by_growth[ends, 0, :3]).sum(axis=1),
            (np.arange(end_count), requirements.groups[ends]),
        ),
        shape=(end_count, group_count),
    )
    blocks = [
        [
            stiffness.to_sparse()[:, moving][balanced],
            columns(by_growth, cable_dofs, requirements.groups, group_count)[balanced],
            columns(by_pull, cut_dofs, np.arange(len(cut_dofs)), len(cut_dofs))[balanced],
        ],
        [
            columns(tension_by_shift, cable_dofs[ends], np.arange(end_count), end_count)[moving].T,
            tension_by_growth,
            None,
        ],
    ]
    imbalance = assembly.out_of_balance(network).ravel()[balanced]
    residual = np.concatenate([imbalance, tension - requirements.tensions])
    return residual, sparse.block_array(blocks, format="csc")


def _updated(
    network: Network,
    requirements: Requirements,
    moving: Flags,
    shift: Floats,
    growth: Floats,
    pull: Floats,
) -> Network:
    coordinates, tension = network.coordinates.copy(), network.bars.tension.copy()
    coordinates.ravel()[moving] += shift
    tension[requirements.cut] += pull
    cables = replace(
        network.cables, length=network.cables.length * (1 + growth[requirements.groups])
    )
    moved = replace(network, coordinates=coordinates, cables=cables)
    length = np.where(tension != 0.0, assembly.bar_geometry(moved)[0], network.bars.length)
    return replace(moved, bars=replace(network.bars, length=length, tension=tension))
