"""Reads Simpack's wheel and rail profiles, .prw and .prr."""

import math
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..master.system import Floats
from .text import read_text

_MAX_BYTES = 10_000_000


def read_simpack(path: Path, is_wheel: bool) -> Floats:
    """Rows of y and z in metres, after the file's shift, rotation, bounds and mirroring."""
    settings: dict[str, tuple[str, str]] = {}
    rows, in_points = [], False
    for number, raw in enumerate(read_text(path, _MAX_BYTES).splitlines(), start=1):
        line, place = raw.partition("!")[0].strip(), f"{path}:{number}"
        if line in ("point.begin", "point.end"):
            in_points = line == "point.begin"
        elif in_points and line:
            rows.append([_number(place, word) for word in (*line.split(), "")[:2]])
        elif "=" in line:
            key, _, value = line.partition("=")
            settings.setdefault(key.strip(), (place, value.strip()))
    if in_points or not rows:
        raise InputError(f"{path} has no points between point.begin and point.end")

    def setting(key: str, default: float = 0.0) -> float:
        return _number(*settings[key]) if key in settings else default

    if setting("type", is_wheel) != is_wheel:
        kinds = ("wheel", "rail") if is_wheel else ("rail", "wheel")
        raise InputError(f"{path} holds a {kinds[1]} profile, where a {kinds[0]}'s is needed")
    per_metre, per_radian = setting("units.len.f", 1.0), setting("units.ang.f", 1.0)
    if min(per_metre, per_radian) <= 0:
        raise InputError(f"{path} has a unit factor that is not positive")
    angle = setting("rotate") / per_radian
    points = np.array(rows) + np.array([setting("shift.y"), setting("shift.z")])
    points = points @ [[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]]
    for column, axis in enumerate("yz"):
        low, high = setting(f"bound.{axis}.min"), setting(f"bound.{axis}.max")
        if low < high:
            points = points[(points[:, column] >= low) & (points[:, column] <= high)]
        points[:, column] *= -1 if setting(f"mirror.{axis}") else 1
    return points / per_metre


def _number(place: str, word: str) -> float:
    try:
        number = float(word.lower().replace("d", "e"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{place} has {word!r}, where a number is needed")
    return number
