"""Finds the header and the rows in a CSV file, however a spreadsheet has saved it."""

import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..master.variables import Unit
from .numerals import Numerals
from .text import read_text
from .units import parse_unit, usual_case

MAX_BYTES = 200_000_000

Row = tuple[int, list[str]]

_NUMERIC = re.compile(r"[-+\N{MINUS SIGN}]?[.,]?\d(?!/s)")
# Brackets around numbers are an FMU's index, as in x[2], and der(x) is an FMU's name too.
_IN_BRACKETS = re.compile(r"(.*?)\s*\[([^\[\]]*[^\[\]\d,][^\[\]]*|1)\]")
_OTHERWISE = re.compile(r"(..+?|. )(?<!\bder)\s*\((.+)\)|(.+?) (?:/|in) (.+)", re.IGNORECASE)
# Columns for the user's own words.
REMARKS = "remark", "remarks", "comment", "comments", "note", "notes", "description", "label"


@dataclass(frozen=True)
class Sheet:
    """`place` names the header's file and line. Each row comes with its line."""

    place: str
    units: dict[str, Unit | None]
    rows: list[Row]
    delimiter: str

    def numerals(self, words: Iterable[str]) -> Numerals:
        return Numerals(words, "," if self.delimiter == ";" else ".")


def read_sheet(path: Path) -> Sheet:
    """A header reads `name` or `name [unit]`. What stands above it is a title."""
    rows, delimiter = _rows(path)
    headers: list[int] = []
    for index, (_, cells) in enumerate(rows):
        if headers and _NUMERIC.match(cells[0]):
            break
        if cells[1:] and not any(map(_NUMERIC.match, cells)):
            headers.append(index)
    above = (cells for _, cells in rows[: headers[0] if headers else 0])
    lacks_one = any(cells[1:] and all(map(_NUMERIC.match, cells)) for cells in above)
    if not headers or lacks_one or not rows[headers[-1] + 1 :]:
        raise InputError(
            f"{path} needs a header of names such as `length [m]`, and rows below it, "
            "with commas, semicolons or tabs between the columns"
        )
    # A header that recurs, as at the top of each page, must not hide the rows above it.
    last = next(index for index in headers if rows[index][1] == rows[headers[-1]][1])
    line, names = rows[last]
    if last - 1 in headers and (joined := _with_unit_row(rows[last - 1][1], names)):
        line, names = rows[last - 1][0], joined
    return Sheet(f"{path}:{line}", _header(f"{path}:{line}", names), rows[last + 1 :], delimiter)


def plain_name(column: str) -> str:
    return re.sub(r"[\s-]+", "_", column.lower())


def _rows(path: Path) -> tuple[list[Row], str]:
    text = read_text(path, MAX_BYTES).rstrip("\x1a")
    filled = [line for line in text[-100_000:].splitlines() if line.strip(',;\t" ')]
    # Commas are looked for last, since they may be decimal marks between the others.
    marks = (mark for mark in ";\t" for line in filled[-1:] if mark in line.strip())
    declared = re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE)
    delimiter = declared[1] if declared else next(marks, ",")
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, cells) for raw in reader if (cells := _trimmed(raw))]
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num} is not valid CSV: {error}") from None
    return rows, delimiter


def _trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _with_unit_row(names: list[str], units: list[str]) -> list[str] | None:
    """Loggers write the units in a row of their own."""
    bare = [re.sub(r"^[\[(](.*)[])]$", r"\1", unit) or "-" for unit in units]
    try:
        for unit in bare:
            _unit(unit)
    except ValueError:
        return None
    pairs = zip(names, bare, strict=False)
    joined = [name if name.endswith(f"[{x}]") or x == "-" else f"{name} [{x}]" for name, x in pairs]
    return joined + names[len(bare) :] if len(bare) <= len(names) else None


def _header(place: str, cells: list[str]) -> dict[str, Unit | None]:
    units: dict[str, Unit | None] = {}
    for cell in cells:
        try:
            name, unit = _name_and_unit(" ".join(cell.lstrip("#").split()))
        except ValueError as error:
            raise InputError(f"{place} has the column {cell!r}, and {error}") from None
        if not name or name in units:
            raise InputError(f"{place} has a column without a name of its own: {cell!r}")
        units[name] = unit
    return units


def _name_and_unit(cell: str) -> tuple[str, Unit | None]:
    if match := _IN_BRACKETS.fullmatch(cell):
        return match[1], _unit(match[2])
    if match := _OTHERWISE.fullmatch(cell):
        with suppress(ValueError):
            return (match[1] or match[3]).strip(), _unit(match[2] or match[4])
    return cell, None


def _unit(text: str) -> Unit | None:
    text = text.strip()
    return None if text == "-" else parse_unit(usual_case(text))
