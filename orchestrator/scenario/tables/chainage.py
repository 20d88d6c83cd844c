"""Places along a railway as its people write them: 12+345.6, km 12,345 or 12m 34ch."""

import re

from ..units import quantity

_DECIMAL = r"(\d+(?:[.,]\d+)?)"
_KM = "(?:km|pk|[a-z]{0,2}k|\u043a\u043c)"
_PLUS = re.compile(rf"(?:{_KM}|ch|sta)?\.?\s*(-?){_DECIMAL}\s*\+\s*{_DECIMAL}\s*m?", re.IGNORECASE)
_KILOMETRES = re.compile(rf"{_KM}\.?\s*(-?){_DECIMAL}|(-?){_DECIMAL}\s*km", re.IGNORECASE)
_KM_AND_M = re.compile(rf"(\d+)\s*km?\s*{_DECIMAL}\s*m?", re.IGNORECASE)
_MILES = re.compile(rf"(\d+)\s*mi?\s*{_DECIMAL}\s*(ch?|y|yds?)", re.IGNORECASE)
_MILE, _CHAIN, _YARD, _FOOT = 1609.344, 20.1168, 0.9144, 0.3048


def written_chainage(text: str, in_feet: bool = False) -> float | None:
    """In metres, or None for text in none of the railway's forms. Raises ValueError in doubt."""
    if match := _PLUS.fullmatch(text):
        sign, whole, rest = -1 if match[1] else 1, _number(match[2]), _number(match[3])
        if in_feet:
            return sign * _FOOT * (100 * whole + rest)
        # 12,3+45 is 45 m past the hectometre post.
        if match[2].isdigit() and not re.match(r"\d{3}", match[3]):
            raise ValueError(
                "which may count kilometres or stations of 100: write three digits after the plus"
            )
        return sign * (1000 * whole + rest)
    if match := _KILOMETRES.fullmatch(text):
        return (-1000 if match[1] or match[3] else 1000) * _number(match[2] or match[4])
    if match := _KM_AND_M.fullmatch(text):
        return 1000 * int(match[1]) + _number(match[2])
    if match := _MILES.fullmatch(text):
        return _MILE * int(match[1]) + _number(match[2]) * (
            _CHAIN if match[3][0] in "cC" else _YARD
        )
    return None


def chainage(value: object) -> float:
    """In metres, from a length or from one of the railway's forms. Raises ValueError."""
    try:
        metres = written_chainage(value.strip()) if isinstance(value, str) else None
    except ValueError as error:
        raise ValueError(f"is {value!r}, {error}") from None
    return quantity(value if metres is None else round(metres, 9), "m")


def chainage_text(metres: float) -> str:
    """Such as 41+255.0."""
    kilometres, tenths = divmod(round(abs(float(metres)) * 10), 10_000)
    return f"{'-' if metres <= -0.05 else ''}{kilometres}+{tenths / 10:05.1f}"


def _number(text: str) -> float:
    return float(text.replace(",", "."))
