"""Writes the statics of a line into a folder."""

import csv
import io
import json
from pathlib import Path

from ..errors import InputError
from ..machine.staging import staged
from ..results.statics import Statics, Table
from .statics_page import render

_SUMMARY = "statics.json"


def write_statics(folder: Path, statics: Statics) -> None:
    tables = {f"{name}.csv": table for name, table in statics.summary["tables"].items()}
    names = [*tables, "statics.html", _SUMMARY]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            if (folder / name).exists() and not _holds_statics(folder):
                raise InputError(
                    f"--out {folder} holds a {name} that `statics` did not write: choose another"
                )
        with staged(folder, names) as new:
            for name, table in tables.items():
                (new / name).write_text(table_text(table), "utf-8", newline="")
            (new / "statics.html").write_text(render(statics), "utf-8", errors="replace")
            (new / _SUMMARY).write_text(json.dumps(statics.summary) + "\n", "utf-8")
    except OSError as error:
        raise InputError(f"--out {folder} cannot be written to: {error.strerror}") from None


def _holds_statics(folder: Path) -> bool:
    try:
        return {"pantolink", "tables"} <= json.loads((folder / _SUMMARY).read_bytes()).keys()
    except (OSError, ValueError, AttributeError):
        return False


def table_text(table: Table) -> str:
    writer = csv.writer(stream := io.StringIO(), lineterminator="\n")
    writer.writerow(table)
    for row in zip(*table.values(), strict=True):
        writer.writerow(f"{x + 0.0:.9g}" if isinstance(x, float) else x for x in row)
    return stream.getvalue()
