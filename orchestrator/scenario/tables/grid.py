"""A table's cells, row by row, from a CSV file however a spreadsheet has saved it."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ...errors import InputError

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Grid:
    """One way to see a file as cells: a workbook's sheet, or a text split at a delimiter.

    `rows` starts afresh at each call. It gives each row that is not empty, with its line.
    """

    path: Path
    rows: Callable[[], Iterator[Row]]
    delimiter: str = ""


def text_grids(path: Path, content: bytes, codec: str) -> list[Grid]:
    """The likeliest first. Commas count last, since they may be decimal marks between others."""
    if declared := re.match(r'"?sep=(.)"?[\r\n]', content[:40].decode(codec, "replace"), re.I):
        marks = [declared[1]]
    else:
        tail = content[-10_000:].replace(b"\0", b"").decode("latin-1")
        lines = [line for line in tail.splitlines() if line.strip(',;\t" ')]
        common = [mark for mark in ";\t|" if sum(mark in line for line in lines) > len(lines) / 2]
        marks = list(dict.fromkeys([*common, *",;\t"]))
    return [Grid(path, partial(_rows, path, content, codec, mark), mark) for mark in marks]


def _rows(path: Path, content: bytes, codec: str, delimiter: str) -> Iterator[Row]:
    stream = io.TextIOWrapper(io.BytesIO(content), codec)
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            # DOS ends a file with \x1a.
            while cells and not (last := cells[-1].rstrip("\x1a").strip()):
                cells.pop()
            if cells:
                cells[-1] = last
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num} is not valid CSV: {error}") from None
