"""The keys of a scenario or a study as JSON Schema, for editors and for the manual's reference.

pydantic's own describes a checked scenario. A file as it is written has units and presets, and may
leave any key to its preset.
"""

import ast
import inspect
from functools import cache
from itertools import pairwise
from pathlib import Path
from types import ModuleType, NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from .schema.base import TAKES, Section
from .schema.catenary import Catenary
from .schema.limits import Limits
from .schema.multibody import Multibody
from .schema.pantograph import Lumped, Pantograph
from .schema.rail_vehicle import RailVehicle
from .schema.vehicle import Vehicle
from .shipped import shipped_presets

Schema = dict[str, Any]

_TYPES = {bool: "boolean", int: "integer", str: "string", Path: "string"}
_PRESETS = {
    Catenary: "catenaries",
    Lumped: "pantographs",
    Multibody: "pantographs",
    Vehicle: "vehicles",
    RailVehicle: "vehicles",
    Limits: "limits",
}
_TEXT_INSTEAD = {(Catenary, "layout"), (Pantograph, "model")}
_MODEL_KEYS = "preset", "class", "fmu"


def json_schema(root: type[Section]) -> Schema:
    """`unit` and `needed` are keywords of our own, which editors pass over."""
    definitions: dict[str, Schema] = {}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "allOf": [_describe(root, definitions)],
        "definitions": definitions,
    }


def _describe(kind: Any, definitions: dict[str, Schema]) -> Schema:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _with_marks(parts[0], parts[1:], definitions)
    if origin in (Union, UnionType):
        branches = [_describe(part, definitions) for part in parts if part is not NoneType]
        return {"anyOf": branches} if branches[1:] else branches[0]
    if origin is Literal:
        return {"enum": [*parts, None]}
    if origin is list:
        return {"type": ["array", "null"], "items": _describe(parts[0], definitions)}
    if origin is dict:
        inner = _describe(parts[1], definitions)
        return {"type": ["object", "null"], "additionalProperties": inner}
    if isinstance(kind, type) and issubclass(kind, Section):
        return _section(kind, definitions)
    return {} if kind is Any else {"type": [_TYPES[kind], "null"]}


def _with_marks(kind: Any, marks: Any, definitions: dict[str, Schema]) -> Schema:
    taken = next((TAKES[m.func] for m in marks if getattr(m, "func", None) in TAKES), None)
    if taken and not (isinstance(kind, type) and issubclass(kind, Section)):
        return dict(taken)
    described = _describe(kind, definitions)
    return {"anyOf": [described, taken]} if taken else described


def _section(section: type[Section], definitions: dict[str, Schema]) -> Schema:
    name = _name(section)
    if name not in definitions:
        keys: Schema = {}
        definitions[name] = {"type": ["object", "null"], "properties": keys}
        definitions[name]["additionalProperties"] = False
        if title := vars(section).get("form_title"):
            definitions[name]["title"] = title
        if section in _PRESETS:
            keys["preset"] = _preset(_PRESETS[section])
        for attribute, field in section.model_fields.items():
            keys[field.alias or attribute] = _key(section, attribute, field, definitions)
    reference = {"$ref": f"#/definitions/{name}"}
    if section is Pantograph:  # a model's keys may stand directly in it
        return {"anyOf": [reference, *({"required": [key]} for key in _MODEL_KEYS)]}
    return reference


def _key(
    section: type[Section], key: str, field: FieldInfo, definitions: dict[str, Schema]
) -> Schema:
    described = _with_marks(field.annotation, field.metadata, definitions)
    if (section, key) in _TEXT_INSTEAD:
        names = {"examples": list(shipped_presets("pantographs"))} if key == "model" else {}
        described = {"anyOf": [*described.get("anyOf", [described]), {"type": ["string"], **names}]}
    if "$ref" in described:  # beside which this draft reads nothing
        described = {"allOf": [described]}
    known = (
        _meanings(inspect.getmodule(owner)).get(owner.__name__, {}) for owner in section.__mro__
    )
    meaning = next(meanings[key] for meanings in known if key in meanings)
    described["description"] = meaning + (f" [{described['unit']}]" if "unit" in described else "")
    if field.is_required():
        return described | {"needed": key != "name"}  # which the file's own name fills in
    default = field.get_default(call_default_factory=True)
    is_plain = default not in (None, [], {}) and not isinstance(default, Section)
    return described | {"default": default} if is_plain else described


def _preset(kind: str) -> Schema:
    meaning = "shipped data, or a .yaml file of yours, which the keys beside it override"
    return {"type": ["string"], "examples": list(shipped_presets(kind)), "description": meaning}


def _name(section: type) -> str:
    return f"{section.__module__.rpartition('.')[2]}.{section.__name__}"


@cache
def _meanings(module: ModuleType) -> dict[str, dict[str, str]]:
    """By class and key, the text under the key's declaration.

    pydantic could read these too, but would do so at every start.
    """
    return {
        section.name: {
            ast.unparse(key.target): " ".join(str(text.value.value).split())
            for key, text in pairwise(section.body)
            if isinstance(key, ast.AnnAssign)
            and isinstance(text, ast.Expr)
            and isinstance(text.value, ast.Constant)
        }
        for section in ast.parse(inspect.getsource(module)).body
        if isinstance(section, ast.ClassDef)
    }
