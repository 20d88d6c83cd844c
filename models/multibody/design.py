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
    """A rigid or flexible body. `inertia` is the tensor about the centre of mass."""

    name: str
    mass: float
    centre: Point
    inertia: Floats
    modes: Modes | None = None


@dataclass(frozen=True)
class Attachment:
    """A point of a body."""

    body: str
    point: Point


@dataclass(frozen=True)
class Joint:
    """A joint between two bodies.

    The second turns about `axis` and slides along `direction`, where its kind allows.
    """

    name: str
    kind: str
    first: Attachment
    second: Attachment
    axis: Point = (0.0, 1.0, 0.0)
    direction: Point = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Coordinate:
    """A relative motion of two bodies, which is zero in the pose given.

    It is the `distance` of two points, or the second's `travel` along or `angle` about an axis of
    the first.
    """

    kind: str
    first: Attachment
    second: Attachment
    axis: Point = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Element:
    """A spring, damper or stop that acts along one coordinate.

    Copies of one element of a vehicle share the `key` by which its scenario knows it.
    """

    name: str
    coordinate: Coordinate
    law: ForceLaw
    key: tuple[str, ...] = ()


@dataclass(frozen=True)
class Mechanism:
    """Bodies, and the joints and elements between them."""

    bodies: tuple[Body, ...]
    joints: tuple[Joint, ...]
    elements: tuple[Element, ...] = ()
