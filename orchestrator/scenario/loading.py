"""From a file or a shipped name to a checked scenario."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..errors import InputError
from .layers import check_format, expand_preset, is_assessment, is_scenario, resolve
from .messages import problems
from .notices import collecting
from .origin import Origin, Problem
from .schema.pantograph import Model, Pantograph
from .schema.scenario import RailwayScenario, Scenario, SystemScenario
from .shipped import find, shipped_scenarios
from .yaml_source import parse_value, read_yaml


@dataclass(frozen=True)
class Loaded:
    """A scenario that has been read, with the places of its keys and the warnings so far."""

    scenario: Scenario
    origin: Origin
    warnings: list[str]


def load(source: str | Path, overrides: Mapping[str, object] | None = None) -> Loaded:
    shipped = shipped_scenarios()
    is_unpacked = source not in shipped and os.path.isfile(Path(source, "SystemStructure.ssd"))  # noqa: PTH113
    path, label = (Path(source), str(source)) if is_unpacked else find(source, shipped, "scenario")
    warnings: list[str] = []
    if is_unpacked or path.suffix.lower() in (".ssp", ".ssd"):
        from .ssp.reading import read_ssp

        data, origin = read_ssp(path, label, overrides or {}, warnings), Origin(label)
    else:
        with collecting(warnings):
            data, origin = read_yaml(path, label)
    with origin.reporting(), collecting(warnings):
        check_format(data)
        if "scenario" in data and not is_scenario(data):
            kind, command = (
                ("an assessment", "assess") if is_assessment(data) else ("a study", "study")
            )
            raise Problem((), f"is {kind} and not a scenario: give it to `pantolink {command}`")
        warnings += resolve(data, origin, path.resolve().parent, overrides or {})
    data.setdefault("name", path.stem)
    return validated(data, origin, path.resolve().parent, warnings)


def validated(data: dict[str, Any], origin: Origin, folder: Path, warnings: list[str]) -> Loaded:
    """`data` has its presets filled in."""
    is_plain = "components" in data and not {"catenary", "pantographs"} & data.keys()
    kind = SystemScenario if is_plain else RailwayScenario
    try:
        with collecting(warnings):
            scenario = kind.model_validate(data, context={"folder": folder})
    except ValidationError as error:
        raise origin.error(problems(error)) from None
    origin.raise_faults()
    return Loaded(scenario, origin, warnings)


def load_pantograph(source: str) -> tuple[Model, Origin]:
    """A pantograph's model on its own, as `model: SOURCE` would give it."""
    data: dict[str, Any] = {"model": {"preset": source}}
    origin = Origin(source)
    with origin.reporting():
        expand_preset(data, origin, ("model",), "pantographs", Path.cwd())
    origin.raise_faults()
    try:
        return Pantograph.model_validate(data | {"uplift_force": 0}).model, origin
    except ValidationError as error:
        raise origin.error(problems(error)) from None


def parse_assignments(assignments: list[str]) -> dict[str, object]:
    """Reads `--set key=value`, with the value in YAML."""
    overrides: dict[str, object] = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set {assignment!r} must read key=value, such as speed='250 km/h'")
        overrides[key.strip()] = parse_value(value, key.strip())
    return overrides
