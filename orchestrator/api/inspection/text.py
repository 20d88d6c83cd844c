"""Describes an FMU to someone who wants to couple it."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ....fmus.ports import Port
from ...errors import InputError
from ...master.description import Description, describe
from ...master.errors import SetupError
from ...master.needs import possible_schemes, possible_step_controls
from ...master.platforms import binary_folder, needed_folder
from ...parts.part import split_index
from ...parts.scripts import fmu_file
from ...parts.vocabulary import vocabulary
from ...scenario.units import understood
from .port_guesses import Guess, Guesser
from .variable_meanings import declares_unit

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
_MOST_CANDIDATES = 4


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
    can, runs = model.capabilities, ""
    if not binary_folder(model.version, model.platforms):
        runs = f" (this machine needs {needed_folder(model.version)})"
    schemes = possible_schemes(can.rollback)
    # An FMU with a step of its own keeps it, while the coupling's step varies.
    controls = possible_step_controls(can.rollback, can.variable_step or bool(model.step))
    facts = {
        "model": model.name,
        "made by": model.tool or "unknown",
        "FMI": f"{model.version}.0, {' and '.join(model.interfaces)}",
        "platforms": (", ".join(model.platforms) or "none") + runs,
        "variable step": can.variable_step,
        "own step": _own_step(model),
        "rollback": can.rollback,
        "checkpoints": can.serialise,
        "input derivatives": can.input_derivatives,
        "output derivatives": can.output_derivative_order > 0,
        "schemes": ", ".join(schemes),
        "step control": ", ".join(controls),
    }
    for name, fact in facts.items():
        yield f"{name:20}{('yes' if fact else 'no') if isinstance(fact, bool) else fact}"


def _own_step(model: Description) -> str:
    if not model.step:
        return "none declared"
    if model.capabilities.variable_step:
        return f"{model.step:g} s, inside the FMU"
    if model.capabilities.internal_step:
        return f"{model.step:g} s, of which it is always given the same whole number"
    return f"{model.step:g} s, which it is given whatever coupling.step is"


def _variables(model: Description) -> Iterator[str]:
    listed = [
        v for causality in _SHOWN for v in model.variables.values() if v.causality == causality
    ]
    rows = [("name", "causality", "type", "unit", "start", "description")]
    for variable in listed:
        tunable = " (tunable)" * (variable.variability == "tunable")
        unit, start = variable.unit.name if variable.unit else "", (variable.start or "")[:20]
        causality = variable.causality + tunable
        aliases = f"(also named {', '.join(variable.aliases)})" * bool(variable.aliases)
        description = f"{variable.description} {aliases}".strip()
        rows.append((variable.name, causality, variable.type, unit, start, description))
    widths = [max(len(row[column]) for row in rows) for column in range(5)] + [0]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()
    if hidden := len(model.variables) - len(listed):
        yield f"and {hidden} internal variables"


def _mapping(model: Description, role: str) -> Iterator[str]:
    indent = "      " if role == "pantograph" else "  "
    yield "# A mapping to start from. Its variables are guesses from names and units: check them."
    yield "pantographs:\n  front:\n    model:" if role == "pantograph" else f"{role}:"
    yield f"{indent}fmu: {_quoted(str(model.path))}"
    if role == "catenary":
        yield "  spans: 20  # as in the FMU\n  span_length: 55 m"
    yield f"{indent}ports:"
    ports = vocabulary(role, strips=1, parts=1, roofs=1)
    guesser, required, mapped = Guesser(model.variables), True, set()
    for name in _PORTS[role]:
        if name is None:
            required = False
            continue
        meant = [port for port in ports if split_index(port.name)[0] == name]
        guess = guesser.guess(meant, required)
        mapped.add(guess.variable and guess.variable.name)
        yield f"{indent}  {'' if guess.variable or required else '# '}{_entry(meant[0], guess)}"
    # An input that has a port's own name is driven without being listed.
    driven = {split_index(port.name)[0] for port in ports if port.causality == "input"}
    loose = [
        name
        for name, v in model.variables.items()
        if v.causality == "input" and name not in mapped
        if driven.isdisjoint(split_index(known)[0] for known in (name, *v.aliases))
    ]
    if loose and not model.is_from_pantolink:
        yield f"{indent}parameters:  # inputs that no port drives need a value, or a connection"
        for name in loose:
            variable = model.variables[name]
            start = json.dumps(variable.start or "") if variable.is_text else variable.start or 0
            yield f"{indent}  {_quoted(name)}: {start}"


def _entry(port: Port, guess: Guess) -> str:
    name, unit, notes = "NAME", f", unit: {port.unit}", [port.description.lower()]
    if guess.variable and guess.meaning:
        name = _quoted(guess.variable.name)
        if not declares_unit(guess.variable):
            unit = f", unit: {_quoted(guess.meaning.unit)}" if guess.meaning.unit else unit
        else:
            unit = ""
            if not understood(guess.variable.unit):
                notes.append("add its unit, since the FMU's is unknown")
        points_down = guess.meaning.words & {"down", "downward", "drop"}
        if points_down and not port.name.startswith("contact_force"):
            notes.append("add scale: -1 if it points down")
    elif guess.candidates:
        more = ", ..." * (len(guess.candidates) > _MOST_CANDIDATES)
        notes.append(
            f"perhaps {', '.join(map(_quoted, guess.candidates[:_MOST_CANDIDATES]))}{more}"
        )
    return f"{split_index(port.name)[0]}: {{variable: {name}{unit}}}  # {'; '.join(notes)}"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
