"""Finds the cells of an .xlsx sheet that hold an error, which python-calamine gives as empty."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

_UNCALCULATED = "a formula with no saved value"
# Few sheets have any, so their text is searched before it is parsed.
_SIGN = re.compile(rb"""t=["']e["']|f>(?:<v ?/>|<v></v>|</c>)""")
_BLOCK, _OVERLAP = 1 << 20, 16


def cell_errors(content: bytes, sheet: str) -> dict[int, dict[int, str]]:
    """The text of each, such as #REF!, by row and column from 0. Other formats give none."""
    from lxml import etree

    found: dict[int, dict[int, str]] = {}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            part = _part(book, sheet)
            if _has_sign(book.open(part)):
                for row, column, text in _errors(book.open(part)):
                    found.setdefault(row, {})[column] = text
    except (zipfile.BadZipFile, KeyError, etree.XMLSyntaxError):
        return {}
    return found


def _elements(stream: IO[bytes], tag: str) -> Iterator[Any]:
    from lxml import etree

    for _, element in etree.iterparse(stream, tag=f"{{*}}{tag}", resolve_entities=False):
        yield element
        element.clear()


def _part(book: zipfile.ZipFile, sheet: str) -> str:
    links = _elements(book.open("xl/_rels/workbook.xml.rels"), "Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    ids = {
        own.get("name"): value
        for own in _elements(book.open("xl/workbook.xml"), "sheet")
        for key, value in own.items()
        if key.endswith("}id")
    }
    return "xl/" + str(targets[ids[sheet]]).lstrip("/").removeprefix("xl/")


def _has_sign(stream: IO[bytes]) -> bool:
    text = b""
    while block := stream.read(_BLOCK):
        if _SIGN.search(text := text[-_OVERLAP:] + block):
            return True
    return False


def _errors(stream: IO[bytes]) -> Iterator[tuple[int, int, str]]:
    for row in _elements(stream, "row"):
        for cell in row.iterfind("{*}c"):
            kind, value = cell.get("t", "n"), cell.findtext("{*}v")
            is_lost = kind == "e" or (kind == "n" and not value and cell.find("{*}f") is not None)
            if is_lost and (place := re.fullmatch(r"([A-Z]{1,3})(\d+)", cell.get("r", ""))):
                column = sum((ord(x) - 64) * 26**n for n, x in enumerate(place[1][::-1]))
                yield int(place[2]) - 1, column - 1, value or _UNCALCULATED
