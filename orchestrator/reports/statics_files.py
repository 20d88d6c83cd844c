"""Writes the statics of a line into a folder."""

import hashlib
import json
from pathlib import Path

from ..errors import InputError
from ..machine.staging import staged
from ..results.statics import Statics
from ..results.table_files import table_text, workbook
from .statics_page import render

_SUMMARY, _WORKBOOK = "statics.json", "statics.xlsx"
_SHEETS = "droppers", "supports", "heights", "steady-arms"


def write_statics(folder: Path, statics: Statics) -> None:
    tables = {f"{name}.csv": table for name, table in statics.summary["tables"].items()}
    names, book = [*tables, "statics.html", _SUMMARY], b""
    if statics.route:
        book = workbook({name: statics.summary["tables"][name] for name in _SHEETS})
        statics.summary["workbook"] = hashlib.sha256(book).hexdigest()
        names.insert(0, _WORKBOOK)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            if (folder / name).exists() and not (
                _holds_statics(folder) and (name != _WORKBOOK or _is_ours(folder / name))
            ):
                raise InputError(
                    f"--out {folder} holds a {name} that `statics` did not write: choose another"
                )
        with staged(folder, names) as new:
            for name, table in tables.items():
                (new / name).write_text(table_text(table), "utf-8", newline="")
            if book:
                (new / _WORKBOOK).write_bytes(book)
            (new / "statics.html").write_text(render(statics), "utf-8", errors="replace")
            (new / _SUMMARY).write_text(json.dumps(statics.summary) + "\n", "utf-8")
    except OSError as error:
        raise InputError(f"--out {folder} cannot be written to: {error.strerror}") from None


def _holds_statics(folder: Path) -> bool:
    try:
        return {"pantolink", "tables"} <= json.loads((folder / _SUMMARY).read_bytes()).keys()
    except (OSError, ValueError, AttributeError):
        return False


def _is_ours(book: Path) -> bool:
    """Not one to which the user has added."""
    digest = hashlib.sha256(book.read_bytes()).hexdigest()
    return bool(json.loads(book.with_name(_SUMMARY).read_bytes()).get("workbook") == digest)
