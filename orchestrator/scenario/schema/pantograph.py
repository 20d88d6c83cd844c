"""The keys under each of `pantographs`."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Field, PlainValidator, Tag, ValidationInfo

from ..origin import Problem
from ..units import quantity
from . import laws
from .base import (
    Damping,
    PositiveLength,
    PositiveMass,
    Section,
    Stiffness,
    existing_file,
    has_key,
    measured,
    non_negative,
    positive,
    takes,
)
from .foreign import FOREIGN, OWN, FmuInRole
from .multibody import DragArea, LiftArea, Multibody

_MOST_PARTS = 200


class Aerodynamics(Section):
    drag_areas: list[DragArea] = Field(max_length=_MOST_PARTS)
    """coefficient times area, for each mass or part"""
    lift_areas: list[LiftArea]
    """likewise"""

    def model_post_init(self, _: object) -> None:
        if len(self.lift_areas) != len(self.drag_areas):
            counts = f"{len(self.lift_areas)} values, but drag_areas has {len(self.drag_areas)}"
            raise Problem("lift_areas", f"has {counts}")


class Strips(Section):
    count: int = Field(default=1, strict=True, ge=1, le=8)
    """a lumped head and its spring divide equally among them"""
    spacing: PositiveLength = 0.58
    """along the track"""
    length: PositiveLength = 1.2
    """across the track"""


class Outline(Section):
    """What the rest of the scenario must know of a model that is not a mechanism."""

    strips: Strips = Strips()
    """the collector strips"""
    aerodynamics: Aerodynamics | None = None
    """by default the wind does not act on it"""

    @property
    def strip_positions(self) -> list[float]:
        count = self.strips.count
        return [((count - 1) / 2 - strip) * self.strips.spacing for strip in range(count)]

    @property
    def strip_lengths(self) -> list[float]:
        return [self.strips.length] * self.strips.count

    @property
    def part_areas(self) -> list[tuple[Any, Any]]:
        air = self.aerodynamics
        return list(zip(air.drag_areas, air.lift_areas, strict=True)) if air else []

    @property
    def is_spatial(self) -> bool:
        return False


class StripFlexibility(Section):
    mass: PositiveMass
    """of the strip"""
    stiffness: Stiffness
    """between strip and head"""
    damping: Damping = 0.0
    """likewise"""


class Roll(Section):
    inertia: Annotated[float, positive("kg*m^2")]
    """of the head about the track's direction"""
    spring_spacing: PositiveLength
    """across the track"""


class Start(Section):
    heights: list[Annotated[float, measured("m", least=-1, most=1)]]
    """for each mass"""
    velocities: list[Annotated[float, measured("m/s", least=-10, most=10)]]
    """for each mass"""


class Lumped(Outline):
    form_title = "lumped"

    kind: Literal["lumped", "multibody"] = "lumped"
    """lumped, for these keys"""
    masses: list[PositiveMass] = Field(min_length=1, max_length=_MOST_PARTS)
    """head first"""
    springs: list[Annotated[Any, laws.spring("N", "m")]]
    """a law below each mass; the last joins the base, and may be 0"""
    dampers: list[Annotated[Any, laws.damper("N", "m")]]
    """likewise"""
    friction: list[Annotated[float, non_negative("N")]] | None = None
    """likewise"""
    stops: list[Annotated[Any, laws.stops("N", "m")]] | None = None
    """likewise"""
    strip_flexibility: StripFlexibility | None = None
    """a small mass above each head; by default rigid"""
    roll: Roll | None = None
    """the head stands on two halves of its spring, and the stagger rolls it"""
    start: Start | None = None
    """added to the equilibrium at the start"""

    @property
    def is_spatial(self) -> bool:
        return self.roll is not None

    def model_post_init(self, _: object) -> None:
        lists = {key: getattr(self, key) for key in ("springs", "dampers", "friction", "stops")}
        lists["aerodynamics.drag_areas"] = self.aerodynamics and self.aerodynamics.drag_areas
        if self.start:
            lists |= {f"start.{key}": values for key, values in self.start}
        for key, values in lists.items():
            if values is not None and len(values) != len(self.masses):
                raise Problem(
                    key, f"has {len(values)} values, but there are {len(self.masses)} masses"
                )
        divided = self.strips.count > 1 or self.roll
        if 0.0 in (self.springs[:-1] or (self.springs if divided else [])):
            raise Problem(
                ("springs", self.springs.index(0.0)),
                "is 0 N/m, so nothing would carry the masses above it",
            )


def _class_reference(text: str, info: ValidationInfo) -> str:
    file, _, name = text.rpartition(":")
    if not file or not name.isidentifier():
        raise ValueError(f"is {text!r}, but must read FILE.py:ClassName")
    return f"{existing_file(file, info)}:{name}"


class Scripted(Outline):
    form_title = "a Python class"

    reference: Annotated[str, AfterValidator(_class_reference)] = Field(alias="class")
    """FILE.py:Name"""
    parameters: dict[str, Any] = Field(default_factory=dict)
    """for its constructor"""


class ForeignPantograph(FmuInRole, Outline):
    form_title = "an FMU"

    pass


def _kind_of_model(data: Any) -> str:
    if has_key(data, "fmu"):
        return "<fmu>"
    if has_key(data, "class") or isinstance(data, Scripted):
        return "<class>"
    kind = data.get("kind") if isinstance(data, dict) else getattr(data, "kind", None)
    return "<multibody>" if kind == "multibody" else "<own>"


Model = Annotated[
    Annotated[Lumped, OWN]
    | Annotated[Multibody, Tag("<multibody>")]
    | Annotated[Scripted, Tag("<class>")]
    | Annotated[ForeignPantograph, FOREIGN],
    Discriminator(_kind_of_model),
]


@takes("number", "string", unit="N")
def _mean_force(value: Any) -> float | str:
    if isinstance(value, str) and value.lower().replace(" ", "") == "en50367":
        return "en50367"
    try:
        force = quantity(value, "N")
    except ValueError as error:
        raise ValueError(f"{error}; or write en50367") from None
    if force <= 0:
        raise ValueError(f"is {force:g} N, but must be positive")
    return force


class Pantograph(Section):
    model: Model
    """a preset's name, FILE.yaml, FILE.py:Class or FILE.fmu, or its keys. preset, class or fmu may
    also stand directly in the pantograph"""
    uplift_force: Annotated[float, measured("N", least=0, most=1e4)] | None = None
    """net of the weight; this or mean_force is needed"""
    mean_force: Annotated[Any, PlainValidator(_mean_force)] | None = None
    """a force, or en50367 for limits.max_mean_force at this speed; the run is repeated until the
    mean is within 0.05 N"""
    offset: Annotated[float, non_negative("m")] = 0.0
    """behind the train's position"""

    def model_post_init(self, _: object) -> None:
        # A foreign pantograph may raise itself.
        if not isinstance(self.model, ForeignPantograph) or self.uplift_force is not None:
            self.require_one_of("uplift_force", "mean_force")
