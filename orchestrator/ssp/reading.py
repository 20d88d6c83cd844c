"""Reads an SSP package into the keys of a plain-system scenario.

fmpy's reader is not used: it drops the transformations of connections, inline parameter mappings
and the default experiment without a word.
"""

import hashlib
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..cache import cached
from ..errors import InputError
from ..master import archive
from ..master.description import describe
from ..master.errors import SetupError
from .writing import DESCRIPTION, NAMESPACES

Scope = tuple[str, ...]
End = tuple[Scope, str]

_INTERFACES = {"ModelExchange": "model-exchange", "CoSimulation": "co-simulation"}


def read_ssp(path: Path, warnings: list[str]) -> dict[str, Any]:
    try:
        package = _Package(_unpacked(path))
        root = package.xml(DESCRIPTION)
        package.read_system(_child(root, "ssd:System"), ())
        connections = list(package.connections())
        package.keep_start_values({link["to"] for link in connections}, warnings)
        return {
            "name": root.get("name") or path.stem,
            "components": package.components,
            "connections": connections,
            **_experiment(root),
        }
    except SetupError as error:
        raise InputError(f"{path} cannot be used: {error.cause}") from None
    except (KeyError, ValueError, ElementTree.ParseError, RecursionError) as error:
        cause = f"the attribute {error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"{path} is not a valid SSP package: {cause}") from None


def _unpacked(path: Path) -> Path:
    """Kept in the cache, so that the resolved scenario can still find its FMUs."""
    archive.member_names(path)
    with path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    return cached(f"ssp-{digest[:16]}", partial(archive.unpack, path))


def _child(element: Element, path: str) -> Element:
    if (child := element.find(path, NAMESPACES)) is None:
        raise ValueError(f"it has no {path}")
    return child


def _experiment(root: Element) -> dict[str, Any]:
    """The coupling that other masters use, so that the results agree with theirs."""
    keys: dict[str, Any] = {"coupling": {"scheme": "jacobi", "extrapolation": 0}}
    if (experiment := root.find("ssd:DefaultExperiment", NAMESPACES)) is not None:
        if float(experiment.get("startTime", 0)) != 0:
            raise SetupError("its experiment does not start at time 0")
        if stop := experiment.get("stopTime"):
            keys["duration"] = float(stop)
    for element in root.iter():
        if element.tag.endswith(("FixedStepAlgorithm", "FixedStepMaster")):
            keys["coupling"]["step"] = float(
                element.get("baseStepSize") or element.attrib["stepSize"]
            )
    return keys


def _name(scope: Scope) -> str:
    return re.sub(r"[^\w -]", "_", "_".join(scope))


def _transformation(element: Element) -> tuple[float, float]:
    for child in element:
        if child.tag.endswith("}LinearTransformation"):
            return float(child.get("factor", 1)), float(child.get("offset", 0))
        if child.tag.endswith("MappingTransformation"):
            raise SetupError("it maps values by a table, and only linear transformations are read")
    return 1.0, 0.0


class _Package:
    """Nested systems are flattened: a component's name is its path, joined by underscores."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.components: dict[str, dict[str, Any]] = {}
        self._scopes: list[Scope] = []
        self._inputs: set[End] = set()
        self._links: list[tuple[End, End, Element]] = []

    def file(self, source: str) -> Path:
        path = (self._folder / unquote(source)).resolve()
        if not path.is_relative_to(self._folder) or not path.is_file():
            raise SetupError(f"{source!r} is not a file inside the package")
        return path

    def xml(self, source: str) -> Element:
        return ElementTree.parse(self.file(source)).getroot()

    def read_system(self, system: Element, scope: Scope) -> None:
        for element in system.findall("ssd:Elements/*", NAMESPACES):
            inner, kind = (*scope, element.attrib["name"]), element.tag.rpartition("}")[2]
            if kind == "System":
                self.read_system(element, inner)
            elif kind == "Component" and element.attrib["source"].lower().endswith(".fmu"):
                self._read_component(element, inner)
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
        for name, value in self._bindings(system):
            for inner in self._scopes:
                prefix = ".".join(inner[len(scope) :]) + "."
                if inner[: len(scope)] == scope and name.startswith(prefix):
                    self.components[_name(inner)]["parameters"][name.removeprefix(prefix)] = value
                    break
            else:
                raise SetupError(f"its parameter {name!r} belongs to no component")

    def connections(self) -> Iterator[dict[str, Any]]:
        """From each input back to an output, through the connectors of nested systems."""
        unused = list(self._links)
        for target in dict.fromkeys(end for link in self._links for end in link[:2]):
            if target not in self._inputs:
                continue
            end, scale, offset, convert, visited = target, 1.0, 0.0, True, []
            while end == target or end[0] not in self._scopes:
                # SSP lets a connection be written in either direction.
                onward = [
                    (link, other)
                    for link in self._links
                    for here, other in (link[1::-1], link[:2])
                    if here == end and link not in visited and other not in self._inputs
                ]
                if not onward:
                    break
                link, end = min(onward, key=lambda found: found[0][1] != end)
                visited.append(link)
                factor, shift = _transformation(link[2])
                scale, offset = scale * factor, offset + scale * shift
                convert &= link[2].get("suppressUnitConversion") not in ("true", "1")
            else:
                unused = [link for link in unused if link not in visited]
                names = (f"{_name(scope)}.{variable}" for scope, variable in (end, target))
                yield dict(zip(("from", "to"), names, strict=True)) | {
                    "scale": scale,
                    "offset": offset,
                    "convert_units": convert,
                }
        for start, end, _ in unused:
            if start[0] in self._scopes and end[0] in self._scopes:
                ends = " to ".join(f"{_name(scope)}.{name}" for scope, name in (start, end))
                raise SetupError(f"its connection from {ends} does not join an output to an input")

    def keep_start_values(self, connected: set[str], warnings: list[str]) -> None:
        """In SSP an input may be left open, which a scenario has to say outright."""
        for name, component in self.components.items():
            model, loose = describe(Path(component["fmu"])), []
            for variable in model.variables.values():
                whole = variable.name.rpartition("[")[0] if variable.size > 1 else variable.name
                driven = {f"{name}.{variable.name}", f"{name}.{whole}"} & connected
                if driven:  # a connection overrides a start value
                    component["parameters"].pop(variable.name, None)
                elif variable.causality == "input" and variable.name not in component["parameters"]:
                    kind = "Real" if variable.is_real else variable.type
                    start = variable.start or ("" if variable.is_text else "0")
                    component["parameters"][variable.name] = _value(kind, start)
                    loose.append(variable.name)
            if loose and not model.python_module.startswith("pantolink_"):
                warnings.append(
                    f"{name} keeps the start values of its open inputs {', '.join(loose)}"
                )

    def _read_component(self, element: Element, scope: Scope) -> None:
        if _name(scope) in self.components:
            raise SetupError(f"two of its components are called {_name(scope)}")
        fmu = self.file(element.attrib["source"])
        self._scopes.append(scope)
        self.components[_name(scope)] = {
            "fmu": str(fmu),
            "interface": _INTERFACES.get(element.get("implementation", "")),
            "parameters": dict(self._bindings(element)),
        }
        for name, variable in describe(fmu).variables.items():
            if variable.causality == "input":
                self._inputs |= {(scope, name), (scope, name.rpartition("[")[0] or name)}

    def _bindings(self, element: Element) -> Iterator[tuple[str, object]]:
        for binding in element.findall("ssd:ParameterBindings/ssd:ParameterBinding", NAMESPACES):
            values = self.xml(binding.attrib["source"]) if binding.get("source") else binding
            mapping = binding.find("ssd:ParameterMapping", NAMESPACES)
            if mapping is not None and mapping.get("source"):
                mapping = self.xml(mapping.attrib["source"])
            entries = [] if mapping is None else mapping.findall(".//ssm:MappingEntry", NAMESPACES)
            for parameter in values.findall(".//ssv:Parameter", NAMESPACES):
                name, typed = (
                    binding.get("prefix", "") + parameter.attrib["name"],
                    _child(parameter, "*"),
                )
                value = _value(typed.tag.rpartition("}")[2], typed.attrib["value"])
                mapped = [entry for entry in entries if entry.get("source") == name]
                for entry in mapped or [Element("entry", target=name)]:
                    factor, shift = _transformation(entry)
                    result = factor * value + shift if isinstance(value, float) else value
                    unit = typed.get("unit")
                    yield entry.attrib["target"], f"{result!r} {unit}" if unit else result


def _value(kind: str, text: str) -> object:
    if kind in ("String", "Binary"):
        return text
    if kind == "Boolean":
        return text.strip() in ("true", "1")
    return float(text) if kind == "Real" else int(text)
