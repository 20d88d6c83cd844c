"""A model at run time: one block of memory, and one compiled entry point that works on it.

The entry is `run(core, action, step)`. It returns DONE or the code of a failure, whose numbers it
leaves in `core.details`. A wrapper only moves `core.values`, and saves them with `core.state`.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ..errors import ModelError
from .arrays import Flags, Floats, Indices
from .block import filled_part, memory_of, offset_of, place, span
from .machine_code import IS_LOADABLE, MachineCode, machine_code
from .routines import routine

Ports = TypeVar("Ports")
Model = TypeVar("Model")

# Rest in equilibrium with the inputs; take a step; write the local variables.
SETTLE, ADVANCE, OBSERVE = range(3)
# For a model with a `bulk`: return DONE if the coming step could be repeated, or UNREPEATABLE;
# take the last step again with other inputs, when all of the state but the bulk has been restored.
FORESEE, REPEAT = range(3, 5)
# NEEDS_PAGE asks the wrapper to fill a slot and to call again. A model numbers its own failures
# from FIRST_FAILURE on.
UNREPEATABLE, RETUNED, NEEDS_PAGE, DONE, _NOT_POSITIVE, _NEGATIVE, FIRST_FAILURE = range(-3, 4)
DETAILS = 8
_MESSAGES = {
    _NOT_POSITIVE: "the parameter {0:parameter} is {1:.6g}, but must be positive",
    _NEGATIVE: "the parameter {0:parameter} is {1:.6g}, but must not be negative",
}
_DETAIL = re.compile(r"\{(\d):([^}]*)\}")


class Target(NamedTuple):
    """An element of a flat array that holds a parameter's value times `share`."""

    array: Floats
    element: int
    share: float = 1.0


@dataclass(frozen=True)
class Parameter:
    """A datum that a host may change without a new export."""

    name: str
    unit: str
    description: str
    value: float
    targets: Sequence[Target]
    positive: bool = False


def identifiers(names: Sequence[str]) -> list[str]:
    """The user's names as parts of FMI's structured names, which take few characters."""
    found: list[str] = []
    for name in names:
        own = re.sub(r"^(?=\d)|\W", "_", name, flags=re.ASCII) or "_"
        while own in found or (own != name and own in names):
            own += "_"
        found.append(own)
    return found


class Tuning(NamedTuple):
    """Carries parameters into a model's tables: tables[places] = shares * values[sources]."""

    values: Floats
    applied: Floats
    positive: Flags
    tables: Floats
    places: Indices
    sources: Indices
    shares: Floats


@dataclass
class Core(Generic[Ports, Model]):
    """The root of a block. `values` are the ports and then the parameters, by value reference."""

    ports: Ports
    model: Model
    values: Floats
    state: Floats
    details: Floats
    tuning: Tuning


@dataclass(frozen=True)
class Blueprint(Generic[Ports, Model]):
    """All that it takes to lay a model out in a block and to run it.

    ports: a dataclass of arrays, in the order of the FMU's variables.
    state: the `span` of the arrays that decide what follows.
    messages: by code. {1:.3g} in one is that detail, and {1:joint} is names["joint"][detail].
    pages: further records, which the entry has its wrapper load into `Slots` when it needs them.
    bulk: how many words at the start of the state need not be restored to REPEAT a step.
    """

    entry: Callable[[Core[Ports, Model], int, float], int]
    ports: Ports
    model: Model
    state: Floats
    parameters: Sequence[Parameter] = ()
    messages: Mapping[int, str] = field(default_factory=dict)
    names: Mapping[str, Sequence[str]] = field(default_factory=dict)
    pages: Sequence[object] = ()
    bulk: int = 0


@routine
def retune(tuning: Tuning, details: Floats) -> int:
    """Apply the parameters, and return RETUNED if any has changed since the last time."""
    code = DONE
    for i in range(len(tuning.values)):
        value = tuning.values[i]
        if value != tuning.applied[i]:
            if not (value > 0.0 or (value == 0.0 and not tuning.positive[i])):
                details[0], details[1] = i, value
                return _NOT_POSITIVE if tuning.positive[i] else _NEGATIVE
            code = RETUNED
    if code == RETUNED:
        for i in range(len(tuning.places)):
            tuning.tables[tuning.places[i]] = tuning.shares[i] * tuning.values[tuning.sources[i]]
        for i in range(len(tuning.values)):
            tuning.applied[i] = tuning.values[i]
    return code


@routine
def ask_for_page(details: Floats, page: int, slot: int) -> int:
    """The code to return. The wrapper fills that slot of the model's `slots`, and calls again."""
    details[0], details[1] = page, slot
    return NEEDS_PAGE


class Runner(Generic[Ports, Model]):
    """A model in its block, as Python runs it. Only the `parameters` given can be changed."""

    def __init__(
        self, blueprint: Blueprint[Ports, Model], parameters: Sequence[Parameter] = ()
    ) -> None:
        self.blueprint, tuning = blueprint, _tuning(parameters)
        ports: Any = blueprint.ports
        values = span([*(getattr(ports, group.name) for group in fields(ports)), tuning.values])
        root = Core(ports, blueprint.model, values, blueprint.state, np.zeros(DETAILS), tuning)
        self.core: Core[Ports, Model] = place(root)
        self.ports, self.model, self.memory = self.core.ports, self.core.model, memory_of(self.core)
        self.texts = _texts(blueprint, [parameter.name for parameter in parameters])
        self.numba_type = getattr(self.core, "_numba_type_", None)

    @property
    def code(self) -> MachineCode | None:
        """None if the interpreter runs the model."""
        entry = self.blueprint.entry
        compiles = self.numba_type and hasattr(entry, "py_func")
        return machine_code(entry, self.numba_type) if compiles else None

    @cached_property
    def _entry(self) -> Callable[[int, float], int]:
        entry = self.blueprint.entry
        if self.code and IS_LOADABLE:
            return self.code.bound_to(vars(self.core)["_address"])
        return partial(entry if self.code else getattr(entry, "py_func", entry), self.core)

    def settle(self) -> None:
        self.run(SETTLE, 0.0)

    def advance(self, step: float) -> None:
        self.run(ADVANCE, float(step))

    def run(self, action: int, step: float) -> None:
        while code := self._entry(action, step):
            if code != NEEDS_PAGE:
                raise ModelError(_DETAIL.sub(self._detail, self.texts[code]))
            number, slot = map(int, self.core.details[:2])
            first, _, words = self.slots
            page = filled_part(place(self.blueprint.pages[number]))
            self.memory[first + slot * words :][:words][: len(page)] = page

    @property
    def slots(self) -> tuple[int, int, int]:
        """The first word of the model's slots, their number, and the words of each."""
        slots: Any = getattr(self.model, "slots", None)
        return (slots.first, slots.count, slots.words) if self.blueprint.pages else (0, 0, 0)

    def offset(self, array: Floats) -> int:
        return offset_of(array, self.memory)

    def _detail(self, match: re.Match[str]) -> str:
        value, style = self.core.details[int(match[1])], match[2]
        return self.texts[int(style[1:]) + int(value)] if style[0] == "#" else format(value, style)


def _tuning(parameters: Sequence[Parameter]) -> Tuning:
    targets = [(i, target) for i, own in enumerate(parameters) for target in own.targets]
    tables = {id(target.array): target.array for _, target in targets}
    starts = dict(zip(tables, np.cumsum([0, *map(len, tables.values())]), strict=False))
    values = np.array([parameter.value for parameter in parameters], dtype=float)
    return Tuning(
        values,
        values.copy(),
        np.array([parameter.positive for parameter in parameters], dtype=bool),
        span(list(tables.values())),
        np.array([starts[id(t.array)] + t.element for _, t in targets], dtype=np.int64),
        np.array([source for source, _ in targets], dtype=np.int64),
        np.array([target.share for _, target in targets], dtype=float),
    )


def _texts(blueprint: Blueprint[Any, Any], parameters: Sequence[str]) -> list[str]:
    """The messages by code, and then the names. {1:#9} is the text 9 + that detail."""
    messages = {**_MESSAGES, **blueprint.messages}
    texts = [messages.get(code, "") for code in range(max(messages) + 1)]
    for kind, names in {"parameter": parameters, **blueprint.names}.items():
        for code in messages:
            texts[code] = texts[code].replace(f":{kind}}}", f":#{len(texts)}}}")
        texts += names
    return texts
