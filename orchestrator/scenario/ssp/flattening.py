"""Flattens the systems of a package into the components and connections of a scenario."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, product
from typing import Any

from ...errors import InputError
from ...master.description import Description
from ...master.variables import Variable
from ..units import Conversion
from .document import as_difference
from .models import Model, start_value
from .network import Hop, Network, Route, spelled
from .parameters import Parameter, Shape
from .structure import End, Scope, Structure
from .transformations import (
    Meaning,
    Scalar,
    Stage,
    StageChain,
    is_identity,
    is_undefined,
    unit_change,
)

_LONGEST_NAME, _MOST_LISTED = 40, 8


class FlatSystem:
    """The components of a structure, with the value or the source of each of their variables."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self.warnings: list[str] = []
        self._models = {
            scope: Model(element, {})
            for scope, element in structure.elements.items()
            if element.source
        }
        if not self._models:
            raise structure.document.fault(structure.document.root, "holds no component to run")
        self.names = self._choose_names()
        self._size_arrays()
        self._values: dict[End, Scalar] = {}
        self._connections: dict[End, dict[str, Any]] = {}
        self._bind(sizes_only=False)
        network = Network(structure, self._models, structure.links, self._bound)
        self._shapes = network.shapes()
        self._follow(network.routes())
        self.recorded = list(dict.fromkeys(self._outlets(network)))
        if loose := [end for end in network.loose_ends() if end not in self._bound]:
            self._warn("connections end at connectors that are not declared", loose)

    def components(self) -> dict[str, Any]:
        return {self.names[scope]: self._component(scope) for scope in self._models}

    def connections(self) -> list[dict[str, Any]]:
        return list(self._connections.values())

    def _choose_names(self) -> dict[Scope, str]:
        """A component in a nested system is called by its path, joined by underscores."""
        wanted = {scope: re.sub(r"[^\w -]", "_", "_".join(scope)) for scope in self._models}
        names: dict[Scope, str] = {}
        for scope, name in wanted.items():
            stem = name[-_LONGEST_NAME:].strip(" -") or "_"
            others = (f"{stem[-_LONGEST_NAME + 6 :].lstrip(' -')}_{n}" for n in count(2))
            while stem in names.values() or (stem != name and stem in wanted.values()):
                stem = next(others)
            names[scope] = stem
            if stem != name:
                self.warnings.append(f"the component {'.'.join(scope)!r} is called {stem}")
        return names

    def _size_arrays(self) -> None:
        """Structural parameters come first, since they decide which other variables there are."""
        structure = self._structure

        def is_known(end: End) -> bool:
            return end.scope not in self._models or bool(self._models[end.scope].find(end.name))

        if not any(_is_size(v) for m in self._models.values() for v in m.variables.values()):
            return
        self._values, self._connections, self._shapes = {}, {}, {}
        links = [link for link in structure.links if is_known(link.start) and is_known(link.end)]
        self._bind(sizes_only=True)
        routes = Network(structure, self._models, links, self._bound).routes()
        self._follow(route for route in routes if _is_size(route.variable))
        for scope in {end.scope for end in self._values}:
            self._models[scope] = Model(structure.elements[scope], self._values_of(scope))

    def _bind(self, sizes_only: bool) -> None:
        """Components' variables get their values, and systems' connectors keep theirs."""
        self._bound: dict[End, Parameter] = {}
        self._precedence: dict[End, int] = {}
        chosen: dict[End, tuple[End, Parameter, Scalar]] = {}
        unmatched, computed = list(self._structure.unmatched), []
        connected = {end for link in self._structure.links for end in (link.start, link.end)}
        for rank, (scope, parameter) in enumerate(self._structure.bindings):
            matches = 0
            for end in self._namesakes(scope, parameter.name):
                if end.scope not in self._models:
                    if (
                        end in connected
                        or end.name in self._structure.elements[end.scope].connectors
                    ):
                        self._bound[end], matches = parameter, matches + 1
                        self._precedence[end] = rank
                    continue
                if (array := self._models[end.scope].find(end.name)) is None:
                    continue
                matches += 1
                if not _is_settable(array.first):
                    computed.append(end)
                elif _is_size(array.first) or not sizes_only:
                    _check_shape(parameter, end, array.shape)
                    for variable, x in zip(
                        array.variables.values(), parameter.values, strict=False
                    ):
                        chosen[End(end.scope, variable.name)] = end, parameter, x
                        self._precedence[End(end.scope, variable.name)] = rank
            if not matches:
                unmatched.append(str(End(scope, parameter.name)))
        # In the order of precedence, since two aliases may each have a value.
        for target in sorted(chosen, key=self._precedence.__getitem__):
            end, parameter, value = chosen[target]
            variable = self._models[end.scope].variables[target.name]
            stage = Stage(parameter.transformation, self._meaning(end, variable))
            self._assign(end.scope, variable, value, parameter.meaning, [stage])
        if not sizes_only:
            self._warn("parameters that match nothing are passed over", unmatched)
            self._warn("values are passed over for what an FMU computes itself", computed)

    def _namesakes(self, scope: Scope, name: str) -> Iterator[End]:
        """All that a hierarchical name can mean, since the names of elements may hold dots."""
        yield End(scope, name)
        for dot in re.finditer(r"\.", name):
            if (inner := (*scope, name[: dot.start()])) in self._structure.elements:
                yield from self._namesakes(inner, name[dot.end() :])

    def _follow(self, routes: Iterable[Route]) -> None:
        driven: dict[End, Route] = {}
        replaced: list[End] = []
        for route in routes:
            target = End(route.target.scope, route.variable.name)
            if (other := driven.setdefault(target, route)) is not route:
                source = other.hops[-1].link.start
                raise InputError(f"{route.hops[-1].link} leads to what {source} drives already")
            ends = [*(hop.link.start for hop in route.hops), target]
            if ends[0].scope in self._models:
                self._values.pop(target, None)
                self._connect(route)
                replaced += [end for end in ends[1:] if end in self._precedence]
            elif valued := [end for end in ends if end in self._precedence]:
                self._pass_bound_value(route)
                # That an outer value replaces an inner one needs no word.
                rank = self._precedence[valued[0]]
                replaced += [end for end in valued if self._precedence[end] > rank]
        self._warn("bound values give way to the connections of", replaced)

    def _pass_bound_value(self, route: Route) -> None:
        """That of the farthest connector on the route that has one, as it drives the others."""
        for position, hop in enumerate(route.hops):
            if (parameter := self._bound.get(start := hop.link.start)) is None:
                continue
            shape = self._shapes.get(start, parameter.shape)
            _check_shape(parameter, start, shape)
            values = dict(zip(_places(shape), parameter.values, strict=True))
            if hop.index not in values:
                raise InputError(f"{hop.link} does not fit {start}, which is {spelled(shape)}")
            first = Stage(parameter.transformation, self._structure.connector(start).meaning)
            stages = [first, *self._stages(route, route.hops[position:])]
            value = values[hop.index]
            self._assign(route.target.scope, route.variable, value, parameter.meaning, stages)
            return

    def _connect(self, route: Route) -> None:
        first, scope, variable = route.hops[0], route.target.scope, route.variable
        start = first.link.start
        source = self._models[start.scope].array(start.name).variables.get(first.index)
        if source is None:
            raise InputError(f"{first.link} has indices outside {start}")
        meaning, stages = self._meaning(start, source), self._stages(route, route.hops)
        if _is_size(variable):
            size = self._values.get(End(start.scope, source.name))
            if size is None and not (source.variability == "constant" or _is_size(source)):
                raise InputError(f"{first.link} sets a structural parameter, so needs a constant")
            self._assign(
                scope, variable, start_value(source) if size is None else size, meaning, stages
            )
            return
        passage = self._passage(meaning, stages, scope, variable)
        if passage.scale == 0:
            self._assign(scope, variable, 0.0, meaning, stages)
            return
        keys: dict[str, Any] = {
            "from": f"{self.names[start.scope]}.{source.name}",
            "to": f"{self.names[scope]}.{variable.name}",
            "scale": passage.scale,
            "offset": passage.offset,
            "convert_units": False,
        }
        if table := passage.table(source):
            keys["map"] = table
        self._connections[End(scope, variable.name)] = keys

    def _stages(self, route: Route, hops: Sequence[Hop]) -> list[Stage]:
        meanings = [self._structure.connector(hop.link.end).meaning for hop in hops[:-1]]
        meanings.append(self._meaning(route.target, route.variable))
        return [Stage(hop.link.transformation, m) for hop, m in zip(hops, meanings, strict=True)]

    def _passage(
        self, start: Meaning, stages: list[Stage], scope: Scope, variable: Variable
    ) -> StageChain:
        passage = StageChain(start, stages, variable, str(End(scope, variable.name)))
        self.warnings += passage.doubts
        return passage

    def _assign(
        self, scope: Scope, variable: Variable, value: Scalar, start: Meaning, stages: list[Stage]
    ) -> None:
        end, value = (
            End(scope, variable.name),
            self._passage(start, stages, scope, variable).value(value),
        )
        try:
            typed = variable.coerce(value)
        except (ValueError, OverflowError) as error:
            place = stages[0].transformation.place
            raise InputError(f"{place} {end} gets {value!r}, but {error}") from None
        self._values[end] = typed.hex() if isinstance(typed, bytes) else typed

    def _meaning(self, end: End, variable: Variable) -> Meaning:
        """A connector's unit takes the place of the FMU's."""
        declared = self._structure.connector(end).meaning
        own = self._structure.elements[end.scope].document.defined(variable.unit)
        unit = declared.unit
        if unit is None or (own and own.name == unit.name and is_undefined(unit)):
            unit = own
        elif own:
            unit = as_difference(unit, own.is_difference)
            try:
                change = unit_change(own, unit)
            except ValueError:
                change = Conversion(0.0)
            if not is_identity(change):
                self.warnings.append(
                    f"{end} declares {own.name}, but is read in {unit.name} as its connector says"
                )
        return Meaning(unit, variable.items or declared.items)

    def _outlets(self, network: Network) -> Iterator[str]:
        """What the root system gives out is recorded at the variable that it comes from."""
        for path in network.outlets():
            start, end = path[0].start, path[-1].end
            array = self._models[start.scope].array(start.name)
            stages = [
                Stage(link.transformation, self._structure.connector(link.end).meaning)
                for link in path
            ]
            try:
                passage = StageChain(self._meaning(start, array.first), stages, array.first, "")
                differs = passage.is_scaled or bool(passage.table(array.first))
            except InputError:
                differs = True
            if differs:
                self.warnings.append(
                    f"the system's output {end} is recorded as {start}, "
                    "without the change of unit or the transformation on the way"
                )
            for variable in array.variables.values():
                if variable.causality != "output" and not variable.is_text:
                    yield f"{self.names[start.scope]}.{variable.name}"

    def _values_of(self, scope: Scope) -> dict[str, Scalar]:
        return {end.name: value for end, value in self._values.items() if end.scope == scope}

    def _component(self, scope: Scope) -> dict[str, Any]:
        """In SSP an input may be left open, which a scenario has to say outright."""
        model, values = self._models[scope], self._values_of(scope)
        if not isinstance(model.description, Description):
            return {"csv": str(model.path)}
        loose = {
            name: start_value(variable)
            for name, variable in model.variables.items()
            if variable.causality == "input"
            and name not in values
            and End(scope, name) not in self._connections
        }
        if loose and not model.description.is_from_pantolink:
            self.warnings.append(
                f"{self.names[scope]} keeps the start values of its open inputs {_listed(loose)}"
            )
        interface = self._structure.elements[scope].interface
        return {"fmu": str(model.path), "interface": interface, "parameters": values | loose}

    def _warn(self, text: str, names: Sequence[object]) -> None:
        if names:
            self.warnings.append(f"{text}: {_listed(names)}")


def _listed(names: Iterable[object]) -> str:
    texts = list(dict.fromkeys(map(str, names)))
    more = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")


def _is_size(variable: Variable) -> bool:
    return variable.causality == "structuralParameter"


def _is_settable(variable: Variable) -> bool:
    if variable.causality in ("parameter", "structuralParameter", "input"):
        return True
    return variable.start is not None and variable.variability != "constant"


def _places(shape: Shape) -> Iterator[Shape]:
    return product(*(range(1, size + 1) for size in shape))


def _check_shape(parameter: Parameter, end: End, shape: Shape) -> None:
    """A plain list fits any array of as many values."""
    is_list = len(parameter.shape) < 2 and len(parameter.values) == math.prod(shape)
    if parameter.shape != shape and not is_list:
        raise InputError(
            f"{parameter.transformation.place} {parameter.name} is {spelled(parameter.shape)}, "
            f"but {end} is {spelled(shape)}"
        )
