"""Finds the header and the rows in a CSV file, however a spreadsheet has saved it."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..master.units import Unit
from .numerals import Numerals
from .text import read_text
from .units import parse_unit, usual_case

MAX_BYTES = 200_000_000
# Columns for the user's own words.
REMARKS = "remark", "remarks", "comment", "comments", "note", "notes", "description", "label"

Row = tuple[int, list[str]]

_ROWS_SEARCHED = 200
_NUMERIC = re.compile(r"[-+\N{MINUS SIGN}]?[.,]?\d(?!/s)")
# Brackets around numbers are an FMU's index, as in x[2], and der(x) is an FMU's name too.
_IN_BRACKETS = re.compile(r"(.*?)\s*\[([^\[\]]*[^\[\]\d,][^\[\]]*|1)\]")
_OTHERWISE = re.compile(r"(..+?|. )(?<!\bder)\s*\((.+)\)|(.+?) (?:/|in) (.+)", re.IGNORECASE)


class Column(NamedTuple):
    place: int
    name: str
    unit: Unit | None

    @property
    def key(self) -> str:
        return _key(self.name)


@dataclass(frozen=True)
class Sheet:
    """`place` names the header's file and line. Each row comes with its line."""

    place: str
    header: list[str]
    rows: list[Row]
    delimiter: str

    def columns(self, only: Collection[str] | None = None) -> list[Column]:
        """A first column without a name is a margin, or the rows' numbers."""
        found: dict[str, Column] = {}
        for place, cell in enumerate(self.header):
            name, unit = _name_and_unit(cell)
            if _key(name) in only if only is not None else any(self.header[: place + 1]):
                if not name or name in found:
                    cause = f"has a column without a name of its own: {cell!r}"
                    raise InputError(f"{self.place} {cause}")
                try:
                    found[name] = Column(place, name, _unit(unit))
                except ValueError as error:
                    raise InputError(f"{self.place} has the column {cell!r}, and {error}") from None
        return list(found.values())

    def numerals(self, words: Iterable[str]) -> Numerals:
        return Numerals(words, "," if self.delimiter == ";" else ".")


def read_sheet(path: Path, known: Collection[str] = ()) -> Sheet:
    """What stands above the header is a title. The keys of `known` columns help to find it."""
    text = read_text(path, MAX_BYTES).rstrip("\x1a")
    trials = []
    for mark in _delimiters(text):
        with suppress(InputError):
            top = list(islice(_rows(path, text, mark), _ROWS_SEARCHED))
            trials.append((*_named_header(top, known), mark))
    count, start, delimiter = max(trials, key=lambda trial: trial[0], default=(0, 0, ","))
    rows = list(_rows(path, text, delimiter))
    if count or (start := _wordy_header(rows)) >= 0:
        line, header = rows[start]
        if rows[start + 1 :] and (joined := _with_unit_row(header, rows[start + 1][1])):
            header, start = joined, start + 1
        if rows[start + 1 :]:
            return Sheet(f"{path}:{line}", header, rows[start + 1 :], delimiter)
    raise InputError(
        f"{path} needs a header of names such as `length [m]`, and rows below it, "
        "with commas, semicolons or tabs between the columns"
    )


def _delimiters(text: str) -> list[str]:
    """The likeliest first. Commas count last, since they may be decimal marks between others."""
    if declared := re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE):
        return [declared[1]]
    lines = [line for line in text[-10_000:].splitlines() if line.strip(',;\t" ')]
    common = [mark for mark in ";\t" if sum(mark in line for line in lines) > len(lines) / 2]
    return list(dict.fromkeys([*common, *",;\t"]))


def _rows(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num} is not valid CSV: {error}") from None


def _is_wordy(cells: list[str]) -> bool:
    return not any(map(_NUMERIC.match, cells))


def _named_header(rows: list[Row], known: Collection[str]) -> tuple[int, int]:
    """How many known names it has, and its index: the first row with two, or else with one."""
    counts = [
        sum(_key(_name_and_unit(cell)[0]) in known for cell in cells) if _is_wordy(cells) else 0
        for _, cells in rows
    ]
    best = max(range(len(rows)), key=lambda index: min(counts[index], 2), default=0)
    return counts[best] if rows else 0, best


def _wordy_header(rows: list[Row]) -> int:
    """The index of the last row of words above the first of numbers, or else -1."""
    for index, (_, cells) in enumerate(rows):
        if cells[1:] and _NUMERIC.match(next(filter(None, cells))):
            wordy = [i for i in range(index) if rows[i][1][1:] and _is_wordy(rows[i][1])]
            if wordy[1:] and _with_unit_row(rows[wordy[-2]][1], rows[wordy[-1]][1]):
                return wordy[-2]
            return wordy[-1] if wordy else -1
    return -1


def _with_unit_row(names: list[str], units: list[str]) -> list[str] | None:
    """Loggers write the units in a row of their own. A bracketed one need not be known."""
    bare = [re.sub(r"^[\[(](.*)[])]$", r"\1", unit) or "-" for unit in units]
    if not _is_wordy(units) or len(units) > len(names):
        return None
    try:
        for unit in set(bare) & set(units):
            _unit(unit)
    except ValueError:
        return None
    pairs = zip(names, bare, strict=False)
    joined = [name if name.endswith(f"[{x}]") or x == "-" else f"{name} [{x}]" for name, x in pairs]
    return joined + names[len(bare) :]


def _name_and_unit(cell: str) -> tuple[str, str]:
    cell = " ".join(cell[:200].lstrip("#").split())
    if match := _IN_BRACKETS.fullmatch(cell):
        return match[1], match[2]
    if match := _OTHERWISE.fullmatch(cell):
        with suppress(ValueError):
            _unit(unit := match[2] or match[4])
            return (match[1] or match[3]).strip(), unit
    return cell, "-"


def _unit(text: str) -> Unit | None:
    text = text.strip()
    return None if text == "-" else parse_unit(usual_case(text))


def _key(name: str) -> str:
    return re.sub(r"[\s-]+", "_", name.lower())
