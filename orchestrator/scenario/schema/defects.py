"""The keys under `catenary.defects`."""

from typing import Annotated, Literal

from pydantic import Field

from ..origin import Problem
from .base import (
    Chainage,
    Count,
    File,
    Label,
    Section,
    Seed,
    Switch,
    measured,
)

Error = Annotated[float, measured("m", least=-1, most=1)]
Deviation = Annotated[float, measured("m", least=0, most=0.5)]


class DropperFault(Section):
    """A dropper that is missing or has the wrong length."""

    span: Count
    """counted from 1"""
    dropper: Count
    """its number in the cutting table"""
    missing: Switch | None = None
    """true removes it"""
    length_error: Error | None = None
    """instead of missing"""

    def model_post_init(self, _: object) -> None:
        self.require_one_of("missing", "length_error")


class SupportFault(Section):
    """A support at the wrong height."""

    mast: Label
    """mast K ends span K; on a route, its name in the schedule"""
    height_error: Error
    """moves the support and the steady arm's pivot"""


class PointMass(Section):
    """A mass on a wire, such as a splice or a clamp."""

    position: Chainage
    """it sits at the nearest node"""
    mass: Annotated[float, measured("kg", above=0, most=500)]
    """of the whole part"""
    wire: Literal["contact_wire", "messenger", "auxiliary"] = "contact_wire"
    """that carries it"""


class Stretch(Section):
    """A part of the line, between two places."""

    start: Chainage = Field(default=-1e9, alias="from")
    """where it begins along the line"""
    end: Chainage = Field(default=1e9, alias="to")
    """where it ends"""

    def model_post_init(self, _: object) -> None:
        if self.end <= self.start:
            raise Problem("to", f"is {self.end:g} m, but must lie past `from`")


class Ice(Stretch):
    """Ice on the wires over a stretch."""

    mass: Annotated[float, measured("kg/m", least=0, most=20)]
    """per length"""
    density: Annotated[float, measured("kg/m^3", least=100, most=1000)] = 900.0
    """which sets how much it thickens the wire in the wind"""


class Wear(Stretch):
    """A stretch on which the contact wire is worn."""

    share: Annotated[float, measured("1", least=0, most=0.5)]
    """of the section; mass and EA fall by it, and EI by its square"""


class Installation(Section):
    """Random errors of installation."""

    dropper_length: Deviation = 0.0
    """standard deviation"""
    dropper_spacing: Deviation = 0.0
    """standard deviation of a dropper's place"""
    support_height: Deviation = 0.0
    """standard deviation"""
    seed: Seed = 0
    """chooses the errors"""


class Defects(Section):
    """All in which the line differs from its design."""

    droppers: list[DropperFault] = Field(default_factory=list)
    """missing or of the wrong length"""
    supports: list[SupportFault] = Field(default_factory=list)
    """at the wrong height"""
    masses: list[PointMass] = Field(default_factory=list)
    """that the design did not allow for; see `insulators` for those that it did"""
    ice: list[Ice] = Field(default_factory=list)
    """a sleeve on every wire"""
    wear: list[Wear] = Field(default_factory=list)
    """of the contact wire"""
    installation: Installation | None = None
    """random normal errors throughout the line"""
    height_profile: File | None = None
    """a table of the contact wire's position and height at rest"""
    height_profile_origin: Chainage | None = None
    """that table's position at the first mast, such as 12+345.6; by default 0, and on a route
    the table has its chainages"""
    nominal_height: Annotated[float, measured("m", least=3, most=8)] | None = None
    """of the contact wire, where that table has heights above the rails; by default their median"""
