"""The keys under `catenary`."""

from typing import Annotated, Literal

from pydantic import Field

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
    measured,
    non_negative,
    positive,
)
from .foreign import FmuInRole

MAX_UNKNOWNS = 1_500_000
_LARGEST_STRAIN = 0.05
_CLOSEST_JOINTS = 0.01

Sag = Annotated[float, measured("m", least=-2, most=2)]


class Wire(Section):
    tension: PositiveForce
    mass: Annotated[float, positive("kg/m")]
    EA: PositiveForce
    EI: Annotated[float, non_negative("N*m^2")] = 0.0
    diameter: Annotated[float, measured("m", above=0, most=0.2)] | None = None

    def model_post_init(self, _: object) -> None:
        if self.tension > _LARGEST_STRAIN * self.EA:
            raise Problem(
                "EA",
                f"is {self.EA:g} N, so the tension of {self.tension:g} N would stretch the wire "
                f"by more than {_LARGEST_STRAIN:.0%}",
            )


class Droppers(Section):
    positions: list[Length] = Field(max_length=200)
    sag: list[Sag] | None = None
    presag: Sag | None = None
    EA: PositiveForce | None = None
    stiffness: Stiffness | None = None
    mass: MassPerLength = 0.0
    contact_clamp: Mass = 0.0
    messenger_clamp: Mass = 0.0

    def model_post_init(self, _: object) -> None:
        self.require_one_of("EA", "stiffness")
        if self.sag is not None:
            self.require_one_of("sag", "presag")
            if len(self.sag) != len(self.positions):
                counts = f"{len(self.sag)} values, but there are {len(self.positions)} positions"
                raise Problem("sag", f"has {counts}")
        if self.presag and len(self.positions) < 3:
            raise Problem("presag", "needs three droppers or more; give `sag` instead")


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


class Spans(Section):
    spans: Count
    span_length: Annotated[float, measured("m", above=0, least=1, most=1000)]


class Catenary(Spans):
    encumbrance: Annotated[float, measured("m", above=0, most=10)]
    stagger: Annotated[float, measured("m", least=-1, most=1)] = 0.0
    contact_wire: Wire
    messenger: Wire
    droppers: Droppers
    steady_arm: SteadyArm = SteadyArm()
    support: Support | None = None
    ends: Literal["tensioned", "fixed"] = "tensioned"
    damping: Rayleigh = Rayleigh()
    element_length: PositiveLength = 0.5
    integrator: Integrator = Integrator()

    def model_post_init(self, _: object) -> None:
        previous = 0.0
        for index, position in enumerate(self.droppers.positions):
            key = "droppers", "positions", index
            if not _CLOSEST_JOINTS <= position <= self.span_length - _CLOSEST_JOINTS:
                raise Problem(
                    key,
                    f"is {position:g} m, but the span is {self.span_length:g} m long, "
                    "and a dropper must lie inside it",
                )
            if position < previous + _CLOSEST_JOINTS:
                raise Problem(
                    key, f"is {position:g} m, but must lie past the one at {previous:g} m"
                )
            previous = position
        nodes = self.span_length / self.element_length + len(self.droppers.positions)
        if (unknowns := 12 * self.spans * nodes) > MAX_UNKNOWNS:
            raise Problem(
                "element_length",
                f"is {self.element_length:g} m, which on {self.spans} spans gives {unknowns:.3g} "
                f"unknowns; the limit is {MAX_UNKNOWNS}",
            )


class ForeignCatenary(FmuInRole, Spans):
    pass
