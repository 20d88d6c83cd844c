"""Writes a system as an SSP package."""

import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from ..master.description import Description
from ..master.system import Component, Coupling, Port, System
from ..master.variables import Value, Variable

DESCRIPTION = "SystemStructure.ssd"
TOOL = "Pantolink"
NAMESPACES = {
    "ssd": "http://ssp-standard.org/SSP1/SystemStructureDescription",
    "ssc": "http://ssp-standard.org/SSP1/SystemStructureCommon",
    "ssv": "http://ssp-standard.org/SSP1/SystemStructureParameterValues",
    "ssm": "http://ssp-standard.org/SSP1/SystemStructureParameterMapping",
    "osp": "http://opensimulationplatform.com/SSP/OSPAnnotations",
}


def write_ssp(
    path: Path, system: System, coupling: Coupling, fmus: Mapping[str, Path], baked: Sequence[str]
) -> None:
    """The FMUs named in `baked` hold their start values already."""
    spaces = {f"xmlns:{prefix}": name for prefix, name in NAMESPACES.items()}
    root = Element(
        "ssd:SystemStructureDescription", spaces, version="1.0", name="system", generationTool=TOOL
    )
    top = SubElement(root, "ssd:System", name="system")
    pairs = list(_pairs(system, coupling.extrapolation))
    elements = SubElement(top, "ssd:Elements")
    for component in system.components:
        used = [
            port.variable for pair in pairs for port in pair if port.component == component.name
        ]
        _add_component(
            elements, component, used, {} if component.name in baked else component.starts
        )
    if pairs:
        connections = SubElement(top, "ssd:Connections")
        for source, target in pairs:
            _add_connection(connections, source, target)
    experiment = SubElement(
        root, "ssd:DefaultExperiment", startTime="0.0", stopTime=repr(system.duration)
    )
    # SSP has no place for the step; this annotation is the one that other masters read.
    note = SubElement(
        SubElement(experiment, "ssd:Annotations"),
        "ssc:Annotation",
        type="com.opensimulationplatform",
    )
    algorithm = SubElement(note, "osp:Algorithm")
    SubElement(algorithm, "osp:FixedStepAlgorithm", baseStepSize=repr(coupling.step))
    ElementTree.indent(root)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as package:
        package.writestr(DESCRIPTION, ElementTree.tostring(root, "utf-8", xml_declaration=True))
        for name, fmu in fmus.items():
            package.write(fmu, f"resources/{name}.fmu")


def omissions(system: System) -> Iterator[str]:
    if system.events:
        yield "the events"
    if own_steps := [component.name for component in system.components if component.step]:
        yield f"the steps of their own that {', '.join(own_steps)} take"
    for link in system.connections:
        if derived := link.target_rates[len(link.source_rates) : link.minimum_order]:
            yield f"{', '.join(map(str, derived))}, derived from {link.source}"


def _pairs(system: System, extrapolation: int) -> Iterator[tuple[Port, Port]]:
    for link in (link for link in system.connections if not link.start_only):
        order = min(max(extrapolation, link.minimum_order), link.maximum_order)
        sources = (link.source, *link.source_rates[:order])
        yield from zip(sources, (link.target, *link.target_rates), strict=False)


def _add_component(
    parent: Element, component: Component, used: list[str], starts: Mapping[str, Value]
) -> None:
    variables = component.model.variables
    element = SubElement(
        parent,
        "ssd:Component",
        name=component.name,
        source=quote(f"resources/{component.name}.fmu"),
    )
    if isinstance(component.model, Description) and component.model.interface == "model-exchange":
        element.set("implementation", "ModelExchange")
    if used:
        connectors = SubElement(element, "ssd:Connectors")
        for name in dict.fromkeys(used):
            kind = "input" if variables[name].causality == "input" else "output"
            connector = SubElement(connectors, "ssd:Connector", name=name, kind=kind)
            SubElement(connector, f"ssc:{_type(variables[name])}")
    if starts:
        holder = element
        for tag in "ParameterBindings", "ParameterBinding", "ParameterValues":
            holder = SubElement(holder, f"ssd:{tag}")
        holder = SubElement(holder, "ssv:ParameterSet", version="1.0", name="initialValues")
        holder = SubElement(holder, "ssv:Parameters")
        for name, value in starts.items():
            text = value.hex() if isinstance(value, bytes) else str(value)
            parameter = SubElement(holder, "ssv:Parameter", name=name)
            kind = _type(variables[name])
            SubElement(parameter, f"ssv:{kind}", value=text.lower() if kind == "Boolean" else text)


def _add_connection(parent: Element, source: Port, target: Port) -> None:
    connection = SubElement(
        parent,
        "ssd:Connection",
        startElement=source.component,
        startConnector=source.variable,
        endElement=target.component,
        endConnector=target.variable,
        # The transformation holds any change of unit.
        suppressUnitConversion="true",
    )
    factor, offset = source.scale / target.scale, (source.offset - target.offset) / target.scale
    if (factor, offset) != (1.0, 0.0):
        SubElement(connection, "ssc:LinearTransformation", factor=repr(factor), offset=repr(offset))


def _type(variable: Variable) -> str:
    if variable.is_text or variable.type == "Boolean":
        return variable.type
    return "Real" if variable.is_real else "Integer"
