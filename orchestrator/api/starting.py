"""Writes a first scenario or study, and the JSON Schema that an editor checks it by."""

import json
from pathlib import Path

from ..errors import InputError
from ..machine.staging import check_file_name, write_whole
from ..scenario.json_schema import json_schema
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.shipped import FOLDER
from ..studies.schema import Study

_TAKEN = "it is there already; choose another name"


def write_template(file: Path, is_study: bool) -> list[Path]:
    return _write(file, is_study, _template("study" if is_study else "scenario"))


def write_route(file: Path) -> list[Path]:
    """The scenario, its schema and its workbook. `file` may name either the first or the last."""
    from .schedule_workbook import SHEET, schedule_workbook

    check_file_name(file.name)
    file = file.with_suffix(".yaml") if file.suffix.lower() == ".xlsx" else file
    workbook = file.with_suffix(".xlsx") if file.name else file
    for path in file, workbook:
        if path.exists():
            raise InputError(f"{path} cannot be written: {_TAKEN}")
    schedule = json.dumps(f"{workbook.name}#{SHEET}", ensure_ascii=False)
    written = _write(file, False, _template("route").replace("SCHEDULE", schedule))
    try:
        with workbook.open("xb") as stream:
            stream.write(schedule_workbook())
    except OSError as error:
        raise InputError(f"{workbook} cannot be written: {error.strerror}") from None
    return [*written, workbook]


def _template(kind: str) -> str:
    return (FOLDER / "templates" / f"{kind}.yaml").read_text(encoding="utf-8")


def _write(file: Path, is_study: bool, template: str) -> list[Path]:
    check_file_name(file.name)
    kind = "study" if is_study else "scenario"
    schema = file.with_name(f"pantolink-{kind}.schema.json") if file.name else file
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as stream:
            stream.write(f"# yaml-language-server: $schema={schema.name}\n{template}")
        content = json.dumps(json_schema(Study if is_study else RailwayScenario), indent=1)
        write_whole(schema, content + "\n")
    except OSError as error:
        is_taken = isinstance(error, FileExistsError)
        cause = _TAKEN if is_taken else error.strerror
        raise InputError(f"{error.filename} cannot be written: {cause}") from None
    return [file, schema]
