"""The files of an assessment."""

import csv
import io
import json
from pathlib import Path

from ...errors import InputError, RunError
from ...machine.staging import staged
from ...results.folder import text_digest
from ...results.plain_data import as_data
from ...results.signals_file import as_text
from ..store import DATABASE
from .findings import AssessmentFindings

TABLE, WORST, REPORT, SUMMARY = "runs.csv", "worst.yaml", "report.html", "assessment.json"
_FIGURES = {
    "mean [N]": "mean",
    "std [N]": "std",
    "max [N]": "max",
    "min [N]": "min",
    "contact loss [%]": "contact_loss_percent",
    "uplift force [N]": "uplift_force",
}


def prepare(folder: Path) -> None:
    for name in TABLE, WORST, REPORT, SUMMARY:
        if (folder / name).exists() and not (folder / DATABASE).exists():
            raise InputError(
                f"--out {folder} holds a {name} that is not an assessment's: choose another folder"
            )


def has_edited_worst(folder: Path) -> bool:
    """Whether worst.yaml is there, and is not as the last assessment wrote it."""
    if not (folder / WORST).exists():
        return False
    try:
        written = json.loads((folder / SUMMARY).read_bytes())["provenance"]["scenario"]
        return bool(text_digest((folder / WORST).read_text("utf-8", "replace")) != written)
    except (OSError, ValueError, LookupError, TypeError):
        return True


def write(folder: Path, found: AssessmentFindings, report: str, worst: str | None) -> None:
    """The summary comes last, so that it never vouches for files that are not there yet."""
    texts = {TABLE: _table(found), WORST: worst, REPORT: report}
    texts[SUMMARY] = json.dumps(as_data(found), indent=2) + "\n"
    kept = {name: text for name, text in texts.items() if text is not None}
    try:
        with staged(folder, list(kept)) as new:
            for name, text in kept.items():
                (new / name).write_text(text, encoding="utf-8", errors="replace", newline="")
    except OSError as error:
        raise RunError(
            f"the assessment cannot be written to {folder}: {error.strerror}. Its runs are kept: "
            "repeat the command once that is mended"
        ) from None


def _table(found: AssessmentFindings) -> str:
    """A row for each pantograph of each run."""
    writer = csv.writer(stream := io.StringIO(), lineterminator="\n")
    given = "run", "line", "model", "speed [m/s]", "spacing [m]"
    writer.writerow([*given, "pantograph", *_FIGURES, "uplift [m]", "passed", "reason"])
    for run in found.runs + found.search:
        for name in run.pantographs or [""]:
            figures = (getattr(run.pantographs.get(name), key, None) for key in _FIGURES.values())
            cells = run.number, run.line, run.model, run.speed, run.spacing, name, *figures
            writer.writerow(map(_cell, (*cells, run.uplift, run.passed, run.reason)))
    return stream.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, str):
        return as_text(value)
    return (
        "" if value is None else f"{value:.9g}" if isinstance(value, float) else json.dumps(value)
    )
