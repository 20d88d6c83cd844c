"""The variables that a slave declares, and how a model description states them."""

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


def describe(root: Element, variables: list[Port]) -> None:
    """Add units, variables and dependencies to a model description. References are positions."""
    units = Element("UnitDefinitions")
    for unit in sorted({variable.unit for variable in variables}):
        powers = {base: str(power) for base, power in _BASE_UNITS[unit].items()}
        SubElement(SubElement(units, "Unit", name=unit), "BaseUnit", powers)
    root.insert(1, units)

    listed, structure = root[-2:]
    inputs: dict[str, list[str]] = {}
    for reference, variable in enumerate(variables):
        element = SubElement(
            listed,
            "ScalarVariable",
            name=variable.name,
            valueReference=str(reference),
            description=variable.description,
            causality=variable.causality,
            variability=variable.variability,
        )
        real = SubElement(element, "Real", unit=variable.unit)
        if variable.causality in ("input", "parameter"):
            real.set("start", repr(float(variable.start)))
        if variable.causality == "input":
            inputs.setdefault(variable.name.partition("[")[0], []).append(str(reference + 1))

    outputs, initial = SubElement(structure, "Outputs"), SubElement(structure, "InitialUnknowns")
    for index, variable in enumerate(variables, start=1):
        if variable.causality == "output":
            direct = sorted((i for name in variable.depends for i in inputs.get(name, [])), key=int)
            SubElement(outputs, "Unknown", index=str(index), dependencies=" ".join(direct))
            # No list means all: the static equilibrium depends on every input and parameter.
            SubElement(initial, "Unknown", index=str(index))
