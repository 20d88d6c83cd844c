"""Puts a network together wire by wire, with the requirements that shape finding must meet."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ...numerics.arrays import Flags, Floats, Indices
from ..design.equipment import Wire
from ..structure.network import NODE_DOFS, Bars, Cables, Network, Springs, X
from .shape_finding import Requirements

# Two of the columns of the cables' data, which are in the order of `Cables`.
_BENDING, _MASS = 2, 3


@dataclass(frozen=True)
class LaidWire:
    """A wire's cable elements, and its nodes at the places that were asked for."""

    elements: Indices
    joints: Indices


class NetworkBuilder:
    """Collects nodes, cables and bars. `placed` coordinates must keep their value."""

    def __init__(self) -> None:
        self._coordinates = np.zeros((0, NODE_DOFS))
        self.fixed = np.zeros((0, NODE_DOFS), dtype=bool)
        self.placed = np.zeros((0, NODE_DOFS), dtype=bool)
        self.point_masses = np.zeros(0)
        self.loads = np.zeros((0, NODE_DOFS))
        self._cable_nodes = np.zeros((0, 2), dtype=int)
        self._cable_data = np.zeros((0, 4))
        self._groups = np.zeros(0, dtype=int)
        self._tensions: dict[int, float] = {}
        self._bar_nodes = np.zeros((0, 2), dtype=int)
        self._bar_data = np.zeros((0, 5))

    def string_wire(
        self, wire: Wire, joints: Floats, path: Callable[[Floats], Floats], element_length: float
    ) -> LaidWire:
        """A tensioned wire with fixed ends and a node at each x of `joints`.

        `path` gives a first guess of y and z for any x.
        """
        counts = [max(math.ceil((b - a) / element_length - 1e-9), 1) for a, b in pairwise(joints)]
        joint_index = np.concatenate([[0], np.cumsum(counts)])
        x = np.interp(np.arange(joint_index[-1] + 1), joint_index, joints)
        positions = np.column_stack([x, path(x)])
        stretch = _stretch(wire)
        lengths = np.linalg.norm(np.diff(positions, axis=0), axis=1) / stretch
        tangents = np.gradient(positions, x, axis=0)
        slopes = stretch * tangents / np.linalg.norm(tangents, axis=1)[:, None]
        nodes = self._add_nodes(np.hstack([positions, slopes]))
        self.fixed[nodes[[0, -1]], :3] = True
        self.placed[nodes[joint_index[1:-1]], X] = True

        elements = len(self._cable_nodes) + np.arange(len(lengths))
        section = wire.axial_stiffness, wire.bending_stiffness, wire.mass
        data = np.column_stack([lengths, np.tile(section, (len(lengths), 1))])
        groups = self._groups.max(initial=-1) + 1 + np.repeat(np.arange(len(counts)), counts)
        self._cable_nodes = np.vstack([self._cable_nodes, np.column_stack([nodes[:-1], nodes[1:]])])
        self._cable_data = np.vstack([self._cable_data, data])
        self._groups = np.concatenate([self._groups, groups])
        self._tensions[int(elements[0])] = wire.tension
        return LaidWire(elements, nodes[joint_index])

    def replace_piece(
        self, wire: LaidWire, start: float, end: float, mass: float, bending_stiffness: float
    ) -> Indices:
        """Give the elements between two joints another section, and return them."""
        middles = self._coordinates[self._cable_nodes[wire.elements], X].mean(axis=1)
        elements = wire.elements[(middles > start) & (middles < end)]
        self._cable_data[elements, _BENDING], self._cable_data[elements, _MASS] = (
            bending_stiffness,
            mass,
        )
        return elements

    def add_knots(self, positions: Floats) -> Indices:
        """Nodes for bars alone, which have no slope."""
        nodes = self._add_nodes(np.hstack([positions, np.zeros_like(positions)]))
        self.fixed[nodes, 3:] = True
        return nodes

    def add_pivots(self, positions: Floats) -> Indices:
        nodes = self.add_knots(positions)
        self.fixed[nodes] = True
        return nodes

    def add_bars(self, first: Indices, second: Indices, mass: float) -> Indices:
        """Bars that only weigh, until they are given a tension and a stiffness."""
        return self._add_bars(first, second, mass, 0.0, 0.0, False, False)

    def add_struts(self, first: Indices, second: Indices, stiffness: float) -> Indices:
        """Weightless bars that keep the length with which they are laid."""
        return self._add_bars(first, second, 0.0, 0.0, stiffness, False, False)

    def add_ties(
        self, first: Indices, second: Indices, mass: float, tension: float, cut: Flags
    ) -> Indices:
        """Bars with this tension, which is only a guess for those that are `cut` to length."""
        return self._add_bars(first, second, mass, tension, 0.0, cut, False)

    def add_droppers(self, lower: Indices, upper: Indices, mass: Floats, guess: Floats) -> Indices:
        """Bars that slacken and are cut to length. `guess` estimates their tensions."""
        return self._add_bars(lower, upper, mass, guess, 0.0, True, True)

    def position(self, nodes: Indices) -> Floats:
        return self._coordinates[nodes, :3]

    def finish(self) -> tuple[Network, Requirements]:
        mass, tension, stiffness, cut_column, slackens = self._bar_data.T.copy()
        cut = cut_column.astype(bool)
        chords = self.position(self._bar_nodes[:, 1]) - self.position(self._bar_nodes[:, 0])
        length = np.linalg.norm(chords, axis=1)
        network = Network(
            self._coordinates,
            self.fixed,
            self.point_masses,
            self.loads,
            Cables(self._cable_nodes, *self._cable_data.T.copy()),
            Bars(self._bar_nodes, length, tension, stiffness, mass, slackens > 0),
            Springs(np.zeros(0, dtype=int), *np.zeros((3, 0, 3))),
        )
        tensioned, tensions = list(self._tensions), list(self._tensions.values())
        return network, Requirements(
            self.placed, self._groups, cut, np.array(tensioned), np.array(tensions)
        )

    def _add_nodes(self, coordinates: Floats) -> Indices:
        nodes = len(self._coordinates) + np.arange(len(coordinates))
        free = np.zeros(coordinates.shape, dtype=bool)
        self._coordinates = np.vstack([self._coordinates, coordinates])
        self.fixed = np.vstack([self.fixed, free])
        self.placed = np.vstack([self.placed, free])
        self.loads = np.vstack([self.loads, np.zeros(coordinates.shape)])
        self.point_masses = np.concatenate([self.point_masses, np.zeros(len(nodes))])
        return nodes

    def _add_bars(self, first: Indices, second: Indices, *columns: ArrayLike) -> Indices:
        """The columns are mass, tension, stiffness, whether it is cut, and whether it slackens."""
        bars = len(self._bar_nodes) + np.arange(len(first))
        data = np.column_stack([np.broadcast_to(column, len(first)) for column in columns])
        self._bar_nodes = np.vstack([self._bar_nodes, np.column_stack([first, second])])
        self._bar_data = np.vstack([self._bar_data, data])
        return bars


def _stretch(wire: Wire) -> float:
    """Solves tension = EA s (s^2 - 1) / 2 for the stretch s."""
    return float(np.roots([0.5, 0.0, -0.5, -wire.tension / wire.axial_stiffness]).real.max())
