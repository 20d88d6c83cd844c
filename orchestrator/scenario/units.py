"""Quantities as users write them, such as `22 kN`, and conversions between declared units."""

import math
import re
from dataclasses import replace
from typing import NamedTuple

from ..master.units import Unit
from .unit_names import LONGEST_TEXT
from .unit_names import parse_unit as parse_unit
from .unit_names import usual_case as usual_case

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER})(?:\s*/\s*({_NUMBER}))?\s*(.*)", re.DOTALL)
_PER_TIME = (("s", -1),)
# What a symbol means where its proper meaning has the wrong dimension.
_SECOND_MEANINGS = {"g": "g0", "C": "degC", "F": "degF", "lb": "lbf", "lbs": "lbf"}
# Exporters round their factors, such as 0.01745 for a degree.
_ROUNDING = 1e-3


class Conversion(NamedTuple):
    """target = factor * source + offset. A `doubt` is a sentence that the user must be shown."""

    factor: float = 1.0
    offset: float = 0.0
    doubt: str = ""


def understood(unit: Unit | None) -> Unit | None:
    """An FMU's unit with its dimension, from its own definition or else from its name."""
    return _reading(unit)[0] if unit else None


def _reading(unit: Unit) -> tuple[Unit | None, str]:
    """The unit as it is understood, and what is wrong with it."""
    # Some exporters write an empty BaseUnit under every name.
    is_defined = bool(unit.powers or unit.radians or unit.factor != 1 or unit.offset)
    try:
        named = parse_unit(unit.name)
    except ValueError as error:
        return (unit, "") if is_defined else (None, str(error))
    if unit.powers:
        named = _fitted(named, unit)
    if unit.is_difference:
        named = replace(named, offset=0.0, is_difference=True)
    if not is_defined or (not unit.powers and _is_near(unit.factor, named.factor)):
        return named, ""
    if agreed := _agreed(unit, named):
        return agreed, ""
    return replace(unit, radians=unit.radians or named.radians), (
        f"{unit.name} is defined as {_in_si(unit)}, though its name means {_in_si(named)}, "
        "and the definition is used"
    )


def _agreed(defined: Unit, named: Unit) -> Unit | None:
    """The definition with what its name adds about angles, or None if the two contradict."""
    if defined.powers != named.powers:
        return None
    if not (defined.is_difference or _is_near(defined.offset, named.offset)):
        return None
    ratio = defined.factor / named.factor
    if _is_near(ratio, 1):
        radians = named.radians if named.radians or named.counts_cycles else defined.radians
        return replace(defined, radians=radians, counts_cycles=named.counts_cycles)
    # FMI defines Hz as 2 pi rad/s, and others define rpm as 1/60 of 1/s.
    if named.powers == _PER_TIME and not named.radians and _is_near(ratio, math.tau):
        return replace(defined, radians=1, counts_cycles=True)
    if named.counts_cycles and not defined.radians and _is_near(ratio * math.tau, 1):
        return replace(defined, counts_cycles=True)
    return None


def _is_near(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_ROUNDING)


def _in_si(unit: Unit) -> str:
    powers = (*(unit.powers or ()), ("rad", unit.radians))
    bases = ".".join(base + str(power) * (power != 1) for base, power in powers if power)
    return f"{unit.factor:g} {bases}".strip() + f" from {unit.offset:g}" * bool(unit.offset)


def _fitted(unit: Unit, other: Unit) -> Unit:
    """`unit`, or its name's second meaning if only that has the dimension of `other`."""
    if unit.name not in _SECOND_MEANINGS:
        return unit
    second = parse_unit(_SECOND_MEANINGS[unit.name])
    if second.powers != other.powers:
        return unit
    return replace(second, is_difference=unit.is_difference)


def conversion(source: Unit | None, target: Unit | None) -> Conversion:
    """How a value passes between two declared units. Raises ValueError if it cannot."""
    if source is None or target is None or source == target:
        return Conversion()
    (given, first), (taken, second) = _reading(source), _reading(target)
    doubts = [first, second]
    if given is None or taken is None or (given.powers != taken.powers and _has_dash(given, taken)):
        if source.name == target.name:
            return Conversion()
        return Conversion(doubt=_joined(f"{source.name} is passed to {target.name} as is", *doubts))
    given = given if source.powers else _fitted(given, taken)
    taken = taken if target.powers else _fitted(taken, given)
    if given.powers != taken.powers:
        raise ValueError(_joined(f"{source.name} does not convert to {target.name}", *doubts))
    for declared, read in (source, given), (target, taken):
        if read.name != declared.name:
            doubts.append(f"{declared.name} is read as {_in_si(read)}")
    if given.is_difference != taken.is_difference and (given.offset or taken.offset):
        doubts.append(
            f"only one of {source.name} and {target.name} is a difference, so no offset is applied"
        )
    factor, offset = _linear(given, taken)
    if _differ_by_angle(given, taken):
        cycle = "a cycle as 2 pi rad" if _cycle(given, taken) != 1 else "rad as 1"
        doubts.append(
            f"{source.name} and {target.name} differ by an angle: "
            f"taking {cycle}, the value is multiplied by {factor:.6g}"
        )
    return Conversion(factor, offset, _joined(*doubts))


def _differ_by_angle(given: Unit, taken: Unit) -> bool:
    """Not so for Hz and 1/s, or for rpm and rad/s, whichever way they are defined."""
    if given.radians == taken.radians:
        return False
    try:
        return parse_unit(given.name).radians != parse_unit(taken.name).radians
    except ValueError:
        return True


def _has_dash(*units: Unit) -> bool:
    """A dash may say that there is no dimension, or only that no unit was given."""
    return any(unit.name == "-" for unit in units)


def _joined(*doubts: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, doubts)))


def _linear(given: Unit, taken: Unit) -> tuple[float, float]:
    factor = given.factor / taken.factor * _cycle(given, taken)
    return factor, offset_between(given, taken) / taken.factor


def _cycle(given: Unit, taken: Unit) -> float:
    """The further factor where one unit has an angle and the other counts whole cycles."""
    if {given.radians, taken.radians} != {0, 1}:
        return 1.0
    plain = taken if given.radians else given
    # 1/s often stands for rad/s, but 1/min is a speed of rotation.
    is_rotation = plain.powers == _PER_TIME and _is_near(plain.factor, 1 / 60)
    if given.counts_cycles or taken.counts_cycles or is_rotation:
        return math.tau ** (taken.radians - given.radians)
    return 1.0


def offset_between(source: Unit, target: Unit) -> float:
    """In SI. A difference of temperatures has none, whichever side says that it is one."""
    return 0.0 if source.is_difference or target.is_difference else source.offset - target.offset


def quantity(value: object, unit: Unit | str) -> float:
    """`value` in `unit`. A bare number is taken to be in it already. Raises ValueError."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(f"is {shown(value)}, but must be a number")
    text = str(value).strip().replace("\N{MINUS SIGN}", "-")
    match = _QUANTITY.fullmatch(text) if len(text) <= LONGEST_TEXT else None
    if match is None:
        raise ValueError(f"is {shown(value)}, but must be a finite number, with or without a unit")
    numerator, denominator, spelled = match.groups()
    if spelled.startswith(","):
        raise ValueError(f"is {shown(value)}: write decimals with a point, and no other separator")
    divisor = float(denominator or 1)
    number = float(numerator) / divisor if divisor else math.inf
    if spelled:
        factor, offset = _from_written(text, spelled, Unit(unit) if isinstance(unit, str) else unit)
        # 24 mm should be 0.024 m, and not its neighbour by rounding.
        number = float(f"{number * factor + offset:.15g}")
    if not math.isfinite(number):
        raise ValueError(f"is {shown(value)}, but must be a finite number")
    return number


def _from_written(text: str, spelled: str, unit: Unit) -> tuple[float, float]:
    """The factor and offset for a unit that a user wrote. What is in doubt is refused."""
    if spelled == unit.name:
        return 1.0, 0.0
    wanted, flaw = _reading(unit)
    if wanted is None or flaw:
        flaw = flaw.removesuffix(", and the definition is used")
        raise ValueError(f"is {text}, but must be a bare number in {unit.name}, since {flaw}")
    try:
        usual = parse_unit(usual_case(spelled))
        given = usual if usual.powers == wanted.powers else _fitted(parse_unit(spelled), wanted)
    except ValueError as error:
        raise ValueError(f"is {shown(text)}, and {error}") from None
    if given.powers != wanted.powers:
        raise ValueError(f"is {text}, but its unit must convert to {wanted.name}")
    plain = wanted if given.radians else given
    is_bare = not plain.counts_cycles and _is_near(plain.factor, 1)
    if is_bare and _cycle(given, wanted) != 1 and _differ_by_angle(given, wanted):
        raise ValueError(
            f"is {text}, but {plain.name} may count revolutions or radians: "
            f"give the value in {wanted.name}"
        )
    return _linear(given, wanted)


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
