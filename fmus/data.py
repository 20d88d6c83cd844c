"""A model's frozen input data as JSON text, the form in which it reaches an FMU."""

import base64
import json
import types
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

Data = TypeVar("Data")

FORMAT = 1

_hints = cache(get_type_hints)


def encode(data: object) -> str:
    return json.dumps({"format": FORMAT, "model": data}, default=_plain)


def decode(kind: type[Data], text: str) -> Data:
    document = json.loads(text)
    if document.get("format") != FORMAT:
        raise ValueError(f"the data has format {document.get('format')}, not {FORMAT}")
    return _typed(kind, document["model"])


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        content = base64.b64encode(value.tobytes()).decode()
        return {"dtype": value.dtype.str, "shape": value.shape, "base64": content}
    if isinstance(value, np.generic):
        return value.item()
    return {field.name: getattr(value, field.name) for field in fields(value)}


def _typed(kind: Any, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(value, dict) and "base64" in value:
        content = base64.b64decode(value["base64"])
        return np.frombuffer(content, value["dtype"]).reshape(value["shape"]).copy()
    if get_origin(kind) in (types.UnionType, Union):
        return _typed(_member(get_args(kind), value), value)
    if get_origin(kind) is Sequence:
        return tuple(_typed(get_args(kind)[0], item) for item in value)
    if get_origin(kind) is tuple:
        kinds = get_args(kind)
        kinds = kinds[:1] * len(value) if kinds[-1] is ... else kinds
        return tuple(_typed(own, item) for own, item in zip(kinds, value, strict=True))
    if isinstance(kind, type) and is_dataclass(kind):
        hints = _hints(kind)
        return kind(**{name: _typed(hints[name], item) for name, item in value.items()})
    return kind(value)


def _member(kinds: tuple[Any, ...], value: Any) -> Any:
    """The member of a union that a value was written from, or else the first."""
    for kind in kinds:
        if isinstance(value, dict):
            fits = is_dataclass(kind) and set(value) <= {field.name for field in fields(kind)}
        else:
            fits = get_origin(kind) is tuple if isinstance(value, list) else kind is type(value)
        if fits:
            return kind
    return kinds[0]
