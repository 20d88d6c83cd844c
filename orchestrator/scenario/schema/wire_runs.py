"""The keys that cut a line into wire runs, put parts into them, and list its design cases."""

from typing import Annotated, Any, Literal

from pydantic import model_validator

from ..origin import Problem
from .base import (
    Chainage,
    Count,
    Label,
    Name,
    PositiveMass,
    Section,
    Switch,
    Text,
    measured,
    positive,
)

Lift = Annotated[float, measured("m", least=0.01, most=1)]
Separation = Annotated[float, measured("m", least=0, most=1)]
AnchorOffset = Annotated[float, measured("m", least=0.5, most=8)]

# By the number of spans, after Adif's rules.
_USUAL_LIFTS = {3: 0.25, 4: 0.5, 5: 0.5}


class Overlap(Section):
    """Spans in which one wire run hands over to the next."""

    span: Count
    """its first, counted from 1"""
    lift: Lift = 0.15
    """of each wire above the other at its last support; by default 0.25 m for three spans, and
    0.5 m for more"""
    separation: Separation = 0.2
    """of the two wires sideways"""
    spans: Count = 1
    """3, 4 or 5 with both anchor spans; or 1, which leaves those out"""
    anchor_offset: AnchorOffset = 3.0
    """of the anchors from the track's centre"""
    equipment: Name | None = None
    """of the wire run that begins here, by its name under `equipment`; by default the line's"""

    @model_validator(mode="before")
    @classmethod
    def _usual_lift(cls, data: Any) -> Any:
        if (
            isinstance(data, dict)
            and data.get("lift") is None
            and isinstance(data.get("spans"), int)
        ):
            return data | {"lift": _USUAL_LIFTS.get(data["spans"], 0.15)}
        return data

    def model_post_init(self, _: object) -> None:
        if self.spans not in (1, *_USUAL_LIFTS):
            raise Problem("spans", f"is {self.spans}, but must be 3, 4 or 5, or 1")


class Crossover(Section):
    """The wire of a branch track, which runs beside the line's own over a turnout."""

    mast: Count
    """where both are in running; the branch's wire takes two spans on each side"""
    side: Literal["left", "right"] = "left"
    """to which the branch leaves, as seen along the line"""
    branch: Literal["ahead", "behind"] = "ahead"
    """whether it leaves after that mast or before it"""
    angle: Annotated[float, measured("rad", least=0.005, most=0.2)] = 0.025
    """between the two wires"""
    separation: Separation = 0.2
    """of the two wires sideways at that mast"""
    height: Annotated[float, measured("m", least=0, most=0.3)] = 0.03
    """of the branch's wire above the line's, there and beyond"""
    lift: Lift = 0.5
    """of the branch's wire at the mast before its anchor"""
    crossed: Switch = False
    """true brings it from the other side, across the line's wire; otherwise it is tangential"""
    anchor_offset: AnchorOffset = 3.0
    """of that anchor from the track's centre"""
    equipment: Name | None = None
    """by its name under `equipment`; by default the line's"""


class Insulator(Section):
    """A section insulator in the contact wire, or the two of a neutral section."""

    position: Chainage
    """of its middle along the line; on a route, its chainage"""
    mass: PositiveMass
    """of the whole part, which takes the wire's place"""
    length: Annotated[float, measured("m", least=0.1, most=20)]
    """along the wire"""
    EI: Annotated[float, positive("N*m^2")] | None = None
    """bending stiffness; by default an assumed 5 kN*m^2, or a conductor rail's own"""
    hangers: Switch = False
    """true adds a dropper at each of its ends"""
    neutral: Annotated[float, measured("m", least=0.2, most=500)] | None = None
    """makes a neutral section: two such insulators, with this length of wire between them"""
    wire_run: Label | None = None
    """which one it is in, counted from 1 or by a schedule's name; needed only in an overlap"""

    @property
    def stretches(self) -> list[tuple[float, float]]:
        """The start and the end of each insulator."""
        reach = (self.neutral + self.length) / 2 if self.neutral else 0.0
        middles = sorted({self.position - reach, self.position + reach})
        return [(x - self.length / 2, x + self.length / 2) for x in middles]


class DesignCase(Section):
    """A state of the line for which `statics` lists heights and loads."""

    name: Text
    """as the tables show it"""
    temperature_change: Annotated[float, measured("K", least=-150, most=150)] | None = None
    """from the design's; by default the line's own"""
    ice: Annotated[float, measured("kg/m", least=0, most=20)] = 0.0
    """on every wire, beside any under `defects`"""
    wear: Annotated[float, measured("1", least=0, most=0.5)] = 0.0
    """of the contact wire's section, likewise"""
    wind: Annotated[float, measured("m/s", least=0, most=100)] = 0.0
    """square to the track; the case is listed for a wind from each side"""
