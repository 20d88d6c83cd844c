"""The keys under `catenary`."""

from copy import deepcopy
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, model_validator

from ..merging import merged
from ..origin import Problem
from .base import (
    Count,
    Name,
    PositiveLength,
    Section,
    Switch,
    existing_file,
    measured,
)
from .defects import Defects
from .equipment import Equipment, NamedEquipment, Rayleigh, Wire
from .foreign import FmuInRole
from .layout import SpanLength, SpanRow
from .layout_table import read_layout
from .wire_runs import Crossover, DesignCase, Insulator, Overlap

MAX_UNKNOWNS = 1_500_000


class Integrator(Section):
    method: Literal["hht", "newmark"] = "hht"
    """HHT damps high frequencies, and Newmark does not"""
    alpha: Annotated[float, measured("1", least=-1 / 3, most=0)] | None = None
    """of HHT, from -1/3 to 0; by default -0.05, or with hertz or rigid contact -0.3"""
    max_step: Annotated[float, measured("s", least=1e-6)] | None = None
    """the catenary splits a longer coupling step; by default from the waves' frequency and
    damping"""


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


class Catenary(Equipment, Spans):
    layout: list[SpanRow] | None = Field(default=None, min_length=1)
    """rows that each describe a span and the mast that ends it, or a CSV file of them"""
    overlaps: list[Overlap] | None = None
    """spans in which two wire runs lie side by side"""
    ends: Literal["tensioned", "fixed"] = "tensioned"
    """pulled with constant force, or held"""
    anchors: list[Count] | None = None
    """masts with a mid-point anchor; by default the middle one of each wire run"""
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
    wire_height: Annotated[float, measured("m", least=3, most=8)] = 5.3
    """the contact wire's nominal height above the rails; the cant moves it sideways by this"""
    equipment: dict[Name, NamedEquipment] | None = None
    """by name, for wire runs that differ from the line's own keys; give only what differs"""
    crossovers: list[Crossover] | None = None
    """each is one more wire run"""
    insulators: list[Insulator] | None = None
    """section insulators and neutral sections, which the droppers are cut to allow for"""
    design_cases: list[DesignCase] | None = Field(default=None, max_length=100)
    """for the tables of `statics`; by default only the line as it stands"""

    @model_validator(mode="before")
    @classmethod
    def _complete_equipment(cls, data: Any) -> Any:
        if not (isinstance(data, dict) and isinstance(data.get("equipment"), dict)):
            return data
        named = {name: _over_typical(data, own) for name, own in data["equipment"].items()}
        return data | {"equipment": named}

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
        """For each role that some wire run has, the wire for which the wind's loads are given."""
        wires: list[Wire] = []
        for part in None, *(self.overlaps or ()), *(self.crossovers or ()):
            wires += self.equipment_of(part).conductors[len(wires) :]
        return wires

    def equipment_of(self, part: Overlap | Crossover | None) -> Equipment:
        """Of the wire run that begins there; or, with None, of the first."""
        return (self.equipment or {})[part.equipment] if part and part.equipment else self

    @property
    def stretches(self) -> bool:
        """All but the linear planar model do, unless they are told otherwise."""
        usual = self.dimensions == 3 or self.dynamics == "nonlinear"
        return usual if self.small_terms.stretching is None else self.small_terms.stretching

    def model_post_init(self, context: object) -> None:
        super().model_post_init(context)
        for group in "overlaps", "crossovers":
            for index, part in enumerate(getattr(self, group) or ()):
                if part.equipment and part.equipment not in (self.equipment or {}):
                    cause = f"is {part.equipment}, but `equipment` has none of that name"
                    raise Problem((group, index, "equipment"), cause)
        if self.layout and (count := sum(row.repeat for row in self.layout)) != self.spans:
            raise Problem("spans", f"is {self.spans}, but the layout has {count}: leave it out")
        length = sum(self.span_lengths) if self.layout else self.spans * self.span_length
        joints = self.spans * (len(self.droppers.positions) if self.droppers else 1)
        twins = self.contact_wire.count - 1 if self.contact_wire else 0
        unknowns = 6 * (len(self.wires) + twins) * (length / self.element_length + joints)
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


def _over_typical(typical: dict[str, Any], own: Any) -> Any:
    """An equipment's keys over the line's. A rail and a wire take over only what both have."""
    if not isinstance(own, dict):
        return own
    other = "contact_wire" if typical.get("conductor_rail") else "conductor_rail"
    keys = ("span_length", "stagger") if own.get(other) else Equipment.model_fields
    return merged({key: deepcopy(typical[key]) for key in keys if key in typical}, own)


class ForeignCatenary(FmuInRole, Spans):
    form_title = "an FMU"

    @property
    def wires(self) -> list[Wire]:
        """None that the wind could act on."""
        return []
