"""Reads a run's files back."""

import json
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..scenario.yaml_source import read_yaml
from .folder import SUMMARY, holds_result
from .run_record import RunRecord
from .signals_file import SIGNALS, read_signals
from .summary import FORMAT


def read_result(folder: Path, writable: bool = True) -> RunRecord:
    """Signals that are not `writable` can be read in little memory."""
    if not holds_result(folder):
        cause = f"has no {SUMMARY} of a run" if folder.is_dir() else "is not a folder"
        raise InputError(f"{folder} {cause}: give the --out folder of `pantolink run`")
    summary: dict[str, Any] = json.loads((folder / SUMMARY).read_bytes())
    if summary["format"] != FORMAT:
        raise InputError(
            f"{folder / SUMMARY} has format {summary['format']!r}, but this release reads {FORMAT}"
        )
    units, columns = read_signals(folder / SIGNALS, writable)
    scenario = read_yaml(folder / "scenario.yaml", str(folder / "scenario.yaml"))[0]
    signals = dict(zip(units, columns, strict=True))
    return RunRecord(summary, signals, folder, units, scenario)
