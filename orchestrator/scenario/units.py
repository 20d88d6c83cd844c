"""Quantities as users write them, such as `22 kN`, and the units that FMUs declare."""

import json
import math
import re
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from ..cache import cached
from ..errors import RunError
from ..master.units import Unit

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER})(?:\s*/\s*({_NUMBER}))?\s*(.*)", re.DOTALL)
# pint evaluates arithmetic, so it sees only names, products, quotients and small powers.
_FACTOR = r"\(*(?:1|%|°?[^\W\d²³]+|°)(?:(?:\^|\*\*)-?\d|[²³])?\)*"
_UNIT = re.compile(rf"/?{_FACTOR}(?:(?:\s*[*/·]\s*|\s+){_FACTOR})*")
_BASES = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[current]": "A",
    "[temperature]": "K",
    "[substance]": "mol",
    "[luminosity]": "cd",
}
_LONGEST_TEXT = 100
# None of these has a twin in the other case that would fit, as MN has in mN.
_COMMON = "m mm cm km s ms N kN kg Hz deg rad mrad m/s km/h m/s2 m/s^2 N/m kN/m kg/m N*s/m"
_BY_LOWER_CASE = {unit.lower(): unit for unit in _COMMON.split()} | {"\N{PER MILLE SIGN}": "mm/m"}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def parse_unit(text: str) -> Unit:
    """Raises ValueError for a unit that is not known."""
    # Modelica writes N.m and m/s2.
    spelled = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", text.strip()).replace(".", "*")
    spelled = spelled.replace("Ns", "N*s").replace("Nm", "N*m")
    if len(spelled) > _LONGEST_TEXT or not _UNIT.fullmatch(spelled):
        raise ValueError(f"{text!r} is not a unit")
    try:
        remembered = cached(f"units/{spelled.encode().hex()}", partial(_write_definition, spelled))
        powers, factor, offset = json.loads((remembered / "unit.json").read_text())
    except (RunError, OSError):
        powers, factor, offset = _definition(spelled)
    if powers is None:
        raise ValueError(f"{text!r} is not a known unit")
    return Unit(text, tuple(map(tuple, powers)), factor, offset)


def _write_definition(spelled: str, folder: Path) -> None:
    """Kept in the cache, since loading pint takes a quarter of a short run."""
    if (definition := _definition(spelled))[0] is None:
        raise OSError
    (folder / "unit.json").write_text(json.dumps(definition))


def _definition(spelled: str) -> tuple[Any, float, float]:
    """The powers of the base units, or None for a unit that is unknown; the factor; the offset."""
    registry = _registry()
    try:
        unit = registry.parse_units("1" + spelled if spelled.startswith("/") else spelled)
        zero, one = (registry.Quantity(x, unit).to_base_units() for x in (0.0, 1.0))
        powers = {_BASES[name]: int(power) for name, power in one.dimensionality.items()}
    except Exception:  # pint's parser raises many kinds
        return None, 1.0, 0.0
    ordered = tuple((base, powers[base]) for base in _BASES.values() if base in powers)
    return ordered, one.magnitude - zero.magnitude, zero.magnitude


def usual_case(unit: str) -> str:
    return _BY_LOWER_CASE.get(unit.lower(), unit)


def understood(unit: Unit | None) -> Unit | None:
    """An FMU's unit with its dimension, from its own definition or else from its name."""
    if unit is None or unit.powers is not None:
        return unit
    try:
        named = parse_unit(unit.name)
    except ValueError:
        return None
    return replace(named, offset=0.0, is_difference=True) if unit.is_difference else named


class Conversion(NamedTuple):
    """target = factor * source + offset. A `doubt` is a sentence that the user must be shown."""

    factor: float = 1.0
    offset: float = 0.0
    doubt: str = ""


def conversion(source: Unit | None, target: Unit | None) -> Conversion:
    """How a value passes between two declared units. Raises ValueError if it cannot."""
    given, taken = understood(source), understood(target)
    if given is None or taken is None:
        return Conversion()
    if given.powers != taken.powers:
        raise ValueError(f"{given.name} does not convert to {taken.name}")
    return Conversion(given.factor / taken.factor, offset_between(given, taken) / taken.factor)


def offset_between(source: Unit, target: Unit) -> float:
    """In SI. A difference of temperatures has none, whichever side says that it is one."""
    return 0.0 if source.is_difference or target.is_difference else source.offset - target.offset


def quantity(value: object, unit: Unit | str) -> float:
    """`value` in `unit`. A bare number is taken to be in it already. Raises ValueError."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(f"is {shown(value)}, but must be a number")
    text = str(value).strip().replace("\N{MINUS SIGN}", "-")
    match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST_TEXT else None
    if match is None:
        raise ValueError(f"is {shown(value)}, but must be a finite number, with or without a unit")
    numerator, denominator, spelled = match.groups()
    if spelled.startswith(","):
        raise ValueError(f"is {shown(value)}: write decimals with a point, and no other separator")
    divisor = float(denominator or 1)
    number = float(numerator) / divisor if divisor else math.inf
    if spelled:
        wanted = parse_unit(unit) if isinstance(unit, str) else unit
        try:
            usual = parse_unit(usual_case(spelled))
            given = usual if usual.powers == wanted.powers else parse_unit(spelled)
        except ValueError as error:
            raise ValueError(f"is {shown(value)}, and {error}") from None
        if given.powers != wanted.powers:
            raise ValueError(f"is {text}, but its unit must convert to {wanted.name}")
        converted = (number * given.factor + offset_between(given, wanted)) / wanted.factor
        # 24 mm should be 0.024 m, and not its neighbour by rounding.
        number = float(f"{converted:.15g}")
    if not math.isfinite(number):
        raise ValueError(f"is {shown(value)}, but must be a finite number")
    return number


def unit_of(value: object) -> str:
    """As it is written after a quantity's number, or nothing."""
    match = _QUANTITY.fullmatch(value.strip()) if isinstance(value, str) else None
    return match[3] if match else ""


def shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "a list" if isinstance(value, list) else "a group of keys"
    if value is None or isinstance(value, bool):
        return "empty" if value is None else str(value).lower()
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
