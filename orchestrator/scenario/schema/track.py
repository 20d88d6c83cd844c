"""The keys under `vehicle.track`."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ..origin import Problem
from .base import (
    Chainage,
    Damping,
    File,
    PositiveLength,
    Section,
    Seed,
    Stiffness,
    Switch,
    measured,
    positive,
)

# The constants A of the German high-speed spectra, in m rad.
_VERTICAL = {"none": 0.0, "low": 4.032e-7, "high": 10.8e-7}
_LATERAL = {"none": 0.0, "low": 2.119e-7, "high": 6.125e-7}
_GAUGE = {"none": 0.0, "low": 0.532e-7, "high": 1.032e-7}

Wavelength = Annotated[float, measured("m", least=1, most=1000)]
Level = Annotated[float, measured("m*rad", least=0, most=1e-3)]


def _named(levels: dict[str, float]) -> BeforeValidator:
    def convert(value: Any) -> Any:
        if isinstance(value, str) and value.isalpha():
            if value.lower() not in levels:
                raise ValueError(f"is {value!r}, but must be {', '.join(levels)} or a number")
            return levels[value.lower()]
        return value

    return BeforeValidator(convert)


class Track(Section):
    """The track's vertical irregularity."""

    irregularity: Annotated[Level, _named(_VERTICAL)] = _VERTICAL["low"]
    """vertical; none, low, high, or the spectrum's constant A"""
    seed: Seed = 0
    """chooses the phases"""
    shortest_wavelength: Wavelength = 3.0
    """of the spectrum"""
    longest_wavelength: Wavelength = 150.0
    """of the spectrum"""
    file: File | None = None
    """a measured record, instead of the spectra"""
    origin: Chainage | None = None
    """that record's position where the travel counts from, such as 12+345.6; by default 0, and on
    a route the record has its chainages"""

    @property
    def levels(self) -> tuple[float, ...]:
        return (self.irregularity,)

    def model_post_init(self, _: object) -> None:
        if self.longest_wavelength <= self.shortest_wavelength:
            raise Problem(
                "longest_wavelength",
                f"is {self.longest_wavelength:g} m, but must exceed shortest_wavelength",
            )


class Rail(Section):
    """The profile and the inclination of the rails."""

    profile: Literal["uic60"] | None = None
    """by default uic60"""
    file: File | None = None
    """instead, a Simpack .prr file or a table of y and z"""
    inclination: Annotated[float, measured("1", least=0, most=0.1)] | None = None
    """by default 1/40, or 0 for a file"""

    def model_post_init(self, _: object) -> None:
        self.allow_one_of("profile", "file")


class Support(Section):
    """What carries the rail under each wheel."""

    rigid: Switch = False
    """true holds the rails still"""
    mass: Annotated[float, measured("kg", least=50)] = 300.0
    """for the rail and its sleepers"""
    vertical_stiffness: Stiffness = 75e6
    """under that mass"""
    vertical_damping: Damping = 100e3
    """likewise"""
    lateral_stiffness: Stiffness = 20e6
    """likewise"""
    lateral_damping: Damping = 50e3
    """likewise"""


class Bridge(Section):
    """A bridge under the track, by its spans or by its modes."""

    start: Chainage
    """where along the travel it begins; on a route, the chainage at which the train meets it"""
    spans: list[Annotated[float, measured("m", least=4, most=2000)]] | None = Field(
        default=None, min_length=1, max_length=50
    )
    """the lengths of a continuous beam; this or file is needed"""
    mass: Annotated[float, measured("kg/m", least=500)] | None = None
    """of the beam, per length"""
    EI: Annotated[float, positive("N*m^2")] | None = None
    """its bending stiffness"""
    pier_stiffness: Stiffness | None = None
    """by default rigid"""
    file: File | None = None
    """instead, a table of your modes"""
    modes: int | None = Field(default=None, strict=True, ge=1, le=150)
    """how many of the lowest are kept; by default 3 for each span, or up to 150 from a file"""
    damping_ratio: Annotated[float, measured("1", least=0, most=1)] = 0.01
    """of each"""

    def model_post_init(self, _: object) -> None:
        self.require_one_of("spans", "file")
        for key in "mass", "EI", "pier_stiffness":
            self.allow_one_of("file", key)
            if self.spans and key != "pier_stiffness" and getattr(self, key) is None:
                raise Problem(key, "is missing")


class SpatialTrack(Track):
    """The track under a multibody vehicle."""

    form_title = "multibody"

    lateral: Annotated[Level, _named(_LATERAL)] | None = None
    """as irregularity; by default it goes with that"""
    cross_level: Annotated[Level, _named(_VERTICAL)] | None = None
    """likewise"""
    gauge_variation: Annotated[Level, _named(_GAUGE)] | None = None
    """likewise"""
    gauge: PositiveLength = 1.435
    """between the rails' heads"""
    rail: Rail = Rail()
    """its profile"""
    support: Support = Support()
    """a mass on springs and dampers that moves along under each wheel"""
    friction: Annotated[float, measured("1", least=0.01, most=1)] = 0.3
    """between wheel and rail"""
    bridge: Bridge | None = None
    """by default firm ground"""

    @property
    def levels(self) -> tuple[float, ...]:
        """By the model's channels. Those that are not given go with the vertical one."""
        grade = "high" if self.irregularity >= _VERTICAL["high"] else "low"
        share = self.irregularity / _VERTICAL[grade]
        others = (
            (self.lateral, _LATERAL),
            (self.cross_level, _VERTICAL),
            (self.gauge_variation, _GAUGE),
        )
        return self.irregularity, *(share * usual[grade] if a is None else a for a, usual in others)
