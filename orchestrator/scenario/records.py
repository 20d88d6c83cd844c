"""Tables whose columns have fixed meanings, such as a measured track or wind."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..master.system import Floats
from .tables import read_columns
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


def read_record(path: Path, units: Mapping[str, str | None], needed: Collection[str]) -> Record:
    """`units` has the SI unit of each column that is allowed, or None where it must have none."""
    table, columns = read_columns(path), {}
    place = f"{path}:{table.lines[0]}"
    for (given, unit), values in zip(table.units.items(), table.values.T, strict=True):
        name = re.sub(r"[\s-]+", "_", given.lower())
        if name not in units or name in columns:
            raise InputError(
                f"{place} has the column {given!r}, but takes one each of {', '.join(units)}"
            )
        wanted = units[name]
        if unit and unit.powers != parse_unit(wanted or "1").powers:
            rule = f"convert to {wanted}" if wanted else "be left out"
            raise InputError(f"{place} has {given} in {unit.name}, which must {rule}")
        columns[name] = values * (unit.factor if unit else 1.0)
    if missing := [name for name in needed if name not in columns]:
        raise InputError(f"{place} lacks the columns {', '.join(missing)}")
    return Record(path, columns, table.lines[1:])
