"""Reads a run's files back."""

import csv
import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..master.system import Floats
from ..scenario.yaml_source import read_yaml
from .folder import SUMMARY, holds_result
from .run_record import RunRecord
from .summary import FORMAT


def read_result(folder: Path) -> RunRecord:
    if not holds_result(folder):
        cause = f"has no {SUMMARY} of a run" if folder.is_dir() else "is not a folder"
        raise InputError(f"{folder} {cause}: give the --out folder of `pantolink run`")
    summary: dict[str, Any] = json.loads((folder / SUMMARY).read_bytes())
    if summary["format"] != FORMAT:
        raise InputError(
            f"{folder / SUMMARY} has format {summary['format']!r}, but this release reads {FORMAT}"
        )
    units, columns = _signals(folder / "signals.csv")
    scenario = read_yaml(folder / "scenario.yaml", str(folder / "scenario.yaml"))[0]
    return RunRecord(summary, dict(zip(units, columns, strict=True)), folder, units, scenario)


def _signals(path: Path) -> tuple[dict[str, str], Floats]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a run that stopped before its first row
            header = next(csv.reader(stream), [])
            rows = np.loadtxt(stream, delimiter=",", ndmin=2)
        named = (cell.removeprefix("'").removesuffix("]").rsplit(" [", 1) for cell in header)
        units: dict[str, str] = dict(named)
        if "time" not in units or (len(rows) and rows.shape[1] != len(units)):
            raise ValueError
        return units, rows.reshape(-1, len(units)).T
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except (ValueError, csv.Error):
        raise InputError(f"{path} is no longer as the run wrote it: repeat the run") from None
