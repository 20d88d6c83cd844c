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
    nodes: list[str] = Field(min_length=2)
    mass: Annotated[float, positive("kg/m")]
    polar_inertia: Annotated[float, positive("kg*m")]
    EA: PositiveForce
    GJ: Rigidity
    EI_vertical: Rigidity
    EI_lateral: Rigidity


class Flexible(Section):
    modes: int = Field(default=6, strict=True, ge=1, le=50)
    damping_ratio: Annotated[float, measured("1", least=0, most=1)] = 0.01
    file: File | None = None
    beams: list[Beam] | None = Field(default=None, min_length=1)
    nodes: dict[str, Point] = Field(default_factory=dict)
    point_masses: dict[str, Mass] = Field(default_factory=dict)
    elements: int = Field(default=8, strict=True, ge=1, le=50)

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
    point: Point | None = None
    drag_area: DragArea = 0.0
    lift_area: LiftArea = 0.0


class Body(Section):
    mass: PositiveMass | None = None
    centre: Point | None = None
    inertia: Annotated[list[Annotated[float, positive("kg*m^2")]], sized(3)] | None = None
    orientation: Annotated[list[Angle], sized(3)] = Field(default_factory=lambda: [0.0] * 3)
    aerodynamics: list[AirPoint] = Field(default_factory=list)
    flexible: Flexible | None = None

    def model_post_init(self, _: object) -> None:
        missing = [key for key in ("mass", "centre", "inertia") if getattr(self, key) is None]
        if missing and not (len(missing) == 3 and self.flexible and self.flexible.beams):
            raise Problem(missing[0], "is missing; only beams can give mass, centre and inertia")


class Between(Section):
    bodies: Annotated[list[str], sized(2)]
    point: Point | None = None
    points: Annotated[list[Point], sized(2)] | None = None

    def model_post_init(self, _: object) -> None:
        self.require_one_of("point", "points")
        if self.bodies[0] == self.bodies[1]:
            raise Problem("bodies", f"names {self.bodies[0]} twice")


class Joint(Between):
    kind: Literal["revolute", "spherical", "prismatic", "revolute-prismatic", "fixed"]
    axis: Direction | None = None
    direction: Direction | None = None

    def model_post_init(self, context: object) -> None:
        super().model_post_init(context)
        for key, word in ("axis", "revolute"), ("direction", "prismatic"):
            if (getattr(self, key) is None) == (word in self.kind):
                need = "is missing, which" if word in self.kind else "is given, but not what"
                raise Problem(key, f"{need} a {self.kind} joint needs")


class Actuator(Between):
    along: Direction | None = None
    about: Direction | None = None

    def model_post_init(self, context: object) -> None:
        super().model_post_init(context)
        if self.along:
            self.require_one_of("along", "about")


class Pulling(Actuator):
    stiffness: Annotated[Any, laws.spring("N", "m")] = 0.0
    damping: Annotated[Any, laws.damper("N", "m")] = 0.0
    friction: Annotated[float, non_negative("N")] = 0.0
    preload: Annotated[float, measured("N")] = 0.0
    stops: Annotated[Any, laws.stops("N", "m")] = None


class Twisting(Actuator):
    stiffness: Annotated[Any, laws.spring("N*m", "rad")] = 0.0
    damping: Annotated[Any, laws.damper("N*m", "rad")] = 0.0
    friction: Annotated[float, non_negative("N*m")] = 0.0
    preload: Annotated[float, measured("N*m")] = 0.0
    stops: Annotated[Any, laws.stops("N*m", "rad")] = None


Element = Annotated[
    Annotated[Pulling, Tag("<along>")] | Annotated[Twisting, Tag("<about>")],
    Discriminator(lambda data: "<about>" if has_key(data, "about") else "<along>"),
]


class Strip(Section):
    body: str
    centre: Point
    length: PositiveLength = 1.2


class Multibody(Section):
    kind: Literal["multibody"]
    height: PositiveLength | None = None
    bodies: dict[Name, Body] = Field(min_length=1, max_length=50)
    joints: dict[Name, Joint] = Field(max_length=100)
    elements: dict[Name, Element] = Field(default_factory=dict, max_length=100)
    actuator: Actuator
    strips: list[Strip] = Field(min_length=1, max_length=8)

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
