"""The keys under `catenary`."""

from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, model_validator

from ..origin import Problem
from ..span_table import read_layout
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
from .layout import (
    Encumbrance,
    Sag,
    SpanLength,
    SpanRow,
    Stagger,
    check_counts,
    check_places,
)

MAX_UNKNOWNS = 1_500_000
_LARGEST_STRAIN = 0.05


class Wire(Section):
    tension: PositiveForce
    mass: Annotated[float, positive("kg/m")]
    EA: PositiveForce
    EI: Annotated[float, non_negative("N*m^2")] = 0.0
    diameter: Annotated[float, measured("m", above=0, most=0.2)] | None = None
    expansion: Annotated[float, measured("1/K", least=0, most=1e-4)] = 17e-6

    def model_post_init(self, _: object) -> None:
        if self.tension > _LARGEST_STRAIN * self.EA:
            raise Problem(
                "EA",
                f"is {self.EA:g} N, so the tension of {self.tension:g} N would stretch the wire "
                f"by more than {_LARGEST_STRAIN:.0%}",
            )


class Stitch(Wire):
    length: PositiveLength


class Auxiliary(Wire):
    height: Annotated[float, measured("m", least=0.05, most=5)]
    droppers: list[Length] = Field(min_length=1, max_length=200)


class Droppers(Section):
    positions: list[Length] = Field(max_length=200)
    sag: list[Sag] | None = None
    presag: Sag | None = None
    lengths: list[PositiveLength] | None = None
    EA: PositiveForce | None = None
    stiffness: Stiffness | None = None
    rigid: Switch | None = None
    mass: MassPerLength = 0.0
    contact_clamp: Mass = 0.0
    messenger_clamp: Mass = 0.0
    inertia: Switch = True

    def model_post_init(self, _: object) -> None:
        if not self.rigid:
            self.require_one_of("EA", "stiffness")
        self.allow_one_of("sag", "presag", "lengths")


class SteadyArm(Section):
    length: PositiveLength = 1.2
    mass: MassPerLength = 0.73
    EA: PositiveForce = 1e7
    level: Switch | None = None


class Support(Section):
    stiffness: Stiffness
    damping: Damping = 0.0


class Rayleigh(Section):
    alpha: Annotated[float, non_negative("1/s")] = 0.0
    beta: Annotated[float, non_negative("s")] = 0.0


class Integrator(Section):
    method: Literal["hht", "newmark"] = "hht"
    alpha: Annotated[float, measured("1", least=-1 / 3, most=0)] | None = None
    max_step: Annotated[float, measured("s", least=1e-6)] | None = None


class Overlap(Section):
    span: Count
    lift: Annotated[float, measured("m", least=0.01, most=1)] = 0.15
    separation: Annotated[float, measured("m", least=0, most=1)] = 0.2


class SmallTerms(Section):
    bending: Switch = True
    stretching: Switch | None = None
    axial_motion: Switch | None = None


class Spans(Section):
    spans: Count
    span_length: SpanLength

    @property
    def span_lengths(self) -> list[float]:
        return [self.span_length] * self.spans


class Catenary(Spans):
    encumbrance: Encumbrance | None = None
    stagger: Stagger = 0.0
    messenger_stagger: Stagger | None = None
    contact_wire: Wire
    messenger: Wire | None = None
    droppers: Droppers | None = None
    stitch: Stitch | None = None
    auxiliary: Auxiliary | None = None
    steady_arm: SteadyArm = SteadyArm()
    support: Support | None = None
    layout: list[SpanRow] | None = Field(default=None, min_length=1)
    overlaps: list[Overlap] | None = None
    ends: Literal["tensioned", "fixed"] = "tensioned"
    anchors: list[Count] | None = None
    temperature_change: Annotated[float, measured("K", least=-150, most=150)] = 0.0
    defects: Defects | None = None
    damping: Rayleigh = Rayleigh()
    dynamics: Literal["linear", "nonlinear"] = "linear"
    dimensions: Literal[2, 3] = 3
    small_terms: SmallTerms = SmallTerms()
    element_length: PositiveLength = 0.5
    transition: PositiveLength | None = None
    integrator: Integrator = Integrator()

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
    @property
    def wires(self) -> list[Wire]:
        """None that the wind could act on."""
        return []
