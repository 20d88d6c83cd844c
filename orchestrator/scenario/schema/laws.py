"""Springs, dampers, end stops and aerodynamic coefficients, which may be a plain number or more."""

import math
from itertools import pairwise
from typing import Any

from pydantic import PlainValidator

from ..origin import Problem, within
from ..units import quantity, shown
from .base import takes

_STOP_STIFFNESS = 1e6
_FORMS = "number", "string", "object"


def _amount(value: object, unit: str, signed: bool = False) -> float:
    try:
        number = quantity(value, unit)
    except ValueError as error:
        raise Problem((), str(error)) from None
    if number < 0 and not signed:
        raise Problem((), f"is {number:g} {unit}, but must be zero or more")
    return number


def _group(value: object, units: dict[str, str], signed: tuple[str, ...] = ()) -> dict[str, float]:
    if not isinstance(value, dict):
        raise Problem((), f"is {shown(value)}, but must be a group of the keys {', '.join(units)}")
    amounts = {}
    for key, given in value.items():
        with within(key):
            if key not in units:
                raise Problem((), f"is not a known key: the keys here are {', '.join(units)}")
            amounts[key] = _amount(given, units[key], key in signed)
    return amounts


def spring(force: str, length: str) -> PlainValidator:
    """A stiffness, or {table: [[extension, tension], ...]}."""

    @takes(*_FORMS, unit=f"{force}/{length}", form="law")
    def convert(value: Any) -> Any:
        if not isinstance(value, dict):
            return _amount(value, f"{force}/{length}")
        table = _table(value, "stiffness", {"extension": length, "tension": force}, True)
        for index, (before, after) in enumerate(pairwise(table), start=1):
            if after[0] <= before[0] or after[1] <= before[1]:
                raise Problem(
                    ("table", index), "must exceed the row before in extension and tension"
                )
        return {"table": table}

    return PlainValidator(convert)


def by_angle(unit: str, signed: bool = True) -> PlainValidator:
    """A value, or {table: [[angle, value], ...]}."""

    @takes(*_FORMS, unit=unit, form="by angle")
    def convert(value: Any) -> Any:
        if not isinstance(value, dict):
            return _amount(value, unit, signed)
        table = _table(value, "number", {"angle": "rad", "value": unit}, signed)
        for index, (angle, _) in enumerate(table):
            if abs(angle) > math.pi + 1e-9:
                raise Problem(("table", index), "has an angle of over half a turn: write `10 deg`")
            if index and angle <= table[index - 1][0]:
                raise Problem(("table", index), "must exceed the row before in its angle")
        return {"table": table}

    return PlainValidator(convert)


def _table(value: Any, plain: str, units: dict[str, str], signed: bool) -> list[list[float]]:
    rows, (first, second), table = value.get("table"), units.values(), []
    if len(value) > 1 or not isinstance(rows, list) or len(rows) < 2:
        raise Problem((), f"must be a {plain}, or `table` with two rows or more")
    for index, row in enumerate(rows):
        with within("table", index):
            if not isinstance(row, list) or len(row) != 2:
                raise Problem((), f"must be [{', '.join(units)}]")
            table.append([_amount(row[0], first, True), _amount(row[1], second, signed)])
    return table


def damper(force: str, length: str) -> PlainValidator:
    """A damping constant, or one each for `extension` and `compression`."""
    unit = f"{force}*s/{length}"

    @takes(*_FORMS, unit=unit, form="law")
    def convert(value: Any) -> Any:
        if not isinstance(value, dict):
            return _amount(value, unit)
        idle = {"extension": 0.0, "compression": 0.0}
        return idle | _group(value, dict.fromkeys(idle, unit))

    return PlainValidator(convert)


def stops(force: str, length: str) -> PlainValidator:
    units = {
        "min": length,
        "max": length,
        "stiffness": f"{force}/{length}",
        "damping": f"{force}*s/{length}",
    }

    @takes("object", unit=length, form="law")
    def convert(value: Any) -> Any:
        if value is None:
            return None
        given = {"stiffness": _STOP_STIFFNESS, "damping": 0.0} | _group(
            value, units, ("min", "max")
        )
        if not {"min", "max"} & given.keys():
            raise Problem((), "needs `min`, `max` or both")
        if given.get("min", -float("inf")) >= given.get("max", float("inf")):
            raise Problem("max", "must exceed min")
        return given

    return PlainValidator(convert)
