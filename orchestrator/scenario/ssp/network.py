"""Finds which way data flows through the connections, and where each variable's comes from."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

from ...errors import InputError
from ...master.errors import SetupError
from ...master.variables import Variable
from .models import Model
from .parameters import Shape
from .structure import End, Link, Scope, Structure

_INWARD_KINDS = "input", "parameter", "structuralParameter"
_OUTWARD_KINDS = "output", "local", "constant", "calculatedParameter"
# Of a connection's two ends, the one of higher rank is the source.
_COMPUTED, _GIVES, _OPEN, _PARAMETER, _TAKES, _INPUT = 3, 2, 0, -1, -2, -3


@dataclass(frozen=True)
class Hop:
    """A link, turned the way of the flow, and the element of its start that passes through it."""

    link: Link
    index: Shape


@dataclass(frozen=True)
class Route:
    """The hops that lead to a variable, from the farthest connector that can be traced."""

    target: End
    variable: Variable
    hops: tuple[Hop, ...]


class Network:
    """The links of a structure, each turned so that it starts at its source.

    `valued` are the connectors of systems to which values are bound.
    """

    def __init__(
        self,
        structure: Structure,
        models: Mapping[Scope, Model],
        links: list[Link],
        valued: Container[End],
    ) -> None:
        self._structure, self._models = structure, models
        self._inbound: dict[End, list[Link]] = defaultdict(list)
        self.links: list[Link] = []
        undecided = []
        for link in links:
            start, end = self._rank(link, link.start), self._rank(link, link.end)
            if start == end and start in (_COMPUTED, _INPUT):
                raise InputError(f"{link} does not join an output to an input")
            if start == end and start != _PARAMETER:
                undecided.append(link)
            else:
                self._add(link if start >= end else link.reversed())
        while undecided:
            # Data flows on from where it has come, or else from a value, or else as it is written.
            turns = [(link, way) for link in undecided for way in (link, link.reversed())]
            reached = ((link, way) for link, way in turns if self._inbound[way.start])
            given = ((link, way) for link, way in turns if way.start in valued)
            link, way = next(chain(reached, given, turns))
            undecided.remove(link)
            self._add(way)

    def routes(self) -> Iterator[Route]:
        """One for each variable of a component that a connection leads to."""
        for link in self.links:
            if model := self._models.get(link.end.scope):
                for index, variable in model.array(link.end.name).variables.items():
                    if hops := self._trace(link, index):
                        yield Route(link.end, variable, hops)

    def outlets(self) -> Iterator[tuple[Link, ...]]:
        """The links from a component's connector to each connector of the root system."""
        paths: list[tuple[Link, ...]] = [(link,) for link in self.links if not link.end.scope]
        while paths:
            path = paths.pop(0)
            if path[0].start.scope in self._models:
                yield path
            else:
                paths += [(k, *path) for k in self._inbound[path[0].start] if k not in path]

    def shapes(self) -> dict[End, Shape]:
        """Those of the connected connectors, where they are known. Refuses any that differ."""
        shapes: dict[End, Shape] = {}
        for end in {end for link in self.links for end in (link.start, link.end)}:
            model = self._models.get(end.scope)
            shape = model.array(end.name).shape if model else self._structure.connector(end).shape
            if shape is not None:
                shapes[end] = shape
        ways = [way for link in self.links for way in (link, link.reversed())]
        while inferred := {
            way.end: shapes[way.start][len(way.start_indices) :]
            for way in ways
            if way.start in shapes and way.end not in shapes and not way.end_indices
        }:
            shapes |= inferred
        for link in self.links:
            given = _part(link, link.start, link.start_indices, shapes)
            taken = _part(link, link.end, link.end_indices, shapes)
            if given is not None and taken is not None and given != taken:
                raise InputError(f"{link} joins {spelled(given)} to {spelled(taken)}")
        return shapes

    def loose_ends(self) -> list[End]:
        """Connectors of systems that are not declared and lead nowhere, as a misspelt one does."""
        uses = Counter(end for link in self.links for end in (link.start, link.end))
        return [
            end
            for end, count in uses.items()
            if count == 1
            and end.scope not in self._models
            and end.name not in self._structure.elements[end.scope].connectors
        ]

    def _rank(self, link: Link, end: End) -> int:
        if model := self._models.get(end.scope):
            try:
                causality = model.array(end.name).first.causality
            except SetupError as error:
                raise InputError(f"{link} fails: {'.'.join(end.scope)} {error.cause}") from None
            if causality not in _INWARD_KINDS:
                return _COMPUTED
            return _INPUT if causality == "input" else _PARAMETER
        kind = self._structure.connector(end).kind
        if kind not in (*_INWARD_KINDS, *_OUTWARD_KINDS):
            return _OPEN
        return _GIVES if (kind in _INWARD_KINDS) == (end.scope == link.system) else _TAKES

    def _add(self, link: Link) -> None:
        for other in self._inbound[link.end]:
            if all(a == b for a, b in zip(link.end_indices, other.end_indices, strict=False)):
                raise InputError(f"{link} leads to {link.end}, which {other.start} drives already")
        self._inbound[link.end].append(link)
        self.links.append(link)

    def _trace(self, last: Link, index: Shape) -> tuple[Hop, ...]:
        hops, onward = list[Hop](), [last]
        while link := next((k for k in onward if _begins(index, k.end_indices)), None):
            if len(hops) > len(self.links):
                raise InputError(f"{link} is part of a ring of connections")
            index = (*link.start_indices, *index[len(link.end_indices) :])
            hops.insert(0, Hop(link, index))
            onward = [] if link.start.scope in self._models else self._inbound[link.start]
        return tuple(hops)


def spelled(shape: Shape) -> str:
    return f"an array of {' by '.join(map(str, shape))}" if shape else "a single value"


def _begins(index: Shape, start: Shape) -> bool:
    return index[: len(start)] == start


def _part(link: Link, end: End, indices: Shape, shapes: Mapping[End, Shape]) -> Shape | None:
    """The shape of what the indices select."""
    if (shape := shapes.get(end)) is None:
        return None
    if len(indices) > len(shape) or not all(
        1 <= i <= size for i, size in zip(indices, shape, strict=False)
    ):
        raise InputError(f"{link} has indices outside {end}, which is {spelled(shape)}")
    return shape[len(indices) :]
