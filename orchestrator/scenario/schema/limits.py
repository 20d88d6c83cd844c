"""The keys under `limits`. A limit that is empty is not checked."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, TypeVar, get_args

from pydantic import BeforeValidator, Field, ModelWrapValidatorHandler, model_validator

from ..units import quantity
from .base import Number, Section, Speed, Switch, measured, positive, takes

System = Literal["ac", "dc-3kv", "dc-1.5kv"]
SYSTEMS: tuple[System, ...] = get_args(System)
Guidance = Literal["max_uplift", "max_vertical_range", "max_gradient", "max_gradient_change"]
# By the head's length (TSI ENE 4.2.9.2).
LATERAL_OFFSETS = {1.6: 0.4, 1.95: 0.55}

Clearance = Annotated[float, measured("m", above=0, most=2)]


class SpeedBand(Section):
    """constant + quadratic v^2 in newtons, with v in km/h as in the standard."""

    up_to: Speed | None = None
    """the highest speed of this band; by default any"""
    constant: Annotated[float, measured("N")]
    """the force is constant + quadratic v², with v in km/h"""
    quadratic: Number = 0.0
    """see constant"""


class GradientBand(Section):
    """The steepest gradient, or its largest change, up to some speed."""

    up_to: Speed | None = None
    """the highest speed of this band; by default any"""
    limit: Annotated[float, measured("1", least=0, most=0.1)]
    """such as 2 mm/m"""


@takes("number", "string", unit="m")
def head_length(value: object) -> float:
    if (length := round(quantity(value, "m"), 6)) not in LATERAL_OFFSETS:
        raise ValueError(
            f"is {length:g} m, but must be 1600 mm or 1950 mm; for another, give max_lateral_offset"
        )
    return length


class Limits(Section):
    """What a run is judged by."""

    system: System = "ac"
    """the supply, which its preset sets; limits that differ from that preset's are marked edited"""
    head: Annotated[float, BeforeValidator(head_length)] = 1.6
    """the head's length, 1600 mm or 1950 mm, which chooses the preset's max_lateral_offset"""
    min_mean_force: list[SpeedBand] | None = None
    """by speed"""
    max_mean_force: list[SpeedBand] | None = None
    """by speed"""
    max_force: list[SpeedBand] | None = None
    """of the filtered force, by speed"""
    max_insulator_force: Annotated[float, measured("N", above=0)] = 350.0
    """takes its place at the line's `insulators`"""
    min_force: Annotated[float, measured("N")] | None = 0.0
    """the filtered force stays above it"""
    max_contact_loss_percent: Annotated[float, measured("%", least=0, most=100)] | None = None
    """of the time, on the unfiltered force; the presets have no such limit"""
    max_std_ratio: Annotated[float, positive("1")] | None = None
    """standard deviation over mean; 0.3 in the presets"""
    min_statistical_force: Annotated[float, measured("N")] | None = None
    """mean less three standard deviations; 0 in the presets"""
    max_uplift: Clearance | None = None
    """at a steady arm; the presets' 120 mm is guidance"""
    uplift_room: Clearance | None = None
    """how far the design lets a steady arm rise, which must be twice the uplift or more"""
    uplift_stop: Switch = False
    """true if a stop limits the arm's rise; room for 1.5 times the uplift is then enough"""
    max_vertical_range: Clearance | None = None
    """of the contact point in one span, about the designed height; the presets' 80 mm is
    guidance"""
    max_lateral_offset: Clearance | None = None
    """of the contact point from the track's centre; in the presets 400 mm, or 550 mm by the head"""
    max_gradient: list[GradientBand] | None = None
    """of the contact wire from mast to mast, by speed; the presets' is guidance"""
    max_gradient_change: list[GradientBand] | None = None
    """from one span to the next, by speed; the presets' is guidance"""
    guidance: list[Guidance] = Field(default_factory=list)
    """the presets' limits that are shown and fail nothing. One that you set binds, and [] makes
    all bind"""

    @model_validator(mode="wrap")
    @classmethod
    def _keep_null(cls, data: Any, validate: ModelWrapValidatorHandler["Limits"]) -> "Limits":
        """Elsewhere null gives a key its default, but a limit of null is not checked."""
        is_removed = isinstance(data, dict) and data.get("min_force", 0.0) is None
        limits = validate(data)
        return limits.model_copy(update={"min_force": None}) if is_removed else limits


Band = TypeVar("Band", SpeedBand, GradientBand)


def _band_at(bands: Sequence[Band] | None, speed: float) -> Band | None:
    """The first that reaches up to `speed`."""
    reaching = (x for x in bands or () if x.up_to is None or speed <= x.up_to * (1 + 1e-9))
    return next(reaching, None)


def force_at(bands: list[SpeedBand] | None, speed: float) -> float | None:
    band = _band_at(bands, speed)
    return band.constant + band.quadratic * (3.6 * speed) ** 2 if band else None


def gradient_at(bands: list[GradientBand] | None, speed: float) -> float | None:
    band = _band_at(bands, speed)
    return band.limit if band else None
