"""Words pydantic's findings the way that the rest of Pantolink does."""

import difflib
from collections.abc import Iterator

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from .origin import Problem
from .units import shown

_BRANCHES = "own", "fmu", "csv", "class", "multibody", "along", "about", "count", "list"
_ADDED = "[key]", *(f"<{branch}>" for branch in _BRANCHES)
_EXPECTED = {
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text",
    "list_type": "a list, such as [1, 2]",
    "dict_type": "a group of keys",
    "model_type": "a group of keys",
}


def problems(error: ValidationError) -> Iterator[Problem]:
    details = error.errors()
    unknown = [_unknown_key(item) for item in details if item["type"] == "extra_forbidden"]
    yield from (problem for problem, _ in unknown)
    # A misspelt key is one mistake, not an unknown key and a missing one.
    meant = {(*problem.key[:-1], nearest) for problem, nearest in unknown}
    for item in details:
        if item["type"] != "extra_forbidden" and not (
            item["type"] == "missing" and _key(item) in meant
        ):
            yield _problem(item)


def _key(item: ErrorDetails) -> tuple[str | int, ...]:
    """Without the names that pydantic adds for the branch of a union and for a mapping's key."""
    return tuple(part for part in item["loc"] if part not in _ADDED)


def _unknown_key(item: ErrorDetails) -> tuple[Problem, str]:
    key, known = _key(item), item["input"].known
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(key[-1]).lower(), by_lower, n=1)
    nearest = by_lower[close[0]] if close else ""
    hint = f"did you mean {nearest}?" if close else f"the keys here are {', '.join(known)}"
    if str(key[-1])[:1].isdigit():
        hint = "if a decimal comma has split a number, write it with a point"
    return Problem(key, f"is not a known key: {hint}"), nearest


def _problem(item: ErrorDetails) -> Problem:
    key, kind, context = _key(item), item["type"], item.get("ctx", {})
    if kind == "missing":
        return Problem(key, "is missing")
    if kind == "value_error":
        cause = context["error"]
        return Problem((*key, *getattr(cause, "key", ())), str(cause))
    if kind == "too_short":
        least = context["min_length"]
        return Problem(key, "is empty" if least == 1 else f"needs at least {least} items")
    if kind == "too_long":
        return Problem(key, f"has more than {context['max_length']} items")
    expected = _EXPECTED.get(kind) or item["msg"].removeprefix("Input should be ")
    return Problem(key, f"is {shown(item['input'])}, but must be {expected}")
