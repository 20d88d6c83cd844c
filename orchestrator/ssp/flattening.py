"""Flattens an SSP system into components and connections."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from ..assembly.part import is_export
from ..master.description import Description, describe
from ..master.errors import SetupError
from ..master.units import Unit
from ..scenario.units import offset_between, understood
from .package import Package, child, tag, transformation, transformed, typed_value
from .writing import NAMESPACES

Scope = tuple[str, ...]
End = tuple[Scope, str]
Link = tuple[End, End, Element]

_INTERFACES = {"ModelExchange": "model-exchange", "CoSimulation": "co-simulation"}


def _name(scope: Scope) -> str:
    """A component in a nested system is called by its path, joined by underscores."""
    return re.sub(r"[^\w -]", "_", "_".join(scope))


def _whole(variable: str) -> str:
    return variable.rpartition("[")[0] or variable


class FlatSystem:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._elements: dict[Scope, Element] = {}
        self._links: list[Link] = []
        self._units: dict[End, Unit] = {}
        self._values: dict[End, tuple[object, str]] = {}
        self._read_system(child(package.root, "ssd:System"), ())
        self._pass_parameters_on()
        self._models = {scope: self._describe(scope) for scope in self._elements}
        self._inputs = {
            (scope, spelling)
            for scope, model in self._models.items()
            for name, variable in model.variables.items()
            if variable.causality == "input"
            for spelling in (name, _whole(name))
        }

    def components(self, connected: set[str], warnings: list[str]) -> dict[str, Any]:
        """In SSP an input may be left open, which a scenario has to say outright."""
        components = {}
        for scope, model in self._models.items():
            name, parameters, loose = _name(scope), self._parameters(scope), []
            if name in components:
                raise SetupError(f"two of its components are called {name}")
            for variable in model.variables.values():
                spellings = {variable.name, _whole(variable.name)}
                if {f"{name}.{spelling}" for spelling in spellings} & connected:
                    parameters.pop(variable.name, None)
                elif variable.causality == "input" and not spellings & parameters.keys():
                    start = variable.start or ("" if variable.is_text else "0")
                    kind = "Real" if variable.is_real else variable.type
                    parameters[variable.name] = typed_value(kind, start)
                    loose.append(variable.name)
            if loose and not is_export(model):
                warnings.append(
                    f"{name} keeps the start values of its open inputs {', '.join(loose)}"
                )
            interface = _INTERFACES.get(self._elements[scope].get("implementation", ""))
            components[name] = {
                "fmu": str(model.path),
                "interface": interface,
                "parameters": parameters,
            }
        return components

    def connections(self) -> Iterator[dict[str, Any]]:
        """From each input back to an output, through the connectors of nested systems."""
        unused = list(self._links)
        for target in dict.fromkeys(end for link in self._links for end in link[:2]):
            if target in self._inputs and (traced := self._trace(target)):
                source, path = traced
                unused = [link for link in unused if link not in path]
                yield self._connection(source, target, [link[2] for link in path])
        for start, end, _ in unused:
            if start[0] in self._elements and end[0] in self._elements:
                ends = " to ".join(f"{_name(scope)}.{name}" for scope, name in (start, end))
                raise SetupError(f"its connection from {ends} does not join an output to an input")

    def _read_system(self, system: Element, scope: Scope) -> None:
        for element in system.findall("ssd:Elements/*", NAMESPACES):
            inner = (*scope, element.attrib["name"])
            if tag(element) == "System":
                self._read_system(element, inner)
            elif tag(element) == "Component" and element.attrib["source"].lower().endswith(".fmu"):
                self._elements[inner] = element
                units = self._package.connector_units(element)
                self._units |= {(inner, name): unit for name, unit in units.items()}
                self._values |= {
                    (inner, n): (x, unit) for n, x, unit in self._package.bindings(element)
                }
            else:
                raise SetupError(f"its element {_name(inner)} is neither an FMU nor a system")
        for link in system.findall("ssd:Connections/ssd:Connection", NAMESPACES):
            start, end = (
                (
                    (*scope, *filter(None, [link.get(f"{side}Element")])),
                    link.attrib[f"{side}Connector"],
                )
                for side in ("start", "end")
            )
            self._links.append((start, end, link))
        # Bindings of an outer system come later, and so take precedence.
        for name, value, unit in self._package.bindings(system):
            self._values[self._owner(scope, name)] = value, unit

    def _owner(self, scope: Scope, name: str) -> End:
        connectors = (end for link in self._links for end in link[:2])
        for inner in [*self._elements, *(end[0] for end in connectors)]:
            prefix = "".join(f"{part}." for part in inner[len(scope) :])
            end = inner, name.removeprefix(prefix)
            known = inner in self._elements or any(end in link[:2] for link in self._links)
            if inner[: len(scope)] == scope and name.startswith(prefix) and known:
                return end
        raise SetupError(f"its parameter {name!r} belongs to no component")

    def _pass_parameters_on(self) -> None:
        """From a system's connector to whatever that is connected to."""
        waiting = [end for end in self._values if end[0] not in self._elements]
        while waiting:
            here = waiting.pop()
            value, unit = self._values[here]
            for link in [link for link in self._links if here in link[:2]]:
                self._links.remove(link)
                there = link[1] if link[0] == here else link[0]
                self._values[there] = transformed(link[2], value), unit
                waiting += [there] * (there[0] not in self._elements)

    def _describe(self, scope: Scope) -> Description:
        fmu: Path = self._package.file(self._elements[scope].attrib["source"])
        return describe(
            fmu, sizes={n: x for (at, n), (x, _) in self._values.items() if at == scope}
        )

    def _parameters(self, scope: Scope) -> dict[str, object]:
        variables = self._models[scope].variables
        return {
            name: f"{value!r} {unit}"
            if unit and name in variables and variables[name].unit
            else value
            for (owner, name), (value, unit) in self._values.items()
            if owner == scope
        }

    def _trace(self, target: End) -> tuple[End, list[Link]] | None:
        end, path = target, list[Link]()
        while end == target or end[0] not in self._elements:
            # SSP lets a connection be written in either direction.
            onward = [
                (link, other)
                for link in self._links
                for here, other in (link[1::-1], link[:2])
                if here == end and link not in path and other not in self._inputs
            ]
            if not onward:
                return None
            link, end = min(onward, key=lambda found: found[0][1] != end)
            path.append(link)
        return end, path

    def _connection(self, source: End, target: End, links: list[Element]) -> dict[str, Any]:
        scale, offset = 1.0, 0.0
        for factor, shift in map(transformation, links):
            scale, offset = scale * factor, offset + scale * shift
        names = [f"{_name(scope)}.{variable}" for scope, variable in (source, target)]
        convert = all(link.get("suppressUnitConversion") not in ("true", "1") for link in links)
        given, taken = self._unit(source), self._unit(target)
        # A connector's own unit takes the place of the FMU's.
        if convert and given and taken and self._units.keys() & {source, target}:
            if given.powers != taken.powers:
                raise SetupError(
                    f"it joins {names[0]} in {given.name} to {names[1]} in {taken.name}"
                )
            offset += scale * offset_between(given, taken) / taken.factor
            scale, convert = scale * given.factor / taken.factor, False
        keys = {"scale": scale, "offset": offset, "convert_units": convert}
        return {"from": names[0], "to": names[1]} | keys

    def _unit(self, end: End) -> Unit | None:
        variable = self._models[end[0]].variables.get(end[1])
        return self._units.get(end) or understood(variable.unit if variable else None)
