"""Numbers from a CSV file: a record whose columns have fixed meanings, or any signals."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..master.system import Floats, Table
from .sheets import REMARKS, Column, Sheet, read_sheet
from .units import parse_unit


@dataclass(frozen=True)
class Record:
    """`columns` are in SI, and `lines` has the line of each row."""

    path: Path
    columns: dict[str, Floats]
    lines: list[int]

    def refuse(self, wrong: NDArray[np.bool_], cause: str) -> None:
        if wrong.any():
            raise InputError(f"{self.path}:{self.lines[wrong.argmax()]} has {cause}")

    def rising(self, name: str) -> Floats:
        values = self.columns[name]
        if len(values) < 2:
            raise InputError(f"{self.path} needs two rows or more")
        self.refuse(np.diff(values, prepend=-np.inf) <= 0, f"a {name} not past the one before")
        return values


def read_record(
    path: Path,
    units: Mapping[str, str | None],
    needed: Collection[str],
    ignore_others: bool = False,
) -> Record:
    """`units` has the SI unit of each column that is allowed, or None where it must have none."""
    sheet, columns = read_sheet(path, units), dict[str, Column]()
    for column in sheet.columns(units if ignore_others else None):
        if column.key in REMARKS:
            continue
        if column.key not in units or column.key in columns:
            raise InputError(
                f"{sheet.place} has the column {column.name!r}, "
                f"but takes one each of {', '.join(units)}"
            )
        wanted, unit = units[column.key], column.unit
        if unit and unit.powers != parse_unit(wanted or "1").powers:
            rule = f"convert to {wanted}" if wanted else "be left out"
            raise InputError(f"{sheet.place} has {column.name} in {unit.name}, which must {rule}")
        columns[column.key] = column
    if missing := [name for name in needed if name not in columns]:
        raise InputError(
            f"{sheet.place} lacks the columns {', '.join(missing)}; "
            f"it has {', '.join(sheet.header)}"
        )
    values = _numbers(path, sheet, list(columns.values()))
    values *= [column.unit.factor if column.unit else 1.0 for column in columns.values()]
    return Record(path, dict(zip(columns, values.T, strict=True)), [line for line, _ in sheet.rows])


def read_table(path: Path, hold: bool) -> Table:
    """The first column is the time."""
    sheet = read_sheet(path)
    time, *others = columns = sheet.columns()
    time_unit = time.unit or parse_unit("s")
    if time_unit.powers != parse_unit("s").powers:
        raise InputError(f"{sheet.place} must start with the time, not with {time.name}")
    values = _numbers(path, sheet, columns)
    times = values[:, 0] * time_unit.factor
    if (backwards := np.flatnonzero(np.diff(times) <= 0)).size:
        line = sheet.rows[backwards[0] + 1][0]
        raise InputError(f"{path}:{line} has a time that is not later than the one before")
    return Table(times, values[:, 1:], {column.name: column.unit for column in others}, hold)


def _numbers(path: Path, sheet: Sheet, columns: list[Column]) -> Floats:
    names, places = sheet.header, [column.place for column in columns]
    for line, cells in sheet.rows:
        if not max(places) < len(cells) <= len(names):
            raise InputError(
                f"{path}:{line} has {len(cells)} values, and the header has {len(names)}"
            )
    words = [cells[place] for _, cells in sheet.rows for place in places]
    if sheet.delimiter != ";":
        with suppress(ValueError):
            if np.isfinite(values := np.array(words, dtype=float)).all():
                return values.reshape(-1, len(places))
    numerals, numbers = sheet.numerals(words), []
    for word in words:
        try:
            numbers.append(_finite(numerals.plain(word)))
        except ValueError as error:
            row, column = divmod(len(numbers), len(places))
            place, name = f"{path}:{sheet.rows[row][0]}", columns[column].name
            raise InputError(f"{place} has {word[:60]!r} for {name}, {error}") from None
    return np.reshape(numbers, (-1, len(places)))


def _finite(word: str) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(word)):
            return number
    raise ValueError("which is not a finite number")
