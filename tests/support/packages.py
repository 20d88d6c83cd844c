"""Writes the XML of small SSP packages."""

import zipfile

from pantolink.orchestrator.scenario.ssp.writing import NAMESPACES

SPACES = " ".join(
    f'xmlns:{prefix}="{name}"'
    for prefix, name in (
        NAMESPACES | {"ssb": "http://ssp-standard.org/SSP1/SystemStructureSignalDictionary"}
    ).items()
)


def xml(tag, *content, **attributes):
    listed = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f"<{tag}{listed}>{''.join(content)}</{tag}>"


def group(tag, content):
    return xml(tag, *content) if content else ""


def file(text):
    """Declares the namespaces at the root element."""
    return text.replace(">", f" {SPACES}>", 1)


def units(prefix="ssd", **bases):
    listed = (xml("ssc:Unit", xml("ssc:BaseUnit", **base), name=n) for n, base in bases.items())
    return xml(f"{prefix}:Units", *listed)


def real(value, **attributes):
    return xml("ssv:Real", value=value, **attributes)


def values(named, *definitions):
    """A value is a number, or the XML of one."""
    listed = (
        xml("ssv:Parameter", x if isinstance(x, str) else real(x), name=name)
        for name, x in named.items()
    )
    return xml("ssv:ParameterSet", xml("ssv:Parameters", *listed), *definitions)


def entry(source, target, *transformation, **attributes):
    return xml("ssm:MappingEntry", *transformation, source=source, target=target, **attributes)


def binding(named, *definitions, mapping=None, **attributes):
    content = xml("ssd:ParameterValues", values(named, *definitions))
    if mapping is not None:
        content += xml("ssd:ParameterMapping", xml("ssm:ParameterMapping", *mapping))
    return xml("ssd:ParameterBinding", content, **attributes)


def linear(factor=1, offset=0):
    return xml("ssc:LinearTransformation", factor=factor, offset=offset)


def table(kind, pairs):
    entries = (xml("ssc:MapEntry", source=source, target=x) for source, x in pairs.items())
    return xml(f"ssc:{kind}MappingTransformation", *entries)


def connector(name, kind, *content, unit=None):
    typed = xml("ssc:Real", unit=unit) if unit else ""
    return xml("ssd:Connector", typed, *content, name=name, kind=kind)


def link(start, end, *transformation, **attributes):
    """An end reads ELEMENT:CONNECTOR, or CONNECTOR for one of the system itself."""
    for side, text in ("start", start), ("end", end):
        element, _, attributes[f"{side}Connector"] = text.rpartition(":")
        attributes |= {f"{side}Element": element} if element else {}
    return xml("ssd:Connection", *transformation, **attributes)


def component(name, *bindings, connectors=(), source="model.fmu", extra="", **attributes):
    content = group("ssd:Connectors", connectors), group("ssd:ParameterBindings", bindings), extra
    return xml("ssd:Component", *content, name=name, source=source, **attributes)


def system(name, *elements, connectors=(), bindings=(), links=(), extra="", **attributes):
    groups = {
        "ssd:Connectors": connectors,
        "ssd:ParameterBindings": bindings,
        "ssd:Elements": elements,
        "ssd:Connections": links,
    }
    return xml("ssd:System", *map(group, groups, groups.values()), extra, name=name, **attributes)


def description(*elements, definitions="", times=None, **keys):
    experiment = xml("ssd:DefaultExperiment", **({"stopTime": 0.1} if times is None else times))
    content = system("top", *elements, **keys), definitions, experiment
    return file(xml("ssd:SystemStructureDescription", *content))


def package(path, text, files):
    """`files` has a text or a path for each name."""
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("SystemStructure.ssd", text)
        for name, content in files.items():
            archive.writestr(name, content if isinstance(content, str) else content.read_bytes())
    return path
