"""Finds a table's header among its first rows, with each column's name and unit."""

import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from itertools import islice, zip_longest
from typing import NamedTuple

from ...errors import InputError
from ...master.units import Unit
from ..units import parse_unit, usual_case
from .grid import Grid
from .names import UNITS, folded

_ROWS_SEARCHED = 200
_NUMERIC = re.compile(r"[-+\N{MINUS SIGN}]?[.,]?\d(?!/s)")
# Brackets around numbers are an FMU's index, as in x[2], and der(x) is an FMU's name too.
_IN_BRACKETS = re.compile(r"(.*?)\s*\[([^\[\]]*[^\[\]\d,][^\[\]]*|1)\]")
_OTHERWISE = re.compile(r"(..+?|. )(?<!\bder)\s*\((.+)\)|(.+?) (?:/|in) (.+)", re.IGNORECASE)
# Only after a known name: stagger_mm, Force kN, F/N, y(mm).
_SUFFIX = re.compile(r"[\s_,/(]+")


class Heading(NamedTuple):
    """A cell of the header. Its `unit` is as it was written, or empty."""

    place: int
    name: str
    unit: str

    def __str__(self) -> str:
        return (self.name or f"column {self.place + 1}") + f" [{self.unit}]" * bool(self.unit)


class Header(NamedTuple):
    """The row of a table that holds its headings.

    `known` counts its known names, and `above` the rows before the first of values.
    """

    line: int
    headings: list[Heading]
    known: int
    above: int


def find_header(grid: Grid, known: Collection[str]) -> Header | None:
    """`known` has the folded names of the columns of numbers. What stands above is a title."""
    try:
        top = list(islice(grid.rows(), _ROWS_SEARCHED))
    except InputError:
        return None
    rows = [[cell.strip() for cell in cells] for _, cells in top]
    counts = [_count_known(cells, known) for cells in rows]
    # A title may hold a known name or two, but has no numbers right below it.
    ranks = [(n, _starts_values(rows[i + 1 : i + 3])) for i, n in enumerate(counts)]
    index = ranks.index(max(ranks)) if any(counts) else _wordy_header(rows)
    if index < 0:
        return None
    headings = [_heading(place, cell, known) for place, cell in enumerate(rows[index])]
    above = index + 1
    if rows[above:] and (joined := _with_units(headings, rows[above], known)):
        headings, above = joined, above + 1
    elif index and len(rows[index - 1]) > (len(headings) > 1):
        headings = _with_units(headings, rows[index - 1], known) or headings
    return Header(top[index][0], headings, counts[index], above) if rows[above:] else None


def unit_named(text: str) -> Unit | None:
    """Raises ValueError for one that is not known."""
    text = UNITS.get(text.strip(), text.strip())
    return None if text in ("", "-") else parse_unit(usual_case(text))


def _is_unit(text: str) -> bool:
    with suppress(ValueError):
        return unit_named(text) is not None
    return False


def _is_wordy(cells: list[str]) -> bool:
    return not any(map(_NUMERIC.match, cells))


def _starts_values(rows: list[list[str]]) -> bool:
    return not all(map(_is_wordy, rows))


def _count_known(cells: list[str], known: Collection[str]) -> int:
    """A row with numbers is no header, unless most of it is words: a column may be called 2024."""
    words = [cell for cell in cells if cell and not _NUMERIC.match(cell)]
    count = len({folded(_heading(0, word, known).name) for word in words} & set(known))
    return count if count > 1 or _is_wordy(cells) else 0


def _wordy_header(rows: list[list[str]]) -> int:
    """The index of the last row of names above the first of numbers, or else -1."""
    for index, cells in enumerate(rows):
        if cells[1:] and _NUMERIC.match(next(filter(None, cells))):
            wordy = [i for i in range(index) if rows[i][1:] and _is_wordy(rows[i])]
            if wordy[1:]:
                names = [_heading(*item, ()) for item in enumerate(rows[wordy[-2]])]
                if _with_units(names, rows[wordy[-1]], ()):
                    return wordy[-2]
            return wordy[-1] if wordy else -1
    return -1


def _with_units(
    headings: list[Heading], cells: list[str], known: Collection[str]
) -> list[Heading] | None:
    """The headings with the units of that row, or None if it is no row of units."""
    if not _is_wordy([cell for cell in cells if cell != "1"]) or len(cells) > len(headings):
        return None
    joined, is_sure = [], False
    for heading, cell in zip_longest(headings, cells, fillvalue=""):
        assert isinstance(heading, Heading) and isinstance(cell, str)
        plain = unicodedata.normalize("NFKC", cell)
        unit = re.sub(r"^[\[(](.*)[])]$|^in (.+)", r"\1\2", plain)
        is_repeated = _heading(heading.place, cell, known) == heading and not _is_unit(unit)
        matters = not known or folded(heading.name) in known
        if is_repeated or unit in ("", "-", "1"):
            is_sure |= (
                bool(is_repeated and cell) or plain in ("[-]", "(-)") or (unit == "-" and not known)
            )
            joined.append(heading)
        elif unit != plain or _is_unit(unit) or re.fullmatch(r"h+:mm.*|km\s*\+\s*m", unit):
            is_sure |= matters
            both = heading.unit not in ("", unit)
            joined.append(heading._replace(unit=f"{heading.unit}] [{unit}" if both else unit))
        elif matters and not re.fullmatch(r"(?i)n[or]\.?|#|text|count|pcs\.?|stk\.?", unit):
            return None
        else:
            joined.append(heading)
    return joined if is_sure else None


def _heading(place: int, cell: str, known: Collection[str]) -> Heading:
    cell = " ".join(cell[:200].lstrip("#").split())
    if known:  # full-width brackets and letters
        cell = unicodedata.normalize("NFKC", cell)
    if match := _IN_BRACKETS.fullmatch(cell):
        return Heading(place, match[1], match[2].strip() * (match[2].strip() != "-"))
    if match := _OTHERWISE.fullmatch(cell):
        name, unit = (match[1] or match[3]).strip(), match[2] or match[4]
        if unit == "-" or _is_unit(unit):
            return Heading(place, name, unit * (unit != "-"))
    if known and folded(cell) not in known:
        for match in _SUFFIX.finditer(cell):
            name, unit = cell[: match.start()], cell[match.end() :].removesuffix(")")
            if folded(name) in known and _is_unit(unit):
                return Heading(place, name, unit)
    return Heading(place, cell, "")
