"""Writes tables as CSV and as workbooks, in which users' text stays text."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from .signals_file import as_text

Table = dict[str, list[Any]]
Row = dict[str, Any]

_WIDEST = 40
# So that the same tables give the same bytes.
_CREATED = datetime(2000, 1, 1)


def table_of(rows: Iterable[Row], *always: str) -> Table:
    """A cell that a row lacks is empty."""
    rows = list(rows)
    titles = dict.fromkeys([*always, *(title for row in rows for title in row)])
    return {title: [row.get(title) for row in rows] for title in titles}


def table_text(table: Table) -> str:
    writer = csv.writer(stream := io.StringIO(), lineterminator="\n")
    writer.writerow(map(as_text, table))
    for row in zip(*table.values(), strict=True):
        writer.writerow(map(_cell_text, row))
    return stream.getvalue()


def _cell_text(cell: object) -> object:
    if isinstance(cell, float):
        return f"{cell + 0.0:.9g}"
    return as_text(cell) if isinstance(cell, str) else cell


def workbook(sheets: Mapping[str, Table]) -> bytes:
    """Text cells have the text format too, so that 41/02 is no date even once it is edited."""
    from xlsxwriter import Workbook

    with Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        text, bold = (book.add_format({"num_format": "@", "bold": x}) for x in (False, True))
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            for column, (title, cells) in enumerate(table.items()):
                sheet.write_string(0, column, title, bold)
                width = len(title) + 4
                for row, cell in enumerate(cells, start=1):
                    if isinstance(cell, str) and cell:
                        sheet.write_string(row, column, cell, text)
                        width = max(width, len(cell) + 1)
                    elif isinstance(cell, int | float) and math.isfinite(cell):
                        sheet.write_number(row, column, float(f"{cell:.9g}"))
                sheet.set_column(column, column, min(max(width, 10), _WIDEST))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, max(map(len, table.values())), len(table) - 1)
    return stream.getvalue()
