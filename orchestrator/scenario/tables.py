"""Reads columns of numbers from CSV, such as signals over time."""

import csv
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..master.system import Floats, Table
from ..master.variables import Unit
from .text import read_text
from .units import parse_unit

MAX_BYTES = 200_000_000

_HEADER = re.compile(r"(.*?)\s*(?:\[([^\[\]]*[^\[\]\d,][^\[\]]*|1)\])?", re.DOTALL)


@dataclass(frozen=True)
class Columns:
    """`lines` are those of the header and of each row of `values`."""

    units: dict[str, Unit | None]
    values: Floats
    lines: list[int]


def read_cells(path: Path) -> tuple[dict[str, Unit | None], list[tuple[int, list[str]]]]:
    """The columns' units, and the header and each row with its line.

    A header reads `name` or `name [unit]`.
    """
    lines = read_text(path, MAX_BYTES).splitlines()
    filled = [line for line in lines if line.strip(',;\t" ')]
    # Commas are looked for last, since they may be decimal marks between the others.
    delimiter = next((mark for mark in ";\t" if filled and mark in filled[-1].strip()), ",")
    try:
        cells = enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), start=1)
        rows = [(line, row) for line, raw in cells if (row := _trimmed(raw))]
    except csv.Error as error:
        raise InputError(f"{path} is not valid CSV: {error}") from None
    # Lines with a single cell above the header are a title.
    rows = rows[next((i for i, (_, row) in enumerate(rows) if len(row) > 1), len(rows)) :]
    if len(rows) < 2 or re.fullmatch(r"[-+\d.,eE]+", rows[0][1][0]):
        raise InputError(f"{path} needs a header of names such as `length [m]`, and rows below it")
    return _header(f"{path}:{rows[0][0]}", rows[0][1]), rows


def read_columns(path: Path) -> Columns:
    units, rows = read_cells(path)
    values = np.array([_numbers(f"{path}:{line}", row, list(units)) for line, row in rows[1:]])
    return Columns(units, values, [line for line, _ in rows])


def read_table(path: Path, hold: bool) -> Table:
    """The first column is the time."""
    columns = read_columns(path)
    units, values = columns.units, columns.values
    time_name = next(iter(units))
    time_unit = units.pop(time_name) or parse_unit("s")
    if time_unit.powers != parse_unit("s").powers:
        raise InputError(
            f"{path}:{columns.lines[0]} must start with the time, not with {time_name}"
        )
    times = values[:, 0] * time_unit.factor
    if (backwards := np.flatnonzero(np.diff(times) <= 0)).size:
        line = columns.lines[backwards[0] + 2]
        raise InputError(f"{path}:{line} has a time that is not later than the one before")
    return Table(times, values[:, 1:], units, hold)


def _trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _header(place: str, cells: list[str]) -> dict[str, Unit | None]:
    units: dict[str, Unit | None] = {}
    for cell in cells:
        match = _HEADER.fullmatch(cell)
        name, unit = match.groups() if match else (cell, None)
        if not name or name in units:
            raise InputError(f"{place} has a column without a name of its own: {cell!r}")
        try:
            units[name] = parse_unit(unit) if unit and unit != "-" else None
        except ValueError as error:
            raise InputError(f"{place} has the column {cell!r}, and {error}") from None
    return units


def _numbers(place: str, cells: list[str], names: list[str]) -> list[float]:
    if len(cells) != len(names):
        raise InputError(f"{place} has {len(cells)} values, and the header has {len(names)}")
    numbers = []
    for name, cell in zip(names, cells, strict=True):
        try:
            number = float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError(f"{place} has {cell!r} for {name}, which is not a finite number")
        numbers.append(number)
    return numbers
