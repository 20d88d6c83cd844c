"""What a caller declares about the columns that it wants from a table."""

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Column:
    """A column of a table, which is found by its key or by one of its usual `names`."""

    key: str
    unit: str = "1"
    """in which the values are returned, and in which they are if the table gives none"""
    kind: Literal["number", "chainage", "time", "text", "list"] = "number"
    names: tuple[str, ...] = ()
    """the likeliest first; letter case, accents, spaces and punctuation do not count"""
    required: bool = False
    blank: Literal["refused", "allowed", "dropout"] = "refused"
    """A blank comes back as NaN. As dropouts, so do error codes and sentinels such as -9999."""
    plausible: tuple[float, float] = (-math.inf, math.inf)
    """a value outside is refused"""
    fault: str = ""
    """what a row with such a value has, where the range alone would not tell the user enough"""
    sided: bool = False
    """true lets a side after the number give its sign, as in 200 L and 200 R. Left is positive."""
    zeros: tuple[str, ...] = ()
    """words, in lower case, that stand for 0"""
