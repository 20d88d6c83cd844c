"""Writes a system as an SSP package: of version 1.0 where that can hold it, and else of 2.0."""

import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from lxml import etree

from ...master import archive
from ...master.clock import exact
from ...master.description import Description
from ...master.system import Component, Coupling, Port, System
from ...master.variables import Value, Variable
from .document import DESCRIPTION, Items, Node
from .models import element_indices, start_value
from .parameters import Shape

TOOL = "Pantolink"
NAMESPACES = {
    "ssd": "http://ssp-standard.org/SSP1/SystemStructureDescription",
    "ssc": "http://ssp-standard.org/SSP1/SystemStructureCommon",
    "ssv": "http://ssp-standard.org/SSP1/SystemStructureParameterValues",
    "ssm": "http://ssp-standard.org/SSP1/SystemStructureParameterMapping",
    "osp": "http://opensimulationplatform.com/SSP/OSPAnnotations",
}

_FIRST_TYPES = "Real", "Integer", "Boolean", "String", "Enumeration", "Binary"
_FIRST_KINDS = "input", "output", "parameter", "calculatedParameter"
_INTERFACES = {"model-exchange": "ModelExchange", "co-simulation": "CoSimulation"}


@dataclass(frozen=True)
class _Connector:
    """A variable as the FMU declares it: a scalar, or an array with all its elements."""

    component: str
    name: str
    variables: tuple[Variable, ...]
    shape: Shape

    @property
    def kind(self) -> str:
        causality = self.variables[0].causality
        return "local" if causality == "independent" else causality

    @property
    def type(self) -> str:
        variable = self.variables[0]
        usual = {"Float64": "Real", "Int32": "Integer"}.get(variable.type, variable.type)
        return "Enumeration" if variable.items else usual

    @property
    def needs_second_version(self) -> bool:
        return bool(self.shape) or self.type not in _FIRST_TYPES


@dataclass(frozen=True)
class _Pair:
    """Two scalars that are connected."""

    source: Port
    target: Port
    mapping: tuple[tuple[Value, Value], ...] = ()

    @property
    def linear(self) -> tuple[float, float]:
        source, target = self.source, self.target
        return source.scale / target.scale, (source.offset - target.offset) / target.scale


def write_ssp(
    path: Path, system: System, coupling: Coupling, fmus: Mapping[str, Path], baked: Sequence[str]
) -> None:
    """The FMUs named in `baked` hold their start values already."""
    root = _Description(system, coupling, fmus, baked).root
    text = etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as package:
        package.writestr(DESCRIPTION, text)
        for name, fmu in fmus.items():
            with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
                packed = _packed(fmu, Path(scratch, "packed.fmu")) if fmu.is_dir() else fmu
                package.write(packed, f"resources/{name}.fmu")


def omissions(system: System, coupling: Coupling) -> Iterator[str]:
    """What the system has, and its package will not."""
    if system.events:
        yield "the events"
    if shorter := [c.name for c in system.components if c.step and not _has_hint(c, coupling)]:
        yield f"the steps of their own that {', '.join(shorter)} take"
    for link in system.connections:
        if derived := link.target_rates[len(link.source_rates) : link.minimum_order]:
            yield f"{', '.join(map(str, derived))}, derived from {link.source}"
    for pair in _pairs(system, coupling.extrapolation):
        if pair.mapping and not _mapping_kind(system, pair):
            yield f"the map from {pair.source} to {pair.target}"


class _Description:
    """Builds the system structure description."""

    def __init__(
        self, system: System, coupling: Coupling, fmus: Mapping[str, Path], baked: Sequence[str]
    ) -> None:
        self._system, self._coupling = system, coupling
        self._connectors = {c.name: _connectors(c, fmus[c.name]) for c in system.components}
        self._enumerations: dict[Items, str] = {}
        self._is_second_version = False
        self.root = etree.Element(_qualified("ssd:SystemStructureDescription"), nsmap=NAMESPACES)
        self.root.attrib.update({"version": "1.0", "name": "system", "generationTool": TOOL})
        top = _add(self.root, "ssd:System", name="system")
        pairs = list(_pairs(system, coupling.extrapolation))
        used = dict.fromkeys(self._of(port) for p in pairs for port in (p.source, p.target))
        elements = _add(top, "ssd:Elements")
        for component in system.components:
            connectors = [connector for connector in used if connector.component == component.name]
            starts = {} if component.name in baked else component.starts
            self._add_component(elements, component, connectors, starts)
        if pairs:
            self._add_connections(_add(top, "ssd:Connections"), pairs)
        self._add_enumerations()
        self._add_experiment()
        if self._is_second_version:
            for node in self.root.iter("{*}SystemStructureDescription", "{*}ParameterSet"):
                node.set("version", "2.0")

    def _of(self, port: Port) -> _Connector:
        return self._connectors[port.component][port.variable]

    def _add_component(
        self,
        parent: Node,
        component: Component,
        connectors: list[_Connector],
        starts: Mapping[str, Value],
    ) -> None:
        name, model = component.name, component.model
        element = _add(parent, "ssd:Component", name=name, source=quote(f"resources/{name}.fmu"))
        if isinstance(model, Description) and model.interfaces != ("co-simulation",):
            element.set("implementation", _INTERFACES[model.interface])
        if connectors:
            holder = _add(element, "ssd:Connectors")
            for connector in connectors:
                node = _add(holder, "ssd:Connector", name=connector.name, kind=connector.kind)
                typed = _add(node, f"ssc:{connector.type}")
                if items := connector.variables[0].items:
                    numbered = f"Enumeration{len(self._enumerations) + 1}"
                    typed.set("name", self._enumerations.setdefault(items, numbered))
                self._add_dimensions(node, connector)
                self._is_second_version |= connector.kind not in _FIRST_KINDS
        if values := dict(_bound(self._connectors[name], starts)):
            holder = _add(element, "ssd:ParameterBindings/ssd:ParameterBinding/ssd:ParameterValues")
            holder = _add(holder, "ssv:ParameterSet", version="1.0", name="initialValues")
            holder = _add(holder, "ssv:Parameters")
            for connector, texts in values.items():
                node = _add(holder, "ssv:Parameter", name=connector.name)
                typed = _add(node, f"ssv:{connector.type}")
                if len(texts) > 1 and connector.type in ("String", "Binary", "Enumeration"):
                    for text in texts:
                        _add(typed, "ssv:Value", value=text)
                else:
                    typed.set("value", " ".join(texts))
                self._add_dimensions(node, connector)
        if _has_hint(component, self._coupling):
            _add(_annotation(element), "osp:StepSizeHint", value=repr(component.step))

    def _add_dimensions(self, node: Node, connector: _Connector) -> None:
        self._is_second_version |= connector.needs_second_version
        for size in connector.shape:
            _add(node, "ssc:Dimension", size=str(size))

    def _add_connections(self, parent: Node, pairs: list[_Pair]) -> None:
        groups: dict[tuple[_Connector, _Connector], list[_Pair]] = defaultdict(list)
        for pair in pairs:
            groups[self._of(pair.source), self._of(pair.target)].append(pair)
        for (source, target), group in groups.items():
            ends = [
                (self._system.variable(p.source), self._system.variable(p.target)) for p in group
            ]
            is_whole = (
                source.shape == target.shape
                and len(group) == len(target.variables)
                and all(given.index == taken.index for given, taken in ends)
                and len({(pair.linear, pair.mapping) for pair in group}) == 1
            )
            for pair, variables in zip(group[:1] if is_whole else group, ends, strict=False):
                node = _add(parent, "ssd:Connection")
                for side, end, variable in zip(
                    ("start", "end"), (source, target), variables, strict=True
                ):
                    node.set(f"{side}Element", end.component)
                    node.set(f"{side}Connector", end.name)
                    if end.shape and not is_whole:
                        node.set(
                            f"{side}Indices", " ".join(map(str, element_indices(variable.name)))
                        )
                # The transformation holds any change of unit.
                node.set("suppressUnitConversion", "true")
                self._add_transformation(node, pair)

    def _add_transformation(self, node: Node, pair: _Pair) -> None:
        if pair.mapping and (kind := _mapping_kind(self._system, pair)):
            table = _add(node, f"ssc:{kind}MappingTransformation")
            for values in pair.mapping:
                source, target = (_text(bool(x) if kind == "Boolean" else int(x)) for x in values)
                _add(table, "ssc:MapEntry", source=source, target=target)
        elif pair.linear != (1.0, 0.0):
            factor, offset = map(_text, pair.linear)
            _add(node, "ssc:LinearTransformation", factor=factor, offset=offset)

    def _add_enumerations(self) -> None:
        if self._enumerations:
            holder = _add(self.root, "ssd:Enumerations")
            for items, name in self._enumerations.items():
                enumeration = _add(holder, "ssc:Enumeration", name=name)
                for item, number in items:
                    _add(enumeration, "ssc:Item", name=item, value=str(number))

    def _add_experiment(self) -> None:
        start = self._system.start_time
        stop = float(exact(start) + exact(self._system.duration))
        node = _add(
            self.root, "ssd:DefaultExperiment", startTime=_text(start), stopTime=_text(stop)
        )
        step = _text(self._coupling.step)
        _add(_annotation(node), "osp:Algorithm/osp:FixedStepAlgorithm", baseStepSize=step)


def _pairs(system: System, extrapolation: int) -> Iterator[_Pair]:
    for link in (link for link in system.connections if not link.start_only):
        order = min(max(extrapolation, link.minimum_order), link.maximum_order)
        yield _Pair(link.source, link.target, link.mapping)
        for rates in zip(link.source_rates[:order], link.target_rates, strict=False):
            yield _Pair(*rates)


def _mapping_kind(system: System, pair: _Pair) -> str:
    """Empty where SSP has no such transformation."""
    kinds = {
        "" if variable.is_real else "Boolean" if variable.type == "Boolean" else "Integer"
        for variable in map(system.variable, (pair.source, pair.target))
    }
    return kinds.pop() if len(kinds) == 1 and pair.linear == (1.0, 0.0) else ""


def _has_hint(component: Component, coupling: Coupling) -> bool:
    """libcosim lets a component take several of the system's steps at once."""
    return component.step is not None and exact(component.step) % exact(coupling.step) == 0


def _connectors(component: Component, fmu: Path) -> dict[str, _Connector]:
    """By the names of the scalars. A scalar's own name may end in brackets too."""
    arrays = set()
    if isinstance(component.model, Description) and component.model.version > 2:
        file = "modelDescription.xml"
        text = (fmu / file).read_bytes() if fmu.is_dir() else archive.read_member(fmu, file)
        root = etree.fromstring(text, etree.XMLParser(resolve_entities=False, no_network=True))
        arrays = set(root.xpath("ModelVariables/*[Dimension]/descendant-or-self::*/@name"))
    grouped: dict[str, list[Variable]] = defaultdict(list)
    for name, variable in component.model.variables.items():
        stem = name.rpartition("[")[0]
        grouped[stem if stem in arrays else name].append(variable)
    connectors: dict[str, _Connector] = {}
    for name, variables in grouped.items():
        shape = element_indices(variables[-1].name) if name in arrays else ()
        connector = _Connector(component.name, name, tuple(variables), shape)
        connectors |= dict.fromkeys((variable.name for variable in variables), connector)
    return connectors


def _bound(
    connectors: Mapping[str, _Connector], starts: Mapping[str, Value]
) -> Iterator[tuple[_Connector, list[str]]]:
    """An array is bound as a whole. What the FMU starts with anyway is no reason for SSP 2.0."""
    for connector in dict.fromkeys(connectors[name] for name in starts):
        variables = connector.variables
        own = [_text(start_value(variable)) for variable in variables]
        texts = [_text(starts.get(v.name, text)) for v, text in zip(variables, own, strict=True)]
        is_declared = all(variable.start is not None for variable in variables)
        if not (connector.needs_second_version and is_declared and texts == own):
            names = {str(number): name for name, number in variables[0].items}
            yield connector, [names.get(text, text) for text in texts]


def _text(value: Value) -> str:
    if isinstance(value, bytes):
        return value.hex()
    return str(value).lower() if isinstance(value, bool) else str(value)


def _annotation(parent: Node) -> Node:
    """SSP has no place for steps; this annotation is the one that other masters read."""
    return _add(parent, "ssd:Annotations/ssc:Annotation", type="com.opensimulationplatform")


def _add(parent: Node, path: str, **attributes: str) -> Node:
    for name in path.split("/"):
        parent = etree.SubElement(parent, _qualified(name))
    parent.attrib.update(attributes)
    return parent


def _qualified(name: str) -> str:
    prefix, _, local = name.partition(":")
    return f"{{{NAMESPACES[prefix]}}}{local}"


def _packed(folder: Path, fmu: Path) -> Path:
    with zipfile.ZipFile(fmu, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as packed:
        for file in sorted(folder.rglob("*")):
            # The export may be written into the FMU's own folder.
            if file.is_file() and not file.resolve().is_relative_to(fmu.parents[1].resolve()):
                packed.write(file, file.relative_to(folder).as_posix())
    return fmu
