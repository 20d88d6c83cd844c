"""Lays one group of keys over another."""

from typing import Any

# Setting one of a pair from an upper layer removes the other from the layers below.
_ALTERNATIVES = [
    {"uplift_force", "mean_force"},
    {"EA", "stiffness", "rigid"},
    {"sag", "presag", "lengths"},
    {"lift_areas", "coefficient"},
    {"beams", "file"},
    {"profile", "file"},
    {"speed", "file"},
    {"conicity", "file"},
    {"level", "angle"},
    {"spans", "layout", "schedule"},
    {"speed", "speed_profile"},
]


def drop_alternatives(lower: dict[str, Any], given: set[str]) -> None:
    for group in _ALTERNATIVES:
        for name in group - given if group & given else ():
            lower.pop(name, None)


def merged(lower: Any, upper: Any) -> Any:
    if not (isinstance(lower, dict) and isinstance(upper, dict)):
        return upper
    drop_alternatives(lower, {name for name, value in upper.items() if value is not None})
    return lower | {name: merged(lower.get(name), value) for name, value in upper.items()}
