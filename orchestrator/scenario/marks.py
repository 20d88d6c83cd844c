"""Tells how well a value of a preset or a wire type is known, and where it comes from."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .loading import Loaded
from .origin import Key, dotted
from .shipped import FOLDER, shipped_presets
from .wire_types import WireType, wire_types

MARKS = "primary", "second-hand", "computed", "assumed"
# A preset gives a value's mark and source in the comment at the end of its line.
_MARKED = re.compile(rf"\s*(?:- )?(.*?)\s+# ({'|'.join(MARKS)})(?:: (.*))?")
_SHOWN = {
    "mass": (1, "kg/m"),
    "EA": (1e6, "MN"),
    "EI": (1, "N m²"),
    "diameter": (1e-3, "mm"),
    "breaking_load": (1e3, "kN"),
}


@dataclass(frozen=True)
class Marked:
    """A key and its value as text, with its mark and source."""

    key: str
    value: str
    mark: str
    source: str


def wire_marks(wire: WireType, prefix: str = "") -> Iterator[Marked]:
    for key, own in wire.values.items():
        scale, unit = _SHOWN[key]
        yield Marked(prefix + key, f"{own.value / scale:.4g} {unit}", own.mark, own.source)


def scenario_marks(loaded: Loaded, part: Key) -> list[Marked]:
    """Of the values under `part` that come from the catalogue, and that nothing has replaced."""
    data: Any = loaded.scenario.model_dump(mode="json", by_alias=True)
    return list(dict.fromkeys(_marks(loaded, part, _at(data, part), len(part))))


def _at(data: Any, key: Key) -> Any:
    return _at(data[key[0]], key[1:]) if key else data


def _marks(loaded: Loaded, key: Key, data: Any, depth: int) -> Iterator[Marked]:
    if isinstance(data, list) and data and isinstance(data[0], dict):
        for index in range(len(data)):
            yield from _marked_line(loaded, (*key, index), depth)
    elif isinstance(data, dict):
        for name, item in data.items():
            if item is not None:
                yield from _marks(loaded, (*key, name), item, depth)
        if isinstance(data.get("type"), str) and (wire := wire_types().get(data["type"])):
            marks = zip(
                wire.values.items(), wire_marks(wire, f"{dotted(key[depth:])}."), strict=True
            )
            yield from (own for (name, x), own in marks if data.get(name) == x.value)
    else:
        yield from _marked_line(loaded, key, depth)


def _marked_line(loaded: Loaded, key: Key, depth: int) -> Iterator[Marked]:
    file, _, number = loaded.origin.places.get(key, "").rpartition(":")
    if not (file.startswith("presets/") and number.isdecimal() and (FOLDER / file).is_file()):
        return
    if line := _MARKED.fullmatch(_lines(FOLDER / file)[int(number) - 1]):
        written = re.search(rf"\b{key[-1]}: (\[.*?\]|[^,{{}}]+)", line[1])
        value = written[1] if written and isinstance(key[-1], str) else line[1]
        yield Marked(dotted(key[depth:]), value, line[2], line[3] or "")


def preset_notes(kind: str, name: str) -> Iterator[Marked]:
    """Where it is an assumption that a preset starts from another."""
    for text in _lines(shipped_presets(kind)[name]):
        if (line := _MARKED.fullmatch(text)) and line[1].startswith("preset: "):
            yield Marked("preset", line[1].removeprefix("preset: "), line[2], line[3] or "")


def _lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").splitlines()
