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
    mass: PositiveMass
    centre: Point
    inertia: Inertia
    mirror: Mirror = None


class Wheelset(Section):
    mass: PositiveMass
    position: Length
    inertia: Inertia
    mirror: Literal["x"] | None = None


class CarAerodynamics(Section):
    area: Annotated[float, positive("m^2")] = 10.0
    height: PositiveLength = 3.0
    side: Coefficient = 0.0
    lift: Coefficient = 0.0
    roll: Coefficient = 0.0
    pitch: Coefficient = 0.0
    yaw: Coefficient = 0.0

    def model_post_init(self, _: object) -> None:
        for key in "side", "roll", "yaw":
            if isinstance(given := getattr(self, key), dict) and given["table"][0] != [0.0, 0.0]:
                raise Problem((key, "table", 0), "must be [0, 0]: a head wind has no leeward side")


class Car(Section):
    mass: PositiveMass
    centre: Point
    inertia: Inertia
    length: PositiveLength
    floor_height: PositiveLength = 1.2
    aerodynamics: CarAerodynamics | None = None


class Joint(multibody.Joint):
    mirror: Mirror = None


class Pulling(multibody.Pulling):
    series_stiffness: Stiffness | None = None
    mirror: Mirror = None


class Twisting(multibody.Twisting):
    series_stiffness: Annotated[float, positive("N*m/rad")] | None = None
    mirror: Mirror = None


class Bushing(Between):
    stiffness: Annotated[list[Annotated[float, non_negative("N/m")]], sized(3)] = _NONE
    damping: Annotated[list[Annotated[float, non_negative("N*s/m")]], sized(3)] = _NONE
    angular_stiffness: Annotated[list[Annotated[float, non_negative("N*m/rad")]], sized(3)] = _NONE
    angular_damping: Annotated[list[Annotated[float, non_negative("N*m*s/rad")]], sized(3)] = _NONE
    mirror: Mirror = None


Element = Annotated[
    Annotated[Pulling, Tag("<along>")] | Annotated[Twisting, Tag("<about>")],
    Discriminator(lambda data: "<about>" if has_key(data, "about") else "<along>"),
]


class Connections(Section):
    joints: dict[Name, Joint] = Field(default_factory=dict, max_length=50)
    bushings: dict[Name, Bushing] = Field(default_factory=dict, max_length=100)
    elements: dict[Name, Element] = Field(default_factory=dict, max_length=100)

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
    wheelsets: dict[Name, Wheelset] = Field(min_length=1, max_length=4)
    bodies: dict[Name, Body] = Field(default_factory=dict, max_length=10)

    def model_post_init(self, _: object) -> None:
        names = ["car", *self.wheelsets, *self.bodies]
        for index, name in enumerate(names):
            if name in names[:index]:
                group = "bodies" if name in self.bodies else "wheelsets"
                raise Problem((group, name), "has the name of another body: choose another")
        self.check_connections(names)


class Bogie(Section):
    type: str
    position: Length
    cars: list[str] = Field(min_length=1, max_length=2)


class Wheel(Section):
    profile: Literal["s1002", "conical"] | None = None
    file: File | None = None
    conicity: Annotated[float, measured("1", above=0, most=0.3)] | None = None
    radius: Annotated[float, measured("m", least=0.1, most=1.5)] = 0.46
    back_to_back: PositiveLength = 1.36
    back_to_origin: PositiveLength = 0.07

    def model_post_init(self, _: object) -> None:
        self.allow_one_of("profile", "file")
        if (self.profile == "conical") != (self.conicity is not None):
            raise Problem("conicity", "and `profile: conical` go together")


class RailVehicle(Connections):
    kind: Literal["multibody"]
    cars: dict[Name, Car] = Field(min_length=1, max_length=12)
    bogie_types: dict[Name, BogieType] = Field(min_length=1, max_length=12)
    bogies: dict[Name, Bogie] = Field(min_length=1, max_length=24)
    wheel: Wheel = Wheel()
    roof_level: PositiveLength = 4.0
    pantograph_position: Length = 0.0
    track: SpatialTrack = SpatialTrack()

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
