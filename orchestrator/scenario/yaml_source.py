"""Turns YAML into plain data, and notes the line of every key."""

import pickle
import re
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, MappingNode, ScalarNode, SequenceNode
from ruamel.yaml.error import YAMLError

from ..errors import InputError
from .origin import Key, Origin, dotted
from .spelling import usual_choice, usual_key
from .text import read_text

MAX_BYTES = 1_000_000
MAX_VALUES = 100_000
MAX_DEPTH = 20

_TAB_WIDTHS = 2, 4, 8
_MERGE_TAG = "tag:yaml.org,2002:merge"
_CONVERTED_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("int", "float", "bool", "null")}


def read_yaml(path: Path, label: str) -> tuple[dict[str, Any], Origin]:
    """The caller raises the origin's faults, once it has looked for more."""
    data, origin = pickle.loads(_parsed(read_text(path, MAX_BYTES), label))
    if not isinstance(data, dict):
        raise InputError(f"{label} must hold keys with values, such as `speed: 300 km/h`")
    return data, origin


@lru_cache(32)
def _parsed(text: str, label: str) -> bytes:
    """A study reads the same files for every trial. Unpickling is the quickest deep copy."""
    # Text that is pasted from a page or a mail comes with spaces that do not break.
    text = text.replace("\N{NO-BREAK SPACE}", " ").rstrip("\x1a")
    try:
        return pickle.dumps((_parse(text, origin := Origin(label)), origin))
    except InputError:
        if "\t" not in text:
            raise
        return pickle.dumps(_without_tabs(text, label))


def parse_value(text: str, key: str) -> Any:
    """That of `--set key=text`."""
    value = _parse(text, origin := Origin(f"--set {key}"), (key,))
    origin.raise_faults()
    return value


def _without_tabs(text: str, label: str) -> tuple[Any, Origin]:
    """YAML forbids tabs. They pass where the text means the same at every usual tab width."""
    readings, failures = [], []
    for width in _TAB_WIDTHS:
        try:
            readings.append((_parse(text.expandtabs(width), origin := Origin(label)), origin))
        except InputError as error:
            failures.append(error)
    if not readings:
        raise failures[0]
    if len({" ".join(repr(data).split()) for data, _ in readings}) > 1:
        line = text.count("\n", 0, text.index("\t")) + 1
        raise InputError(
            f"{label}:{line} mixes tabs and spaces, so that its meaning hangs on a tab's width: "
            "indent with spaces"
        )
    return readings[0]


def _parse(text: str, origin: Origin, key: Key = ()) -> Any:
    yaml = YAML(typ="safe", pure=True)
    try:
        root = yaml.compose(text)
        return None if root is None else _Converter(yaml, origin).convert(root, key)
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{origin.file}:{mark.line + 1}" if mark else origin.file
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        raise InputError(f"{place} is not valid YAML: {problem}") from None
    except RecursionError:
        raise InputError(f"{origin.file} nests deeper than {MAX_DEPTH} levels") from None
    except (ValueError, KeyError, AssertionError) as error:
        raise InputError(f"{origin.file} is not valid YAML: {error}") from None


class _Converter:
    """Turns YAML's nodes into plain data, and notes the line of each key."""

    def __init__(self, yaml: YAML, origin: Origin) -> None:
        self._constructor, self._origin = yaml.constructor, origin
        self._count = 0

    def convert(self, node: Any, key: Key) -> Any:
        self._count += 1
        # Aliases can blow a small file up, or make it contain itself.
        if self._count > MAX_VALUES or len(key) > MAX_DEPTH:
            raise InputError(
                f"{self._place(node)} holds more than {MAX_VALUES} values or {MAX_DEPTH} levels"
            )
        if isinstance(node, MappingNode):
            return self._mapping(node, key)
        if isinstance(node, SequenceNode):
            self._mend_decimal_commas(node, key)
            for index, item in enumerate(node.value):
                self._origin.places[*key, index] = self._place(item)
            return [self.convert(item, (*key, index)) for index, item in enumerate(node.value)]
        if str(node.tag) in _CONVERTED_TAGS:
            return self._constructor.construct_object(node)
        return usual_choice(key, node.value)

    def _mapping(self, node: MappingNode, key: Key) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for name, value in node.value:
            if not isinstance(name, ScalarNode):
                raise InputError(f"{self._place(name)} has a key that is not plain text")
            if str(name.tag) == _MERGE_TAG:
                for source in value.value if isinstance(value, SequenceNode) else [value]:
                    if not isinstance(source, MappingNode):
                        raise InputError(f"{self._place(name)} merges something without keys")
                    merged = self.convert(source, key) | merged
                continue
            path = (*key, word := usual_key(key, name.value))
            if word in own:
                first = self._origin.places[path]
                twice = f"{self._place(name)} {dotted(path)} is given twice; see {first}"
                self._origin.faults[path] = twice
                continue
            self._origin.places[path] = self._place(name)
            own[word] = self.convert(value, path)
        return merged | own

    def _mend_decimal_commas(self, node: SequenceNode, key: Key) -> None:
        """[4,5, 10,25] is valid YAML for four numbers, but was surely meant as two.

        That is a fault, and the list is mended only so that no other error follows from it.
        """
        items = [item for item in node.value if isinstance(item, ScalarNode)]
        pairs = list(pairwise(items))
        tight = [(a, b) for a, b in pairs if b.start_mark.index == a.end_mark.index + 1]
        for a, b in tight if len(tight) < len(pairs) else ():
            if re.fullmatch(r"-?\d+", a.value) and re.match(r"\d+(?![.\d])", b.value):
                fault = (
                    f"{self._place(a)} {dotted(key)} has {a.value},{b.value}: write decimals with "
                    "a point, and put a space after each comma between values"
                )
                self._origin.faults.setdefault(key, fault)
                node.value = [item for item in node.value if item is not b]

    def _place(self, node: Any) -> str:
        return f"{self._origin.file}:{node.start_mark.line + 1}"
