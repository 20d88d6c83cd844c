"""Reads the variables of a model description, with their types, units and dependencies."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from .errors import SetupError
from .units import Unit, declared_unit
from .variables import Variable
from .xml_files import Element, flag

MAX_VARIABLES = 2_000_000
_PARAMETERS = "parameter", "calculatedParameter", "structuralParameter"
_READABLE_AT_START = "output", "calculatedParameter"


class VariableReader:
    """Lists an FMU's scalars. `sizes` holds the values that its structural parameters will get."""

    def __init__(self, root: Element, version: int, sizes: Mapping[str, object]) -> None:
        self._version, self._sizes = version, sizes
        self._elements = root.findall("ModelVariables/*")
        # ModelStructure counts variables from 1 in FMI 2, and gives their references in FMI 3.
        self._numbers = [
            place if version == 2 else int(element.attrib["valueReference"])
            for place, element in enumerate(self._elements, start=1)
        ]
        self._units = {
            unit.attrib["name"].strip(): declared_unit(
                unit.attrib["name"].strip(), _attributes(unit.find("BaseUnit"))
            )
            for unit in root.findall("UnitDefinitions/Unit")
        }
        self._types = {
            kind.attrib["name"]: self._typed(kind) for kind in root.findall("TypeDefinitions/*")
        }
        outputs = root.findall("ModelStructure/" + ("Outputs/*" if version == 2 else "Output"))
        lists = [output.get("dependencies") for output in outputs]
        # No list means that an output depends on all inputs (FMI 2, 2.2.8).
        self._direct = (
            set(self._numbers)
            if None in lists or not lists
            else {int(number) for listed in lists for number in listed.split()}
        )
        initial = {int(x.attrib["index"]) for x in root.findall("ModelStructure/InitialUnknowns/*")}
        self._readable = {
            self._identity(element)
            for number, element in zip(self._numbers, self._elements, strict=True)
            if version == 3 or number in initial or element.get("causality") in _READABLE_AT_START
        }

    def variables(self) -> dict[str, Variable]:
        """An input's other names are its `aliases`. Those of other variables are listed too."""
        found: dict[str, Variable] = {}
        inputs: dict[tuple[str, int, int], str] = {}
        for number, element in zip(self._numbers, self._elements, strict=True):
            # Clocked variables exist only in event mode, while their clock ticks.
            if element.tag == "Clock" or element.get("clocks", "").strip():
                continue
            for variable in self._scalars(element, number, MAX_VARIABLES - len(found)):
                place = variable.type, variable.reference, variable.index
                is_input = variable.causality == "input"
                if is_input and (name := inputs.setdefault(place, variable.name)) != variable.name:
                    first = found[name]
                    found[name] = replace(
                        first,
                        aliases=(*first.aliases, variable.name),
                        feeds_through=first.feeds_through or variable.feeds_through,
                    )
                else:
                    found[variable.name] = variable
        return found

    def _typed(self, element: Element) -> Element:
        """FMI 2 keeps a type's attributes in a child, and FMI 3 in the element itself."""
        if self._version == 3:
            return element
        for child in element:
            if child.tag != "Annotations":
                return child
        raise ValueError(f"{element.get('name')} has no type")

    def _identity(self, element: Element) -> tuple[str, int]:
        kind = self._typed(element).tag
        # FMI 3 passes enumerations as 64-bit integers, and FMI 2 as its only kind.
        whole = "Integer" if self._version == 2 else "Int64"
        return whole if kind == "Enumeration" else kind, int(element.attrib["valueReference"])

    def _scalars(self, element: Element, number: int, room: int) -> Iterator[Variable]:
        typed = self._typed(element)
        declared = self._types.get(typed.get("declaredType"))
        given = {**(_attributes(declared) or {}), **typed.attrib}
        shape = [self._extent(dimension) for dimension in element.findall("Dimension")]
        if (size := math.prod(shape)) > room:
            raise SetupError(f"has more than {MAX_VARIABLES} variables and array elements")
        kind, reference = identity = self._identity(element)
        causality = element.get("causality", "local")
        variability = "continuous" if kind in ("Real", "Float32", "Float64") else "discrete"
        items = [] if declared is None else declared.findall("Item")
        starts = _starts(typed, bool(shape))
        first = Variable(
            name=element.attrib["name"],
            reference=reference,
            type=kind,
            causality=causality,
            variability=element.get(
                "variability", "fixed" if causality in _PARAMETERS else variability
            ),
            size=size,
            unit=self._unit(given),
            items=tuple((item.attrib["name"], int(item.attrib["value"])) for item in items),
            description=element.get("description", ""),
            start=starts[0] if starts else None,
            nominal=abs(_number(given, "nominal") or 0.0) or None,
            minimum=_number(given, "min"),
            maximum=_number(given, "max"),
            feeds_through=number in self._direct,
            readable_at_start=identity in self._readable,
        )
        for name in _names(element):
            if not shape:
                yield first if name == first.name else replace(first, name=name)
                continue
            for index, place in enumerate(itertools.product(*(range(1, n + 1) for n in shape))):
                yield replace(
                    first,
                    name=f"{name}[{','.join(map(str, place))}]",
                    index=index,
                    start=starts[min(index, len(starts) - 1)] if starts else None,
                )

    def _unit(self, given: Mapping[str, str]) -> Unit | None:
        if not (name := given.get("unit", "").strip()):
            return None
        unit = self._units.get(name, Unit(name))
        is_relative = flag(given, "relativeQuantity")
        return replace(unit, offset=0.0, is_difference=True) if is_relative else unit

    def _extent(self, dimension: Element) -> int:
        if dimension.get("start") is not None:
            return int(dimension.attrib["start"])
        parameter = self._elements[self._numbers.index(int(dimension.attrib["valueReference"]))]
        for name in _names(parameter):
            size = self._sizes.get(name)
            if isinstance(size, int | float) and size >= 0 and float(size).is_integer():
                return int(size)
        return int(parameter.attrib["start"])


def _attributes(element: Element | None) -> dict[str, str] | None:
    return None if element is None else dict(element.attrib)


def _names(element: Element) -> list[str]:
    return [named.attrib["name"] for named in (element, *element.findall("Alias"))]


def _starts(typed: Element, is_array: bool) -> list[str]:
    if (start := typed.get("start")) is None:
        return [child.get("value", "") for child in typed.findall("Start")]
    return start.split() if is_array else [start if typed.tag == "String" else start.strip()]


def _number(given: Mapping[str, str], name: str) -> float | None:
    """These only advise, so one that is badly written is passed over."""
    try:
        number = float(given.get(name, ""))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
