"""The keys of a vehicle of the kind `multibody`."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from ..origin import Problem
from . import laws, multibody
from .base import (
    File,
    Length,
    Name,
    PositiveLength,
    PositiveMass,
    Section,
    Stiffness,
    has_key,
    measured,
    non_negative,
    positive,
    sized,
)
from .multibody import Between, Point
from .track import SpatialTrack

Mirror = Literal["x", "y", "xy"] | None
Inertia = Annotated[list[Annotated[float, positive("kg*m^2")]], sized(3)]
Coefficient = Annotated[Any, laws.by_angle("1")]
_NONE = [0.0, 0.0, 0.0]


class Body(Section):
    """A rigid body of a bogie."""

    mass: PositiveMass
    """rigid"""
    centre: Point
    """of mass, with x from the bogie's position"""
    inertia: Inertia
    """about x, y and z"""
    mirror: Mirror = None
    """repeats it on the other side"""


class Wheelset(Section):
    """An axle with its two wheels."""

    mass: PositiveMass
    """with its wheels"""
    position: Length
    """ahead of the bogie's"""
    inertia: Inertia
    """about x, y and z"""
    mirror: Literal["x"] | None = None
    """repeats it on the other side"""


class CarAerodynamics(Section):
    """The coefficients of the wind's loads on a car."""

    area: Annotated[float, positive("m^2")] = 10.0
    """to which the coefficients refer"""
    height: PositiveLength = 3.0
    """to which those of the moments also refer"""
    side: Coefficient = 0.0
    """to leeward"""
    lift: Coefficient = 0.0
    """upward"""
    roll: Coefficient = 0.0
    """to leeward"""
    pitch: Coefficient = 0.0
    """nose down"""
    yaw: Coefficient = 0.0
    """nose to leeward"""

    def model_post_init(self, _: object) -> None:
        for key in "side", "roll", "yaw":
            if isinstance(given := getattr(self, key), dict) and given["table"][0] != [0.0, 0.0]:
                raise Problem((key, "table", 0), "must be [0, 0]: a head wind has no leeward side")


class Car(Section):
    """A car body."""

    mass: PositiveMass
    """of the body"""
    centre: Point
    """of mass, as [x, y, z] with z from the top of the rails"""
    inertia: Inertia
    """about x, y and z"""
    length: PositiveLength
    """of the roof"""
    floor_height: PositiveLength = 1.2
    """above the top of the rails, for the comfort"""
    aerodynamics: CarAerodynamics | None = None
    """by default the wind does not act on it"""


class Joint(multibody.Joint):
    """A joint that can be mirrored."""

    mirror: Mirror = None
    """repeats it on the other side"""


class Pulling(multibody.Pulling):
    """An element along a line, which can be mirrored and have a spring in series."""

    form_title = "pulling"

    series_stiffness: Stiffness | None = None
    """in series with a damper"""
    mirror: Mirror = None
    """repeats it on the other side"""


class Twisting(multibody.Twisting):
    """An element about an axis, which can be mirrored and have a spring in series."""

    form_title = "with about"

    series_stiffness: Annotated[float, positive("N*m/rad")] | None = None
    """in series with a damper"""
    mirror: Mirror = None
    """repeats it on the other side"""


class Bushing(Between):
    """Springs and dampers along and about all three axes at a point."""

    stiffness: Annotated[list[Annotated[float, non_negative("N/m")]], sized(3)] = _NONE
    """along x, y and z"""
    damping: Annotated[list[Annotated[float, non_negative("N*s/m")]], sized(3)] = _NONE
    """likewise"""
    angular_stiffness: Annotated[list[Annotated[float, non_negative("N*m/rad")]], sized(3)] = _NONE
    """about x, y and z"""
    angular_damping: Annotated[list[Annotated[float, non_negative("N*m*s/rad")]], sized(3)] = _NONE
    """likewise"""
    mirror: Mirror = None
    """repeats it on the other side"""


Element = Annotated[
    Annotated[Pulling, Tag("<along>")] | Annotated[Twisting, Tag("<about>")],
    Discriminator(lambda data: "<about>" if has_key(data, "about") else "<along>"),
]


class Connections(Section):
    """The joints, bushings and elements between some bodies."""

    joints: dict[Name, Joint] = Field(default_factory=dict, max_length=50)
    """by name"""
    bushings: dict[Name, Bushing] = Field(default_factory=dict, max_length=100)
    """up to six springs and dampers each, by name"""
    elements: dict[Name, Element] = Field(default_factory=dict, max_length=100)
    """springs, dampers, friction and stops, by name"""

    def check_connections(self, bodies: list[str]) -> None:
        for group in "joints", "bushings", "elements":
            for name, item in getattr(self, group).items():
                if unknown := [body for body in item.bodies if body not in bodies]:
                    known = ", ".join(bodies)
                    cause = f"names the body {unknown[0]!r}, but the bodies here are {known}"
                    raise Problem((group, name, "bodies"), cause)
        for name, element in self.elements.items():
            others = element.stiffness or element.friction or element.stops or element.preload
            if element.series_stiffness and (others or not element.damping):
                cause = "is for an element with damping and nothing else"
                raise Problem(("elements", name, "series_stiffness"), cause)


class BogieType(Connections):
    """The bodies and the suspension of a kind of bogie."""

    wheelsets: dict[Name, Wheelset] = Field(min_length=1, max_length=4)
    """by name"""
    bodies: dict[Name, Body] = Field(default_factory=dict, max_length=10)
    """frames, bolsters and the like, by name"""

    def model_post_init(self, _: object) -> None:
        names = ["car", *self.wheelsets, *self.bodies]
        for index, name in enumerate(names):
            if name in names[:index]:
                group = "bodies" if name in self.bodies else "wheelsets"
                raise Problem((group, name), "has the name of another body: choose another")
        self.check_connections(names)


class Bogie(Section):
    """A bogie in its place under the cars."""

    type: str
    """one of bogie_types"""
    position: Length
    """its x"""
    cars: list[str] = Field(min_length=1, max_length=2)
    """that it carries; two for a Jacobs bogie"""


class Wheel(Section):
    """The size and the profile of the wheels."""

    profile: Literal["s1002", "conical"] | None = None
    """by default s1002; conical has its flange"""
    file: File | None = None
    """instead, a Simpack .prw file or a CSV table of y and z"""
    conicity: Annotated[float, measured("1", above=0, most=0.3)] | None = None
    """of a conical wheel"""
    radius: Annotated[float, measured("m", least=0.1, most=1.5)] = 0.46
    """at the running circle"""
    back_to_back: PositiveLength = 1.36
    """between a wheelset's wheels"""
    back_to_origin: PositiveLength = 0.07
    """from a wheel's back to its running circle"""

    def model_post_init(self, _: object) -> None:
        self.allow_one_of("profile", "file")
        if (self.profile == "conical") != (self.conicity is not None):
            raise Problem("conicity", "and `profile: conical` go together")


class RailVehicle(Connections):
    """A multibody vehicle that moves in three dimensions."""

    form_title = "multibody"

    kind: Literal["multibody"]
    """chooses these keys"""
    cars: dict[Name, Car] = Field(min_length=1, max_length=12)
    """by name"""
    bogie_types: dict[Name, BogieType] = Field(min_length=1, max_length=12)
    """by name"""
    bogies: dict[Name, Bogie] = Field(min_length=1, max_length=24)
    """by name"""
    wheel: Wheel = Wheel()
    """the profile of all wheels"""
    roof_level: PositiveLength = 4.0
    """above the top of the rails"""
    pantograph_position: Length = 0.0
    """the x of the train's position"""
    track: SpatialTrack = SpatialTrack()
    """irregularity, rails and bridge"""

    def car_at(self, x: float) -> str | None:
        cars = self.cars.items()
        return next((name for name, car in cars if abs(x - car.centre[0]) <= car.length / 2), None)

    def model_post_init(self, _: object) -> None:
        self.check_connections(list(self.cars))
        if "base" in self.cars:
            raise Problem("cars.base", "has a name that is kept for the ground: choose another")
        for name, bogie in self.bogies.items():
            for key, given, known in (
                ("type", [bogie.type], self.bogie_types),
                ("cars", bogie.cars, self.cars),
            ):
                if unknown := [item for item in given if item not in known]:
                    cause = f"names {unknown[0]!r}, but there are only {', '.join(known)}"
                    raise Problem(("bogies", name, key), cause)
        if self.car_at(self.pantograph_position) is None:
            raise Problem(
                "pantograph_position", f"is {self.pantograph_position:g} m, where there is no car"
            )
