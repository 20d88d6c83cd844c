"""The keys under `catenary`."""

from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, model_validator

from ..origin import Problem
from .base import (
    Count,
    Damping,
    Length,
    Mass,
    MassPerLength,
    PositiveForce,
    PositiveLength,
    Section,
    Stiffness,
    Switch,
    existing_file,
    measured,
    non_negative,
    positive,
)
from .defects import Defects
from .foreign import FmuInRole
from .layout import Encumbrance, Sag, SpanLength, SpanRow, Stagger, check_counts, check_places
from .layout_table import read_layout

MAX_UNKNOWNS = 1_500_000
_LARGEST_STRAIN = 0.05


class Wire(Section):
    tension: PositiveForce
    """at rest"""
    mass: Annotated[float, positive("kg/m")]
    """per unstretched length"""
    EA: PositiveForce
    """axial stiffness"""
    EI: Annotated[float, non_negative("N*m^2")] = 0.0
    """bending stiffness"""
    diameter: Annotated[float, measured("m", above=0, most=0.2)] | None = None
    """for the wind; by default that of round copper of this mass"""
    expansion: Annotated[float, measured("1/K", least=0, most=1e-4)] = 17e-6
    """thermal"""

    def model_post_init(self, _: object) -> None:
        if self.tension > _LARGEST_STRAIN * self.EA:
            raise Problem(
                "EA",
                f"is {self.EA:g} N, so the tension of {self.tension:g} N would stretch the wire "
                f"by more than {_LARGEST_STRAIN:.0%}",
            )


class Stitch(Wire):
    length: PositiveLength
    """between its clamps on the messenger"""


class Auxiliary(Wire):
    height: Annotated[float, measured("m", least=0.05, most=5)]
    """above the contact wire"""
    droppers: list[Length] = Field(min_length=1, max_length=200)
    """where in a span it hangs from the messenger"""


class Droppers(Section):
    positions: list[Length] = Field(max_length=200)
    """within a span"""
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
    """a rigid dropper gives 1 µm per 100 N, and slackens as the others do"""
    mass: MassPerLength = 0.0
    """per length"""
    contact_clamp: Mass = 0.0
    """at the lower end"""
    messenger_clamp: Mass = 0.0
    """at the upper end"""
    inertia: Switch = True
    """if false, droppers and clamps only weigh"""

    def model_post_init(self, _: object) -> None:
        if not self.rigid:
            self.require_one_of("EA", "stiffness")
        self.allow_one_of("sag", "presag", "lengths")


class SteadyArm(Section):
    length: PositiveLength = 1.2
    """from the wire to the pivot"""
    mass: MassPerLength = 0.73
    """per length"""
    EA: PositiveForce = 1e7
    """axial stiffness"""
    level: Switch | None = None
    """a level arm leaves the wire's height free, and another slopes to hold it; by default true
    where the wire runs straight"""


class Support(Section):
    stiffness: Stiffness
    """of its spring"""
    damping: Damping = 0.0
    """beside the spring"""


class Rayleigh(Section):
    alpha: Annotated[float, non_negative("1/s")] = 0.0
    """the factor on mass"""
    beta: Annotated[float, non_negative("s")] = 0.0
    """the factor on stiffness"""


class Integrator(Section):
    method: Literal["hht", "newmark"] = "hht"
    """HHT damps high frequencies, and Newmark does not"""
    alpha: Annotated[float, measured("1", least=-1 / 3, most=0)] | None = None
    """of HHT, from -1/3 to 0; by default -0.05, or with hertz or rigid contact -0.3"""
    max_step: Annotated[float, measured("s", least=1e-6)] | None = None
    """the catenary splits a longer coupling step; by default from the waves' frequency and
    damping"""


class Overlap(Section):
    span: Count
    """counted from 1"""
    lift: Annotated[float, measured("m", least=0.01, most=1)] = 0.15
    """of each wire's end above the other wire"""
    separation: Annotated[float, measured("m", least=0, most=1)] = 0.2
    """of the two wires sideways"""


class SmallTerms(Section):
    bending: Switch = True
    """false sets every EI to 0"""
    stretching: Switch | None = None
    """false keeps the tensions constant (Jensen, Eq. 4.3); by default false only if linear and
    planar"""
    axial_motion: Switch | None = None
    """false holds the wires along the track (his Eq. 4.9); by default as stretching"""


class Spans(Section):
    spans: Count
    """how many; a layout takes its place"""
    span_length: SpanLength
    """of the typical span"""

    @property
    def span_lengths(self) -> list[float]:
        return [self.span_length] * self.spans


class Catenary(Spans):
    encumbrance: Encumbrance | None = None
    """the messenger's height above the contact wire at a mast"""
    stagger: Stagger = 0.0
    """to the left at the first mast, then to alternate sides; in a curve, to the outside"""
    messenger_stagger: Stagger | None = None
    """to the same side; by default the contact wire's"""
    contact_wire: Wire
    """the wire that the strips touch"""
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
    layout: list[SpanRow] | None = Field(default=None, min_length=1)
    """rows that each describe a span and the mast that ends it, or a CSV file of them"""
    overlaps: list[Overlap] | None = None
    """spans in which two sections run side by side"""
    ends: Literal["tensioned", "fixed"] = "tensioned"
    """pulled with constant force, or held"""
    anchors: list[Count] | None = None
    """masts with a mid-point anchor; by default the middle one of each section"""
    temperature_change: Annotated[float, measured("K", least=-150, most=150)] = 0.0
    """from the design's; tensioned wires move along the track, and fixed ones change their
    tension"""
    defects: Defects | None = None
    """they act on the line as designed, which then finds its new rest"""
    damping: Rayleigh = Rayleigh()
    """Rayleigh's"""
    dynamics: Literal["linear", "nonlinear"] = "linear"
    """linearised about the position at rest, or with the full elastic forces"""
    dimensions: Literal[2, 3] = 3
    """2 holds the line sideways; if linear, only heights then move"""
    small_terms: SmallTerms = SmallTerms()
    """switches for Jensen's simpler cables"""
    element_length: PositiveLength = 0.5
    """at most"""
    transition: PositiveLength | None = None
    """over which a strip enters and leaves the line; by default an end span"""
    integrator: Integrator = Integrator()
    """the catenary's own time stepping"""

    @model_validator(mode="before")
    @classmethod
    def _count_layout(cls, data: Any, info: ValidationInfo) -> Any:
        layout = data.get("layout") if isinstance(data, dict) else None
        if isinstance(layout, str):
            try:
                path = existing_file(layout, info)
            except ValueError as error:
                raise Problem("layout", str(error)) from None
            layout = [row.model_dump() for row in read_layout(path)]
        if not isinstance(layout, list):
            return data
        repeats = (row.get("repeat") if isinstance(row, dict) else 1 for row in layout)
        count = sum(n if isinstance(n, int) and n > 0 else 1 for n in repeats)
        return data | {"layout": layout, "spans": data.get("spans") or max(count, 1)}

    @property
    def rows(self) -> list[tuple[int, SpanRow]]:
        """For each span, its row of the layout and the index of that."""
        layout = self.layout or [SpanRow.model_construct(repeat=self.spans)]
        return [(index, row) for index, row in enumerate(layout) for _ in range(row.repeat)]

    @property
    def span_lengths(self) -> list[float]:
        return [row.length or self.span_length for _, row in self.rows]

    @property
    def wires(self) -> list[Wire]:
        return [wire for wire in (self.contact_wire, self.messenger, self.auxiliary) if wire]

    @property
    def stretches(self) -> bool:
        """All but the linear planar model do, unless they are told otherwise."""
        usual = self.dimensions == 3 or self.dynamics == "nonlinear"
        return usual if self.small_terms.stretching is None else self.small_terms.stretching

    def model_post_init(self, _: object) -> None:
        self._check_parts()
        if self.layout and (count := sum(row.repeat for row in self.layout)) != self.spans:
            raise Problem("spans", f"is {self.spans}, but the layout has {count}: leave it out")
        length = sum(self.span_lengths) if self.layout else self.spans * self.span_length
        joints = self.spans * (len(self.droppers.positions) if self.droppers else 1)
        unknowns = 6 * len(self.wires) * (length / self.element_length + joints)
        if unknowns > MAX_UNKNOWNS:
            raise Problem(
                "element_length",
                f"is {self.element_length:g} m, which on {self.spans} spans gives {unknowns:.3g} "
                f"unknowns; the limit is {MAX_UNKNOWNS}",
            )
        if not self.stretches and (self.dynamics == "nonlinear" or self.small_terms.axial_motion):
            raise Problem(
                "small_terms.stretching", "must be true for nonlinear dynamics or axial motion"
            )
        if self.droppers:
            check_places(("droppers", "positions"), self.droppers.positions, self.span_length)
            check_counts(("droppers",), self.droppers, len(self.droppers.positions))
        if self.auxiliary:
            check_places(("auxiliary", "droppers"), self.auxiliary.droppers, self.span_length)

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


class ForeignCatenary(FmuInRole, Spans):
    form_title = "an FMU"

    @property
    def wires(self) -> list[Wire]:
        """None that the wind could act on."""
        return []
