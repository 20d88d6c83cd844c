"""Reads a system structure description into its elements, connections and bound values."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple
from urllib.parse import unquote

from ...errors import InputError
from ...master.description import Interface
from .document import DESCRIPTION, Document, Location, Node, child, children, tag
from .parameters import Parameter, Shape, declared_shape, read_bindings, type_element
from .transformations import Meaning, Transformation, read_transformation

# The names of an element and of the systems round it, without the root's.
Scope = tuple[str, ...]
Kind = Literal["fmu", "table", "system", "dictionary"]

_ROOT = "SystemStructureDescription"
_MOST_ELEMENTS, _DEEPEST = 10_000, 50
_FMU_TYPE = "application/x-fmu-sharedlibrary"
_TYPES = {
    _FMU_TYPE: ".fmu",
    "application/x-ssp-definition": ".ssd",
    "application/x-ssp-package": ".ssp",
    # OMSimulator's tables
    "application/table": ".csv",
    "text/csv": ".csv",
}
_INTERFACES: dict[str, Interface | None] = {
    "any": None,
    "ModelExchange": "model-exchange",
    "CoSimulation": "co-simulation",
}


class End(NamedTuple):
    """A connector of an element."""

    scope: Scope
    name: str

    def __str__(self) -> str:
        return ".".join(filter(None, (*self.scope, self.name)))


@dataclass(frozen=True)
class Connector:
    """What a description declares of a connector."""

    kind: str = "unspecified"
    meaning: Meaning = field(default_factory=Meaning)
    shape: Shape | None = None
    is_clock: bool = False


@dataclass(frozen=True)
class Element:
    """A component, a system or a signal dictionary, with the XML that declares it."""

    kind: Kind
    document: Document
    node: Node
    connectors: dict[str, Connector] = field(default_factory=dict)
    source: Location | None = None
    interface: Interface | None = None


@dataclass(frozen=True)
class Link:
    """A connection within `system`. Indices count from 1, and restrict it to part of an array."""

    system: Scope
    start: End
    end: End
    transformation: Transformation
    start_indices: Shape = ()
    end_indices: Shape = ()

    def reversed(self) -> "Link":
        ends = self.end, self.start
        return Link(self.system, *ends, self.transformation, self.end_indices, self.start_indices)

    def __str__(self) -> str:
        return f"{self.transformation.place} Connection of {self.start} and {self.end}"


class Structure:
    """All the levels of a package. `bindings` are in rising precedence."""

    def __init__(self, location: Location) -> None:
        self.elements: dict[Scope, Element] = {}
        self.links: list[Link] = []
        self.bindings: list[tuple[Scope, Parameter]] = []
        self.unmatched: list[str] = []
        self.warnings: list[str] = []
        self.document = _description(location, DESCRIPTION)
        self._read_system(self.document, _root_system(self.document), ())

    def connector(self, end: End) -> Connector:
        return self.elements[end.scope].connectors.get(end.name, Connector())

    def _read_system(self, document: Document, system: Node, scope: Scope) -> None:
        self._add(scope, Element("system", document, system, _connectors(document, system)))
        for holder in children(system, "SignalDictionaries/SignalDictionary"):
            signals = document.content(
                holder, "SignalDictionary", "application/x-ssp-signal-dictionary"
            )
            entries = _connectors(signals, signals.root, "DictionaryEntry")
            # No element has an empty name, so this scope is free.
            inner = (*scope, "", document.text(holder, "name"))
            self._add(inner, Element("dictionary", document, holder, entries))
        readers = {
            "System": self._read_system,
            "Component": self._read_component,
            "SignalDictionaryReference": self._read_reference,
        }
        for node in children(system, "Elements/*"):
            if tag(node) not in readers:
                raise document.fault(node, "is not an element of SSP")
            if not (name := document.text(node, "name")):
                raise document.fault(node, "has an empty name")
            readers[tag(node)](document, node, (*scope, name))
        for node in children(system, "Connections/Connection"):
            self._read_connection(document, node, scope)
        self._read_bindings(document, system, scope, None)

    def _read_component(self, document: Document, node: Node, scope: Scope) -> None:
        media_type = node.get("type", _FMU_TYPE).partition(";")[0].strip()
        if media_type not in _TYPES:
            raise document.fault(node, f"is of type {media_type}, which cannot be run")
        connectors, source = _connectors(document, node), None
        text = node.get("source")
        if text is None:
            self._add(scope, Element("system", document, node, connectors))
            self.warnings.append(f"{'.'.join(scope)} has no source, and so computes nothing")
        elif text.startswith("#"):
            systems = document.root.iter("{*}System")
            system = next((s for s in systems if s.get("id") == unquote(text[1:])), None)
            if system is None:
                raise document.fault(node, f"has the source {text!r}, but no system has that id")
            self._read_system(document, system, scope)
        else:
            source = document.source(node)
            suffix = source.path.suffix.lower()
            form = suffix if suffix in (*_TYPES.values(), ".mat") else _TYPES[media_type]
            if form == ".mat":
                raise document.fault(node, "is a table in a MAT file: save it as CSV")
            if form in (".ssd", ".ssp"):
                inner = _description(source, unquote(text.partition("#")[2]) or DESCRIPTION, form)
                self._read_system(inner, _root_system(inner), scope)
            else:
                kind: Kind = "fmu" if form == ".fmu" else "table"
                interface = _interface(document, node)
                self._add(scope, Element(kind, document, node, connectors, source, interface))
        # A system that is brought in from elsewhere keeps what it says of its own connectors.
        for name, outer in connectors.items():
            own = self.elements[scope].connectors.setdefault(name, outer)
            if own.meaning == Meaning():
                self.elements[scope].connectors[name] = replace(own, meaning=outer.meaning)
        self._read_bindings(document, node, scope, source)

    def _read_reference(self, document: Document, node: Node, scope: Scope) -> None:
        """It is as a system whose connectors are joined to the dictionary's signals."""
        name = document.text(node, "dictionary")
        outwards = ((*scope[:depth], "", name) for depth in reversed(range(len(scope))))
        if (home := next((s for s in outwards if s in self.elements), None)) is None:
            raise document.fault(node, f"refers to the dictionary {name!r}, which is not defined")
        self._add(scope, Element("system", document, node, _connectors(document, node)))
        for signal in self.elements[scope].connectors:
            if signal not in self.elements[home].connectors:
                raise document.fault(node, f"has the connector {signal!r}, which {name} lacks")
            ends = End(scope, signal), End(home, signal)
            self.links.append(Link(scope, *ends, Transformation(document.place(node))))
        self._read_bindings(document, node, scope, None)

    def _read_connection(self, document: Document, node: Node, scope: Scope) -> None:
        ends, indices = [], []
        for side in "start", "end":
            element = node.get(f"{side}Element")
            owner = (*scope, element) if element else scope
            if owner not in self.elements:
                raise document.fault(node, f"names the element {element!r}, which its system lacks")
            ends.append(end := End(owner, document.text(node, f"{side}Connector")))
            if self.connector(end).is_clock:
                raise document.fault(node, f"joins the clock {end}, but clocks are not supported")
            indices.append(self._indices(document, node, f"{side}Indices"))
        transformation = read_transformation(document, node)
        self.links.append(Link(scope, ends[0], ends[1], transformation, *indices))

    def _indices(self, document: Document, node: Node, attribute: str) -> Shape:
        """The standard does not say where they begin. FMI's names of elements begin at 1."""
        indices = [document.integer(node, word) for word in node.get(attribute, "").split()]
        used = indices and document.root.xpath("//@startIndices | //@endIndices")
        if used and "0" in " ".join(used).split():
            label = document.location.label
            self.warnings.append(f"{label} has an index 0, so all its indices count from 0")
            return tuple(index + 1 for index in indices)
        return tuple(indices)

    def _read_bindings(
        self, document: Document, node: Node, scope: Scope, source: Location | None
    ) -> None:
        parameters = read_bindings(document, node, source, self.unmatched)
        self.bindings += [(scope, parameter) for parameter in parameters]

    def _add(self, scope: Scope, element: Element) -> None:
        if scope in self.elements:
            raise element.document.fault(element.node, "has the name of another in its system")
        if len(scope) > _DEEPEST or len(self.elements) >= _MOST_ELEMENTS:
            limits = f"the limits are {_DEEPEST} levels and {_MOST_ELEMENTS} elements"
            raise element.document.fault(element.node, f"contains itself or is too large: {limits}")
        self.elements[scope] = element


def _description(location: Location, variant: str, form: str = "") -> Document:
    """From an SSD file, or from a package that is an archive or a folder."""
    if (form or location.path.suffix.lower()) != ".ssd":
        package, location = location, location.inside(variant)
        if not location.exists():
            raise InputError(f"{package.label} holds no {variant}")
    return Document.read(location, _ROOT)


def _root_system(document: Document) -> Node:
    if (system := child(document.root, "System")) is None:
        raise document.fault(document.root, "holds no System")
    return system


def _interface(document: Document, node: Node) -> Interface | None:
    if (name := node.get("implementation", "any")) not in _INTERFACES:
        raise document.fault(node, f"asks for the implementation {name}, which is not supported")
    return _INTERFACES[name]


def _connectors(
    document: Document, element: Node, path: str = "Connectors/Connector"
) -> dict[str, Connector]:
    connectors = {}
    for node in children(element, path):
        connector = Connector(node.get("kind", "unspecified"), shape=declared_shape(document, node))
        if (typed := type_element(node)) is not None:
            meaning = Meaning(document.unit(typed), document.items(typed))
            connector = replace(connector, meaning=meaning, is_clock=tag(typed) == "Clock")
        connectors[document.text(node, "name")] = connector
    return connectors
