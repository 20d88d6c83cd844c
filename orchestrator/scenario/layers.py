"""Lays a scenario's keys over its presets, and the user's overrides over both."""

import copy
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .files import split_sheet
from .merging import drop_alternatives, merged
from .origin import Key, Origin, Problem, dotted, parse_key
from .schema.contact import STIFF_CONTACT_STEP
from .schema.equipment import NamedEquipment
from .schema.scenario import FORMAT
from .shipped import shipped_presets
from .spelling import usual_path
from .standard_limits import settle_limits
from .units import shown
from .yaml_source import read_yaml

Data = dict[str, Any]

_PRESET_KINDS = {"catenary": "catenaries", "vehicle": "vehicles", "limits": "limits"}
_PATH_KEYS = "fmu", "class", "file", "layout", "height_profile", "schedule", "alignment"
_DEEPEST_PRESET = 8
_PANTOGRAPH_KEYS = "model", "uplift_force", "mean_force", "offset"


def resolve(data: Data, origin: Origin, folder: Path, overrides: Mapping[str, object]) -> list[str]:
    """Changes `data` in place, and returns warnings."""
    # An item can only be set once its list is there, which may come from a preset.
    items: dict[Key, object] = {}
    warnings = []
    _gather_models(data, origin)
    for text, given in overrides.items():
        key = usual_path(parse_key(text))
        value = given if "parameters" in key else from_folder(given, str(key[-1]), Path.cwd())
        items = {item: x for item, x in items.items() if item[: len(key)] != key}
        if any(isinstance(part, int) for part in key):
            items[key] = value
            continue
        holder = override(data, origin, key, value)
        _gather_models(data, origin)
        if key[-1] != "preset" or "preset" not in holder:
            continue
        if beside := [name for name in holder if origin.place((*key[:-1], name)) != "--set"]:
            warnings.append(f"the scenario's own {', '.join(beside)} override --set {text}")
    if "catenary" in data and data.get("limits") is None:
        data["limits"] = {}
    if isinstance(data.get("limits"), dict):
        data["limits"].setdefault("preset", "ac")
    for name, kind in _PRESET_KINDS.items():
        expand_preset(data, origin, (name,), kind, folder)
    _expand_equipment(data, origin, folder)
    for name, pantograph in _pantographs(data).items():
        expand_preset(pantograph, origin, ("pantographs", name, "model"), "pantographs", folder)
    for key, value in items.items():
        override(data, origin, key, value)
    if isinstance(data.get("limits"), dict):
        settle_limits(data["limits"], origin)
    _shorten_default_step(data)
    return warnings


def from_folder(value: Any, name: str, folder: Path) -> Any:
    """A file that an override names is looked for in `folder`, then by the scenario."""
    if isinstance(value, dict) and name != "parameters":
        return {key: from_folder(item, key, folder) for key, item in value.items()}
    if name in (*_PATH_KEYS, "csv", "model", "preset") and isinstance(value, str | Path):
        file, _ = split_sheet(Path(re.sub(r"(?<=\.py):\w+$", "", str(value))))
        with suppress(OSError):
            return str(folder / value if "." in str(file) and (folder / file).is_file() else value)
    return value


def _expand_equipment(data: Data, origin: Origin, folder: Path) -> None:
    """A catenary's preset may be a wire run's equipment. Its keys for a whole line are dropped."""
    named = data["catenary"].get("equipment") if isinstance(data.get("catenary"), dict) else None
    for name, own in list(named.items()) if isinstance(named, dict) else ():
        if isinstance(own, dict) and own.get("preset") is not None:
            assert isinstance(named, dict)
            wanted, holder = {*NamedEquipment.model_fields, *own}, {str(name): own}
            expand_preset(holder, origin, ("catenary", "equipment", name), "catenaries", folder)
            kept = {key: value for key, value in holder[str(name)].items() if key in wanted}
            named[name] = {"complete": True} | kept


def _shorten_default_step(data: Data) -> None:
    contact, coupling = data.get("contact"), data.get("coupling") or {}
    is_stiff = isinstance(contact, dict) and contact.get("law") in ("hertz", "rigid")
    if is_stiff and isinstance(coupling, dict) and coupling.get("step") is None:
        data["coupling"] = coupling | {"step": STIFF_CONTACT_STEP}


def _pantographs(data: Data) -> dict[str, Data]:
    listed = data.get("pantographs")
    if not isinstance(listed, dict):
        return {}
    return {name: value for name, value in listed.items() if isinstance(value, dict)}


def _gather_models(data: Data, origin: Origin) -> None:
    """`preset`, `class` or `fmu` may stand directly in a pantograph, or be all of its `model`."""
    for name, pantograph in _pantographs(data).items():
        key = "pantographs", name
        if isinstance(text := pantograph.get("model"), str):
            word = (
                "fmu" if text.lower().endswith(".fmu") else "class" if ".py" in text else "preset"
            )
            pantograph["model"] = {word: text}
        swaps = [word for word in ("preset", "class", "fmu") if word in pantograph]
        if not swaps:
            continue
        if origin.place((*key, swaps[0])) == "--set" or pantograph.get("model") is None:
            pantograph["model"] = {}
        if isinstance(pantograph["model"], dict):
            for moved in [word for word in pantograph if word not in _PANTOGRAPH_KEYS]:
                pantograph["model"][moved] = pantograph.pop(moved)
                origin.move((*key, moved), (*key, "model", moved))


def override(data: Data, origin: Origin, key: Key, value: object) -> Any:
    """Returns the group or list that holds the value."""
    holder: Any = data
    for depth, part in enumerate(key):
        above = key[:depth]
        if isinstance(holder, list) and str(part).isdecimal():
            part = int(part)
            key = (*above, part, *key[depth + 1 :])
            if part >= len(holder):
                origin.places[key] = "--set"
                raise Problem(key, f"does not exist: the list has {len(holder)} items, from [0]")
        elif not isinstance(holder, dict) or isinstance(part, int):
            origin.places[key] = "--set"
            raise Problem(key, f"cannot be set: {dotted(above)} has no such part")
        if depth == len(key) - 1:
            holder[part] = copy.deepcopy(value)
        else:
            if isinstance(holder, dict) and holder.get(part) is None:
                holder[part] = {}
                origin.places[*above, part] = "--set"
            holder = holder[part]
    origin.forget(key)
    origin.places[key] = "--set"
    if isinstance(holder, dict) and value is not None and "parameters" not in key:
        drop_alternatives(holder, {str(key[-1])})
    return holder


def expand_preset(holder: Data, origin: Origin, key: Key, kind: str, folder: Path) -> None:
    """A preset is a shipped name or the user's own file, and may itself start from another."""
    for _ in range(_DEEPEST_PRESET):
        part = holder.get(str(key[-1]))
        if not isinstance(part, dict) or (name := part.pop("preset", None)) is None:
            return
        shipped = shipped_presets(kind)
        if isinstance(name, str) and name.lower().endswith((".yaml", ".yml")):
            path = folder / name
            if not path.is_file():
                raise Problem((*key, "preset"), f"is {name!r}, but {path} is not a file")
        elif isinstance(name, str) and name.lower() in shipped:
            path, name = shipped[name.lower()], f"presets/{kind}/{name.lower()}.yaml"
        else:
            cause = f"is {name!r}, but the presets are {', '.join(shipped)}, or a .yaml file"
            raise Problem((*key, "preset"), cause)
        preset, places = read_yaml(path, name)
        with places.reporting():
            check_format(preset)
        preset.pop("format", None)
        origin.faults |= {(*key, *inner): fault for inner, fault in places.faults.items()}
        folder = path.parent
        for inner, place in places.places.items():
            if not _is_given(part, inner):
                origin.places[*key, *inner] = place
        holder[str(key[-1])] = merged(_with_full_paths(preset, folder), part)
    raise Problem((*key, "preset"), f"leads through more than {_DEEPEST_PRESET} other presets")


def check_format(data: Data) -> None:
    given = data.get("format", FORMAT)
    if given != FORMAT:
        raise Problem("format", f"is {shown(given)}, but this release reads format {FORMAT}")


def is_scenario(data: Data) -> bool:
    """As against a study or an assessment, which only names one."""
    return "catenary" in data or "components" in data


def is_assessment(data: Data) -> bool:
    return "design_speed" in data


def _with_full_paths(value: Any, folder: Path, name: str = "") -> Any:
    if isinstance(value, dict) and name != "parameters":
        return {key: _with_full_paths(item, folder, key) for key, item in value.items()}
    return str(folder / value) if name in _PATH_KEYS and isinstance(value, str) else value


def _is_given(upper: Any, key: Key) -> bool:
    for part in key:
        if not isinstance(upper, dict):
            return True
        if part not in upper:
            return False
        upper = upper[part]
    return True
