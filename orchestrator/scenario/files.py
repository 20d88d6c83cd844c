"""The files that a scenario names, in its plain data."""

import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

_KEYS = "fmu", "csv", "file", "class", "reference", "height_profile", "schedule", "alignment"
_WITH_SHEET = re.compile(r"(.+?\.(?:xls[xmb]?|ods|xml|landxml))#(.+)", re.IGNORECASE)


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """A workbook's sheet is named as in route.xlsx#Masts, and an alignment as in track.xml#Up."""
    match = _WITH_SHEET.fullmatch(path.name)
    return (path.with_name(match[1]), match[2]) if match else (path, None)


def with_files(value: Any, change: Callable[[Path], str], key: object = None) -> Any:
    """A copy in which `change` has replaced each file's path."""
    if isinstance(value, dict) and key != "parameters":
        return {name: with_files(item, change, name) for name, item in value.items()}
    if key in _KEYS and isinstance(value, str):
        file, colon, name = (
            value.rpartition(":") if key in ("class", "reference") else (value, "", "")
        )
        return change(Path(file)) + colon + name
    return value


def contents(path: Path) -> dict[str, bytes]:
    """By their paths from the folder that holds it. An unpacked FMU is a folder of many."""
    workbook, sheet = split_sheet(path)
    if sheet:  # another sheet is another input
        return contents(workbook) | {f"{workbook.name}.sheet": sheet.encode()}
    files = sorted(path.rglob("*")) if path.is_dir() else [path]
    kept = (file for file in files if file.is_file() and "__pycache__" not in file.parts)
    return {file.relative_to(path.parent).as_posix(): file.read_bytes() for file in kept}


def digest(files: dict[str, bytes]) -> str:
    whole = hashlib.sha256()
    for name, content in files.items():
        whole.update(name.encode() + hashlib.sha256(content).digest())
    return whole.hexdigest()
