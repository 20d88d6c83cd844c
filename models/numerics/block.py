"""Lays a tree of records and arrays out in one block of memory that holds no address.

A record is a dataclass or a named tuple. In the block it is a row of 8-byte words: a number stands
there itself, and anything else as its distance from the row, followed by its shape. The block can
therefore be copied, or written to a file, and a kernel reaches all of it through one pointer.
"""

import inspect
import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats
from .record_types import WORD, Field, Form, Layout, record_type

Content = TypeVar("Content")

# In words: the width of the widest vector registers, and of a line of the cache.
_ALIGNMENT = 8


class _Span:
    """Arrays that are to lie end to end."""

    def __init__(self, arrays: Sequence[Floats]) -> None:
        self.arrays, self.size = arrays, sum(array.size for array in arrays)


def span(arrays: Sequence[Floats]) -> Any:
    """A field that becomes one flat array over all of these, which are laid end to end for it."""
    return _Span(arrays)


def blank(shape: int | tuple[int, ...], dtype: Any = float) -> Any:
    """A field for an array that is always written before it is read.

    Such arrays lie at the end of their block, and take neither memory nor disk until they are used.
    """
    return np.broadcast_to(np.zeros((), dtype), shape)


def _is_blank(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.size > 1 and not any(value.strides)


@dataclass(frozen=True)
class Slots(Generic[Content]):
    """Room for `count` other blocks like `example`, of up to `words` each. All start empty."""

    example: Content
    count: int
    words: int

    def __getitem__(self, slot: int) -> Content:
        raise TypeError("slots hold nothing until they are placed")


def place(content: Content) -> Content:
    """A copy of `content` in a new block, with the same fields and methods, that kernels take.

    Fields that were one array or one record stay one. Arrays that merely overlapped do not.
    """
    plan = _Plan()
    layout = plan.record(content)[0]
    placed = _opened(layout, plan.fill(), 0, {}, plan.objects)
    vars(placed)["_filled"] = memory_of(placed)[: plan.filled]
    return placed


def memory_of(record: object) -> Floats:
    """The whole block that a placed record is in."""
    return vars(record)["_memory"]


def filled_part(record: object) -> Floats:
    """The start of a placed record's block, without its blank arrays and its empty slots."""
    return vars(record)["_filled"]


def words_of(content: object) -> int:
    """The size of the block that `place` would make."""
    plan = _Plan()
    plan.record(content)
    return plan.arrange()


def offset_of(array: NDArray[Any], memory: Floats) -> int:
    return (array.ctypes.data - memory.ctypes.data) // WORD


def _identity(array: NDArray[Any]) -> object:
    return (array.ctypes.data, array.nbytes) if array.flags.c_contiguous else id(array)


class _Plan:
    """Gives every record its row, and then every array its place."""

    def __init__(self) -> None:
        self.objects: dict[int, object] = {}
        self.filled = self._end = 0
        self._targets: list[tuple[int, ...]] = []
        self._rows: dict[int, tuple[Layout, int]] = {}
        self._entries: list[tuple[int, Field, Any]] = []
        self._places: dict[object, int] = {}

    def record(self, content: Any) -> tuple[Layout, int]:
        if id(content) not in self._rows:
            kind = getattr(content, "_kind", type(content))
            names = [own.name for own in fields(kind)] if is_dataclass(kind) else kind._fields
            values = [getattr(content, name) for name in names]
            forms = [_form(value) for value in values]
            sizes = [1 + dimensions for _, _, dimensions in forms]
            row, own = self._take(sum(sizes), 1), []
            for index, (form, dtype, dimensions) in enumerate(forms):
                value, inner = values[index], None
                if form is Form.RECORD:
                    inner, value = self.record(value)
                elif form is Form.SLOTS:
                    inner = _Plan().record(value.example)[0]
                own.append(Field(names[index], form, sum(sizes[:index]), dtype, dimensions, inner))
                self._entries.append((row, own[-1], value))
            self._rows[id(content)] = Layout(kind, tuple(own)), row
        return self._rows[id(content)]

    def arrange(self) -> int:
        """Returns the size of the block."""

        def is_empty(value: object) -> bool:
            return _is_blank(value) or isinstance(value, Slots)

        # Spans first, since they decide where their arrays are.
        self._entries.sort(key=lambda entry: (not isinstance(entry[2], _Span), is_empty(entry[2])))
        for _, field, value in self._entries:
            self._targets.append(self._target(field, value))
            self.filled = self.filled if is_empty(value) else self._end
        return self._end

    def fill(self) -> Floats:
        spare = np.zeros(self.arrange() + _ALIGNMENT)
        first = -(spare.ctypes.data // WORD) % _ALIGNMENT
        memory = spare[first : first + self._end]
        for (row, field, value), (target, *shape) in zip(self._entries, self._targets, strict=True):
            word = row + field.word
            if field.form is Form.NUMBER:
                memory.view(field.dtype)[word] = value
            elif field.form is Form.OBJECT:
                self.objects[word] = value
            else:
                memory.view(np.int64)[word : word + 1 + len(shape)] = target - row, *shape
            if field.form is Form.ARRAY and not _is_blank(value):
                for array in value.arrays if isinstance(value, _Span) else [value]:
                    start = self._places[_identity(array)]
                    _view(memory, start, array.dtype.name, array.shape)[...] = array
        return memory

    def _target(self, field: Field, value: Any) -> tuple[int, ...]:
        """Where a field's content is, and its shape."""
        if field.form is Form.SLOTS:
            words = math.ceil(value.words / _ALIGNMENT) * _ALIGNMENT
            return self._take(value.count * words), value.count, words
        if isinstance(value, _Span):
            if value not in self._places:
                self._places[value] = self._take(0)
                for array in value.arrays:
                    assert not array.size or _identity(array) not in self._places, "in two spans"
                    self._places[_identity(array)] = self._take(array.size, 1)
            return self._places[value], value.size
        if field.form is Form.ARRAY:
            if _identity(value) not in self._places:
                self._places[_identity(value)] = self._take(math.ceil(value.nbytes / WORD))
            return self._places[_identity(value)], *value.shape
        return (value if field.form is Form.RECORD else 0,)

    def _take(self, words: int, alignment: int = _ALIGNMENT) -> int:
        start = math.ceil(self._end / alignment) * alignment
        self._end = start + words
        return start


def _form(value: object) -> tuple[Form, str, int]:
    """What a value is kept as, its type of number, and the length of its shape."""
    if isinstance(value, np.ndarray):
        return Form.ARRAY, value.dtype.name, value.ndim
    if isinstance(value, _Span):
        return Form.ARRAY, "float64", 1
    if isinstance(value, Slots):
        return Form.SLOTS, "", 2
    if isinstance(value, float | int | np.number | np.bool_):
        return Form.NUMBER, "float64" if isinstance(value, float | np.floating) else "int64", 0
    is_record = is_dataclass(value) or hasattr(value, "_fields") or hasattr(value, "_kind")
    return Form.RECORD if is_record else Form.OBJECT, "", 0


def _view(memory: Floats, start: int, dtype: str, shape: Sequence[int]) -> NDArray[Any]:
    return np.ndarray(shape, dtype, memory, start * WORD)


def _opened(
    layout: Layout, memory: Floats, row: int, opened: dict[Any, Any], objects: dict[int, object]
) -> Any:
    """The record at a row, as Python sees it."""
    if (row, layout) not in opened:
        record = opened[row, layout] = _class_of(layout)()
        own = vars(record)
        own |= {"_memory": memory, "_row": row, "_address": memory.ctypes.data + row * WORD}
        for field in layout.fields:
            word = row + field.word
            distance, *shape = memory.view(np.int64)[word : word + 1 + field.dimensions].tolist()
            if field.form is Form.ARRAY:
                own[field.name] = _view(memory, row + distance, field.dtype, shape)
            elif field.form is Form.OBJECT:
                own[field.name] = objects[word]
            elif field.inner and field.form is Form.RECORD:
                own[field.name] = _opened(field.inner, memory, row + distance, opened, objects)
            elif field.inner:
                own[field.name] = _PlacedSlots(field.inner, memory, row + distance, *shape)
    return opened[row, layout]


@dataclass(frozen=True)
class _PlacedSlots:
    """The `Slots` in a block, as Python sees them."""

    layout: Layout
    memory: Floats
    first: int
    count: int
    words: int

    def __getitem__(self, slot: int) -> Any:
        return _opened(self.layout, self.memory, self.first + slot * self.words, {}, {})


@cache
def _class_of(layout: Layout) -> type:
    members: dict[str, Any] = {
        name: member
        for name, member in vars(layout.kind).items()
        if not name.startswith("_") and (inspect.isfunction(member) or isinstance(member, property))
    }
    members |= {field.name: _number(field) for field in layout.fields if field.form is Form.NUMBER}
    members |= {"_kind": layout.kind, "_numba_type_": record_type(layout)}
    return type(layout.kind.__name__, (), members)


def _number(field: Field) -> property:
    def get(record: Any) -> Any:
        return record._memory.view(field.dtype)[record._row + field.word]

    def put(record: Any, value: float) -> None:
        record._memory.view(field.dtype)[record._row + field.word] = value

    return property(get, put)
