"""Reads parameter bindings: sets of values, with their prefixes and mappings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from .document import Document, Location, Node, child, children, tag
from .transformations import Meaning, Scalar, Transformation, read_transformation

Shape = tuple[int, ...]

_REALS = "Real", "Float64", "Float32"
_INTEGERS = "Integer", *(f"{sign}Int{bits}" for sign in ("", "U") for bits in (8, 16, 32, 64))
_TEXTS = "String", "Enumeration", "Binary"
_TYPES = *_REALS, *_INTEGERS, *_TEXTS, "Boolean", "Clock"


@dataclass(frozen=True)
class Parameter:
    """A value under the hierarchical name that it applies to. An array's are in row-major order."""

    name: str
    values: tuple[Scalar, ...]
    shape: Shape
    meaning: Meaning
    transformation: Transformation


def type_element(node: Node) -> Node | None:
    """Of a connector, a parameter or a signal. A Clock with a name only refers to a clock."""
    typed = (part for part in node if tag(part) in _TYPES)
    return next((part for part in typed if tag(part) != "Clock" or not part.get("name")), None)


def declared_shape(document: Document, node: Node) -> Shape | None:
    """None where no size is given, or where it depends on another connector."""
    sizes = [dimension.get("size") for dimension in children(node, "Dimension")]
    if not sizes or None in sizes:
        return None
    return tuple(document.integer(node, size) for size in sizes)


def read_bindings(
    document: Document, element: Node, component: Location | None, unmatched: list[str]
) -> Iterator[Parameter]:
    """In rising precedence. `unmatched` gains the names that are mapped but have no value."""
    for binding in children(element, "ParameterBindings/ParameterBinding"):
        values = document.content(
            binding, "ParameterSet", "application/x-ssp-parameter-set", component
        )
        listed = [
            (binding.get("prefix", "") + values.text(node, "name"), node)
            for node in children(values.root, "Parameters/Parameter")
        ]
        if (holder := child(binding, "ParameterMapping")) is None:
            yield from (_parameter(values, node, name) for name, node in listed)
            continue
        mapping = document.content(
            holder, "ParameterMapping", "application/x-ssp-parameter-mapping", component
        )
        by_name, sources = dict(listed), dict[str, str]()
        for entry in children(mapping.root, "MappingEntry"):
            source, target = mapping.text(entry, "source"), mapping.text(entry, "target")
            if source not in by_name:
                # Some tools list every variable, with an empty source for those left alone.
                unmatched += [source] * bool(source)
                continue
            if sources.setdefault(target, source) != source:
                raise mapping.fault(entry, f"maps both {sources[target]} and {source} to {target}")
            parameter = _parameter(values, by_name[source], target)
            yield replace(parameter, transformation=read_transformation(mapping, entry))


def _parameter(document: Document, node: Node, name: str) -> Parameter:
    typed = type_element(node)
    if typed is None or (kind := tag(typed)) == "Clock":
        raise document.fault(node, "has no value of a type that SSP defines")
    values: list[Scalar]
    if kind in _TEXTS:
        values = [document.text(part, "value") for part in children(typed, "Value") or [typed]]
    else:
        read = {"Boolean": document.boolean} | dict.fromkeys(_REALS, document.real)
        words = document.text(typed, "value").split()
        values = [read.get(kind, document.integer)(node, word) for word in words]
    shape = declared_shape(document, node)
    if shape is None:
        shape = (len(values),) if len(values) > 1 else ()
    if len(values) != math.prod(shape):
        raise document.fault(node, f"has {len(values)} values, but must have {math.prod(shape)}")
    meaning = Meaning(document.unit(typed), document.items(typed))
    return Parameter(name, tuple(values), shape, meaning, Transformation(document.place(node)))
