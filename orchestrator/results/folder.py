"""Writes a run's files, without ever costing the user an earlier result or a file of their own."""

import errno
import hashlib
import io
import json
import logging
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from ..errors import InputError, RunError
from ..machine.staging import FileInUseError, in_use, is_locked, numbered_folder, staged
from ..master.observers import Signals
from ..scenario.schema.scenario import Scenario
from .plain_data import as_data
from .signals_file import SIGNALS, write_signals
from .summary import Summary

SUMMARY, REPORT = "summary.json", "report.html"
# The summary comes last, so that it never vouches for files that are not there yet.
_FILES = "scenario.yaml", SIGNALS, REPORT, SUMMARY
ROUTE_FILES = "masts.csv", "findings.csv", "route.xlsx"
WEAR_FILES = (
    *(f"wear-{name}.csv" for name in ("wire", "masts", "strips", "contact-losses", "droppers")),
    "wear.xlsx",
)
_SCENARIO_HEADER = "# Resolved by Pantolink: presets are filled in, and all numbers are SI.\n"
_NO_ROOM = errno.ENOSPC, errno.EDQUOT, errno.EFBIG


def prepare(folder: Path, source: Path, scenario: Scenario, tables: Sequence[str] = ()) -> None:
    """Refuse now what could not be written after the run, which adds those `tables`."""
    resolved = folder / "scenario.yaml"
    is_source = source.is_file() and resolved.is_file() and source.samefile(resolved)
    if is_source and resolved.read_text("utf-8", "replace") != scenario_text(scenario):
        raise InputError(
            f"--out {folder} would rewrite the scenario.yaml that is run: choose another"
        )
    if name := _users_file(folder, list(tables)):
        raise InputError(
            f"--out {folder} holds a {name} that is not as Pantolink wrote it, "
            "and the run would replace it: choose another folder"
        )
    for path in (folder / name for name in (*tables, *_FILES)):
        if is_locked(path):
            logging.getLogger("pantolink").warning("%s. Free it before the run ends.", in_use(path))


def write(
    folder: Path,
    scenario: Scenario,
    signals: Signals,
    summary: Summary,
    report: str,
    tables: Mapping[str, bytes],
) -> Path:
    """Returns where the files went, and adds to the summary's warnings if that is a surprise.

    An incomplete run goes beside an earlier result. So does one whose files are in the way. If the
    disk is full, they go to the temporary folder, which may be on another.
    """

    def fill(new: Path) -> None:
        (new / "scenario.yaml").write_text(scenario_text(scenario), encoding="utf-8")
        for name, content in tables.items():
            (new / name).write_bytes(content)
        write_signals(new / SIGNALS, signals)
        (new / REPORT).write_text(report, encoding="utf-8", errors="replace")
        text = json.dumps(as_data(summary), indent=2) + "\n"
        (new / SUMMARY).write_text(text, encoding="utf-8")

    try:
        if summary.stop and ((folder / SUMMARY).exists() or _users_file(folder, list(tables))):
            folder = numbered_folder(folder, "incomplete")
        elif name := _users_file(folder, list(tables)):
            edited, folder = folder / name, numbered_folder(folder, "new")
            summary.warnings.append(
                f"{edited} was changed during the run and is kept. The new files are in {folder}"
            )
        others = (name for name in (*ROUTE_FILES, *WEAR_FILES) if name not in tables)
        outdated = [name for name in others if _is_ours(folder / name)]
        with staged(folder, [*tables, *_FILES]) as new:
            fill(new)
        for name in outdated:
            with suppress(OSError):
                (folder / name).unlink()
    except FileInUseError as error:
        summary.warnings.append(error.message)
        return error.folder or folder
    except OSError as error:
        rescue = _rescue(fill) if error.errno in _NO_ROOM else None
        kept = f". It is in {rescue} instead" if rescue else ""
        raise RunError(
            f"the result cannot be written to {folder}: {error.strerror}{kept}"
        ) from None
    return folder


def _rescue(fill: Callable[[Path], None]) -> Path | None:
    folder = None
    try:
        fill(folder := Path(tempfile.mkdtemp(prefix="pantolink-result-")))
    except OSError:
        if folder:
            shutil.rmtree(folder, ignore_errors=True)
        return None
    return folder


def scenario_text(scenario: Scenario) -> str:
    return _SCENARIO_HEADER + yaml_text(resolved_data(scenario))


def resolved_data(scenario: Scenario) -> dict[str, Any]:
    data = scenario.model_dump(mode="json", by_alias=True, exclude_none=True)
    if "limits" in data:
        # A limit that is left out would come back from the default preset.
        limits = scenario.model_dump(mode="json")["limits"]
        data["limits"] = {key: data["limits"].get(key) for key in limits}
    return {key: value for key, value in data.items() if value not in ([], {})}


def yaml_text(data: object) -> str:
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style, yaml.width = None, 100
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.dump(data, stream := io.StringIO())
    return stream.getvalue()


def holds_result(folder: Path) -> bool:
    try:
        return {"format", "status", "coupling"} <= json.loads(
            (folder / SUMMARY).read_bytes()
        ).keys()
    except (OSError, ValueError, AttributeError):
        return False


def _users_file(folder: Path, tables: Sequence[str]) -> str | None:
    """The first that a run would replace, and that is not as an earlier run wrote it."""
    is_result = holds_result(folder)
    present = (name for name in _FILES if (folder / name).exists())
    others = [name for name in present if not (is_result and _may_replace(folder / name))]
    others += [name for name in tables if (folder / name).exists() and not _is_ours(folder / name)]
    return next(iter(others), None)


def _is_ours(table: Path) -> bool:
    """A schedule may well be called masts.csv too, and a user may add notes to the findings."""
    try:
        content = table.read_bytes()
        written = json.loads(table.with_name(SUMMARY).read_bytes())["provenance"]["tables"]
        return bool(written[table.name] == hashlib.sha256(content).hexdigest())
    except (OSError, ValueError, KeyError, TypeError):
        return False


def _may_replace(path: Path) -> bool:
    """Not a scenario that the user has edited."""
    if not path.is_file() or path.suffix != ".yaml":
        return path.is_file()
    written = json.loads(path.with_name(SUMMARY).read_bytes()).get("provenance", {}).get("scenario")
    return bool(text_digest(path.read_text("utf-8", "replace")) == written)


def text_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
