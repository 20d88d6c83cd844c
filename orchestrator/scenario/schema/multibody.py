"""The keys of a pantograph model of the kind `multibody`."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Field, Tag

from ..origin import Problem
from . import laws
from .base import (
    File,
    Length,
    Mass,
    Name,
    Number,
    PositiveForce,
    PositiveLength,
    PositiveMass,
    Section,
    has_key,
    measured,
    non_negative,
    positive,
    sized,
)


def _not_null(vector: list[float]) -> list[float]:
    if not any(vector):
        raise ValueError("is zero, but must be a direction")
    return vector


Point = Annotated[list[Length], sized(3)]
Direction = Annotated[list[Number], sized(3), AfterValidator(_not_null)]
Angle = Annotated[float, measured("rad", least=-6.3, most=6.3)]
Rigidity = Annotated[float, positive("N*m^2")]
DragArea = Annotated[Any, laws.by_angle("m^2", signed=False)]
LiftArea = Annotated[Any, laws.by_angle("m^2")]


class Beam(Section):
    """A beam of a flexible body."""

    nodes: list[str] = Field(min_length=2)
    """the names of those that it runs through"""
    mass: Annotated[float, positive("kg/m")]
    """per length"""
    polar_inertia: Annotated[float, positive("kg*m")]
    """per length"""
    EA: PositiveForce
    """axial stiffness"""
    GJ: Rigidity
    """torsional stiffness"""
    EI_vertical: Rigidity
    """bending stiffness"""
    EI_lateral: Rigidity
    """bending stiffness"""


class Flexible(Section):
    """The modes of a flexible body, from its beams or from a file."""

    modes: int = Field(default=6, strict=True, ge=1, le=50)
    """how many of the lowest elastic modes are kept"""
    damping_ratio: Annotated[float, measured("1", least=0, most=1)] = 0.01
    """of each"""
    file: File | None = None
    """a CSV file of free-free modes, instead of beams"""
    beams: list[Beam] | None = Field(default=None, min_length=1)
    """from which the modes are found"""
    nodes: dict[str, Point] = Field(default_factory=dict)
    """points by name"""
    point_masses: dict[str, Mass] = Field(default_factory=dict)
    """by the name of their node"""
    elements: int = Field(default=8, strict=True, ge=1, le=50)
    """between two nodes"""

    def model_post_init(self, _: object) -> None:
        self.require_one_of("beams", "file")
        used = {("beams", i, "nodes"): beam.nodes for i, beam in enumerate(self.beams or [])}
        for key, names in [*used.items(), (("point_masses",), list(self.point_masses))]:
            for name in names:
                if name not in self.nodes:
                    raise Problem(key, f"names {name!r}, which is not one of `nodes`")
        if sum(len(names) - 1 for names in used.values()) * self.elements > 400:
            raise Problem("elements", "gives more than 400 beam elements; use a modal `file`")


class AirPoint(Section):
    """A point of a body at which the air acts."""

    point: Point | None = None
    """by default the centre"""
    drag_area: DragArea = 0.0
    """coefficient times area"""
    lift_area: LiftArea = 0.0
    """likewise"""


class Body(Section):
    """A body of a mechanism."""

    mass: PositiveMass | None = None
    """needed, as centre and inertia are, unless beams give all three"""
    centre: Point | None = None
    """of mass, as [x, y, z] in the base's frame"""
    inertia: Annotated[list[Annotated[float, positive("kg*m^2")]], sized(3)] | None = None
    """the three principal moments"""
    orientation: Annotated[list[Angle], sized(3)] = Field(default_factory=lambda: [0.0] * 3)
    """of the principal axes, as turns about x, then y, then z"""
    aerodynamics: list[AirPoint] = Field(default_factory=list)
    """points on which the wind acts"""
    flexible: Flexible | None = None
    """by default rigid"""

    def model_post_init(self, _: object) -> None:
        missing = [key for key in ("mass", "centre", "inertia") if getattr(self, key) is None]
        if missing and not (len(missing) == 3 and self.flexible and self.flexible.beams):
            raise Problem(missing[0], "is missing; only beams can give mass, centre and inertia")


class Between(Section):
    """Something that joins two bodies."""

    bodies: Annotated[list[str], sized(2)]
    """the names of two"""
    point: Point | None = None
    """where it acts, as [x, y, z]"""
    points: Annotated[list[Point], sized(2)] | None = None
    """instead, one on each body, as for a loop that is drawn open"""

    def model_post_init(self, _: object) -> None:
        self.require_one_of("point", "points")
        if self.bodies[0] == self.bodies[1]:
            raise Problem("bodies", f"names {self.bodies[0]} twice")


class Joint(Between):
    """A joint between two bodies."""

    kind: Literal["revolute", "spherical", "prismatic", "revolute-prismatic", "fixed"]
    """what it leaves free"""
    axis: Direction | None = None
    """of a revolute joint"""
    direction: Direction | None = None
    """of a prismatic joint"""

    def model_post_init(self, context: object) -> None:
        super().model_post_init(context)
        for key, word in ("axis", "revolute"), ("direction", "prismatic"):
            if (getattr(self, key) is None) == (word in self.kind):
                need = "is missing, which" if word in self.kind else "is given, but not what"
                raise Problem(key, f"{need} a {self.kind} joint needs")


class Actuator(Between):
    """A force along a line, or a moment about an axis, between two bodies."""

    along: Direction | None = None
    """an axis of the first body; by default it acts between the points"""
    about: Direction | None = None
    """instead, an axis about which it twists"""

    def model_post_init(self, context: object) -> None:
        super().model_post_init(context)
        if self.along:
            self.require_one_of("along", "about")


class Pulling(Actuator):
    """A spring, damper or friction that acts along a line."""

    form_title = "pulling"

    stiffness: Annotated[Any, laws.spring("N", "m")] = 0.0
    """a law of the extension from the pose given"""
    damping: Annotated[Any, laws.damper("N", "m")] = 0.0
    """a law"""
    friction: Annotated[float, non_negative("N")] = 0.0
    """at which it slips"""
    preload: Annotated[float, measured("N")] = 0.0
    """in the pose given"""
    stops: Annotated[Any, laws.stops("N", "m")] = None
    """{min, max, stiffness, damping} on the extension"""


class Twisting(Actuator):
    """A spring, damper or friction that acts about an axis."""

    form_title = "with about"

    stiffness: Annotated[Any, laws.spring("N*m", "rad")] = 0.0
    """a law of the extension from the pose given"""
    damping: Annotated[Any, laws.damper("N*m", "rad")] = 0.0
    """a law"""
    friction: Annotated[float, non_negative("N*m")] = 0.0
    """at which it slips"""
    preload: Annotated[float, measured("N*m")] = 0.0
    """in the pose given"""
    stops: Annotated[Any, laws.stops("N*m", "rad")] = None
    """{min, max, stiffness, damping} on the extension"""


Element = Annotated[
    Annotated[Pulling, Tag("<along>")] | Annotated[Twisting, Tag("<about>")],
    Discriminator(lambda data: "<about>" if has_key(data, "about") else "<along>"),
]


class Strip(Section):
    """A contact strip on one of the bodies."""

    form_title = "multibody"

    body: str
    """that carries it"""
    centre: Point
    """as [x, y, z]"""
    length: PositiveLength = 1.2
    """across the track"""


class Multibody(Section):
    """A pantograph made of bodies and joints."""

    form_title = "multibody"

    kind: Literal["multibody"]
    """chooses these keys"""
    height: PositiveLength | None = None
    """of the wire above the base; by default that of the strips"""
    bodies: dict[Name, Body] = Field(min_length=1, max_length=50)
    """by name; base is there already, and follows the roof"""
    joints: dict[Name, Joint] = Field(max_length=100)
    """by name"""
    elements: dict[Name, Element] = Field(default_factory=dict, max_length=100)
    """springs, dampers, friction and stops, by name"""
    actuator: Actuator
    """it carries the weight, and adds what gives uplift_force at the head"""
    strips: list[Strip] = Field(min_length=1, max_length=8)
    """each runs along y"""

    @property
    def strip_positions(self) -> list[float]:
        middle = sum(strip.centre[0] for strip in self.strips) / len(self.strips)
        return [strip.centre[0] - middle for strip in self.strips]

    @property
    def strip_lengths(self) -> list[float]:
        return [strip.length for strip in self.strips]

    @property
    def part_areas(self) -> list[tuple[Any, Any]]:
        points = (point for body in self.bodies.values() for point in body.aerodynamics)
        return [(point.drag_area, point.lift_area) for point in points]

    @property
    def is_spatial(self) -> bool:
        return True

    def model_post_init(self, _: object) -> None:
        if "base" in self.bodies:
            raise Problem("bodies.base", "has the name of the base, which is there already")
        for index, strip in enumerate(self.strips):
            if strip.body == "base":
                raise Problem(("strips", index, "body"), "is the base, which cannot rise")
        users: dict[tuple[str | int, ...], list[str]] = {
            ("actuator", "bodies"): self.actuator.bodies
        }
        users |= {("joints", name, "bodies"): joint.bodies for name, joint in self.joints.items()}
        users |= {("elements", name, "bodies"): item.bodies for name, item in self.elements.items()}
        users |= {("strips", i, "body"): [strip.body] for i, strip in enumerate(self.strips)}
        for key, names in users.items():
            for name in names:
                if name != "base" and name not in self.bodies:
                    known = ", ".join(["base", *self.bodies])
                    raise Problem(key, f"names the body {name!r}, but the bodies are {known}")
