"""Turns the cells of one column into numbers."""

import math
import re
import unicodedata
from array import array
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...master.system import Floats
from ...master.units import Unit
from ..units import quantity
from .chainage import written_chainage
from .clock import Clock
from .columns import Column
from .names import BLANKS, FAILURE, SIDES, UNITS, folded
from .numerals import Numerals
from .workbook import Exact

_WITH_UNIT = re.compile(r"(.*\d)\s*([^\d\s.,]\D*)")
_WITH_SIDE = re.compile(r"(\d.*?(?:\d|\s))\s*([^\W\d]+)")


def words(column: Column, cell: str) -> list[tuple[str, str]]:
    """Each number in a cell, and the unit that follows it."""
    parts = [cell if cell.isascii() else unicodedata.normalize("NFKC", cell)]
    if column.kind == "list":
        parts = [x.rstrip(",;") for x in re.split(r"(?:\s+|;)(?=[-+\N{MINUS SIGN}.\d])", parts[0])]
    matches = ((part, _WITH_UNIT.fullmatch(part)) for part in parts)
    return [(match[1], match[2]) if match else (part, "") for part, match in matches]


class Values:
    """Reads a column in blocks of rows, and keeps its first fault with a count of the others."""

    def __init__(self, column: Column, unit: Unit | None, numerals: Numerals, delimiter: str):
        self.column, self.unit = column, unit
        self.factor = unit.factor if unit else 1.0
        self.fault: tuple[int, str] | None = None
        self.faults = 0
        self.texts: list[str] = []
        self.lists: list[list[float]] = []
        self._found = array("d")  # grows in place, where joining blocks would copy them
        self._numerals, self._delimiter, self._clock = numerals, delimiter, Clock()

    def add(self, lines: Sequence[int], cells: Sequence[str]) -> None:
        if self.column.kind in ("text", "list"):
            self.texts += (str(cell.strip()) for cell in cells)
        elif (numbers := self._at_once(cells)) is not None:
            self._found.frombytes((numbers * self.factor).tobytes())
            return
        if self.column.kind != "text":
            rows = [self._cell(line, cell) for line, cell in zip(lines, cells, strict=True)]
            if self.column.kind == "list":
                self.lists += rows
            else:
                self._found.extend(row[0] if row else math.nan for row in rows)

    def take(self) -> Floats:
        """All the numbers, in the column's own unit."""
        return np.frombuffer(self._found)

    def _at_once(self, cells: Sequence[str]) -> Floats | None:
        """Most blocks hold nothing but plain numbers."""
        text, mark = "\n".join(cells), self._numerals.decimal_mark
        if "_" in text or ("." in text and mark != ".") or ("," in text and mark != ","):
            return None
        with suppress(ValueError):
            numbers = np.array(text.replace(",", ".").split("\n"), dtype=float)
            if len(numbers) == len(cells) and np.isfinite(numbers).all():
                return numbers
        return None

    def _cell(self, line: int, cell: str) -> list[float]:
        if isinstance(cell, Exact):
            return [float(cell) * self.factor]
        text, blank = cell.strip(), self.column.blank
        try:
            if text.casefold() in BLANKS and blank != "refused":
                return []
            if blank == "dropout" and FAILURE.fullmatch(text):
                return []
            return self._numbers(text)
        except ValueError as error:
            self.faults += 1
            what = f"{text[:60]!r} for {self.column.key}, {error}"
            self.fault = self.fault or (line, what if text else f"no {self.column.key}")
            return []

    def _numbers(self, text: str) -> list[float]:
        kind = self.column.kind
        if text.casefold() in self.column.zeros:
            return [0.0]
        side = _WITH_SIDE.fullmatch(text) if self.column.sided else None
        if side and folded(side[2]) in SIDES:
            return [SIDES[folded(side[2])] * number for number in self._numbers(side[1])]
        if kind == "time" and (seconds := self._clock.seconds(text)) is not None:
            return [seconds]
        if kind == "chainage":
            # No railway is so long that 12,345 km could be thousands.
            is_km = self.factor == 1000 and re.fullmatch(r"-?\d+[.,]\d+", text)
            plain = unicodedata.normalize("NFKC", text) + "km" * bool(is_km)
            in_feet = math.isclose(self.factor, 0.3048)
            if (metres := written_chainage(plain, in_feet)) is not None:
                return [metres]
        found = words(self.column, text)
        if kind == "list" and self._delimiter == "," and "," in found[0][0] and not found[1:]:
            raise ValueError("whose comma may mark decimals or part values: part them by spaces")
        return [self._number(*word) for word in found]

    def _number(self, word: str, unit: str) -> float:
        plain = self._numerals.plain(word)
        try:
            number = quantity(plain, "1") if "/" in plain else float(plain.replace("_", "?"))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ValueError("which is not a finite number")
        if not unit:
            return number * self.factor
        try:
            return quantity(f"{number!r} {UNITS.get(unit, unit)}", self.column.unit)
        except ValueError:
            raise ValueError(f"whose unit does not convert to {self.column.unit}") from None
