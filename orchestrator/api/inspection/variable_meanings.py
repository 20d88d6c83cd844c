"""Reads what an FMU's variable is from its unit, its name and its description."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

from ...master.units import Unit
from ...master.variables import Variable
from ...scenario.units import conversion, parse_unit, understood

# A quantity is named by its SI unit. Each motion is the derivative of the one before.
MOTIONS = "m", "m/s", "m/s2"
FORCE, OTHER = "N", "other"

# In order of precedence. German joins its words, so the long ones are found inside others.
_QUANTITIES = {
    OTHER: "angle|angular|roll|pitch|yaw|phi|theta|psi|omega|rot|rotation|torque|moment|jerk|time"
    "|temp|temperature|pressure|voltage|current|power|energy|stiffness|winkel|drehzahl|zeit",
    FORCE: "forces?|frc|loads?|kraft|last",
    "m/s2": "acc|accel|acceleration|beschl|beschleunigung",
    "m/s": "vel|velo|velocity|speed|geschw|geschwindigkeit",
    "m": "pos|position|disp|displ|displacement|height|deflection|distance|drop|heave|bounce"
    "|chainage|mileage|weg|lage|hoehe|hub|auslenkung|verschiebung|strecke",
}
_AXES = {
    "z": "vertical|vert|up|upward|down|downward|drop|height|heave|bounce|vertikale?|hoehe|hub",
    "y": "lateral|lat|sideways|sway|side|quer",
    "x": "longitudinal|long|forward|drag|laengs",
}
_GERMAN = re.compile(
    "(beschleunigung|geschwindigkeit|auslenkung|verschiebung|strecke|hoehe|kraft|winkel|vertikale?"
    "|laengs|^quer|^dach|^rad(?=[^i])|^zug|^fahr|^kontakt|^wippe|^anpress|(?:weg|lage|last|hub)$)s?"
)
_DERIVATIVES = {"der": 1, "dot": 1, "dt": 1, "rate": 1, "derivative": 1, "ddot": 2, "dotdot": 2}
_FILLERS = "in|out|input|output|signal|value|sensor|rel|abs|of|the|outputs|inputs"
# Such as z, zd, zdd, zp, zdot, ddz, vz, az and Fz.
_SYMBOL = re.compile(r"(?P<before>dd?)?(?P<letter>[xyzsh])(?P<after>d{1,3}|pp?|d?dot)?")
_LETTERS = {"v": "m/s", "a": "m/s2", "f": FORCE}
_UNIT_IN_TEXT = re.compile(r"[\[(]([^\[\]()]+)[\])]|\bin (\S+?)[.,;]?(?:\s|$)")
_UNIT_IN_NAME = re.compile(r"[_.](mm|cm|km|kN|daN|kmh|kph|mph)$")


@dataclass(frozen=True)
class Meaning:
    """What a variable seems to be. A quantity or an axis that nothing reveals is empty.

    `subject` has the other words of its name, such as roof, or those of its description if the
    name only numbers it. `words` has all the words of both. `unit` is one that they mention,
    where the FMU declares none.
    """

    quantity: str
    axis: str
    subject: frozenset[str]
    words: frozenset[str]
    unit: str


def meaning(variable: Variable, names: Collection[str]) -> Meaning:
    """`names` are those of all the FMU's variables."""
    name = _UNIT_IN_NAME.sub("", variable.name)
    order = name.count("der(") + name.endswith(",2)")
    name = re.sub(r"der\(|(,2)?\)|\b(flange|frame|port)_[ab]\b", "", name)
    name = re.sub(r"\.[uy]$", "", name)  # Modelica's names for any block's input and output
    axis = ""
    if (vector := re.fullmatch(r"(.*)\[([123])\]", name)) and _has_three(variable.name, names):
        name, axis = vector[1], "xyz"[int(vector[2]) - 1]
    words, described = _words(name), _words(variable.description)
    symbols = [word for word in words if _is_symbol(word)]
    by_symbol, symbol_axis = _by_symbols(symbols, words, names)
    if variable.name.endswith("]") and symbols in (["x"], ["y"]):
        by_symbol = ""  # a vector of states or of outputs

    order += sum(_DERIVATIVES.get(word, 0) for word in words)
    named = _derived(_first(_QUANTITIES, words), order)
    told = _first(_QUANTITIES, described)
    told = _derived(told, ("derivative" in described) * (1 + ("second" in described)))
    unit = "" if declares_unit(variable) else _mentioned_unit(variable)
    measured = _by_unit(variable.unit if declares_unit(variable) else Unit(unit))
    if measured and named and measured != named:
        measured = OTHER  # one of the two is wrong
    by_symbol = _derived(by_symbol, order)
    is_numbered = re.fullmatch(r"(in|out|input|output|u|y)_?\d+", name.lower())
    naming = described if is_numbered else words
    return Meaning(
        quantity=measured or named or (order and by_symbol) or told or by_symbol,
        axis=axis or _first(_AXES, words) or symbol_axis or _first(_AXES, described),
        subject=frozenset(word for word in naming if not (_is_symbol(word) or _is_known(word))),
        words=frozenset(words + described),
        unit=unit,
    )


def declares_unit(variable: Variable) -> bool:
    """Exporters write 1 or a dash for a variable that has no unit."""
    return variable.unit is not None and variable.unit.name not in ("1", "-")


def _has_three(element: str, names: Collection[str]) -> bool:
    third, fourth = (re.sub(r"\[\d\](?=\)*$)", f"[{index}]", element) for index in (3, 4))
    return third in names and fourth not in names


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text).lower()
    text = text.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"}))
    words = re.findall(r"[a-z]+|\d+", text)
    return [part for word in words for part in _GERMAN.split(word) if part]


def _first(patterns: dict[str, str], words: list[str]) -> str:
    found = (key for key, pattern in patterns.items() for w in words if re.fullmatch(pattern, w))
    return next(found, "")


def _is_known(word: str) -> bool:
    is_marker = word in _DERIVATIVES or re.fullmatch(_FILLERS, word)
    return bool(is_marker or _first(_QUANTITIES, [word]) or _first(_AXES, [word]))


def _is_symbol(word: str) -> bool:
    return bool(_SYMBOL.fullmatch(word) or re.fullmatch("[vaf][xyz]?|dd?", word))


def _by_symbols(symbols: list[str], words: list[str], names: Collection[str]) -> tuple[str, str]:
    """The quantity and the axis."""
    axis = next((letter for symbol in symbols for letter in symbol if letter in "xyz"), "")
    # x is also the coordinate of any model with one dimension, and y any model's output.
    if axis and symbols[0][0] not in _LETTERS and not _first(_QUANTITIES, words):
        has_z = any(re.search(r"(?<![a-z])z|Z", name) for name in names)
        if axis == "y" and symbols == ["y"] and words[0] == "y" and not has_z:
            return "", ""
        axis = "" if axis == "x" and not has_z else axis
    order = sum(len(symbol) for symbol in symbols if symbol in ("d", "dd"))
    letters = [_LETTERS[symbol[0]] for symbol in symbols if symbol[0] in _LETTERS]
    coordinate = next(filter(None, map(_SYMBOL.fullmatch, symbols)), None)
    if letters:
        # The a of z_a may name a body as well as an acceleration.
        is_clear = symbols[0][0] in _LETTERS
        return _derived(letters[0], order) if is_clear else "", axis
    if coordinate is None:
        return "", axis
    if coordinate["before"] == "d" and not any(coordinate["letter"] in _words(n) for n in names):
        return "", axis  # dz with no z beside it may be a displacement
    marks = (coordinate["before"] or "") + (coordinate["after"] or "").removesuffix("ot")
    return _derived("m", order + len(marks)), axis


def _derived(quantity: str, order: int) -> str:
    if not order or not quantity:
        return quantity
    index = MOTIONS.index(quantity) + order if quantity in MOTIONS else len(MOTIONS)
    return MOTIONS[index] if index < len(MOTIONS) else OTHER


def _by_unit(unit: Unit | None) -> str:
    if understood(unit) is None:
        return ""
    for quantity in (*MOTIONS, FORCE):
        with suppress(ValueError):
            conversion(unit, parse_unit(quantity))
            return quantity
    return OTHER


def _mentioned_unit(variable: Variable) -> str:
    """As in roof_z_mm, `height [mm]` and `height in mm`."""
    texts = _UNIT_IN_NAME.findall(variable.name)
    texts += [first or second for first, second in _UNIT_IN_TEXT.findall(variable.description)]
    return next((text for text in texts if _by_unit(Unit(text)) not in ("", OTHER)), "")
