"""The variables behind the connectors of a component."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ...machine.cache import cached
from ...master.description import Description, describe, find_variables
from ...master.errors import SetupError
from ...master.system import Table
from ...master.variables import Variable
from ..tables.signals import read_signals
from .parameters import Shape
from .structure import Element
from .transformations import Scalar


@dataclass(frozen=True)
class Array:
    """A connector's variables by their indices, in row-major order. A scalar has the shape ()."""

    variables: dict[Shape, Variable]
    shape: Shape

    @property
    def first(self) -> Variable:
        return next(iter(self.variables.values()))


class Model:
    """The FMU or the table of a component. `sizes` are the values of its structural parameters."""

    def __init__(self, element: Element, sizes: Mapping[str, object]) -> None:
        assert element.source is not None
        self.path = element.source.path
        self.description: Description | Table
        try:
            if element.kind == "table":
                self.path = _without_jumps(self.path)
                self.description = read_signals(self.path, hold=False)
            else:
                self.description = describe(self.path, element.interface, sizes)
        except SetupError as error:
            raise element.document.fault(element.node, f"cannot be used: {error.cause}") from None
        except OSError as error:
            raise element.document.fault(
                element.node, f"cannot be read: {error.strerror}"
            ) from None
        self.variables = self.description.variables
        self._arrays = _arrays(self.variables)

    def find(self, name: str) -> Array | None:
        return self._arrays.get(name)

    def array(self, name: str) -> Array:
        """Raises SetupError, with a hint, for a name that is unknown."""
        if name not in self._arrays:
            find_variables(self.variables, name)
            raise SetupError(f"has no variable {name!r}, and no array of that name")
        return self._arrays[name]


def _arrays(variables: Mapping[str, Variable]) -> dict[str, Array]:
    """By every name that a connector may have: a scalar's, an array's or an alias."""
    scalars = {name: v for v in variables.values() for name in (v.name, *v.aliases)}
    elements: dict[str, dict[Shape, Variable]] = defaultdict(dict)
    for name, variable in scalars.items():
        if match := re.fullmatch(r"(.+)\[ ?\d{1,9}(, ?\d{1,9})*\]", name):
            elements[match[1]][element_indices(name)] = variable
    arrays = {}
    for name, named in elements.items():
        # The arrays of FMI 2 are scalars with indices in their names, which may begin at 0.
        lowest = [min(axis) for axis in zip(*named, strict=False)]
        placed = {
            tuple(i - low + 1 for i, low in zip(place, lowest, strict=False)): named[place]
            for place in sorted(named)
        }
        arrays[name] = Array(placed, tuple(max(axis) for axis in zip(*placed, strict=True)))
    return arrays | {name: Array({(): variable}, ()) for name, variable in scalars.items()}


def start_value(variable: Variable) -> Scalar:
    if variable.is_text:
        return variable.start or ""
    text = (variable.start or "0").strip()
    if variable.type == "Boolean":
        return text in ("true", "1")
    try:
        return float(text) if variable.is_real else int(text)
    except ValueError:
        return text  # the scenario refuses it, and names the variable


def _without_jumps(table: Path) -> Path:
    """OMSimulator's tables repeat a time at a jump. In a copy, the jump takes a billionth of it."""
    content = table.read_bytes()
    lines, written, moved = content.splitlines(), None, 0.0
    for number, line in enumerate(lines):
        first, comma, rest = line.partition(b",")
        with suppress(ValueError):
            time = float(first)
            moved = moved + 1e-9 * max(abs(time), 1.0) if time == written else time
            written = time
            if moved != time:
                lines[number] = repr(moved).encode() + comma + rest
    if lines == content.splitlines():
        return table

    def write(folder: Path) -> None:
        (folder / table.name).write_bytes(b"\n".join(lines))

    return (
        cached(f"table-{hashlib.sha256(content + bytes(table)).hexdigest()[:16]}", write)
        / table.name
    )


def element_indices(name: str) -> Shape:
    return tuple(map(int, name[:-1].rpartition("[")[2].split(",")))
