"""A model's frozen input data as JSON text, the form in which it reaches an FMU."""

import base64
import json
import types
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

Data = TypeVar("Data")

FORMAT = 1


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
    return {field.name: getattr(value, field.name) for field in fields(value)}


def _typed(kind: Any, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(value, dict) and "base64" in value:
        content = base64.b64decode(value["base64"])
        return np.frombuffer(content, value["dtype"]).reshape(value["shape"]).copy()
    if isinstance(kind, types.UnionType):
        return _typed(get_args(kind)[0], value)
    if get_origin(kind) is tuple:
        return tuple(_typed(get_args(kind)[0], item) for item in value)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{name: _typed(hints[name], item) for name, item in value.items()})
    return kind(value)
