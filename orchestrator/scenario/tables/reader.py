"""Reads the declared columns from a CSV file or a workbook's sheet."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..files import split_sheet
from ..notices import warn
from ..origin import listed
from ..text import codec_of, read_bytes
from .columns import Column
from .grid import Grid, Row, text_grids
from .header import Header, Heading, find_header
from .matching import match, names_of, refuse_misspelt, written_unit
from .names import FAILURE, METRES, REMARKS, TOTAL, folded
from .numerals import Numerals
from .sentinels import sentinels
from .table import Table, also
from .values import Values, words
from .workbook import SIGNATURES, Exact, sheet_grids

MAX_BYTES = 1_000_000_000
# The first block shows what the table's points and commas mean.
_FIRST_BLOCK, _BLOCK = 10_000, 2000
_NUMBER_STARTS = frozenset("0123456789-+")
_MOST_NAMED = 12
# Measuring cars give a place as whole kilometres, and metres in a column beside them.
_METRES = Column("metres", "m", names=METRES)


@dataclass(frozen=True)
class Sheet:
    """A grid whose header has been found."""

    grid: Grid
    header: Header

    @property
    def place(self) -> str:
        return f"{self.grid.path}:{self.header.line}"


def read_table(path: Path, columns: Sequence[Column], *, check_spelling: bool = True) -> Table:
    """Other columns are passed over with a warning, unless one looks like a misspelt key."""
    sheet = open_sheet(path, columns)
    headings = sheet.header.headings
    found = match(sheet.place, headings, columns)
    others = [x for x in headings if x.name and x not in found.values()]
    absent = [column for column in columns if column not in found]
    if check_spelling:
        refuse_misspelt(sheet.place, others, absent)
    if missing := [column.key for column in absent if column.required]:
        has = _named([x for x in headings if x.name])
        raise InputError(f"{sheet.place} lacks the columns {', '.join(missing)}; it has {has}")
    if not found:
        keys = ", ".join(column.key for column in columns)
        raise InputError(f"{sheet.place} has none of the columns {keys}; it has {_named(headings)}")
    in_km = [
        column.key
        for column, heading in found.items()
        if column.kind == "chainage"
        and (unit := written_unit(sheet.place, heading, column))
        and unit.factor == 1000
    ]
    metres = match(sheet.place, others, [_METRES]) if in_km else {}
    table = read_columns(sheet, found | metres)
    if metres:
        kilometres = table[in_km[0]]
        cause = "a part of a kilometre beside a column of metres: keep one of the two"
        table.refuse(kilometres % 1000 > 0, cause)
        table = table.changed(in_km[0], kilometres + table[_METRES.key])
    return table


def open_sheet(path: Path, columns: Sequence[Column] = ()) -> Sheet:
    """`path` may end in #SHEET. The `columns` help to find the encoding, sheet and header."""
    known = {name for column in columns if column.kind != "text" for name in names_of(column)}
    file, name = split_sheet(path)
    content = read_bytes(file, MAX_BYTES)

    def score(text: str) -> int:
        return sum(folded(x) in known for x in re.findall(r"[^\x00-@\[\]\uff08]+", text))

    if is_workbook := content.startswith(SIGNATURES):
        grids = sheet_grids(file, content, name)
    else:
        grids = text_grids(file, content, codec_of(file, content, score))
    sheets = [Sheet(grid, header) for grid in grids if (header := find_header(grid, known))]
    if not sheets:
        rule = ", with commas, semicolons or tabs between the columns" * (not is_workbook)
        raise InputError(
            f"{path} needs a header of names such as `length [m]`, and rows below it{rule}"
        )
    if is_workbook and grids[1:]:
        return _only_fitting(file, sheets, columns)
    return max(sheets, key=lambda sheet: sheet.header.known)


def _only_fitting(file: Path, sheets: list[Sheet], columns: Sequence[Column]) -> Sheet:
    def fits(sheet: Sheet) -> bool:
        names = {folded(heading.name) for heading in sheet.header.headings}
        needed = (column for column in columns if column.required)
        return bool(sheet.header.known) and all(names & set(names_of(x)) for x in needed)

    fitting = [sheet for sheet in sheets if fits(sheet)] or sheets
    names = [split_sheet(sheet.grid.path)[1] or sheet.grid.path.name for sheet in fitting]
    if fitting[1:]:
        raise InputError(
            f"{file} has tables on the sheets {', '.join(names)}: "
            f"choose one, as in {file.name}#{names[0]}"
        )
    warn(f"{file.name} has several sheets, and {names[0]} is read: {file.name}#SHEET chooses one")
    return fitting[0]


def read_columns(sheet: Sheet, found: dict[Column, Heading], *, as_written: bool = False) -> Table:
    """With `as_written`, numbers stay in the units of their headings."""
    grid, header = sheet.grid, sheet.header
    rows = _rows_of_values(sheet)
    if not (block := list(islice(rows, _FIRST_BLOCK))):
        raise InputError(f"{sheet.place} has no rows of values below it")
    numerals = _numerals(block, found, grid.delimiter)
    readers = {}
    for column, heading in found.items():
        unit = (
            None
            if as_written and column.kind != "time"
            else written_unit(sheet.place, heading, column)
        )
        readers[heading.place] = Values(column, unit, numerals, grid.delimiter)
    lines, unnamed = array("i"), {x.place for x in header.headings if not x.name}
    while block:
        numbers = [line for line, _ in block]
        for place, reader in readers.items():
            reader.add(numbers, [cells[place] for _, cells in block])
        unnamed -= {place for place in unnamed if any(cells[place] for _, cells in block)}
        lines.extend(numbers)
        block = list(islice(rows, _BLOCK))
    if faults := [(*x.fault, x.faults) for x in readers.values() if x.fault]:
        raise listed(
            [f"{grid.path}:{line} has {text}{also(n)}" for line, text, n in sorted(faults)]
        )
    # A first column without a name is a margin, or the rows' numbers.
    others = [
        x for x in header.headings if x.place not in {*readers, *unnamed} and (x.name or x.place)
    ]
    headings = {column.key: heading for column, heading in found.items()}
    table = Table(grid.path, header.line, np.frombuffer(lines, np.int32), headings, others)
    for reader in readers.values():
        _fill(table, reader)
    if unused := [x for x in others if folded(x.name) not in REMARKS]:
        table.warn(f"has columns that are passed over: {_named(unused)}")
    return table


def _fill(table: Table, reader: Values) -> None:
    column = reader.column
    if column.kind in ("text", "list"):
        table.texts[column.key] = reader.texts
        if column.kind == "list":
            table.lists[column.key] = reader.lists
        elif column.required and column.blank == "refused":
            table.refuse(np.array([not text for text in reader.texts]), f"no {column.key}")
        return
    values = table.numbers[column.key] = reader.take()
    if column.blank == "dropout" and column.kind == "number":
        values[sentinels(values, reader.factor)] = np.nan
    low, high = column.plausible
    if (wrong := (values < low) | (values > high)).any():
        unit = f" {column.unit}" * (column.unit != "1")
        cause = (
            f"a {column.key} of {values[wrong.argmax()]:g}{unit}, "
            f"which is not from {low:g} to {high:g}{unit}"
        ) + ": give its unit in the header" * bool(unit and not reader.unit)
        table.refuse(wrong, column.fault or cause)


def _numerals(block: list[Row], found: dict[Column, Heading], delimiter: str) -> Numerals:
    numbers = (
        number
        for column, heading in found.items()
        if column.kind != "text"
        for _, cells in block
        if not isinstance(cell := cells[heading.place], Exact)
        for number, _ in words(column, cell.strip())
        if "+" not in number[1:].lower().replace("e+", "") and ":" not in number
    )
    return Numerals(numbers, "," if delimiter == ";" else ".")


def _rows_of_values(sheet: Sheet) -> Iterator[Row]:
    """Each as wide as the header. Totals, comments and notes below the table are passed over."""
    width, path = len(sheet.header.headings), sheet.grid.path
    notes, totals, comments = list[Row](), list[Row](), list[Row]()
    for row in islice(sheet.grid.rows(), sheet.header.above, None):
        line, cells = row
        if cells[0][:1] not in _NUMBER_STARTS:
            first, *rest = filter(None, map(str.strip, cells))
            if TOTAL.fullmatch(first):
                totals.append(row)
                continue
            if re.match(r"(?:#|//)\s", first):
                comments.append(row)
                continue
            is_prose = re.search(r"[^\W\d]{3}", first) and not FAILURE.fullmatch(first)
            if is_prose and cells[0] and not rest and width > 1:
                notes.append((line, cells + [""] * (width - 1)))
                continue
        if notes:  # they were not the end of the table
            yield from notes
            notes = []
        if len(cells) != width:
            # In a workbook no cell can have slipped, and what stands beside the table is a note.
            if len(cells) > width and sheet.grid.delimiter:
                raise InputError(
                    f"{path}:{line} has {len(cells)} values, and the header has {width}"
                )
            cells += [""] * (width - len(cells))
            if not any(cells[:width]):
                continue
        yield row
    for kind, passed in ("a total", totals), ("a note", comments + notes):
        if passed:
            text = next(filter(str.strip, passed[0][1])).strip()[:40]
            warn(
                f"{path.name}:{passed[0][0]} is passed over as {kind}: {text!r}{also(len(passed))}"
            )


def _named(headings: list[Heading]) -> str:
    more = len(headings) - _MOST_NAMED
    return ", ".join(map(str, headings[:_MOST_NAMED])) + f" and {more} more" * (more > 0)
