"""The files and common elements of an unpacked SSP package."""

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..master.errors import SetupError
from ..master.units import Unit
from ..scenario.units import understood
from .writing import DESCRIPTION, NAMESPACES

_BASES = "kg", "m", "s", "A", "K", "mol", "cd"


class Package:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.root = self.xml(DESCRIPTION)
        self._units = {
            unit.attrib["name"]: _unit(unit.attrib["name"], child(unit, "ssc:BaseUnit"))
            for unit in self.root.findall("ssd:Units/ssc:Unit", NAMESPACES)
        }

    def file(self, source: str) -> Path:
        path = (self._folder / unquote(source)).resolve()
        if not path.is_relative_to(self._folder) or not path.is_file():
            raise SetupError(f"{source!r} is not a file inside the package")
        return path

    def xml(self, source: str) -> Element:
        return ElementTree.parse(self.file(source)).getroot()

    def connector_units(self, element: Element) -> dict[str, Unit]:
        named = {
            connector.attrib["name"]: real.attrib["unit"]
            for connector in element.findall("ssd:Connectors/ssd:Connector", NAMESPACES)
            for real in connector.findall("ssc:Real[@unit]", NAMESPACES)
        }
        units = {
            name: understood(self._units.get(unit, Unit(unit))) for name, unit in named.items()
        }
        return {name: unit for name, unit in units.items() if unit}

    def bindings(self, element: Element) -> Iterator[tuple[str, object, str]]:
        """The name, value and unit of each parameter that is bound to a component or a system."""
        for binding in element.findall("ssd:ParameterBindings/ssd:ParameterBinding", NAMESPACES):
            values = self.xml(binding.attrib["source"]) if binding.get("source") else binding
            mapping = binding.find("ssd:ParameterMapping", NAMESPACES)
            if mapping is not None and mapping.get("source"):
                mapping = self.xml(mapping.attrib["source"])
            entries = [] if mapping is None else mapping.findall(".//ssm:MappingEntry", NAMESPACES)
            for parameter in values.findall(".//ssv:Parameter", NAMESPACES):
                name, typed = (
                    binding.get("prefix", "") + parameter.attrib["name"],
                    child(parameter, "*"),
                )
                value = typed_value(tag(typed), typed.attrib["value"])
                mapped = [entry for entry in entries if entry.get("source") == name]
                for entry in mapped or [Element("entry", target=name)]:
                    yield entry.attrib["target"], transformed(entry, value), typed.get("unit", "")


def child(element: Element, path: str) -> Element:
    if (found := element.find(path, NAMESPACES)) is None:
        raise ValueError(f"it has no {path}")
    return found


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def transformation(element: Element) -> tuple[float, float]:
    for part in element:
        if tag(part) == "LinearTransformation":
            return float(part.get("factor", 1)), float(part.get("offset", 0))
        if tag(part).endswith("MappingTransformation"):
            raise SetupError("it maps values by a table, and only linear transformations are read")
    return 1.0, 0.0


def transformed(element: Element, value: object) -> object:
    factor, shift = transformation(element)
    return factor * value + shift if isinstance(value, float) else value


def typed_value(kind: str, text: str) -> object:
    if kind in ("String", "Binary", "Enumeration"):
        return text
    if kind == "Boolean":
        return text.strip() in ("true", "1")
    return float(text) if kind == "Real" else int(text)


def _unit(name: str, base: Element) -> Unit:
    powers = tuple((key, int(base.attrib[key])) for key in _BASES if int(base.get(key, 0)))
    return Unit(name, powers, float(base.get("factor", 1)), float(base.get("offset", 0)))
