"""A table's cells, row by row, from the sheets of a workbook."""

import datetime
import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from ...errors import InputError
from .cell_errors import cell_errors
from .grid import Grid, Row

# A zip archive, and the compound file of Excel before 2007.
SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Exact(str):
    """A cell that a workbook holds as a number, so that its point is surely a decimal mark."""

    __slots__ = ()


def sheet_grids(file: Path, content: bytes, wanted: str | None) -> list[Grid]:
    """The sheet of that name or number, or else all that are visible and not empty."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        listed = [x for x in book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet]
        names = [x.name for x in listed if x.visible == SheetVisibleEnum.Visible]
        if wanted is not None:
            numbered = [name for n, name in enumerate(names, 1) if str(n) == wanted]
            named = [
                x.name for x in listed if x.name.casefold().strip() == wanted.casefold().strip()
            ]
            if not (named or numbered):
                raise InputError(f"{file} has no sheet {wanted!r}; it has {', '.join(names)}")
            names = named or numbered
        sheets = [book.get_sheet_by_name(name) for name in names]
    except (CalamineError, OSError) as error:
        raise InputError(
            f"{file} is a workbook or an archive that cannot be read: {error}"
        ) from None
    return [
        Grid(Path(f"{file}#{x.name}"), partial(_rows, x, cell_errors(content, x.name)))
        for x in sheets
        if x.start
    ]


def _rows(sheet: Any, errors: dict[int, dict[int, str]]) -> Iterator[Row]:
    """A cell that is merged over several rows holds for each of them."""
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        merged.setdefault(top, []).append((left, bottom))
    held: dict[int, tuple[int, str]] = {}
    for index, values in enumerate(sheet.iter_rows()):
        # The rows start at the sheet's first, but the columns at the first that is used.
        cells = [""] * (sheet.end[1] + 1 - len(values)) + [_text(value) for value in values]
        for column, text in errors.get(index, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text
        for column, (bottom, text) in held.items():
            if index <= bottom:
                cells[column] = text
        held |= {x: (bottom, cells[x]) for x, bottom in merged.get(index, ()) if x < len(cells)}
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield index + 1, cells


def _text(value: object) -> str:
    if isinstance(value, int | float):
        return Exact(repr(float(value)).removesuffix(".0"))
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value).strip()
