"""The workbook that `init --route` writes: an example schedule, and what each column means."""

import csv
import io
from typing import Any

from ..scenario.route.rows import COLUMNS
from ..scenario.shipped import FOLDER
from ..scenario.tables.names import KINDS

SHEET = "Masts"
# A spreadsheet would make a date of a name such as 1/02.
_TEXTS = {column.key for column in COLUMNS if column.kind != "number"} | {"remarks"}
_LAST_ROW = 20_000


def schedule_workbook() -> bytes:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#DDE5EE"})
        _write_masts(book, heading)
        sheet = book.add_worksheet("Help")
        sheet.set_column(0, 0, 22, book.add_format({"valign": "top"}))
        sheet.set_column(1, 1, 100, book.add_format({"text_wrap": True}))
        for index, cells in enumerate(_rows("route-columns.csv")):
            sheet.write_row(index, 0, cells, None if index else heading)
    return content.getvalue()


def _write_masts(book: Any, heading: Any) -> None:
    sheet, text = book.add_worksheet(SHEET), book.add_format({"num_format": "@"})
    header, *rows = _rows("route-masts.csv")
    sheet.write_row(0, 0, header, heading)
    sheet.freeze_panes(1, 3)
    for column, name in enumerate(header):
        is_text = name.partition(" [")[0] in _TEXTS
        sheet.set_column(column, column, max(len(name) + 2, 12), text if is_text else None)
        for row, cells in enumerate(rows, start=1):
            if cell := cells[column]:
                sheet.write(row, column, cell if is_text else float(cell))
    kinds, column = list(dict.fromkeys(KINDS.values())), header.index("kind")
    choice = {"validate": "list", "source": kinds, "error_type": "warning"}
    sheet.data_validation(1, column, _LAST_ROW, column, choice)


def _rows(name: str) -> list[list[str]]:
    with (FOLDER / "templates" / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))
