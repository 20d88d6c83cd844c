"""Remembers where each key of a scenario was written, so that errors can point there."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError

Key = tuple[str | int, ...]

_PROBLEMS_SHOWN = 20


class Problem(ValueError):
    """What is wrong with a key.

    `cause` continues a sentence that starts with the key, which is relative to its context.
    """

    def __init__(self, key: Key | str, cause: str) -> None:
        super().__init__(cause)
        self.key = tuple(key.split(".") if key else ()) if isinstance(key, str) else key
        self.cause = cause


@contextmanager
def within(*key: str | int) -> Iterator[None]:
    """Put `key` in front of the key of any Problem raised inside."""
    try:
        yield
    except Problem as problem:
        raise Problem((*key, *problem.key), problem.cause) from None


@dataclass
class Origin:
    """Where each key of a scenario was written.

    `places` holds texts such as 'line.yaml:14' or '--set'.

    `faults` are errors in the text that let the reading go on, to be told along with any others.
    """

    file: str
    places: dict[Key, str] = field(default_factory=dict)
    faults: dict[Key, str] = field(default_factory=dict)

    def place(self, key: Key) -> str:
        prefixes = (key[:length] for length in range(len(key), 0, -1))
        return next((self.places[part] for part in prefixes if part in self.places), self.file)

    def forget(self, key: Key) -> None:
        self.places = {k: place for k, place in self.places.items() if k[: len(key)] != key}

    def move(self, old: Key, new: Key) -> None:
        for key in [key for key in self.places if key[: len(old)] == old]:
            self.places[(*new, *key[len(old) :])] = self.places[key]

    def error(self, problems: Iterable[Problem]) -> InputError:
        """With the `faults`, and without what merely follows from them."""
        lines = [
            " ".join(filter(None, (self.place(p.key), dotted(p.key), p.cause)))
            for p in problems
            if not any(p.key[: len(key)] == key for key in self.faults)
        ]
        return listed([*self.faults.values(), *lines])

    def raise_faults(self) -> None:
        if self.faults:
            raise self.error([])

    @contextmanager
    def reporting(self) -> Iterator[None]:
        try:
            yield
        except Problem as problem:
            raise self.error([problem]) from None


def listed(lines: list[str]) -> InputError:
    more = [f"... and {len(lines) - _PROBLEMS_SHOWN} more"] * (len(lines) > _PROBLEMS_SHOWN)
    return InputError("\n".join(lines[:_PROBLEMS_SHOWN] + more))


def dotted(key: Key) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")


def parse_key(text: str) -> Key:
    """Reads a.b[2].c. Under `parameters` the rest is one name, as FMU variables have dots."""
    head, marker, variable = text.partition(".parameters.")
    if marker:
        return *parse_key(head), "parameters", variable
    step = r"([^.\[\]]+)((?:\[\d{1,9}\])*)"
    if not re.fullmatch(rf"{step}(?:\.{step})*", text):
        raise InputError(f"--set {text!r} is not a key such as catenary.droppers.positions[0]")
    key: list[str | int] = []
    for name, indices in re.findall(step, text):
        if key[-1:] == ["ports"]:
            key.append(name + indices)
        else:
            key += [name, *map(int, re.findall(r"\d+", indices))]
    return tuple(key)


def value_at(data: Any, key: str) -> Any:
    try:
        for part in parse_key(key):
            data = data[part]
    except (LookupError, TypeError):
        raise KeyError(key) from None
    return data
