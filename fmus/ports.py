"""The variables that a slave declares, and how a model description states them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal
from xml.etree.ElementTree import Element, SubElement

_BASE_UNITS = {
    "1": {},
    "m": {"m": 1},
    "m/s": {"m": 1, "s": -1},
    "m/s2": {"m": 1, "s": -2},
    "N": {"kg": 1, "m": 1, "s": -2},
    "N/s": {"kg": 1, "m": 1, "s": -3},
    "N/m": {"kg": 1, "s": -2},
    "kg/m3": {"kg": 1, "m": -3},
    "kg": {"kg": 1},
    "kg.m2": {"kg": 1, "m": 2},
    "s": {"s": 1},
    "1/m": {"m": -1},
    "1/s": {"s": -1},
    "N.s/m": {"kg": 1, "s": -1},
    "N.m/rad": {"kg": 1, "m": 2, "s": -2, "rad": -1},
    "N.m.s/rad": {"kg": 1, "m": 2, "s": -1, "rad": -1},
    "N.m": {"kg": 1, "m": 2, "s": -2},
    "rad": {"rad": 1},
    "rad/s": {"rad": 1, "s": -1},
    "rad/s2": {"rad": 1, "s": -2},
}


@dataclass(frozen=True)
class Port:
    """A real variable. An output `depends` directly on the inputs of those names."""

    name: str
    causality: Literal["input", "output", "parameter", "local"]
    unit: str
    description: str
    variability: Literal["continuous", "discrete", "fixed", "tunable"] = "continuous"
    start: float = 0.0
    depends: tuple[str, ...] = ()


@dataclass(frozen=True)
class Group:
    """Ports that the slave reads as one array: a row, or `count` rows named name[1], name[2]..."""

    ports: tuple[Port, ...]
    count: int | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.ports),) if self.count is None else (self.count, len(self.ports))

    def variables(self) -> list[Port]:
        if self.count is None:
            return list(self.ports)
        rows = range(1, self.count + 1)
        return [replace(port, name=f"{port.name}[{row}]") for row in rows for port in self.ports]


def takes(name: str, unit: str, description: str) -> Port:
    return Port(name, "input", unit, description)


def gives(name: str, unit: str, description: str, depends: tuple[str, ...] = ()) -> Port:
    return Port(name, "output", unit, description, depends=depends)


def tunable(name: str, unit: str, description: str, start: float = 0.0) -> Port:
    return Port(name, "parameter", unit, description, "tunable", start)


def fixed(name: str, unit: str, description: str, start: float = 0.0) -> Port:
    return Port(name, "parameter", unit, description, "fixed", start)


def listed(
    groups: Mapping[str, Group], parameters: list[Port], starts: Mapping[str, float]
) -> list[Port]:
    """All of an FMU's real variables, in the order of their value references."""
    declared = [variable for group in groups.values() for variable in group.variables()]
    return [replace(own, start=starts.get(own.name, own.start)) for own in declared + parameters]


def unit_definitions(units: set[str]) -> Element:
    definitions = Element("UnitDefinitions")
    for unit in sorted(units):
        powers = {base: str(power) for base, power in _BASE_UNITS[unit].items()}
        SubElement(SubElement(definitions, "Unit", name=unit), "BaseUnit", powers)
    return definitions


def attributes(reference: int, variable: Port) -> tuple[dict[str, str], dict[str, str]]:
    """What a model description says of a variable, and of its value."""
    own = {
        "name": variable.name,
        "valueReference": str(reference),
        "description": variable.description,
        "causality": variable.causality,
        "variability": variable.variability,
    }
    is_set = variable.causality in ("input", "parameter")
    return own, {"unit": variable.unit} | ({"start": repr(float(variable.start))} if is_set else {})


def dependencies(variables: list[Port]) -> Iterator[tuple[int, list[int]]]:
    """The reference of each output, and those of the inputs that it depends on directly."""
    inputs: dict[str, list[int]] = {}
    for reference, variable in enumerate(variables):
        if variable.causality == "input":
            inputs.setdefault(variable.name.partition("[")[0], []).append(reference)
    for reference, variable in enumerate(variables):
        if variable.causality == "output":
            yield reference, sorted(i for name in variable.depends for i in inputs.get(name, []))


def describe(root: Element, variables: list[Port]) -> None:
    """Add units, variables and dependencies to a model description of FMI 2."""
    root.insert(1, unit_definitions({variable.unit for variable in variables}))
    listing, structure = root[-2:]
    for reference, variable in enumerate(variables):
        own, value = attributes(reference, variable)
        SubElement(SubElement(listing, "ScalarVariable", own), "Real", value)
    outputs, initial = SubElement(structure, "Outputs"), SubElement(structure, "InitialUnknowns")
    for reference, inputs in dependencies(variables):
        index, direct = str(reference + 1), " ".join(str(i + 1) for i in inputs)
        SubElement(outputs, "Unknown", index=index, dependencies=direct)
        # No list means all: the static equilibrium depends on every input and parameter.
        SubElement(initial, "Unknown", index=index)
