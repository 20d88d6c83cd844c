"""Finds what is shipped, and tells all that is known of one entry."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..scenario.loading import load
from ..scenario.marks import Marked, preset_notes, scenario_marks, wire_marks
from ..scenario.shipped import FOLDER, catalogue, shipped_files
from ..scenario.wire_types import find_wire_type, wire_types

_USES = {
    "scenarios": "pantolink run {} --out DIR",
    "studies": "pantolink study {} --out DIR",
    "assessments": "pantolink assess {} --out DIR",
    "catenaries": "catenary: {{preset: {}}}",
    "pantographs": "pantographs: {{front: {{model: {}, mean_force: en50367}}}}",
    "vehicles": "vehicle: {{preset: {}}}",
    "limits": "limits: {{preset: {}}}",
}
_OTHER_WORDS = {"catenaries": "lines catenary", "wires": "strands", "studies": "study"}


@dataclass(frozen=True)
class Entry:
    """One shipped thing: how to use it, and its marked values or else its file's text."""

    kind: str
    name: str
    description: str
    use: str
    marks: list[Marked]
    text: str


def listing(search: str = "") -> dict[str, dict[str, str]]:
    """Those whose kind, name or description has every word of `search`."""
    everything = catalogue() | {"wires": {n: own.description for n, own in wire_types().items()}}
    # A word may be the start of one, but 3 is not the start of 350.
    words = [rf"\b{re.escape(x)}" + r"\b" * x.isdecimal() for x in search.lower().split()]
    if search.lower() in everything:
        return {search.lower(): everything[search.lower()]}
    found = {
        kind: {
            name: text
            for name, text in entries.items()
            if all(re.search(word, _found_by(kind, name, text)) for word in words)
        }
        for kind, entries in everything.items()
    }
    return {kind: entries for kind, entries in found.items() if entries}


def _found_by(kind: str, name: str, description: str) -> str:
    return f"{kind} {_OTHER_WORDS.get(kind, '')} {name} {description}".lower()


def entries_named(name: str) -> list[Entry]:
    """A name may stand for several kinds of thing, as `benchmark` does."""
    found = [
        _entry(kind, name.lower(), files[name.lower()])
        for kind, files in shipped_files().items()
        if name.lower() in files
    ]
    if wire := find_wire_type(name):
        key = "messenger" if wire.is_strand else "contact_wire"
        use = f"{key}: {{type: {wire.name}, tension: ...}}"
        found.append(Entry("wires", wire.name, wire.description, use, list(wire_marks(wire)), ""))
    if not (found or listing(name)):
        raise InputError(
            f"nothing that is shipped matches {name!r}: `pantolink presets` lists it all"
        )
    return found


def _entry(kind: str, name: str, file: Path) -> Entry:
    marks: list[Marked] = []
    if kind in ("catenaries", "pantographs"):
        is_line = kind == "catenaries"
        keys = {
            "speed": 10,
            "catenary.preset": name if is_line else "benchmark",
            "pantographs.front": {"model": "benchmark" if is_line else name, "uplift_force": 100},
        }
        part = ("catenary",) if is_line else ("pantographs", "front", "model")
        loaded = load(FOLDER / "templates" / "preset-line.yaml", keys)
        marks = [*preset_notes(kind, name), *scenario_marks(loaded, part)]
    text = "" if marks else file.read_text(encoding="utf-8").partition("\n")[2]
    return Entry(kind, name, catalogue()[kind][name], _USES[kind].format(name), marks, text)
