"""Keys and choices in any letter case. Names that users give keep theirs."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, get_args, get_origin

from .origin import Key
from .schema import scenario
from .schema.base import Section


def usual_key(above: Key, name: str) -> str:
    keys, _, named = _vocabulary()
    words = _words(above)
    if "parameters" in words or (words and words[-1] in named):
        return name
    return keys.get(name.lower(), name)


def usual_path(key: Key) -> Key:
    usual: Key = ()
    for part in key:
        usual += (usual_key(usual, part) if isinstance(part, str) else part,)
    return usual


def usual_choice(key: Key, text: str) -> str:
    if not (words := _words(key)) or "parameters" in words:
        return text
    return text.lower() if (words[-1].lower(), text.lower()) in _vocabulary()[1] else text


def _words(key: Key) -> list[str]:
    """A study's keys, and those of --set, are dotted."""
    return [word for part in key for word in str(part).split(".")]


@cache
def _vocabulary() -> tuple[dict[str, str], set[tuple[str, object]], set[str]]:
    """Keys by their lower case; each key with its choices; the keys that hold names."""
    keys, choices, named = {"preset": "preset"}, set[tuple[str, object]](), set()
    for section in _kinds_of(Section):
        if not section.__module__.startswith(str(scenario.__package__)):
            continue
        for name, field in section.model_fields.items():
            key = field.alias or name
            keys[key.lower()] = key
            choices.update((key, choice) for choice in _choices(field.annotation))
            if get_origin(field.annotation) is dict:
                named.add(key)
    return keys, choices, named


def _kinds_of(section: type[Section]) -> Iterator[type[Section]]:
    for kind in section.__subclasses__():
        yield kind
        yield from _kinds_of(kind)


def _choices(annotation: Any) -> Iterator[object]:
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    else:
        yield from (choice for part in get_args(annotation) for choice in _choices(part))
