"""A line's layout from a CSV table."""

import re
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..errors import InputError
from .messages import problems
from .numerals import Numerals
from .origin import Problem, dotted, listed
from .schema.layout import SpanRow
from .sheets import REMARKS, Column, read_sheet
from .units import shown

_LABELS = "span", *REMARKS
_LISTS = "droppers", "sag", "lengths"
_SUMS = re.compile(r"(?:grand |sub)?totals?\b|sum\b", re.IGNORECASE)


def read_layout(path: Path) -> list[SpanRow]:
    """An empty cell takes the default, and the values of a list stand apart by spaces."""
    sheet, layout, faults = read_sheet(path, [*SpanRow.model_fields, "span"]), [], list[str]()
    columns = [column for column in sheet.columns() if column.key not in _LABELS]
    if len({column.key for column in columns}) < len(columns):
        raise InputError(f"{sheet.place} has a column twice")
    filled = [
        {column: cells[column.place] for column in columns if any(cells[column.place :][:1])}
        for _, cells in sheet.rows
    ]
    numerals = sheet.numerals(
        number for row in filled for item in row.items() for number, _ in _words(*item)
    )
    for (line, cells), row in zip(sheet.rows, filled, strict=True):
        try:
            if len(cells) > len(sheet.header):
                raise Problem((), f"has {len(cells)} values for {len(sheet.header)} columns")
            if not row or _SUMS.match(cells[0]):
                raise Problem((), "does not look like a span: remove it, or give its length")
            keys = {x.key: _value(x, cell, numerals, sheet.delimiter) for x, cell in row.items()}
            layout.append(SpanRow.model_validate(keys))
        except (ValidationError, Problem) as error:
            found = [error] if isinstance(error, Problem) else problems(error)
            faults += (
                " ".join(filter(None, (f"{path}:{line}", dotted(p.key), p.cause))) for p in found
            )
    if faults:
        raise listed(faults)
    return layout


def _words(column: Column, cell: str) -> list[tuple[str, str]]:
    """Each number, and its unit."""
    usual = column.unit.name if column.unit else ""
    listing = column.key in _LISTS
    words = (
        [word.rstrip(",") for word in re.split(r"\s+(?=[-+\N{MINUS SIGN}.\d])", cell)]
        if listing
        else [cell]
    )
    matches = ((word, re.fullmatch(r"(.*\d)\s*([^\d\s.,]\D*)", word)) for word in words)
    return [(match[1], match[2]) if match else (word, usual) for word, match in matches]


def _value(column: Column, cell: str, numerals: Numerals, delimiter: str) -> Any:
    whole = re.fullmatch(r"(\d{1,9})(?:[.,]0+)?", cell)
    if whole and not column.unit and column.key in ("repeat", "droppers"):
        return int(whole[1])
    words, listing = _words(column, cell), column.key in _LISTS
    try:
        if listing and delimiter == "," and "," in words[0][0] and not words[1:]:
            raise ValueError("whose comma may mark decimals or part values: part them by spaces")
        values = [f"{numerals.plain(number)} {unit}".strip() for number, unit in words]
    except ValueError as error:
        raise Problem((column.key,), f"is {shown(cell)}, {error}") from None
    return values if listing else values[0]
