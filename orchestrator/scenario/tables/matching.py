"""Says which of a table's headings is which of the declared columns."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from ...errors import InputError
from ...master.units import Unit
from ..units import parse_unit
from .columns import Column
from .header import Heading, unit_named
from .names import folded

_KILOMETRES = "km", "pk", "kilometre", "kilometer", "streckenkilometer", "\u043a\u043c"


def names_of(column: Column) -> list[str]:
    return [folded(name) for name in (column.key, *column.names)]


def match(place: str, headings: list[Heading], columns: Sequence[Column]) -> dict[Column, Heading]:
    """A heading with a unit is no text, so `span [m]` may be a length where `span` is a label."""
    found: dict[Column, Heading] = {}
    for column in sorted(columns, key=lambda column: column.kind != "text"):
        free = [x for x in headings if x not in found.values()]
        free = [x for x in free if not (x.unit and column.kind == "text")]
        for name in names_of(column):
            if same := [x for x in free if folded(x.name) == name]:
                if same[1:] and column.kind != "text":
                    raise InputError(f"{place} has a column twice: {same[0]} and {same[1]}")
                found[column] = same[0]
                break
    return found


def refuse_misspelt(place: str, others: list[Heading], absent: Sequence[Column]) -> None:
    keys = {folded(column.key): column.key for column in absent if column.kind != "text"}
    for heading in others:
        if close := get_close_matches(folded(heading.name), keys, 1, 0.85):
            raise InputError(
                f"{place} has the column {heading.name!r}: did you mean {keys[close[0]]}? "
                "If not, give it a name that is less alike"
            )


def written_unit(place: str, heading: Heading, column: Column | None = None) -> Unit | None:
    """That of the heading, which must suit the column."""
    text, kind = heading.unit, column.kind if column else ""
    if kind == "text" or re.fullmatch(r"(?i)h+:mm.*|km\s*\+\s*m|UTC", text):
        return None
    if not text and kind == "chainage" and folded(heading.name) in _KILOMETRES:
        text = "km"
    try:
        unit = unit_named(text)
    except ValueError as error:
        cause = "which has two units" if "] [" in text else f"and {error}"
        raise InputError(f"{place} has the column {str(heading)!r}, {cause}") from None
    if unit and column and unit.powers != parse_unit(column.unit).powers:
        rule = "be left out" if column.unit == "1" else f"convert to {column.unit}"
        raise InputError(f"{place} has {heading.name} in {unit.name}, which must {rule}")
    return unit
