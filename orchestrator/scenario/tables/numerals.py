"""Numbers as spreadsheets write them: with a decimal comma or point, and grouped in thousands."""

import re
from collections.abc import Iterable

# 1,250 and 1.250 may each be a little over one, or over a thousand.
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'\u2019\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_NAMES = {",": "comma", ".": "point"}


class Numerals:
    """Learns from a table's words what its marks mean. `usual` holds where they give no hint."""

    def __init__(self, words: Iterable[str], usual: str) -> None:
        decimal, grouping = set[str](), set[str]()
        for word in map(_signed, words):
            if grouped := _GROUPED.fullmatch(word):
                if not _EITHER.fullmatch(word):
                    grouping.add(grouped[1])
                    decimal.update(grouped[2] or "")
            elif mark := re.match(r"[-+]?\d*([.,])\d", word):
                decimal.add(mark[1])
        is_decimal = decimal or {usual}
        self._decimal = is_decimal - grouping if len(is_decimal) == 1 else set()
        self._grouping = grouping - decimal

    @property
    def decimal_mark(self) -> str:
        """Empty where the table leaves it in doubt."""
        return "".join(self._decimal)

    def plain(self, word: str) -> str:
        """As Python writes it. Raises ValueError where that cannot be told."""
        word = _signed(word)
        if either := _EITHER.fullmatch(word):
            mark = either[1]
            if mark in self._grouping:
                return word.replace(mark, "")
            if mark not in self._decimal:
                raise ValueError(
                    f"whose {_NAMES[mark]} may mark decimals or thousands: save the table with one "
                    "decimal mark and without grouping"
                )
        elif grouped := _GROUPED.fullmatch(word):
            word = word.replace(grouped[1], "")
        return word.replace(",", ".")


def _signed(word: str) -> str:
    return word.replace("\N{MINUS SIGN}", "-")
