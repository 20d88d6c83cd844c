"""Lays one group of keys over another."""

from typing import Any

from .wire_types import TYPE_KEYS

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
# Droppers that an upper layer places or sags itself no longer follow that part of a rule below.
_IN_PLACE_OF_RULE = dict.fromkeys(("sag", "presag", "lengths"), ("presag_ratio",)) | {
    "positions": ("table", "first", "max_spacing")
}


def drop_alternatives(lower: dict[str, Any], given: set[str]) -> None:
    for group in _ALTERNATIVES:
        for name in group - given if group & given else ():
            lower.pop(name, None)
    if "type" in given and lower.keys() & {"tension", "EA"}:
        for name in set(TYPE_KEYS) - given:
            lower.pop(name, None)
    if isinstance(rule := lower.get("rule"), dict):
        replaced = {name for key in given for name in _IN_PLACE_OF_RULE.get(key, ())}
        lower["rule"] = {name: x for name, x in rule.items() if name not in replaced}


def merged(lower: Any, upper: Any) -> Any:
    if not (isinstance(lower, dict) and isinstance(upper, dict)):
        return upper
    drop_alternatives(lower, {name for name, value in upper.items() if value is not None})
    return lower | {name: merged(lower.get(name), value) for name, value in upper.items()}
