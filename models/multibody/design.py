"""A mechanism as its designer gives it: in one pose, with all coordinates in the base's frame."""

from dataclasses import dataclass

from ..force_laws import ForceLaw
from ..numerics.arrays import Floats

BASE = "base"

Point = tuple[float, ...]


@dataclass(frozen=True)
class Modes:
    """Free-free modes of unit modal mass. `shapes` has three shifts and turns by mode and node."""

    nodes: Floats
    frequencies: Floats
    shapes: Floats
    damping_ratio: float


@dataclass(frozen=True)
class Body:
    """`inertia` is the tensor about the centre of mass."""

    name: str
    mass: float
    centre: Point
    inertia: Floats
    modes: Modes | None = None


@dataclass(frozen=True)
class Attachment:
    body: str
    point: Point


@dataclass(frozen=True)
class Joint:
    """The second body turns about `axis` and slides along `direction`, where its kind allows."""

    name: str
    kind: str
    first: Attachment
    second: Attachment
    axis: Point = (0.0, 1.0, 0.0)
    direction: Point = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Coordinate:
    """Zero in the pose given: the `distance` of two points, or the second's `travel` along or
    `angle` about an axis of the first.
    """

    kind: str
    first: Attachment
    second: Attachment
    axis: Point = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Element:
    name: str
    coordinate: Coordinate
    law: ForceLaw


@dataclass(frozen=True)
class Mechanism:
    bodies: tuple[Body, ...]
    joints: tuple[Joint, ...]
    elements: tuple[Element, ...] = ()
