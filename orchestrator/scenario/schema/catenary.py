"""The keys under `catenary`."""

from copy import deepcopy
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from ..merging import merged
from ..notices import warn
from ..origin import Problem
from ..route.reading import RouteFiles, read_route
from ..route.rows import is_schedule
from ..route.schedule import ScheduledRun
from ..tables.names import folded
from .base import (
    Count,
    File,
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
from .route import ChainageBreak, DesignRules
from .wire_runs import Crossover, DesignCase, Insulator, Overlap

MAX_UNKNOWNS = 1_500_000


class Integrator(Section):
    """How the line is stepped in time."""

    method: Literal["hht", "newmark", "bdf2"] = "hht"
    """HHT damps high frequencies, Newmark does not, and BDF-2 damps them most"""
    alpha: Annotated[float, measured("1", least=-1 / 3, most=0)] | None = None
    """of HHT, from -1/3 to 0; by default -0.05, or -0.3 with hertz or rigid contact, or with
    droppers that are rigid or have 10 MN/m or more"""
    max_step: Annotated[float, measured("s", least=1e-6)] | None = None
    """the catenary splits a longer coupling step; by default from the waves' frequency and
    damping"""


class SmallTerms(Section):
    """The terms of the line's equations that can be left out."""

    bending: Switch = True
    """false sets every EI to 0"""
    stretching: Switch | None = None
    """false keeps the tensions constant (Jensen, Eq. 4.3); by default false only if linear and
    planar"""
    axial_motion: Switch | None = None
    """false holds the wires along the track (his Eq. 4.9); by default as stretching"""


class Spans(Section):
    """The spans of a line, which a foreign catenary has too."""

    spans: Count
    """how many; a layout or a schedule takes its place"""
    span_length: SpanLength
    """of the typical span"""

    @property
    def span_lengths(self) -> list[float]:
        return [self.span_length] * self.spans

    @property
    def route(self) -> RouteFiles | None:
        """What its schedule and its alignment hold, if it has them."""
        return None

    def x_of(self, place: float) -> float:
        """The distance from the first mast of a place that a key gives: on a route, a chainage."""
        return self.route.schedule.x(place) if self.route else place


class Catenary(Equipment, Spans):
    """An overhead line of Pantolink's own."""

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
    """the contact wire's nominal height above the rails; the cant moves it sideways by this. With a
    schedule, by default the median of its heights"""
    equipment: dict[Name, NamedEquipment] | None = None
    """by name, for wire runs that differ from the line's own keys; give only what differs, or a
    `preset`"""
    crossovers: list[Crossover] | None = None
    """each is one more wire run"""
    insulators: list[Insulator] | None = None
    """section insulators and neutral sections, which the droppers are cut to allow for"""
    design_cases: list[DesignCase] | None = Field(default=None, max_length=100)
    """for the tables of `statics`; by default only the line as it stands"""
    schedule: File | None = None
    """a route's table of masts by chainage, as a CSV file or FILE.xlsx#SHEET; every place that a
    key gives is then a chainage"""
    alignment: File | None = None
    """a LandXML file, or FILE.xml#NAME, with the curves, cant and gradient under a schedule"""
    chainage_breaks: list[ChainageBreak] | None = None
    """where the schedule's chainage jumps, in order; by default as the alignment has it"""
    design_rules: DesignRules | None = None
    """what `check` holds a schedule to"""
    _route: RouteFiles | None = PrivateAttr(default=None)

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
            if is_schedule(path) and data.get("schedule") is None:
                data, layout = data | {"layout": None, "schedule": layout}, None
            else:
                layout = [row.model_dump() for row in read_layout(path)]
        if isinstance(data, dict) and data.get("schedule") is not None and layout is None:
            return data | {"spans": 1}  # until the schedule is read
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
        if self.route:
            return [after.x - mast.x for mast, after in pairwise(self.route.schedule.masts)]
        return [row.length or self.span_length for _, row in self.rows]

    @property
    def route(self) -> RouteFiles | None:
        return self._route

    @property
    def wires(self) -> list[Wire]:
        """For each role that some wire run has, the wire for which the wind's loads are given."""
        wires: list[Wire] = []
        for part in None, *(self.overlaps or ()), *(self.crossovers or ()):
            wires += self.equipment_of(part).conductors[len(wires) :]
        for run in self.route.schedule.runs if self.route else ():
            wires += self._scheduled(run.equipment).conductors[len(wires) :]
        return wires

    def equipment_name(self, written: str) -> str | None:
        """The key under `equipment` for a schedule's cell: empty for the line's own, or None."""
        if not written or (not self.equipment and self._has_one_equipment):
            return ""
        return next(
            (name for name in self.equipment or () if folded(name) == folded(written)), None
        )

    def _scheduled(self, written: str) -> Equipment:
        name = self.equipment_name(written)
        return (self.equipment or {})[name] if name else self

    @property
    def _has_one_equipment(self) -> bool:
        runs = self.route.schedule.runs if self.route else ()
        return len({folded(run.equipment) for run in runs}) == 1

    def excerpt(self, runs: tuple[ScheduledRun, ...]) -> "Catenary":
        """A route with all its masts, but only those wire runs, and nothing that a key adds."""
        assert self.route
        part = self.model_copy(update={"insulators": None, "defects": None})
        part._route = replace(self.route, schedule=replace(self.route.schedule, runs=runs))
        return part

    def mast_number(self, mast: int | str) -> int:
        """Of the mast that a key names, from 0. Raises ValueError."""
        if self.route is None:
            if isinstance(mast, str) or mast < 1:
                raise ValueError(f"is {mast!r}, but must be a mast's number, counted from 1")
            return mast
        rows = (
            own for run in self.route.schedule.runs for own in zip(run.rows, run.masts, strict=True)
        )
        numbers = {number for row, number in rows if row.mast == str(mast)}
        if len(numbers) != 1:
            raise ValueError(f"is {mast}, but the schedule has {len(numbers)} masts of that name")
        return numbers.pop()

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
        self._read_route()
        if self.route is None:
            self._check_size()
        if not self.stretches and (self.dynamics == "nonlinear" or self.small_terms.axial_motion):
            raise Problem(
                "small_terms.stretching", "must be true for nonlinear dynamics or axial motion"
            )

    def _read_route(self) -> None:
        if self.schedule is None:
            for name in "alignment", "chainage_breaks", "design_rules":
                if getattr(self, name) is not None:
                    raise Problem(name, "is for a route, and needs a `schedule`")
            return
        for name in "layout", "overlaps", "crossovers", "anchors":
            if getattr(self, name):
                raise Problem(name, "cannot go with a `schedule`, whose rows take its place")
        breaks = tuple((own.back, own.ahead) for own in self.chainage_breaks or ())
        route = self._route = read_route(
            self.schedule,
            self.alignment,
            None if self.chainage_breaks is None else breaks,
            self.wire_height,
            "wire_height" in self.model_fields_set,
            lambda written: self._scheduled(written).conductor_rail is not None,
        )
        # The section is frozen, but these two follow from its files.
        vars(self).update(spans=len(route.schedule.masts) - 1, wire_height=route.wire_height)
        if (name := route.schedule.runs[0].equipment) and self.equipment_name(name) == "":
            warn(f"the schedule's equipment {name!r} is taken to be that of the keys of `catenary`")

    def _check_size(self) -> None:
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


def _over_typical(typical: dict[str, Any], own: Any) -> Any:
    """An equipment's keys over the line's. A rail and a wire take over only what both have."""
    if not isinstance(own, dict) or own.get("complete"):
        return own
    other = "contact_wire" if typical.get("conductor_rail") else "conductor_rail"
    keys = ("span_length", "stagger") if own.get(other) else Equipment.model_fields
    whole = merged({key: deepcopy(typical[key]) for key in keys if key in typical}, own)
    # Or a part that it does without would come back when the saved scenario is read.
    return dict(whole, complete=True)


class ForeignCatenary(FmuInRole, Spans):
    """An overhead line that is another exporter's FMU."""

    form_title = "an FMU"

    @property
    def wires(self) -> list[Wire]:
        """None that the wind could act on."""
        return []
