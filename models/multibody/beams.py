"""Mass properties and free-free modes of a frame of Euler-Bernoulli beams."""

from dataclasses import dataclass

import numpy as np

from ..errors import DesignError
from ..numerics.arrays import Floats
from .design import Modes

_RIGID_MODES = 6
_STRETCH = np.array([[1.0, -1.0], [-1.0, 1.0]])
_ROD_MASS = np.array([[2.0, 1.0], [1.0, 2.0]]) / 6
_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_BEAM_MASS = (
    np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420
)


@dataclass(frozen=True)
class Section:
    """The cross-section of a beam.

    `vertical` bends a member in the vertical plane through it, or in x if it stands upright.
    """

    mass: float
    polar_inertia: float
    axial_stiffness: float
    torsional_stiffness: float
    vertical_stiffness: float
    lateral_stiffness: float


@dataclass(frozen=True)
class Frame:
    """Beams that make one body.

    `members` join `points`, which carry `point_masses`. Each is cut into `elements` pieces.
    """

    points: Floats
    members: list[tuple[int, int, Section]]
    point_masses: Floats
    elements: int


@dataclass(frozen=True)
class Reduced:
    """A frame as a rigid body and its lowest modes."""

    mass: float
    centre: Floats
    inertia: Floats
    modes: Modes


def reduce_frame(frame: Frame, count: int, damping_ratio: float) -> Reduced:
    """Free-free modes are orthogonal to rigid motion, which is the mean-axis condition."""
    from scipy.linalg import eigh

    nodes, stiffness, mass = _assemble(frame)
    if count + _RIGID_MODES > len(mass):
        raise DesignError("modes", f"is {count}, but the beams have only {len(mass) - 6}")
    values, vectors = eigh(stiffness, mass, subset_by_index=(0, count + _RIGID_MODES - 1))
    shapes = vectors[:, _RIGID_MODES:].T.reshape(count, -1, 6)
    frequencies = np.sqrt(values[_RIGID_MODES:]) / (2 * np.pi)

    about_origin = rigid_motions(nodes).T @ mass @ rigid_motions(nodes)
    total = float(about_origin[0, 0])
    centre = np.array([about_origin[1, 5], about_origin[2, 3], about_origin[0, 4]]) / total
    inertia = (rigid_motions(nodes - centre).T @ mass @ rigid_motions(nodes - centre))[3:, 3:]
    return Reduced(total, centre, inertia, Modes(nodes, frequencies, shapes, damping_ratio))


def rigid_motions(nodes: Floats) -> Floats:
    """The nodes' coordinates, by row, for a unit shift along and a unit turn about each axis."""
    motions = np.tile(np.eye(6), (len(nodes), 1, 1))
    motions[:, :3, 3:] = np.cross(np.eye(3), nodes[:, None, :]).mT
    return motions.reshape(-1, 6)


def _assemble(frame: Frame) -> tuple[Floats, Floats, Floats]:
    nodes, pieces = list(frame.points), []
    for first, last, section in frame.members:
        inner = np.linspace(frame.points[first], frame.points[last], frame.elements + 1)[1:-1]
        chain = [first, *range(len(nodes), len(nodes) + len(inner)), last]
        nodes += list(inner)
        pieces += [(chain[i], chain[i + 1], section) for i in range(frame.elements)]
    stiffness, mass = np.zeros((2, 6 * len(nodes), 6 * len(nodes)))
    for first, last, section in pieces:
        dofs = (6 * np.array([[first], [last]]) + np.arange(6)).ravel()
        for total, piece in zip(
            (stiffness, mass), _element(nodes[last] - nodes[first], section), strict=True
        ):
            total[np.ix_(dofs, dofs)] += piece
    shifts = (6 * np.arange(len(frame.points))[:, None] + np.arange(3)).ravel()
    mass[shifts, shifts] += np.repeat(frame.point_masses, 3)
    return np.array(nodes), stiffness, mass


def _element(chord: Floats, section: Section) -> tuple[Floats, Floats]:
    length = float(np.linalg.norm(chord))
    stiffness, mass = np.zeros((2, 12, 12))
    for dofs, rigidity, inertia in (
        ([0, 6], section.axial_stiffness, section.mass),
        ([3, 9], section.torsional_stiffness, section.polar_inertia),
    ):
        stiffness[np.ix_(dofs, dofs)] = rigidity / length * _STRETCH
        mass[np.ix_(dofs, dofs)] = inertia * length * _ROD_MASS
    for dofs, rigidity, turn in (
        ([1, 5, 7, 11], section.lateral_stiffness, length),
        ([2, 4, 8, 10], section.vertical_stiffness, -length),
    ):
        scale = np.outer([1, turn, 1, turn], [1, turn, 1, turn])
        stiffness[np.ix_(dofs, dofs)] = rigidity / length**3 * _BENDING * scale
        mass[np.ix_(dofs, dofs)] = section.mass * length * _BEAM_MASS * scale
    along = chord / length
    sideways = (
        np.cross([0.0, 0.0, 1.0], along) if abs(along[2]) < 1 - 1e-9 else np.array([0, 1.0, 0])
    )
    sideways /= np.linalg.norm(sideways)
    to_local = np.kron(np.eye(4), [along, sideways, np.cross(along, sideways)])
    return to_local.T @ stiffness @ to_local, to_local.T @ mass @ to_local
