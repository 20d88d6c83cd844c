"""Writes a first scenario or study, and the JSON Schema that an editor checks it by."""

import json
from pathlib import Path

from ..errors import InputError
from ..machine.staging import check_file_name, write_whole
from ..scenario.json_schema import json_schema
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.shipped import FOLDER
from ..studies.schema import Study


def write_template(file: Path, is_study: bool) -> list[Path]:
    check_file_name(file.name)
    kind = "study" if is_study else "scenario"
    schema = file.with_name(f"pantolink-{kind}.schema.json") if file.name else file
    template = (FOLDER / "templates" / f"{kind}.yaml").read_text(encoding="utf-8")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as stream:
            stream.write(f"# yaml-language-server: $schema={schema.name}\n{template}")
        content = json.dumps(json_schema(Study if is_study else RailwayScenario), indent=1)
        write_whole(schema, content + "\n")
    except OSError as error:
        is_taken = isinstance(error, FileExistsError)
        cause = "it is there already; choose another name" if is_taken else error.strerror
        raise InputError(f"{error.filename} cannot be written: {cause}") from None
    return [file, schema]
