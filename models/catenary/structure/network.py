"""A structure of cables, bars, masses and springs, which every kind of line is made of.

Each node has six coordinates: its position, and the slope of the cable that passes through it.
"""

from dataclasses import dataclass

from ...numerics.arrays import Flags, Floats, Indices

X, Y, Z = range(3)
NODE_DOFS = 6


@dataclass(frozen=True)
class Cables:
    """ANCF elements. `length` is unstretched, and `mass` is per unstretched length."""

    nodes: Indices
    length: Floats
    axial_stiffness: Floats
    bending_stiffness: Floats
    mass: Floats


@dataclass(frozen=True)
class Bars:
    """A bar pulls with `tension` at `length`. One that `slackens` cannot push."""

    nodes: Indices
    length: Floats
    tension: Floats
    stiffness: Floats
    mass: Floats
    slackens: Flags


@dataclass(frozen=True)
class Springs:
    """Springs and dampers from a node's position to the ground, with a column per axis."""

    nodes: Indices
    anchor: Floats
    stiffness: Floats
    damping: Floats


@dataclass(frozen=True)
class Network:
    """Nodes that are joined by cables, bars and springs.

    `loads` are constant forces on the coordinates, beside the weights.
    """

    coordinates: Floats
    fixed: Flags
    point_masses: Floats
    loads: Floats
    cables: Cables
    bars: Bars
    springs: Springs

    @property
    def dof_count(self) -> int:
        return int((~self.fixed).sum())
