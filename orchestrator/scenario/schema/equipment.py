"""The keys that describe the equipment of a wire run."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from ..origin import Problem
from ..typical_droppers import from_rule
from ..wire_types import check_wire, with_type_values
from .base import (
    Damping,
    Length,
    Mass,
    MassPerLength,
    PositiveForce,
    PositiveLength,
    Section,
    Stiffness,
    Switch,
    measured,
    non_negative,
    positive,
)
from .layout import ArmAngle, Encumbrance, Sag, SpanLength, Stagger, check_counts, check_places

_LARGEST_STRAIN = 0.05
_COPPER_DENSITY = 8900.0


class Wire(Section):
    """A conductor, by its type or by its properties."""

    type: str | None = None
    """a name from the catalogue, such as AC-120 CuMg0.5 or Bz II 70, which gives mass, EA, EI,
    diameter and breaking_load"""
    tension: PositiveForce
    """at rest"""
    mass: Annotated[float, positive("kg/m")]
    """per unstretched length"""
    EA: PositiveForce
    """axial stiffness"""
    EI: Annotated[float, non_negative("N*m^2")] = 0.0
    """bending stiffness"""
    diameter: Annotated[float, measured("m", above=0, most=0.2)] | None = None
    """for the wind and the bending strain; by default that of round copper of this mass"""
    expansion: Annotated[float, measured("1/K", least=0, most=1e-4)] = 17e-6
    """thermal"""
    breaking_load: PositiveForce | None = None
    """the tension must stay below it, and over half of it is warned of"""

    @model_validator(mode="before")
    @classmethod
    def _fill_from_type(cls, data: Any) -> Any:
        return with_type_values(data)

    @property
    def width(self) -> float:
        """What the wind meets."""
        return self.diameter or math.sqrt(4 * self.mass / (math.pi * _COPPER_DENSITY))

    def model_post_init(self, _: object) -> None:
        check_wire(self.type, self.mass, self.tension, self.breaking_load)
        if self.tension > _LARGEST_STRAIN * self.EA:
            raise Problem(
                "EA",
                f"is {self.EA:g} N, so the tension of {self.tension:g} N would stretch the wire "
                f"by more than {_LARGEST_STRAIN:.0%}",
            )


class ContactWire(Wire):
    """The wire that the strips touch. Its keys are those of each one of twin wires."""

    tension: Annotated[float, non_negative("N")]
    """at rest; 0 only for a bar that carries itself by its EI"""
    count: int = Field(default=1, strict=True, ge=1, le=2)
    """2 for twin wires"""
    spacing: Annotated[float, measured("m", least=0.01, most=0.3)] = 0.04
    """between the axes of twin wires"""


class RailJoints(Section):
    """The splices between the bars of a conductor rail."""

    spacing: Annotated[float, measured("m", least=2)] = 12.0
    """the length of a bar, counted from the section's start"""
    mass: Mass = 0.0
    """that the plates add"""
    length: Annotated[float, measured("m", least=0.1, most=1)] = 0.4
    """of the plates"""
    stiffness_ratio: Annotated[float, measured("1", least=0.01, most=10)] = 1.0
    """the joint's EI over the rail's"""


class ConductorRail(Section):
    """A rigid profile with the contact wire clamped in it."""

    mass: Annotated[float, positive("kg/m")]
    """per length, with the wire"""
    EI: Annotated[float, positive("N*m^2")]
    """bending stiffness, taken for both planes"""
    EA: PositiveForce = 1.65e8
    """axial stiffness"""
    depth: Annotated[float, measured("m", above=0, most=0.2)] = 0.11
    """of the profile, for the wind"""
    expansion: Annotated[float, measured("1/K", least=0, most=1e-4)] = 23e-6
    """thermal"""
    stagger_period: Annotated[float, measured("m", least=20)] = 200.0
    """the rail is staggered as a cosine of this length"""
    support_spacing: Annotated[float, measured("m", least=1)] | None = None
    """a longer span gets more supports, evenly; by default only the masts carry it"""
    joints: RailJoints | None = None
    """by default it is one bar"""

    def as_wire(self) -> Wire:
        shared = self.model_dump(include={"mass", "EI", "EA", "expansion"})
        return Wire.model_construct(tension=0.0, diameter=self.depth, **shared)


class Stitch(Wire):
    """The stitch wire at each support."""

    length: PositiveLength
    """between its clamps on the messenger"""


class Auxiliary(Wire):
    """The auxiliary messenger of a compound line."""

    height: Annotated[float, measured("m", least=0.05, most=5)]
    """above the contact wire"""
    droppers: list[Length] = Field(min_length=1, max_length=200)
    """where in a span it hangs from the messenger"""


class TabledSpan(Section):
    """One row of a table of droppers. It serves the spans down to the next shorter row's."""

    span: SpanLength
    """its length"""
    positions: list[Length] = Field(max_length=200)
    """within that span"""
    sag: list[Sag] | None = None
    """at each; by default as the rule has it"""

    def model_post_init(self, _: object) -> None:
        check_places(("positions",), self.positions, self.span)
        if self.sag is not None and len(self.sag) != len(self.positions):
            cause = f"has {len(self.sag)} values, but there are {len(self.positions)} positions"
            raise Problem("sag", cause)


class DropperRule(Section):
    """How droppers are fitted to a schedule's spans. The typical span gives what is left out."""

    first: Annotated[float, measured("m", least=0.1, most=100)] | None = None
    """from a mast to the nearest dropper, but no more than a quarter of the span"""
    max_spacing: Annotated[float, measured("m", least=1.5, most=100)] | None = None
    """between droppers, or between the middles of pairs; by default 2% over the typical mean"""
    presag_ratio: Annotated[float, measured("1", least=0, most=0.01)] | None = None
    """the pre-sag over the span's length, such as 1/2000; by default the typical sag keeps its
    curvature"""
    level_below: Annotated[float, non_negative("m")] = 0.0
    """a shorter span gets no pre-sag"""
    table: list[TabledSpan] = Field(default_factory=list, max_length=500)
    """the droppers for some lengths of span, which come before first and max_spacing"""


class Droppers(Section):
    """The droppers of a span."""

    positions: list[Length] = Field(default_factory=list, max_length=200)
    """within a span; needed unless the rule has a table, or first and max_spacing"""
    sag: list[Sag] | None = None
    """the wire's depth at each dropper, below its chord; by default 0"""
    presag: Sag | None = None
    """instead of sag, the depth of a parabola from the first dropper to the last"""
    lengths: list[PositiveLength] | None = None
    """instead of sag; unstretched, between the wires' axes. Droppers may then hang slack"""
    EA: PositiveForce | None = None
    """axial stiffness; one of EA, stiffness and rigid is needed"""
    stiffness: Stiffness | None = None
    """the same for every dropper"""
    rigid: Switch | None = None
    """a rigid dropper is a one-sided constraint: it slackens, but never stretches"""
    mass: MassPerLength = 0.0
    """per length"""
    contact_clamp: Mass = 0.0
    """at the lower end"""
    messenger_clamp: Mass = 0.0
    """at the upper end"""
    inertia: Switch = True
    """if false, droppers and clamps only weigh"""
    holds: Literal["both", "alternate"] = "both"
    """of twin wires: each dropper holds both, or one and then the other"""
    rule: DropperRule | None = None
    """fits them to the spans of a schedule; by default it follows from the typical span"""

    def model_post_init(self, _: object) -> None:
        if not self.rigid:
            self.require_one_of("EA", "stiffness")
        self.allow_one_of("sag", "presag", "lengths")


class SteadyArm(Section):
    """The arm that holds the contact wire's stagger at each mast."""

    length: PositiveLength = 1.2
    """from the wire to the pivot"""
    mass: MassPerLength = 0.73
    """per length"""
    EA: PositiveForce = 1e7
    """axial stiffness"""
    level: Switch | None = None
    """true makes the arm horizontal, and leaves the wire's height to the droppers; false slopes it
    as steeply as it takes to hold that height. By default it slopes to do so, by at most 35°"""
    angle: ArmAngle | None = None
    """instead of level: its slope at rest, rising from the wire to the pivot"""
    stop: Annotated[float, measured("m", above=0, most=1)] | None = None
    """how far the wire can rise before the arm meets its uplift stop; by default it has none"""

    def model_post_init(self, _: object) -> None:
        self.allow_one_of("level", "angle")


class Support(Section):
    """The messenger's support, as a mass on a spring and a damper."""

    stiffness: Stiffness
    """of its spring"""
    damping: Damping = 0.0
    """beside the spring"""
    mass: Mass = 0.0
    """that moves with the wire or the rail"""


class Rayleigh(Section):
    """Damping in proportion to mass and stiffness."""

    alpha: Annotated[float, non_negative("1/s")] = 0.0
    """the factor on mass"""
    beta: Annotated[float, non_negative("s")] = 0.0
    """the factor on stiffness"""


class Equipment(Section):
    """What a wire run is built from."""

    span_length: SpanLength
    """of the typical span"""
    encumbrance: Encumbrance | None = None
    """the messenger's height above the contact wire at a mast"""
    stagger: Stagger = 0.0
    """to the left at the first mast, then to alternate sides; in a curve, to the outside"""
    messenger_stagger: Stagger | None = None
    """to the same side; by default the contact wire's"""
    contact_wire: ContactWire | None = None
    """the wire that the strips touch; needed unless there is a conductor_rail"""
    messenger: Wire | None = None
    """a trolley line has none, nor droppers or encumbrance"""
    droppers: Droppers | None = None
    """those of the typical span"""
    stitch: Stitch | None = None
    """centred on each mast; the droppers within it hang from it"""
    auxiliary: Auxiliary | None = None
    """the third wire of a compound line"""
    steady_arm: SteadyArm = SteadyArm()
    """holds the stagger at each mast"""
    support: Support | None = None
    """vertical, under the messenger or a trolley wire; by default rigid"""
    conductor_rail: ConductorRail | None = None
    """an untensioned beam on the supports, instead of all the wires"""

    @property
    def conductors(self) -> list[Wire]:
        """The contact wire or the rail, then any messenger, then any auxiliary wire."""
        lowest = self.conductor_rail.as_wire() if self.conductor_rail else self.contact_wire
        return [wire for wire in (lowest, self.messenger, self.auxiliary) if wire]

    def model_post_init(self, _: object) -> None:
        if not (self.contact_wire or self.conductor_rail):
            raise Problem("contact_wire", "is missing")
        for name in "contact_wire", "messenger":
            self.allow_one_of("conductor_rail", name)
        self._check_parts()
        if self.droppers:
            # The section is frozen, but these follow from the rule.
            fitted = from_rule(self.droppers, self.span_length)
            vars(self)["droppers"] = self.droppers.model_copy(update=fitted)
            check_places(("droppers", "positions"), self.droppers.positions, self.span_length)
            check_counts(("droppers",), self.droppers, len(self.droppers.positions))
            if self.droppers.holds == "alternate" and not (
                self.contact_wire and self.contact_wire.count > 1
            ):
                raise Problem("droppers.holds", "is alternate, which needs `contact_wire.count: 2`")
        if self.auxiliary:
            check_places(("auxiliary", "droppers"), self.auxiliary.droppers, self.span_length)
        if self.messenger and self.contact_wire and not self.contact_wire.tension:
            raise Problem("contact_wire.tension", "is 0 N, but must be positive under a messenger")

    def _check_parts(self) -> None:
        self.allow_one_of("stitch", "auxiliary")
        for name in "droppers", "encumbrance", "stitch", "auxiliary":
            if getattr(self, name) is None:
                if self.messenger and name in ("droppers", "encumbrance"):
                    raise Problem(name, "is missing")
            elif not self.messenger:
                raise Problem("messenger", f"is missing, and a trolley wire has no `{name}`")
        if self.stitch and self.messenger and self.stitch.tension >= self.messenger.tension:
            raise Problem(
                "stitch.tension", "must be less than the messenger's, which it is part of"
            )


class NamedEquipment(Equipment):
    """Another equipment than the line's own, whose keys it takes where it gives none."""

    damping: Rayleigh | None = None
    """by default the line's"""
    complete: Switch = False
    """true takes none of the line's keys; a `preset` sets it"""
