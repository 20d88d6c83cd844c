"""The keys under each of `pantographs`."""

from itertools import pairwise
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    AfterValidator,
    Discriminator,
    Field,
    PlainValidator,
    Tag,
    ValidationInfo,
    model_validator,
)

from ..origin import Key, Problem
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
_MOST_STRIPS = 8
# That of the standard atmosphere, at which a data sheet's coefficient holds.
_DENSITY = 1.225
_LAWS = "springs", "dampers", "friction", "stops"
_ONE, _LIST = Tag("<own>"), Tag("<list>")
_BY_LIST = Discriminator(lambda value: "<list>" if isinstance(value, list) else "<own>")

Item = TypeVar("Item")
OneOrList = Annotated[Annotated[Item, _ONE] | Annotated[list[Item], _LIST], _BY_LIST]
Coefficient = Annotated[float, measured("N*s^2/m^2", least=-1, most=1)]


class Aerodynamics(Section):
    """What the air does to a pantograph."""

    drag_areas: list[DragArea] | None = Field(default=None, max_length=_MOST_PARTS)
    """coefficient times area, for each mass or part; these act only with `wind`"""
    lift_areas: list[LiftArea] | None = Field(default=None, max_length=_MOST_PARTS)
    """likewise"""
    coefficient: OneOrList[OneOrList[Coefficient]] | None = None
    """instead of lift_areas, a data sheet's lift over the speed squared, such as 0.00097
    N/(km/h)^2: one for the lowest mass, or one for each. It acts without `wind` too"""

    @property
    def coefficients(self) -> list[float]:
        """All of them, wherever they act."""
        given = (
            self.coefficient if isinstance(self.coefficient, list) else [self.coefficient or 0.0]
        )
        return [x for item in given for x in (item if isinstance(item, list) else [item])]

    @property
    def lists(self) -> dict[str, list[Any]]:
        """Those keys that have a value for each part."""
        return {key: values for key, values in self if isinstance(values, list)}

    def areas(self, parts: int, strips: int) -> list[tuple[Any, Any]]:
        """Of drag and lift, for each part and then for that many strips."""
        lifts: list[Any] = self.lift_areas or [0.0] * parts
        of_strips = [0.0] * strips
        if (given := self.coefficient) is not None:
            listed: list[Any] = list(given) if isinstance(given, list) else [*lifts[1:], given]
            if isinstance(listed[0], list):
                of_strips, listed[0] = listed[0], 0.0
            lifts = [2 * x / _DENSITY for x in listed]
        own = [(0.0, 2 * x / _DENSITY) for x in of_strips]
        return [*zip(self.drag_areas or [0.0] * parts, lifts, strict=True), *own]

    def model_post_init(self, _: object) -> None:
        self.allow_one_of("lift_areas", "coefficient")
        if not self.lists and self.coefficient is None:
            raise Problem((), "needs a coefficient, lift_areas or drag_areas")
        if self.coefficient == []:
            raise Problem("coefficient", "is an empty list")
        for (other, first), (key, values) in pairwise(self.lists.items()):
            if len(values) != len(first):
                raise Problem(key, f"has {len(values)} values, but {other} has {len(first)}")


class Strips(Section):
    """The contact strips of a head."""

    count: int = Field(default=1, strict=True, ge=1, le=_MOST_STRIPS)
    """a lumped head and its spring divide equally among them, unless they are listed by strip"""
    spacing: PositiveLength = 0.58
    """along the track"""
    length: OneOrList[PositiveLength] = 1.2
    """across the track; or one for each strip, front first"""

    def model_post_init(self, _: object) -> None:
        if isinstance(self.length, list) and len(self.length) != self.count:
            raise Problem("length", f"has {len(self.length)} values, but the count is {self.count}")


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
        length = self.strips.length
        return length if isinstance(length, list) else [length] * self.strips.count

    @property
    def part_areas(self) -> list[tuple[Any, Any]]:
        air = self.aerodynamics
        return air.areas(max(map(len, air.lists.values()), default=1), 0) if air else []

    @property
    def is_spatial(self) -> bool:
        return False

    @model_validator(mode="after")
    def _check_parts(self) -> "Outline":
        given = self.aerodynamics.lists.get("coefficient", []) if self.aerodynamics else []
        for index, item in enumerate(given):
            if isinstance(item, list) and not isinstance(self, Lumped):
                key = "aerodynamics", "coefficient", index
                raise Problem(key, "is a list, but only a lumped head has a value for each strip")
        return self


class StripFlexibility(Section):
    """The bending of a strip, as a mass on a spring."""

    mass: PositiveMass
    """of the strip"""
    stiffness: Stiffness
    """between strip and head"""
    damping: Damping = 0.0
    """likewise"""


class Roll(Section):
    """The head's freedom to roll on its springs."""

    inertia: Annotated[float, positive("kg*m^2")]
    """of the head about the track's direction"""
    spring_spacing: PositiveLength
    """across the track"""


class Start(Section):
    """The state from which a pantograph starts, in place of its equilibrium."""

    heights: list[Annotated[float, measured("m", least=-1, most=1)]]
    """for each mass"""
    velocities: list[Annotated[float, measured("m/s", least=-10, most=10)]]
    """for each mass"""


class Lumped(Outline):
    """A pantograph as a chain of masses, springs and dampers."""

    form_title = "lumped"

    kind: Literal["lumped", "multibody"] = "lumped"
    """lumped, for these keys"""
    masses: list[OneOrList[PositiveMass]] = Field(min_length=1, max_length=_MOST_PARTS)
    """head first. Here and in the laws, the head's may be a list by strip, front first"""
    springs: list[OneOrList[Annotated[Any, laws.spring("N", "m")]]]
    """a law below each mass; the last joins the base, and may be 0"""
    dampers: list[OneOrList[Annotated[Any, laws.damper("N", "m")]]]
    """likewise"""
    friction: list[OneOrList[Annotated[float, non_negative("N")]]] | None = None
    """likewise"""
    stops: list[OneOrList[Annotated[Any, laws.stops("N", "m")]]] | None = None
    """likewise; they count from the unloaded spring"""
    strip_flexibility: StripFlexibility | None = None
    """a small mass above each head; by default rigid"""
    roll: Roll | None = None
    """the head stands on two halves of its spring, and the stagger rolls it"""
    start: Start | None = None
    """added to the equilibrium at the start"""

    @property
    def is_spatial(self) -> bool:
        return self.roll is not None

    @property
    def strips_differ(self) -> bool:
        return any(isinstance(values[0], list) for values in self._by_mass.values())

    @property
    def part_areas(self) -> list[tuple[Any, Any]]:
        """Strips that differ are further parts, after the masses."""
        air, strips = self.aerodynamics, self.strips.count * self.strips_differ
        return air.areas(len(self.masses), strips) if air else []

    @property
    def _by_mass(self) -> dict[str, list[Any]]:
        lists = {key: getattr(self, key) for key in ("masses", *_LAWS)}
        if self.aerodynamics:
            lists |= {f"aerodynamics.{key}": x for key, x in self.aerodynamics.lists.items()}
        if self.start:
            lists |= {f"start.{key}": values for key, values in self.start}
        return {key: values for key, values in lists.items() if values is not None}

    @model_validator(mode="before")
    @classmethod
    def _count_strips(cls, data: Any) -> Any:
        """A head that is listed by strip says how many there are."""
        if not isinstance(data, dict) or not isinstance(strips := data.get("strips") or {}, dict):
            return data
        for key in "masses", *_LAWS:
            match data.get(key):
                case [[*head], *_] if 0 < len(head) <= _MOST_STRIPS and strips.get("count") is None:
                    return data | {"strips": strips | {"count": len(head)}}
        return data

    def model_post_init(self, _: object) -> None:
        for key, values in self._by_mass.items():
            if len(values) != len(self.masses):
                raise Problem(
                    key, f"has {len(values)} values, but there are {len(self.masses)} masses"
                )
            for index, value in enumerate(values):
                if isinstance(value, list):
                    self._check_by_strip((*key.split("."), index), value)
        divided = self.strips.count > 1 or self.roll
        for index, spring in enumerate(self.springs[:-1] or (self.springs if divided else [])):
            if 0.0 in (spring if isinstance(spring, list) else [spring]):
                raise Problem(
                    ("springs", index), "is 0 N/m, so nothing would carry the masses above it"
                )

    def _check_by_strip(self, key: Key, values: list[Any]) -> None:
        if key[-1] != 0:
            raise Problem(key, "is a list, but only the head, which is first, has strips")
        if len(self.masses) == 1:
            raise Problem(key, "is a list by strip, which needs a mass below the head")
        if len(values) != self.strips.count:
            raise Problem(key, f"has {len(values)} values, but strips.count is {self.strips.count}")


def _class_reference(text: str, info: ValidationInfo) -> str:
    file, _, name = text.rpartition(":")
    if not file or not name.isidentifier():
        raise ValueError(f"is {text!r}, but must read FILE.py:ClassName")
    return f"{existing_file(file, info)}:{name}"


class Scripted(Outline):
    """A pantograph that is the user's Python class."""

    form_title = "a Python class"

    reference: Annotated[str, AfterValidator(_class_reference)] = Field(alias="class")
    """FILE.py:Name"""
    parameters: dict[str, Any] = Field(default_factory=dict)
    """for its constructor"""


class ForeignPantograph(FmuInRole, Outline):
    """A pantograph that is another exporter's FMU."""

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
    """A pantograph on the train: its model, its place and its force."""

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
