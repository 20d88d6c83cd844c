"""Reads the name of a unit as engineers and FMU exporters spell it.

pint supplies the definitions. It would also read Grad as gigaradians, Pas as several pascals and
ton as 907 kg, so each word is looked at before pint gets it.
"""

import json
import re
import unicodedata
from functools import cache, partial
from pathlib import Path
from typing import Any

from ..errors import RunError
from ..machine.cache import cached
from ..master.units import BASES, Unit

LONGEST_TEXT = 100
# The number changes with what an entry holds, or with the words that `_is_meant` accepts.
_CACHE = "units-2"
_DIMENSIONS = "mass", "length", "time", "current", "temperature", "substance", "luminosity"

_WORD = r"°?[^\W\d]+|[°%‰]"
# pint evaluates arithmetic, so it sees only names, products, quotients and small powers.
_FACTOR = rf"\(*(?:1|{_WORD})(?:\^-?[1-9])?(?:\)(?:\^-?[1-9])?)*"
_UNIT = re.compile(rf"{_FACTOR}(?:(?:\s*[*/]\s*|\s+){_FACTOR})*")
_REWRITES = (
    (r"^(?:-|dimensionless)$", "1"),
    (r"^/", "1/"),
    (r"\bg_?0\b", "standard_gravity"),
    (r"(?:°|\b[dD]eg(?:rees?)?|\bGrad)[ _]?([CFK])\b", r"deg\1"),
    (r"\bper (cent|mille?)\b", r"per\1"),
    (r"\*\*", "^"),
    (r"\^\((-?\d)\)", r"^\1"),
    (r"(?<=[^\W\d]|\))(-?\d)", r"^\1"),  # Modelica writes m/s2 and m.s-1
    (r"[.·⋅]|(?<=[^\W\d])-(?=[^\W\d])", "*"),
)
# Products that are written as one word. A power belongs to the last part, as in kgm2.
_PRODUCTS = (
    r"((?:[uμmckMG]|da)?N|kp)([mc]?m)?(s)?",
    r"(kg|t)([mc]?m)",
    r"([mkM]?(?:Pa|W|V|A))(s)",
)
_SPELLINGS = {
    word: meaning
    for meaning, words in {
        "revolution": "rev revs U Umdr r tr",
        "rpm": "RPM Rpm upm Upm UPM",
        "rad": "rads Rad RAD",
        "deg": "° Deg DEG degs",
        "degC": "Celsius",
        "K": "degK Kelvin",
        "percent": "% pct Prozent",
        "(mm/m)": "‰ permil permill permille promille Promille",
        "(km/h)": "kmh kmph kph KPH",
        "h": "hrs Std",
        "s": "secs Sec sek",
        "min": "mins",
        "kg": "Kg KG kgs",
        "tonne": "to Tonne Tonnen",
        "lb": "lbs lbm",
        "km": "Km",
        "N": "Newton",
        "A": "amps",
        "kip": "kips",
        "knot": "kts",
        "kN": "KN",
        "daN": "DaN",
        "kgf": "kp",
        "force_metric_ton": "Mp",
        "kPa": "KPa kpa",
        "MPa": "Mpa",
        "GPa": "Gpa",
        "bar": "Bar",
        "Hz": "hz HZ",
        "metric_horsepower": "PS",
        "ohm": "Ohm Ohms",
        "milliohm": "mOhm",
        "kiloohm": "kOhm",
        "megaohm": "MOhm",
    }.items()
    for word in words.split()
}
_HOMONYMS = {
    r"tons?": "1000 kg, 907 kg or 1016 kg: write t, short_ton or long_ton",
    r"tonf|ton_force|force_ton": "a metric, short or long ton's weight: write tf or kN",
    r"mt": "a metric ton or a thousandth of one: write t or kg",
    r"cwt|hundredweights?": "100 lb or 112 lb: write lb or kg",
    r"gr": "a gram or a grain: write g or grain",
    r"grad[es]?": "a degree or a gon: write deg or gon",
    r"mils?": "a thousandth of an inch, a millimetre or an angle: write thou, mm or mrad",
    r"gal|gallons?|pt|pints?|qt|quarts?|floz|bbl|barrels?": "a US or a British measure: write L",
    r"hp|horsepower": "746 W or 735 W: write kW",
}
# Any other word of one or two letters is a constant or a rarity to pint, such as c, k, G or Pm.
_SYMBOLS = "m g s A K N J W V C F H S T L l t h d a Pa Hz Wb cd sr lm lx Ω Wh Ah VA hr yr ha cc"
_SYMBOLS += " in ft yd mi lb oz kn kt tf gf at eV St °R"
_PREFIXES = "pico nano micro milli centi deci deca hecto kilo mega giga"
_TAKE_PREFIXES = (
    "meter gram second ampere kelvin mole newton pascal bar joule watt watt_hour volt volt_ampere "
    "ampere_hour coulomb farad henry ohm siemens tesla weber hertz radian degree grade liter "
    "force_gram poise stokes calorie pound force_pound meter_Hg pound_force_per_square_inch"
)
_CYCLES = "hertz", "turn", "revolutions_per_minute", "revolutions_per_second"

# None of these has a twin in the other case that would fit, as MN has in mN.
_COMMON = "m mm cm km s ms N kN kg Hz deg rad mrad m/s km/h m/s2 m/s^2 N/m kN/m kg/m N*s/m"
_BY_LOWER_CASE = {unit.lower(): unit for unit in _COMMON.split()}


def usual_case(unit: str) -> str:
    return _BY_LOWER_CASE.get(unit.lower(), unit)


@cache
def parse_unit(text: str) -> Unit:
    """Raises ValueError for a unit that is not known, or that has several meanings."""
    spelled = _for_pint(text)
    try:
        entry = cached(f"{_CACHE}/{spelled.encode().hex()}", partial(_write_definition, spelled))
        definition = json.loads((entry / "unit.json").read_text())
    except (RunError, OSError, ValueError):
        definition = _definition(spelled)
    if definition is None:
        raise ValueError(f"{text!r} is not a known unit")
    return Unit(text, **definition | {"powers": tuple(map(tuple, definition["powers"]))})


def _for_pint(text: str) -> str:
    spelled = text.strip().replace("\N{MASCULINE ORDINAL INDICATOR}", "°")
    # This brings superscripts down to the line, and unites the two forms of micro and of ohm.
    spelled = unicodedata.normalize("NFKC", spelled).replace("\N{MINUS SIGN}", "-")
    for pattern, replacement in _REWRITES:
        spelled = re.sub(pattern, replacement, spelled)
    if len(text) > LONGEST_TEXT or not _UNIT.fullmatch(spelled):
        raise ValueError(f"{text!r} is not a unit")
    return re.sub(rf"({_WORD})(\^-?\d)?", lambda found: _word(found[1], found[2] or ""), spelled)


def _word(word: str, power: str) -> str:
    for pattern, meanings in _HOMONYMS.items():
        if re.fullmatch(pattern, word, re.IGNORECASE) and word != "mT":
            raise ValueError(f"{word!r} may be {meanings}")
    for pattern in _PRODUCTS:
        if (found := re.fullmatch(pattern, word)) and found[1] != word:
            parts = [_SPELLINGS.get(part, part) for part in found.groups() if part]
            return f"({'*'.join(parts)}{power})"
    return _SPELLINGS.get(word, word) + power


def _write_definition(spelled: str, folder: Path) -> None:
    """Kept in the cache, since loading pint takes a quarter of a short run."""
    if (definition := _definition(spelled)) is None:
        raise OSError
    (folder / "unit.json").write_text(json.dumps(definition))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _definition(spelled: str) -> dict[str, Any] | None:
    """The fields of the Unit, or None for one that is unknown."""
    registry = _registry()
    try:
        words = {word: registry.parse_unit_name(word)[0] for word in re.findall(_WORD, spelled)}
        unit = registry.parse_units(spelled)
        zero, one, two = (registry.Quantity(x, unit).to_base_units() for x in (0.0, 1.0, 2.0))
    except Exception:  # pint's parser raises many kinds
        return None
    factor = float(one.magnitude - zero.magnitude)
    is_linear = abs(two.magnitude - one.magnitude - factor) < 1e-9 * abs(factor)  # dB is not
    powers = [one.dimensionality[f"[{dimension}]"] for dimension in _DIMENSIONS]
    if not is_linear or any(power % 1 for power in powers):
        return None
    if not all(_is_meant(word, prefix, name) for word, (prefix, name, _) in words.items()):
        return None
    return {
        "powers": [(base, int(n)) for base, n in zip(BASES, powers, strict=True) if n],
        "factor": factor,
        "offset": float(zero.magnitude),
        "radians": int(dict(one.to_tuple()[1]).get("radian", 0)),
        "counts_cycles": any(name in _CYCLES for _, name, _ in words.values()),
    }


def _is_meant(word: str, prefix: str, name: str) -> bool:
    """Whether pint's reading of a word as `prefix` and `name` is more than an accident."""
    if len(word) <= 4 and word.endswith("s") and name != "second" and not name.endswith("_second"):
        return word == "days"  # a symbol has no plural: its s is a second
    if prefix in ("mega", "giga") and name in ("meter", "second", "radian"):
        return False  # a capital by mistake, as in Mm/s
    if prefix:
        return prefix in _PREFIXES.split() and name in _TAKE_PREFIXES.split()
    return len(word) > 2 or word in _SYMBOLS.split()
