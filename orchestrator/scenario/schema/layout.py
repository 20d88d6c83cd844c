"""The keys of `catenary.layout`."""

from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag

from ..origin import Key, Problem
from .base import Length, PositiveLength, Section, Switch, Text, measured

Sag = Annotated[float, measured("m", least=-2, most=2)]
Stagger = Annotated[float, measured("m", least=-1, most=1)]
Encumbrance = Annotated[float, measured("m", above=0, most=10)]
SpanLength = Annotated[float, measured("m", above=0, least=1, most=1000)]

ArmAngle = Annotated[float, measured("rad", least=-1.2, most=1.2)]

_TIGHTEST_CURVE = 20.0
_CLOSEST_JOINTS = 0.01

DropperPlaces = Annotated[
    Annotated[int, Field(strict=True, ge=0, le=200), Tag("<count>")]
    | Annotated[list[Length], Field(max_length=200), Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<count>"),
]


class SpanRow(Section):
    """A span, and the mast that ends it."""

    repeat: int = Field(default=1, strict=True, ge=1, le=10_000)
    """how many such spans"""
    length: SpanLength | None = None
    """by default span_length"""
    stagger: Stagger | None = None
    """to the left of the canted track's centre; by default the typical one"""
    height: Sag | None = None
    """of the contact wire, from its nominal height; by default the last mast's, and the first is at
    0"""
    gradient: Annotated[float, measured("1", least=-0.05, most=0.05)] | None = None
    """instead of height"""
    encumbrance: Encumbrance | None = None
    """by default the typical one"""
    droppers: DropperPlaces | None = None
    """positions, or a count spread evenly from the typical first position; by default the typical
    ones, scaled"""
    sag: list[Sag] | None = None
    """by default the typical sag, times the square of that scale"""
    presag: Sag | None = None
    """instead of sag"""
    lengths: list[PositiveLength] | None = None
    """instead of sag"""
    radius: Length = 0.0
    """positive to the left, and 0 for straight track"""
    cant: Annotated[float, measured("m", least=0, most=0.3)] = 0.0
    """of standard gauge track, at the mast"""
    transition: Switch = False
    """true makes the row a transition curve: curvature, cant and the track's gradient change evenly
    along all its spans, from those of the row before to its own"""
    track_gradient: Annotated[float, measured("1", least=-0.1, most=0.1)] = 0.0
    """of the rails at the mast, rising along the line"""
    arm_angle: ArmAngle | None = None
    """of the steady arm at this mast; by default as `steady_arm` says"""
    span: Text | None = None
    """its label, by which results name it"""
    mast: Text | None = None
    """the name of the mast that ends it, by which results name that"""

    def model_post_init(self, _: object) -> None:
        self.allow_one_of("height", "gradient")
        self.allow_one_of("sag", "presag", "lengths")
        if 0 < abs(self.radius) < _TIGHTEST_CURVE:
            raise Problem(
                "radius", f"is {self.radius:g} m, but must be 20 m or more, or 0 for straight track"
            )


def check_places(key: Key, positions: list[float], span_length: float) -> None:
    previous = 0.0
    for index, position in enumerate(positions):
        if not _CLOSEST_JOINTS <= position <= span_length - _CLOSEST_JOINTS:
            raise Problem(
                (*key, index),
                f"is {position:g} m, but the span is {span_length:g} m long, "
                "and a dropper must lie inside it",
            )
        if position < previous + _CLOSEST_JOINTS:
            raise Problem(
                (*key, index), f"is {position:g} m, but must lie past the one at {previous:g} m"
            )
        previous = position


def check_counts(key: Key, heights: Any, droppers: int) -> None:
    """`heights` has the keys sag, presag and lengths."""
    for name in "sag", "lengths":
        if (values := getattr(heights, name)) is not None and len(values) != droppers:
            cause = f"has {len(values)} values, but there are {droppers} positions"
            raise Problem((*key, name), cause)
    if heights.presag and droppers < 3:
        raise Problem((*key, "presag"), "needs three droppers or more; give `sag` instead")


def drop_later_keys(given: dict[str, Any]) -> None:
    """From a scenario's data, so that a table's rows have the identity of the first release.

    Labels change no result, and nor do the track's keys at their defaults.
    """
    for row in given.get("catenary", {}).get("layout") or ():
        for key in "span", "mast", *(x for x in ("transition", "track_gradient") if not row.get(x)):
            row.pop(key, None)
