"""The keys of `catenary.layout`, in the scenario or in a CSV table."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag, ValidationError

from ...errors import InputError
from ..messages import problems
from ..numerals import Numerals
from ..origin import Key, Problem, dotted, listed
from ..sheets import REMARKS, Sheet, plain_name, read_sheet
from ..units import shown, unit_of
from .base import Length, PositiveLength, Section, measured

Sag = Annotated[float, measured("m", least=-2, most=2)]
Stagger = Annotated[float, measured("m", least=-1, most=1)]
Encumbrance = Annotated[float, measured("m", above=0, most=10)]
SpanLength = Annotated[float, measured("m", above=0, least=1, most=1000)]

_TIGHTEST_CURVE = 20.0
_CLOSEST_JOINTS = 0.01
_LABELS = "span", *REMARKS
_LISTS = "droppers", "sag", "lengths"

DropperPlaces = Annotated[
    Annotated[int, Field(strict=True, ge=0, le=200), Tag("<count>")]
    | Annotated[list[Length], Field(max_length=200), Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<count>"),
]


class SpanRow(Section):
    """A span, and the mast that ends it."""

    repeat: int = Field(default=1, strict=True, ge=1, le=10_000)
    length: SpanLength | None = None
    stagger: Stagger | None = None
    height: Sag | None = None
    gradient: Annotated[float, measured("1", least=-0.05, most=0.05)] | None = None
    encumbrance: Encumbrance | None = None
    droppers: DropperPlaces | None = None
    sag: list[Sag] | None = None
    presag: Sag | None = None
    lengths: list[PositiveLength] | None = None
    radius: Length = 0.0
    cant: Annotated[float, measured("m", least=0, most=0.3)] = 0.0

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


def read_layout(path: Path) -> list[SpanRow]:
    """An empty cell takes the default, and the values of a list stand apart by spaces.

    A column `span` is the user's own label.
    """
    sheet, layout, faults = read_sheet(path), [], list[str]()
    names = list(map(plain_name, sheet.units))
    if len(set(names)) < len(names):
        raise InputError(f"{sheet.place} has a column twice")
    kept = [
        (
            line,
            {name: cell for name, cell in zip(names, cells, strict=False) if name not in _LABELS},
        )
        for line, cells in sheet.rows
    ]
    numerals = sheet.numerals(w for _, row in kept for n, x in row.items() for w in _words(n, x))
    for (line, row), (_, cells) in zip(kept, sheet.rows, strict=True):
        if len(cells) > len(names):
            raise InputError(f"{path}:{line} has {len(cells)} values for {len(names)} columns")
        try:
            keys = {name: _value(sheet, numerals, name, cell) for name, cell in row.items() if cell}
            layout.append(SpanRow.model_validate(keys))
        except ValidationError as error:
            faults += (f"{path}:{line} {dotted(p.key)} {p}" for p in problems(error))
        except Problem as problem:
            faults.append(f"{path}:{line} {dotted(problem.key)} {problem}")
    if faults:
        raise listed(faults)
    return layout


def _words(name: str, cell: str) -> list[str]:
    return [word.rstrip(",") for word in cell.split()] if name in _LISTS else [cell]


def _value(sheet: Sheet, numerals: Numerals, name: str, cell: str) -> Any:
    unit = next(unit for given, unit in sheet.units.items() if plain_name(given) == name)
    whole = re.fullmatch(r"(\d{1,9})([.,]0+)?", cell)
    if whole and not unit and (name == "repeat" or (name == "droppers" and not whole[2])):
        return int(whole[1])
    words = _words(name, cell)
    try:
        if name in _LISTS and sheet.delimiter == "," and "," in words[0] and not words[1:]:
            raise ValueError("whose comma may mark decimals or part values: part them by spaces")
        values = [numerals.plain(word) for word in words]
    except ValueError as error:
        raise Problem((name,), f"is {shown(cell)}, {error}") from None
    values = [f"{x} {unit.name}" if unit and not unit_of(x) else x for x in values]
    return values if name in _LISTS else values[0]
