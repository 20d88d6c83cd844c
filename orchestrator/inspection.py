"""Describes an FMU to someone who wants to couple it."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ..fmus.ports import Port
from .assembly.part import is_export, split_index
from .assembly.scripts import fmu_file
from .assembly.vocabulary import vocabulary
from .errors import InputError
from .master.description import Description, describe
from .master.errors import SetupError
from .master.instances.library import platform_folder
from .master.variables import Variable
from .scenario.units import parse_unit, understood

# The ports offered for each role; those before the first None must be mapped.
_PORTS = {
    "vehicle": ("roof_z", None, "roof_vz", "roof_az", "roof_fz", "distance", "speed"),
    "pantograph": (
        *("strip_z", "contact_force", None),
        *("strip_vz", "strip_az", "base_z", "base_vz", "base_fz", "uplift_force"),
    ),
    "catenary": ("contact_force", "strip_z", None, "strip_vz", "strip_x", "distance", "speed"),
    "wind": ("part_fz", None, "part_fx", "part_fy", "part_vz", "speed"),
}
_SHOWN = "input", "output", "parameter", "structuralParameter"


def inspection(path: Path, role: str | None) -> str:
    if role is not None and role not in _PORTS:
        raise InputError(f"--role is {role!r}, but must be one of {', '.join(_PORTS)}")
    try:
        model = replace(describe(fmu_file(path)), path=path)
    except SetupError as error:
        raise InputError(f"{path} cannot be used: {error.cause}") from None
    role = role or (model.name if model.name in _PORTS else "vehicle")
    sections = _capabilities(model), _variables(model), _mapping(model, role)
    return "\n\n".join("\n".join(section) for section in sections)


def _capabilities(model: Description) -> Iterator[str]:
    can, needed = model.capabilities, platform_folder(model.version)
    runs = "" if needed in model.platforms else f" (this machine needs {needed})"
    schemes = ["jacobi", "gauss-seidel"] + ["iterative"] * can.rollback
    controls = ["fixed"] + ["energy"] * can.variable_step
    controls += ["residual", "richardson"] * (can.variable_step and can.rollback)
    facts = {
        "model": model.name,
        "made by": model.tool or "unknown",
        "FMI": f"{model.version}.0, {' and '.join(model.interfaces)}",
        "platforms": (", ".join(model.platforms) or "none") + runs,
        "variable step": can.variable_step,
        "rollback": can.rollback,
        "checkpoints": can.serialise,
        "input derivatives": can.input_derivatives,
        "output derivatives": can.output_derivative_order > 0,
        "schemes": ", ".join(schemes),
        "step control": ", ".join(controls),
    }
    for name, fact in facts.items():
        yield f"{name:20}{('yes' if fact else 'no') if isinstance(fact, bool) else fact}"


def _variables(model: Description) -> Iterator[str]:
    listed = [
        v for causality in _SHOWN for v in model.variables.values() if v.causality == causality
    ]
    rows = [("name", "causality", "type", "unit", "start", "description")]
    for variable in listed:
        tunable = " (tunable)" * (variable.variability == "tunable")
        unit, start = variable.unit.name if variable.unit else "", (variable.start or "")[:20]
        causality = variable.causality + tunable
        rows.append((variable.name, causality, variable.type, unit, start, variable.description))
    widths = [max(len(row[column]) for row in rows) for column in range(5)] + [0]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()
    if hidden := len(model.variables) - len(listed):
        yield f"and {hidden} internal variables"


def _mapping(model: Description, role: str) -> Iterator[str]:
    indent = "      " if role == "pantograph" else "  "
    yield "# A mapping to start from. Its variables are guesses from names and units: check them."
    yield "pantographs:\n  front:\n    model:" if role == "pantograph" else f"{role}:"
    yield f"{indent}fmu: {json.dumps(str(model.path), ensure_ascii=False)}"
    if role == "catenary":
        yield "  spans: 20  # as in the FMU\n  span_length: 55 m"
    yield f"{indent}ports:"
    free = {name: v for name, v in model.variables.items() if not v.is_text}
    required = True
    for name in _PORTS[role]:
        if name is None:
            required = False
            continue
        ports = [
            port
            for port in vocabulary(role, strips=1, parts=1, roofs=1)
            if split_index(port.name)[0] == name
        ]
        scored = [(_score(port, v), v.name) for port in ports for v in free.values()]
        score, best = max(scored, key=lambda pair: pair[0], default=(0, ""))
        sure = score >= (1 if required else 10)
        unit = "" if sure and understood(free[best].unit) else f", unit: {ports[0].unit}"
        chosen = json.dumps(free.pop(best).name, ensure_ascii=False) if sure else "NAME"
        entry = f"{name}: {{variable: {chosen}{unit}}}  # {ports[0].description.lower()}"
        yield f"{indent}  {'' if sure or required else '# '}{entry}"
    loose = [name for name, v in model.variables.items() if v.causality == "input"]
    loose = [name for name in loose if name in free or model.variables[name].is_text]
    if loose and not is_export(model):
        yield f"{indent}parameters:  # inputs that no port drives need a value, or a connection"
        for name in loose:
            variable = model.variables[name]
            start = json.dumps(variable.start or "") if variable.is_text else variable.start or 0
            yield f"{indent}  {json.dumps(name, ensure_ascii=False)}: {start}"


def _score(port: Port, variable: Variable) -> int:
    """0 if it cannot be the port; 1 if it could; 10 and more if its unit and a word agree."""
    unit = understood(variable.unit)
    if variable.causality != port.causality or (
        unit and unit.powers != parse_unit(port.unit).powers
    ):
        return 0
    stem = split_index(port.name)[0]
    if split_index(variable.name)[0] == stem:
        return 100
    words = set(re.findall(r"[a-z]+", f"{variable.name} {variable.description}".lower()))
    shared = len(words & set(stem.split("_")))
    return 1 + bool(unit) + shared * (10 if unit else 2)
