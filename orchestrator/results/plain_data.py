"""Turns typed results into the dicts and lists of the files and the public functions, and back."""

import math
from dataclasses import Field, field, fields, is_dataclass
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

T = TypeVar("T")
Data = dict[str, Any]


def optional() -> Any:
    """A field whose key is left out where it is None."""
    return field(default=None, metadata={"optional": True})


def inline() -> Any:
    """A record whose keys stand among those of its owner. Its first key shows that it is there."""
    return field(default=None, metadata={"optional": True, "inline": True})


def finite(value: float | None) -> float | None:
    """JSON has no infinity, and a run that diverged may have some."""
    return value if value is not None and math.isfinite(value) else None


def as_data(value: Any, keeps_infinity: bool = False) -> Any:
    if is_dataclass(value):
        data: Data = {}
        for own in fields(value):
            if (item := as_data(getattr(value, own.name), keeps_infinity)) is not None:
                data |= item if "inline" in own.metadata else {_key(own): item}
            elif "optional" not in own.metadata:
                data[_key(own)] = None
        return data
    if isinstance(value, dict):
        return {str(key): as_data(item, keeps_infinity) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_data(item, keeps_infinity) for item in value]
    return finite(value) if isinstance(value, float) and not keeps_infinity else value


def from_data(kind: type[T], data: Data) -> T:
    """A key that an earlier release did not write takes its field's default."""
    hints, given = get_type_hints(kind), {}
    for own in fields(kind):  # type: ignore[arg-type]
        hint = _without_none(hints[own.name])
        if "inline" in own.metadata and _key(fields(hint)[0]) in data:
            given[own.name] = from_data(hint, data)
        elif _key(own) in data:
            given[own.name] = _read(hint, data[_key(own)])
    return kind(**given)


def _read(hint: Any, data: Any) -> Any:
    hint = _without_none(hint)
    container, items = get_origin(hint), get_args(hint)
    if data is None:
        return None
    if container is dict:
        key_kind, kind = items
        return {key_kind(key): _read(kind, item) for key, item in data.items()}
    if container in (list, tuple):
        return container(_read(items[0], item) for item in data)
    return from_data(hint, data) if isinstance(hint, type) and is_dataclass(hint) else data


def _without_none(hint: Any) -> Any:
    return get_args(hint)[0] if get_origin(hint) in (Union, UnionType) else hint


def _key(own: Field[Any]) -> str:
    """A field such as `with_` is named after a word of Python's."""
    return own.name.removesuffix("_")
