"""What happens to a value on its way: units are converted first, and then it is transformed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...errors import InputError
from ...master.units import Unit, declared_unit
from ...master.variables import Variable
from ..units import Conversion, conversion
from .document import Document, Items, Node, children, tag

# An enumeration's value is its item's name or its number.
Scalar = float | int | bool | str


@dataclass(frozen=True)
class Transformation:
    """That of a connection or a mapping entry. `kind` is its element's name, or empty for none."""

    place: str
    suppress_units: bool = False
    kind: str = ""
    factor: float = 1.0
    offset: float = 0.0
    table: dict[Scalar, Scalar] = field(default_factory=dict)


@dataclass(frozen=True)
class Meaning:
    """What the numbers at a connector stand for: a unit, or the items of an enumeration."""

    unit: Unit | None = None
    items: Items = ()


@dataclass(frozen=True)
class Stage:
    """One transformation, and the connector that it leads to."""

    transformation: Transformation
    meaning: Meaning


def read_transformation(document: Document, node: Node) -> Transformation:
    place = document.place(node)
    suppress = document.boolean(node, node.get("suppressUnitConversion", "false"))
    parts = [part for part in node if tag(part).endswith("Transformation")]
    if not parts:
        return Transformation(place, suppress)
    part, kind = parts[0], tag(parts[0])
    if len(parts) > 1:
        raise document.fault(node, "has more than one transformation")
    if kind == "LinearTransformation":
        factor = document.real(part, part.get("factor", "1"))
        offset = document.real(part, part.get("offset", "0"))
        return Transformation(place, suppress, kind, factor, offset)

    def value(entry: Node, side: str) -> Scalar:
        text = document.text(entry, side)
        if kind == "BooleanMappingTransformation":
            return document.boolean(entry, text)
        if kind == "IntegerMappingTransformation":
            return document.integer(entry, text)
        return text

    if kind.removesuffix("MappingTransformation") not in ("Boolean", "Integer", "Enumeration"):
        raise document.fault(part, "is not a transformation of SSP")
    table: dict[Scalar, Scalar] = {}
    for entry in children(part, "MapEntry"):
        source, target = value(entry, "source"), value(entry, "target")
        if table.setdefault(source, target) != target:
            raise document.fault(entry, f"maps {source} a second time")
    return Transformation(place, suppress, kind, table=table)


class StageChain:
    """The stages from a value or a variable to the variable `target`, joined into one.

    A number becomes `scale * value + offset`. `doubts` are warnings about its units.
    """

    def __init__(
        self, start: Meaning, stages: Sequence[Stage], target: Variable, label: str
    ) -> None:
        self._start, self._stages, self._target, self._label = start, stages, target, label
        self.scale, self.offset = 1.0, 0.0
        self.doubts: list[str] = []
        unit = start.unit
        for index, stage in enumerate(stages):
            step, wanted = stage.transformation, self._unit_ahead(index)
            if not step.suppress_units:
                factor, offset, doubt = self._conversion(unit, wanted, step)
                self._follow_with(factor, offset)
                self.doubts += [f"{label}: {doubt}"] if doubt else []
            self._follow_with(step.factor, step.offset)
            unit = wanted if step.suppress_units else wanted or unit
        self._mappings = [s.transformation for s in stages if "Mapping" in s.transformation.kind]
        if self._mappings and self.is_scaled:
            raise self._fault(self._mappings[0], "is both mapped by a table and scaled")

    @property
    def is_scaled(self) -> bool:
        return (self.scale, self.offset) != (1.0, 0.0)

    def value(self, given: Scalar) -> Scalar:
        """What the target takes for the value `given` at the start."""
        value, items = given, self._start.items
        if self.is_scaled:
            if isinstance(value, str | bool):
                raise self._fault(self._stages[0].transformation, f"cannot take {value!r} scaled")
            return self.scale * value + self.offset
        for stage in self._stages:
            value = self._mapped(value, stage.transformation, items)
            # The item may be known only at an earlier connector.
            if not isinstance(value, str) or value in dict(stage.meaning.items):
                items = stage.meaning.items or items
        if isinstance(value, str) and not self._target.is_text:
            return _number(value, self._target.items or items)
        return value

    def table(self, source: Variable) -> dict[Scalar, Scalar]:
        """The values of the variable `source` that arrive as other values."""
        if not self._mappings:
            if source.is_text and self.is_scaled:
                raise self._fault(self._stages[0].transformation, "is text, and cannot be scaled")
            return {}
        if source.is_real or source.is_text:
            raise self._fault(self._mappings[0], f"gets a {source.type}, which no table can map")
        values: list[Scalar] = [False, True]
        if source.type != "Boolean":
            listed = [key for step in self._mappings for key in step.table]
            meanings = self._start, *(stage.meaning for stage in self._stages)
            named = [number for meaning in meanings for _, number in meaning.items]
            values = [x for x in [*listed, *named] if not isinstance(x, str)]
            if own := self._start.items:
                values = [number for _, number in own]
            elif not values and listed:
                raise self._fault(self._mappings[0], "gets a number that has no items to map")
        mapped = {value: self.value(value) for value in values if _holds(source, value)}
        return {value: other for value, other in mapped.items() if other != value}

    def _unit_ahead(self, index: int) -> Unit | None:
        """A connector without a unit has that of the next, unless conversion is suppressed."""
        for count, stage in enumerate(self._stages[index:]):
            if count and stage.transformation.suppress_units:
                break
            if stage.meaning.unit:
                return stage.meaning.unit
        return None

    def _conversion(
        self, given: Unit | None, wanted: Unit | None, step: Transformation
    ) -> Conversion:
        try:
            return unit_change(given, wanted)
        except ValueError as error:
            hint = 'If that is meant, add suppressUnitConversion="true"'
            raise self._fault(step, f"cannot take its value: {error}. {hint}") from None

    def _follow_with(self, factor: float, offset: float) -> None:
        self.scale, self.offset = factor * self.scale, factor * self.offset + offset

    def _mapped(self, value: Scalar, step: Transformation, items: Items) -> Scalar:
        if "Mapping" not in step.kind:
            return value
        key = value
        if step.kind.startswith("Enumeration") and not isinstance(value, str):
            key = next((name for name, number in items if number == value), value)
        elif step.kind.startswith("Integer") and isinstance(value, str):
            key = _number(value, items or self._target.items)
        expected = {"B": (bool,), "I": (int,), "E": (str, int)}[step.kind[0]]
        if type(key) not in expected:
            raise self._fault(step, f"gets {value!r}, to which a {step.kind} does not apply")
        return step.table.get(key, key)

    def _fault(self, step: Transformation, cause: str) -> InputError:
        return InputError(f"{step.place} {self._label} {cause}")


def unit_change(given: Unit | None, wanted: Unit | None) -> Conversion:
    """As `conversion`, but minding that two files may define one name in two ways."""
    if not (given and wanted and given.name == wanted.name):
        return conversion(given, wanted)
    if is_undefined(given) or is_undefined(wanted):
        return Conversion()
    twice = f"{given.name} has two definitions that differ"
    try:
        change = conversion(given, wanted)
    except ValueError:
        return Conversion(doubt=f"{twice} in dimension, so the number passes as it is")
    if is_identity(change):
        return change
    return change._replace(doubt=f"{twice}, and the value is converted between them")


def is_undefined(unit: Unit) -> bool:
    """Some tools write an empty BaseUnit for a unit that they cannot define."""
    return unit.powers is None or replace(unit, is_difference=False) == declared_unit(unit.name, {})


def is_identity(change: Conversion) -> bool:
    """Files give factors such as that of a degree to few digits."""
    return math.isclose(change.factor, 1, rel_tol=1e-6) and abs(change.offset) < 1e-6


def _number(item: str, items: Items) -> Scalar:
    """Some tools write an item's number in place of its name."""
    if item in dict(items):
        return dict(items)[item]
    return int(item) if item.removeprefix("-").isdecimal() and len(item) < 20 else item


def _holds(variable: Variable, value: Scalar) -> bool:
    try:
        variable.coerce(value)
    except ValueError:
        return False
    return True
