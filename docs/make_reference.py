"""Writes reference.md from the JSON Schema: `make docs`."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pantolink.orchestrator.scenario.json_schema import Schema, json_schema
from pantolink.orchestrator.scenario.schema.scenario import RailwayScenario
from pantolink.orchestrator.studies.assessment.schema import Assessment
from pantolink.orchestrator.studies.schema import Study

PAGE = Path(__file__).with_name("reference.md")
_OPENING = """# Reference

Every key of a scenario, a study and an assessment. `make docs` generates this page from the schema
that checks your files. [Scenarios](scenarios.md) says how quantities, presets and overrides are
written.
A **required** key may come from a preset. A *law* is a number or one of the
[force laws](pantographs.md#force-laws), and a value *by angle* may be a [table](vehicles.md#wind).
"""
_WORDS = {"boolean": "true or false", "integer": "whole number", "string": "text"}
_POWERS = {"^2": "²", "^3": "³", "*": " "}


class _Tables:
    """A table for each section, headed by the first key that leads to it."""

    def __init__(self, root: type, title: str, prefix: str) -> None:
        schema = json_schema(root)
        self._definitions, self._headings = schema["definitions"], dict[str, str]()
        self._find(schema["allOf"][0], prefix, title)

    def lines(self) -> Iterator[str]:
        for index, (name, heading) in enumerate(self._headings.items()):
            yield f"\n{'##' if index == 0 else '###'} {heading}\n"
            yield "| key | takes | default | meaning |\n|---|---|---|---|"
            for key, value in self._definitions[name]["properties"].items():
                meaning = value["description"].removesuffix(f" [{value.get('unit')}]")
                yield f"| `{key}` | {self._takes(value)} | {_default(value)} | {meaning} |"

    def _find(self, value: Any, path: str, heading: str = "") -> None:
        if not isinstance(value, dict):
            return
        if (name := _referred(value)) and name not in self._headings:
            section = self._definitions[name]
            form = f" ({section['title']})" if "title" in section else ""
            self._headings[name] = heading or path + form
            for key, inner in section["properties"].items():
                self._find(inner, f"{path}.{key}".lstrip("."))
        for branch in value.get("anyOf", value.get("allOf", [])):
            self._find(branch, path)
        self._find(value.get("items"), path)
        self._find(value.get("additionalProperties"), f"{path}.NAME")

    def _takes(self, value: Schema) -> str:
        if name := _referred(value):
            anchor = re.sub(r"[^\w -]", "", self._headings[name]).lower().replace(" ", "-")
            return f"[{self._definitions[name].get('title', 'keys')}](#{anchor})"
        if branches := value.get("anyOf", value.get("allOf")):
            return " or ".join(self._takes(b) for b in branches if "required" not in b)
        if "enum" in value:
            return ", ".join(f"`{choice}`" for choice in value["enum"][:-1])
        if "items" in value:
            return f"list: {self._takes(value['items'])}"
        if "additionalProperties" in value:
            return f"by name: {self._takes(value['additionalProperties'])}"
        unit = value.get("unit", "")
        for written, shown in _POWERS.items():
            unit = unit.replace(written, shown)
        kind = value.get("type", ["any value"])[0]
        return ", ".join(filter(None, [unit, value.get("form")])) or _WORDS.get(kind, kind)


def _referred(value: Schema) -> str:
    return str(value.get("$ref", "")).rpartition("/")[2]


def _default(value: Schema) -> str:
    default = value.get("default", "**required**" if value.get("needed") else "")
    if isinstance(default, list):
        return ", ".join(f"{x:g}" for x in default)
    if isinstance(default, float):
        in_degrees = value.get("unit") == "rad"
        return f"{math.degrees(default):g} deg" if in_degrees else f"{default:g}"
    if isinstance(default, bool):
        return str(default).lower()
    return f"`{default}`" if "default" in value and isinstance(default, str) else str(default)


def reference() -> str:
    parts = (
        _Tables(RailwayScenario, "Scenario", ""),
        _Tables(Study, "Study", "study"),
        _Tables(Assessment, "Assessment", "assessment"),
    )
    return _OPENING + "\n".join(line for part in parts for line in part.lines()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
