"""A line's layout from a table with a row for each span."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from ...errors import InputError
from ..messages import problems
from ..notices import collecting
from ..origin import dotted, listed
from ..tables import names
from ..tables.columns import Column
from ..tables.reader import read_table
from ..tables.table import Table, also
from .layout import SpanRow

_COLUMNS = [
    Column("repeat", blank="allowed"),
    Column("length", "m", names=names.SPAN_LENGTH, blank="allowed"),
    Column("stagger", "m", names=names.STAGGER, blank="allowed"),
    Column("height", "m", names=names.WIRE_HEIGHT, blank="allowed"),
    Column("gradient", blank="allowed"),
    Column("encumbrance", "m", names=names.ENCUMBRANCE, blank="allowed"),
    Column("droppers", "m", "list", names.DROPPERS, blank="allowed"),
    Column("sag", "m", "list", blank="allowed"),
    Column("presag", "m", blank="allowed"),
    Column("lengths", "m", "list", ("dropper lengths",), blank="allowed"),
    Column("radius", "m", names=names.RADIUS, blank="allowed"),
    Column("cant", "m", names=names.CANT, blank="allowed"),
    Column("arm_angle", "rad", blank="allowed"),
    Column("transition", blank="allowed"),
    Column("track_gradient", blank="allowed"),
    Column("mast", kind="text", names=names.MAST),
]
_SPAN = Column("span", kind="text", names=names.SPAN)
_LABELS = "span", "mast"
_PLACES = {names.folded(name) for name in names.CHAINAGE}
# In metres.
_LONGEST_USUAL_SPAN = 80.0
_ABOVE_RAILS = 3.0, 8.0


def read_layout(path: Path) -> list[SpanRow]:
    """An empty cell takes the default, and the values of a list stand apart by spaces."""
    table = _from_nominal_height(_without_total(_with_lengths(path)))
    layout, faults = [], dict[object, list[str]]()
    for row in range(len(table)):
        keys = {
            key: x
            for key in table
            if key not in _LABELS and (x := _value(table, key, row)) is not None
        }
        if not keys:
            cause = "does not look like a span: remove it, or give its length"
            faults.setdefault("", []).append(f"{table.place(row)} {cause}")
        keys |= {
            key: text for key in _LABELS if key in table.texts and (text := table.texts[key][row])
        }
        try:
            layout.append(SpanRow.model_validate(keys))
        except ValidationError as error:
            for problem in problems(error):
                heading = table.headings.get(str(problem.key[0])) if problem.key else None
                is_bare = heading and not heading.unit and "at most" in problem.cause
                parts = table.place(row), dotted(problem.key), problem.cause
                hint = ": give its unit in the header" * bool(is_bare)
                faults.setdefault(problem.key[:1], []).append(" ".join(filter(None, parts)) + hint)
    if faults:
        raise listed([texts[0] + also(len(texts)) for texts in faults.values()])
    return layout


def _with_lengths(path: Path) -> Table:
    """A column `span` without a unit holds labels, unless they can only be the lengths."""
    with collecting([]):
        first = read_table(path, [_SPAN, *_COLUMNS])
    labels = [x.replace(",", ".") for x in first.texts.get("span", ()) if x]
    numbers = [float(x) for x in labels if re.fullmatch(r"\d+(\.\d+)?", x)]
    is_count = bool(numbers) and (
        numbers[0] <= 1 or (numbers[1:] and set(np.abs(np.diff(numbers))) == {1})
    )
    if "length" not in first and numbers and not is_count and min(numbers) >= 5:
        table = read_table(path, _COLUMNS)
        table.warn(f"has no length, so {table.headings['length']} is taken for it, in metres")
        return table
    for heading in first.others if "length" not in first else ():
        if heading.unit in ("m", "ft") or names.folded(heading.name) in _PLACES:
            raise InputError(
                f"{first.place()} has the column {str(heading)!r}, but none for the length of each "
                "row's span: add `length [m]`, whose empty cells take the default"
            )
    return read_table(path, [_SPAN, *_COLUMNS])


def _without_total(table: Table) -> Table:
    """A total shows by its value, whatever its label is."""
    if "length" not in table or len(table) < 3:
        return table
    *lengths, last = table["length"]
    repeats = np.nan_to_num(table["repeat"][:-1], nan=1.0) if "repeat" in table else 1.0
    sums = np.nansum(lengths), np.nansum(np.array(lengths) * repeats)
    if last > _LONGEST_USUAL_SPAN and any(abs(last - total) <= 0.5 for total in sums):
        table.warn(f"is passed over as a total: {last:g} m is the sum of the rows above", -1)
        table = table.rows(slice(-1))
    usual = max(_LONGEST_USUAL_SPAN, 2 * float(np.median(np.nan_to_num(table["length"]))))
    table.doubt(table["length"] > usual, f"a span of over {usual:g} m: is it a total?")
    return table


def _from_nominal_height(table: Table) -> Table:
    if "height" not in table:
        return table
    given = table["height"][~np.isnan(table["height"])]
    if not given.size or not _ABOVE_RAILS[0] < np.median(given) < _ABOVE_RAILS[1]:
        return table
    table.warn(f"has heights above the rails, so the first, {given[0]:g} m, is taken as nominal")
    return table.changed("height", np.round(table["height"] - given[0], 12))


def _value(table: Table, key: str, row: int) -> Any:
    if key in table.lists:
        count = re.fullmatch(r"(\d{1,9})(?:[.,]0+)?", table.texts[key][row])
        if count and key == "droppers" and not table.headings[key].unit:
            return int(count[1])
        return [_tidy(x) for x in table.lists[key][row]] or None
    if math.isnan(value := float(table[key][row])):
        return None
    if key == "transition" and value in (0.0, 1.0):
        return bool(value)
    return int(value) if key == "repeat" and value.is_integer() else _tidy(value)


def _tidy(value: float) -> float:
    """24 mm should be 0.024 m, and not its neighbour by rounding."""
    return float(f"{value:.15g}")
