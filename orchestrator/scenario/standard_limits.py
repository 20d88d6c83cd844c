"""The shipped limits, and how a scenario's own differ from them."""

import math
from functools import cache
from typing import Any

from .origin import Origin
from .schema.limits import LATERAL_OFFSETS, SYSTEMS, Limits, head_length
from .shipped import shipped_presets
from .yaml_source import read_yaml

# Checkpoints and studies of format 1 were first identified without these.
_LATER_KEYS = "head", "min_force", "max_gradient", "max_gradient_change"


@cache
def _shipped(system: str) -> Limits:
    """The DC presets start from that for AC."""
    files = shipped_presets("limits")
    data = read_yaml(files["ac"], "ac")[0] | read_yaml(files[system], system)[0]
    return Limits.model_validate({key: data[key] for key in data.keys() - {"format", "preset"}})


def standard_limits(limits: Limits) -> Limits:
    """The shipped limits for the same supply and head.

    A file may spell out a DC line's limits and name no system. Its mean forces then tell which.
    """
    curves = "min_mean_force", "max_mean_force"
    alike = (s for s in SYSTEMS[1:] if all(is_same(limits, _shipped(s), key) for key in curves))
    system = next(alike, "ac") if limits.system == "ac" else limits.system
    offset = LATERAL_OFFSETS[limits.head]
    return _shipped(system).model_copy(update={"max_lateral_offset": offset})


def is_same(first: Limits, second: Limits, key: str) -> bool:
    """But for the rounding of units."""
    return _is_close(*(limits.model_dump(include={key})[key] for limits in (first, second)))


def _is_close(first: Any, second: Any) -> bool:
    if isinstance(first, dict) and isinstance(second, dict):
        return all(_is_close(value, second[key]) for key, value in first.items())
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(_is_close, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9)
    return bool(first == second)


def settle_limits(limits: dict[str, Any], origin: Origin) -> None:
    """Once the layers are merged: guidance that the user has set binds, and the head counts."""

    shipped = tuple(f"presets/limits/{system}.yaml" for system in SYSTEMS)

    def layer(key: str) -> int:
        place = origin.place(("limits", key))
        return 0 if place.startswith(shipped) else 2 if place == "--set" else 1

    if isinstance(listed := limits.get("guidance"), list):
        limits["guidance"] = [key for key in listed if layer(str(key)) <= layer("guidance")]
    if limits.get("head") is not None and not layer("max_lateral_offset"):
        try:
            limits["max_lateral_offset"] = LATERAL_OFFSETS[head_length(limits["head"])]
        except ValueError:
            return  # the schema names the fault


def outside_identity(scenario: object) -> set[str]:
    """The keys of `limits` that a checkpoint's or a trial's identity leaves out."""
    if not isinstance(limits := getattr(scenario, "limits", None), Limits):
        return set()
    standard = standard_limits(limits)
    later = _LATER_KEYS + ("max_force",) * (limits.system != "ac")
    return {"system", "guidance", *(key for key in later if is_same(limits, standard, key))}
