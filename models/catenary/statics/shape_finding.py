"""Finds the lengths and the shape in which a network meets its design (Gregori 3.2).

Newton's method solves equilibrium and requirements together. A cut bar's unknown is its tension
and not its length: equilibrium is linear in the tension, and a negative one shows a bad design.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import ModelError
from ...numerics.arrays import Flags, Floats, Indices
from ..structure import assembly
from ..structure.network import Network, X
from ..structure.segments import Segments, cut_segments
from .condensed import Condensed

_MAX_ITERATIONS = 30
_TOLERANCE = 1e-8
_COMPLEX_STEP = 1e-30
# Times EI: the push that a span of 100 m could bear. Its shear gives an untensioned rail a little.
_BEARABLE_PUSH = 1e-3


class NoShapeError(ModelError):
    """No equilibrium was found. `x` is where the network was furthest from one."""

    def __init__(self, network: Network) -> None:
        misses = np.abs(assembly.out_of_balance(network) * ~network.fixed).max(axis=1)
        self.x = float(network.coordinates[np.nan_to_num(misses).argmax(), X])
        super().__init__(f"the line has no equilibrium at {self.x:.0f} m")


class LostTensionError(NoShapeError):
    """The equilibrium that was found has a wire that pushes, at `x`."""

    def __init__(self, network: Network) -> None:
        node = network.cables.nodes[assembly.cable_pulls(network).argmin(), 0]
        self.x = float(network.coordinates[node, X])
        ModelError.__init__(self, f"a wire has lost its tension at {self.x:.0f} m")


@dataclass(frozen=True)
class Requirements:
    """What a shape must meet. Each placed coordinate and each tension needs a group or a cut bar.

    placed: free coordinates that must keep their value.
    groups: for each cable element, the group whose lengths scale together.
    cut: bars whose length is to be found. They must have no stiffness yet.
    tensioned, tensions: cable elements, and the pull along them at their first node.
    """

    placed: Flags
    groups: Indices
    cut: Flags
    tensioned: Indices
    tensions: Floats


def find_shape(guess: Network, requirements: Requirements) -> Network:
    from scipy.sparse.linalg import splu

    segments = cut_segments(guess, guess.fixed | requirements.placed)
    balanced = ~guess.fixed[segments.joints].ravel()
    moving = balanced & ~requirements.placed[segments.joints].ravel()
    splits = np.cumsum([moving.sum(), requirements.groups.max() + 1])
    network, of_joints = guess, np.zeros(len(moving))
    for _ in range(_MAX_ITERATIONS):
        condensed, residual, jacobian = _linearise(network, requirements, segments)
        rows = np.concatenate([balanced, np.ones(len(requirements.tensions), dtype=bool)])
        columns = np.pad(moving, (0, jacobian.shape[1] - len(moving)), constant_values=True)
        try:
            change = splu(jacobian[:, columns][rows]).solve(-residual[rows])
        except RuntimeError:
            break
        of_joints[moving], growth, pull = np.split(change, splits)
        shift = condensed.shifts(of_joints, growth)
        if not np.isfinite(shift).all() or not np.abs(growth).max() <= 0.5:
            break
        network = _updated(network, requirements, shift, growth, pull)
        if np.abs(shift).max() < _TOLERANCE:
            return taut(network)
    raise NoShapeError(network)


def taut(network: Network) -> Network:
    """The equations also have roots at which a wire stands as an arch or a strut."""
    bearable = _BEARABLE_PUSH * network.cables.bending_stiffness
    if not (assembly.cable_pulls(network) + bearable).min() > 0.0:
        raise LostTensionError(network)
    return network


def _linearise(
    network: Network, requirements: Requirements, segments: Segments
) -> tuple[Condensed, Floats, Any]:
    """Rows are the joints' forces and the tensions; columns their shifts, growths and pulls."""
    from scipy import sparse

    # A complex step gives the forces' exact derivative by a relative growth in length.
    cables = network.cables
    complex_length: Any = cables.length * (1 + 1j * _COMPLEX_STEP)
    grown = replace(cables, length=complex_length)
    by_growth = assembly.cable_forces(grown, assembly.cable_coordinates(network)).imag
    by_growth = by_growth.reshape(-1, 12) / _COMPLEX_STEP
    condensed = Condensed(network, segments, requirements.groups, by_growth)
    size = len(condensed.imbalance)

    def matrix(values: Floats, dofs: Indices) -> Any:
        """With a column for each row of the two."""
        places = dofs.ravel(), np.arange(len(dofs)).repeat(dofs.shape[1])
        return sparse.csc_array((values.ravel(), places), shape=(size, len(dofs)))

    cut = assembly.pair_dofs(condensed.number_of[network.bars.nodes[requirements.cut]])
    by_pull = matrix(assembly.bar_geometry(network)[1][requirements.cut], cut)
    forces = sparse.hstack([condensed.stiffness, condensed.by_group, by_pull], format="csc")
    # A wire's tension is the part of the force at its first node that pulls along the wire. The
    # force's size would not do: it counts shear, and a stiff wire can meet it by pushing.
    held = assembly.pair_dofs(condensed.number_of[cables.nodes[requirements.tensioned]])[:, :3]
    slopes = network.coordinates[cables.nodes[requirements.tensioned, 0], 3:]
    along = matrix(-slopes / np.linalg.norm(slopes, axis=1)[:, None], held)
    tension = along.T @ condensed.imbalance
    residual = np.concatenate([condensed.imbalance, tension - requirements.tensions])
    return condensed, residual, sparse.vstack([forces, along.T @ forces], format="csc")


def _updated(
    network: Network,
    requirements: Requirements,
    shift: Floats,
    growth: Floats,
    pull: Floats,
) -> Network:
    coordinates, tension = network.coordinates + shift, network.bars.tension.copy()
    tension[requirements.cut] += pull
    cables = replace(
        network.cables, length=network.cables.length * (1 + growth[requirements.groups])
    )
    moved = replace(network, coordinates=coordinates, cables=cables)
    length = np.where(tension != 0.0, assembly.bar_geometry(moved)[0], network.bars.length)
    return replace(moved, bars=replace(network.bars, length=length, tension=tension))
