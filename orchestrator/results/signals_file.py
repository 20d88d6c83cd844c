"""signals.csv, which is written and read in blocks."""

import csv
import warnings
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..master import spool
from ..master.observers import Signals
from ..master.system import Floats

SIGNALS = "signals.csv"
# The quantity of the column that a thinned file has for each pantograph.
FILTERED_FORCE = "filtered_force"
_CELLS_AT_ONCE = 1 << 16


def as_text(cell: str) -> str:
    """So that a spreadsheet does not take it for a formula."""
    return "'" + cell if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def thinned(signals: Signals, every: float) -> Signals:
    """The first and the last row, and the first that reaches each multiple of `every`."""
    kept, count, row = spool.Spool(signals.rows.shape[1:]), len(signals.rows), 0
    start, reached = signals.time[0] if count else 0.0, -1.0
    for block in signals.blocks():
        multiples = np.floor((block.time - start) / every + 1e-6)
        is_due = np.diff(multiples, prepend=reached) > 0
        row, reached = row + len(is_due), multiples[-1]
        is_due[-1] |= row == count
        kept.append(block.rows[is_due])
    return Signals(signals.units, kept.array())


def write_signals(path: Path, signals: Signals) -> None:
    header = [as_text(f"{name} [{unit}]") for name, unit in signals.units_by_name().items()]
    line = ",".join(["%.12g"] * len(header)) + "\n"
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerow(header)
        at_once = max(_CELLS_AT_ONCE // len(header), 1)
        for first in range(0, len(signals.rows), at_once):
            # Adding zero turns -0 into 0.
            rows = spool.piece(signals.rows, first, first + at_once) + 0.0
            stream.write(line * len(rows) % tuple(rows.ravel().tolist()))


def read_signals(path: Path, writable: bool) -> tuple[dict[str, str], Floats]:
    """The units by name, and the columns."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            header = next(csv.reader(stream), [])
            named = (cell.removeprefix("'").removesuffix("]").rsplit(" [", 1) for cell in header)
            units: dict[str, str] = dict(named)
            if "time" not in units:
                raise ValueError
            table = spool.Spool((len(units),))
            for rows in _rows(stream, len(units)):
                table.append(rows)
        return units, table.array(writable).T
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except (ValueError, csv.Error):
        raise InputError(f"{path} is no longer as the run wrote it: repeat the run") from None


def _rows(lines: Iterator[str], width: int) -> Iterator[Floats]:
    while some := list(islice(lines, max(_CELLS_AT_ONCE // width, 1))):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of empty lines
            rows = np.loadtxt(some, delimiter=",", ndmin=2)
        if len(rows) and rows.shape[1] != width:
            raise ValueError
        yield rows
