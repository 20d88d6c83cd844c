"""The keys under `catenary.defects`."""

from typing import Annotated, Literal

from pydantic import Field

from ..origin import Problem
from .base import Count, File, Length, Section, Seed, Switch, measured, non_negative

Error = Annotated[float, measured("m", least=-1, most=1)]
Deviation = Annotated[float, measured("m", least=0, most=0.5)]


class DropperFault(Section):
    span: Count
    dropper: Count
    missing: Switch | None = None
    length_error: Error | None = None

    def model_post_init(self, _: object) -> None:
        self.require_one_of("missing", "length_error")


class SupportFault(Section):
    mast: Count
    height_error: Error


class PointMass(Section):
    position: Annotated[float, non_negative("m")]
    mass: Annotated[float, measured("kg", above=0, most=500)]
    wire: Literal["contact_wire", "messenger", "auxiliary"] = "contact_wire"


class Stretch(Section):
    start: Length = Field(default=-1e9, alias="from")
    end: Length = Field(default=1e9, alias="to")

    def model_post_init(self, _: object) -> None:
        if self.end <= self.start:
            raise Problem("to", f"is {self.end:g} m, but must lie past `from`")


class Ice(Stretch):
    mass: Annotated[float, measured("kg/m", least=0, most=20)]


class Wear(Stretch):
    share: Annotated[float, measured("1", least=0, most=0.5)]


class Installation(Section):
    dropper_length: Deviation = 0.0
    dropper_spacing: Deviation = 0.0
    support_height: Deviation = 0.0
    seed: Seed = 0


class Defects(Section):
    droppers: list[DropperFault] = Field(default_factory=list)
    supports: list[SupportFault] = Field(default_factory=list)
    masses: list[PointMass] = Field(default_factory=list)
    ice: list[Ice] = Field(default_factory=list)
    wear: list[Wear] = Field(default_factory=list)
    installation: Installation | None = None
    height_profile: File | None = None
