"""The files of a study."""

import csv
import io
import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..errors import InputError, RunError
from ..machine.staging import FileInUseError, in_use, move, numbered_folder, write_whole
from ..results.signals_file import as_text
from .store import DATABASE
from .trial import Trial

TABLE, SUMMARY, REPORT = "trials.csv", "study.json", "report.html"
OPTIMUM, DROPPERS, PARAMETRIC = "optimised.yaml", "droppers.csv", "parametric.npz"


def prepare(folder: Path) -> None:
    for name in TABLE, SUMMARY, REPORT, OPTIMUM, DROPPERS, PARAMETRIC:
        if (folder / name).exists() and not (folder / DATABASE).exists():
            raise InputError(
                f"--out {folder} holds a {name} that is not a study's: choose another folder"
            )


def write(path: Path, content: str | bytes) -> None:
    try:
        write_whole(path, content)
    except PermissionError:
        raise FileInUseError(
            f"{in_use(path)}, so it is out of date. Free it and repeat the command: "
            "the trials that are done are kept"
        ) from None
    except OSError as error:
        raise RunError(f"{path} cannot be written: {error.strerror}") from None


def set_optimum_aside(folder: Path) -> None:
    """For a search that takes another course. The user may have edited these files."""
    if names := [name for name in (OPTIMUM, DROPPERS) if (folder / name).exists()]:
        aside = numbered_folder(folder, "earlier")
        for name in names:
            move(folder / name, aside / name)


def trial_table(trials: Callable[[], Iterable[Trial]]) -> str:
    """Reads the trials twice, rather than hold them all."""
    inputs, values = dict[str, None](), dict[str, None]()
    for trial in trials():
        inputs |= dict.fromkeys(trial.inputs)
        values |= dict.fromkeys(trial.values)
    writer = csv.writer(stream := io.StringIO(), lineterminator="\n")
    writer.writerow(map(_cell, ["trial", "status", *inputs, *values, "cause"]))
    for trial in trials():
        cells = *map(trial.inputs.get, inputs), *map(trial.values.get, values), trial.cause
        writer.writerow([trial.number, trial.status, *map(_cell, cells)])
    return stream.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return as_text(value)
    # The last digits of a figure may differ between machines.
    if isinstance(value, float):
        return f"{value + 0.0:.9g}"
    return "" if value is None else json.dumps(value)
