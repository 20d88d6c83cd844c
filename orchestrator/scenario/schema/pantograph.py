"""The keys under each of `pantographs`."""

from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator

from ..origin import Problem
from ..units import quantity
from .base import Damping, PositiveMass, Section, measured, non_negative
from .foreign import BY_FMU_KEY, FOREIGN, OWN, FmuInRole

_MOST_PARTS = 200


class Aerodynamics(Section):
    drag_areas: list[Annotated[float, non_negative("m^2")]] = Field(max_length=_MOST_PARTS)
    lift_areas: list[Annotated[float, measured("m^2")]]

    def model_post_init(self, _: object) -> None:
        if len(self.lift_areas) != len(self.drag_areas):
            counts = f"{len(self.lift_areas)} values, but drag_areas has {len(self.drag_areas)}"
            raise Problem("lift_areas", f"has {counts}")


class Lumped(Section):
    kind: Literal["lumped"] = "lumped"
    masses: list[PositiveMass] = Field(min_length=1, max_length=_MOST_PARTS)
    springs: list[Annotated[float, non_negative("N/m")]]
    dampers: list[Damping]
    aerodynamics: Aerodynamics | None = None

    def model_post_init(self, _: object) -> None:
        lists = {"springs": self.springs, "dampers": self.dampers}
        if self.aerodynamics:
            lists["aerodynamics.drag_areas"] = self.aerodynamics.drag_areas
        for key, values in lists.items():
            if len(values) != len(self.masses):
                raise Problem(
                    key, f"has {len(values)} values, but there are {len(self.masses)} masses"
                )
        if 0.0 in self.springs[:-1]:
            raise Problem(
                ("springs", self.springs.index(0.0)),
                "is 0 N/m, so nothing would carry the masses above it; only the last may be 0",
            )


class ForeignPantograph(FmuInRole):
    aerodynamics: Aerodynamics | None = None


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
    model: Annotated[Annotated[Lumped, OWN] | Annotated[ForeignPantograph, FOREIGN], BY_FMU_KEY]
    uplift_force: Annotated[float, measured("N", least=0, most=1e4)] | None = None
    mean_force: Annotated[Any, PlainValidator(_mean_force)] | None = None
    offset: Annotated[float, non_negative("m")] = 0.0

    def model_post_init(self, _: object) -> None:
        # A foreign pantograph may raise itself.
        if isinstance(self.model, Lumped) or self.uplift_force is not None:
            self.require_one_of("uplift_force", "mean_force")
