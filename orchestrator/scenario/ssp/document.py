"""One XML file of a package: its elements, its own units and enumerations, and its sources."""

import hashlib
import math
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from lxml import etree

from ...errors import InputError
from ...machine.cache import cached
from ...master import archive
from ...master.errors import SetupError
from ...master.units import Unit, declared_unit
from ...master.xml_files import parse_xml

DESCRIPTION = "SystemStructure.ssd"

Node = Any  # an element of lxml, which has no type annotations
Items = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Location:
    """A file or a folder, with what messages call it.

    `archive` is the folder of the archive that it was unpacked from, which no source may leave.
    """

    path: Path
    label: str
    archive: Path | None = None

    def inside(self, name: str) -> "Location":
        """A member of this folder or archive."""
        if self.path.is_dir():
            return Location(self.path / name, f"{self.label}/{name}", self.archive)
        folder = _unpacked(self.path)
        return Location(folder / name, f"{self.label}/{name}", folder)

    def beside(self, name: str) -> "Location":
        folder, slash, _ = self.label.rpartition("/")
        return Location(self.path.parent / name, folder + slash + name, self.archive)

    def exists(self) -> bool:
        try:
            path = self.path.resolve()
            return (not self.archive or path.is_relative_to(self.archive)) and path.exists()
        except (OSError, ValueError):
            return False


class Document:
    """An SSD, SSV, SSM or SSB file, or such content inline. Namespaces are not told apart."""

    def __init__(self, location: Location, root: Node, outer: "Document | None" = None) -> None:
        self.location, self.root = location, root
        self._units: dict[str, Unit] = dict(outer._units) if outer else {}
        self._enumerations: dict[str, Items] = dict(outer._enumerations) if outer else {}
        version = root.get("version", "1.0")
        if version[:1].isdigit() and version.partition(".")[0] not in ("1", "2"):
            raise self.fault(root, f"is of SSP {version}, but only SSP 1.0 and 2.0 are read")
        for unit in children(root, "Units/Unit"):
            name, base = self.text(unit, "name"), child(unit, "BaseUnit")
            try:
                self._units[name] = declared_unit(name, None if base is None else base.attrib)
            except ValueError:
                raise self.fault(unit, f"defines {name} by something that is no number") from None
            if not 0 < abs(self._units[name].factor) < math.inf:
                raise self.fault(unit, f"gives {name} a factor that is 0 or not finite")
        for enumeration in children(root, "Enumerations/Enumeration"):
            self._enumerations[self.text(enumeration, "name")] = tuple(
                (self.text(item, "name"), self.integer(item, self.text(item, "value")))
                for item in children(enumeration, "Item")
            )

    @classmethod
    def read(cls, location: Location, kind: str) -> "Document":
        """`kind` is the root element that the file must have."""
        try:
            root = parse_xml(location.path.read_bytes())
        except OSError as error:
            raise InputError(f"{location.label} cannot be read: {error.strerror}") from None
        except ValueError as error:
            cause = f"is not well-formed XML, so this is not a valid SSP package: {error}"
            raise InputError(f"{location.label} {cause}") from None
        for entity in root.iter(etree.Entity):
            raise InputError(f"{location.label} uses the XML entity {entity}, which is not read")
        if tag(root) != kind:
            raise InputError(f"{location.label} holds a {tag(root)}, but must hold a {kind}")
        return cls(location, root)

    def place(self, node: Node) -> str:
        return f"{self.location.label}:{node.sourceline}"

    def fault(self, node: Node, cause: str) -> InputError:
        name = f" {node.get('name')!r}" if node.get("name") else ""
        return InputError(f"{self.place(node)} {tag(node)}{name} {cause}")

    def text(self, node: Node, attribute: str) -> str:
        if (text := node.get(attribute)) is None:
            raise self.fault(node, f"is not valid: the attribute {attribute!r} is missing")
        return str(text)

    def real(self, node: Node, text: str) -> float:
        try:
            if math.isfinite(number := float(text)):
                return number
        except ValueError:
            pass
        raise self.fault(node, f"has {text[:40]!r}, which is not a finite number")

    def integer(self, node: Node, text: str) -> int:
        try:
            return int(text)
        except ValueError:
            raise self.fault(node, f"has {text[:40]!r}, which is not a whole number") from None

    def boolean(self, node: Node, text: str) -> bool:
        if text.strip().lower() not in ("true", "false", "1", "0"):
            raise self.fault(node, f"has {text[:40]!r}, which is neither true nor false")
        return text.strip().lower() in ("true", "1")

    def unit(self, typed: Node) -> Unit | None:
        """The unit that a type element such as Real names."""
        name = typed.get("unit", "").strip()
        if name not in self._units and name[:1] + name[-1:] == "[]":
            name = name[1:-1].strip()  # as some tools write a unit that they do not define
        return self._units.get(name, Unit(name)) if name else None

    def defined(self, unit: Unit | None) -> Unit | None:
        """An FMU's unit, with this file's definition if the FMU gives only the name."""
        if unit is None or unit.powers is not None or unit.name not in self._units:
            return unit
        return as_difference(self._units[unit.name], unit.is_difference)

    def items(self, typed: Node) -> Items:
        """Those of the enumeration that a type element names."""
        return self._enumerations.get(typed.get("name"), ()) if tag(typed) == "Enumeration" else ()

    def source(self, node: Node, component: Location | None = None) -> Location:
        """What the node's `source` names. With sourceBase, that may lie inside the `component`."""
        text = self.text(node, "source")
        try:
            parts = urlsplit(text.replace("\\", "/"))
        except ValueError:
            raise self.fault(node, f"has the source {text!r}, which is no URI") from None
        if parts.scheme or parts.netloc or parts.path.startswith("/"):
            raise self.fault(node, f"has the source {text!r}, but only relative ones are read")
        # Some tools do not escape the names of files.
        names = unquote(parts.path), text
        found = [self.location.beside(name) for name in names]
        if node.get("sourceBase") == "component":
            if component is None:
                raise self.fault(node, "has sourceBase component, but belongs to no component")
            found = [component.beside(name) for name in names]
            if component.path.suffix.lower() != ".ssd":
                found = [component.inside(name) for name in names] + found
        for location in found:
            if parts.path and location.exists():
                return replace(location, path=location.path.resolve())
        raise self.fault(node, f"has the source {text!r}, which is not a file inside the package")

    def content(
        self, node: Node, kind: str, media_type: str, component: Location | None = None
    ) -> "Document":
        """The element `kind` that a node holds, inline or as its `source`."""
        if node.get("type", media_type) != media_type:
            raise self.fault(node, f"is of type {node.get('type')}, but only {media_type} is read")
        inline = list(node.iterdescendants(f"{{*}}{kind}"))
        if len(inline) + bool(node.get("source")) != 1:
            raise self.fault(node, f"must have either a source or one {kind} inline")
        if inline:
            return Document(self.location, inline[0], self)
        # Some tools define the units of such a file in the system's description.
        read = Document.read(self.source(node, component), kind)
        return Document(read.location, read.root, self)


def tag(node: Node) -> str:
    return str(node.tag).rpartition("}")[2]


def children(node: Node, path: str) -> list[Node]:
    return list(node.iterfind("/".join(f"{{*}}{step}" for step in path.split("/"))))


def child(node: Node, path: str) -> Node | None:
    return next(iter(children(node, path)), None)


def as_difference(unit: Unit, is_difference: bool) -> Unit:
    return replace(unit, offset=0.0, is_difference=True) if is_difference else unit


def _unpacked(path: Path) -> Path:
    """Kept in the cache, so that the resolved scenario can still find its FMUs."""
    try:
        archive.member_names(path)
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        return cached(f"ssp-{digest[:16]}", partial(archive.unpack, path))
    except SetupError as error:
        raise InputError(f"{path} cannot be used: {error.cause}") from None
