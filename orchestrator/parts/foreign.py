"""Parts made from the user's FMUs and tables."""

import difflib
import math
from dataclasses import replace

from ...fmus.ports import Port as DeclaredPort
from ..errors import InputError
from ..master.description import describe
from ..master.errors import SetupError
from ..master.system import Component, Port
from ..master.units import Unit
from ..master.variables import Value, Variable
from ..scenario.origin import Key, Problem, within
from ..scenario.schema.foreign import CsvTable, Fmu, FmuInRole, PortMap
from ..scenario.tables.signals import read_signals
from ..scenario.units import Conversion, conversion, parse_unit, quantity, understood
from .part import Part, side, split_index
from .scripts import fmu_file
from .values import assign, lookup

_SETTABLE = "parameter", "structuralParameter", "input"


def fmu_part(name: str, key: Key, spec: Fmu) -> Part:
    with within(*key):
        try:
            model = describe(fmu_file(spec.fmu), spec.interface, spec.parameters)
        except SetupError as error:
            raise Problem(error.setting or "fmu", f"cannot be used: {error.cause}") from None
        if spec.feedthrough is not None:
            variables_as_told = {
                known: replace(variable, feeds_through=spec.feedthrough)
                for known, variable in model.variables.items()
            }
            model = replace(model, variables=variables_as_told)
        starts: dict[str, Value] = {}
        for parameter, value in spec.parameters.items():
            with within("parameters", parameter):
                variables = lookup(model.variables, parameter, spec.fmu.name)
                first = variables[0]
                has_start = first.start is not None and first.variability != "constant"
                if first.causality not in _SETTABLE and not has_start:
                    raise Problem((), f"cannot be set: {spec.fmu.name} computes it")
                if first.aliases and first.name in starts and first.size == 1:
                    raise Problem((), f"is another name of {first.name}, which is set already")
                starts |= assign(variables, value)
    component = Component(
        name,
        model,
        starts,
        # Pantolink's own exports have inputs that a scenario need not use, such as wind loads.
        optional_inputs=model.is_from_pantolink,
        isolate=spec.isolate,
        time_limit=spec.time_limit,
        tolerance=spec.tolerance,
    )
    return Part(component, key)


def table_part(name: str, spec: CsvTable, start: float, end: float) -> Part:
    table = read_signals(spec.csv, spec.hold)
    first, last = table.times[[0, -1]]
    if first > start or (last < end - 1e-9 * (end - start) and not spec.hold):
        raise InputError(
            f"{spec.csv} covers {first:g} s to {last:g} s, but components.{name} is needed "
            f"from {start:g} s to {end:g} s"
        )
    return Part(Component(name, table), ("components", name))


def role_part(
    name: str, key: Key, spec: FmuInRole, vocabulary: list[DeclaredPort], warnings: list[str]
) -> Part:
    """A port that `ports` leaves out goes to the variable of its own name, if there is one."""
    part = fmu_part(name, key, spec)
    declared: dict[str, list[DeclaredPort]] = {}
    for port in vocabulary:
        declared.setdefault(port.name, []).append(port)
    ports: dict[str, Port] = {}
    for given, mapping in spec.ports.items():
        with within(*key, "ports", given):
            for port_name in _meant(given, declared):
                if port_name == given or port_name not in spec.ports:
                    ports[port_name] = _mapped(part, mapping, declared[port_name], warnings)
    taken = {port.variable for port in ports.values()} | set(part.component.starts)
    free = {
        known: variable
        for variable in part.variables.values()
        for known in (variable.name, *variable.aliases)
        if variable.name not in taken
    }
    for given in sorted(free, key=len, reverse=True):
        causality = free[given].causality
        for port_name in _matching(given, declared):
            if port_name not in ports and any(
                p.causality == causality for p in declared[port_name]
            ):
                with within(*key, "ports", given):
                    ports[port_name] = _mapped(
                        part, PortMap(variable=given), declared[port_name], warnings
                    )
    return replace(part, ports=ports)


def _matching(given: str, declared: dict[str, list[DeclaredPort]]) -> list[str]:
    """A name without an index is the first, but one motion of the roof serves all pantographs."""
    if given in declared:
        return [given]
    if (first := f"{given}[1]") not in declared:
        return []
    if declared[first][0].causality != "output" or not given.startswith("roof_"):
        return [first]
    return [name for name in declared if split_index(name)[0] == given]


def _meant(given: str, declared: dict[str, list[DeclaredPort]]) -> list[str]:
    if names := _matching(given, declared):
        return names
    stems = list(dict.fromkeys(split_index(name)[0] for name in declared))
    close = difflib.get_close_matches(given, stems, n=1, cutoff=0.75)
    hint = f"did you mean {close[0]}?" if close else f"its ports are {', '.join(stems)}"
    if split_index(given)[0] in stems:
        hint = "the scenario has nothing with that index"
    raise Problem((), f"is not a port of this part: {hint}")


def _mapped(
    part: Part, mapping: PortMap, meanings: list[DeclaredPort], warnings: list[str]
) -> Port:
    with within("variable"):
        variable, *more = lookup(part.variables, mapping.variable, part.name)
        if more or variable.is_text:
            raise Problem((), f"is {mapping.variable}, but a port needs a single number")
        port = next((port for port in meanings if port.causality == side(variable)), None)
        if port is None:
            raise Problem(
                (),
                f"is {variable.name}, whose causality is {variable.causality}, "
                f"but this port needs {meanings[0].causality}",
            )
    factor, shift, _ = _to_si(part, variable, mapping, port, warnings)
    try:
        offset = quantity(mapping.offset, port.unit)
    except ValueError as error:
        raise Problem("offset", str(error)) from None
    return Port(part.name, variable.name, mapping.scale * factor, mapping.scale * shift + offset)


def _to_si(
    part: Part, variable: Variable, mapping: PortMap, port: DeclaredPort, warnings: list[str]
) -> Conversion:
    """From the variable's unit to the port's. A `unit` in the mapping overrules the FMU's."""
    declared, wanted = variable.unit, parse_unit(port.unit)
    own = understood(declared)
    if declared and not mapping.unit and (own is None or (own.name == "-" and wanted.powers)):
        raise Problem(
            (), f"needs a `unit`: {variable.name} declares {declared.name!r}, which is unknown"
        )
    if mapping.unit == "-" and wanted.powers:
        raise Problem("unit", f"is -, which does not convert to the port's {port.unit}")
    # Exporters write the unit 1 for a variable that has none.
    if mapping.unit and (own is None or replace(own, name="1") == parse_unit("1")):
        declared = None
    try:
        to_si = conversion(declared, wanted)
    except ValueError:
        cause = f"{variable.name} is in {declared and declared.name}, which does not convert"
        raise Problem((), f"is in {port.unit}, but {cause}") from None
    if mapping.unit:
        by_fmu = to_si
        try:
            to_si = conversion(Unit(mapping.unit), wanted)
        except ValueError:
            raise Problem(
                "unit", f"is {mapping.unit}, which does not convert to the port's {port.unit}"
            ) from None
        is_same = math.isclose(to_si.factor, by_fmu.factor, rel_tol=1e-6)
        if declared and declared.name != mapping.unit and not is_same:
            warnings.append(
                f"{part.name}.{variable.name} declares {declared.name}, "
                f"but is read in {mapping.unit} as its port says"
            )
    warning = f"{part.name}.{variable.name}: {to_si.doubt}"
    if to_si.doubt and warning not in warnings:
        warnings.append(warning)
    return to_si
