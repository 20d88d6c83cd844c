"""Reads users' text files."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ..errors import InputError

_kept: ContextVar[dict[Path, str]] = ContextVar("kept")


@contextmanager
def keeping(texts: dict[Path, str]) -> Iterator[None]:
    """Inside, a file is read only if it is not among `texts`, which it then joins."""
    token = _kept.set(texts)
    try:
        yield
    finally:
        _kept.reset(token)


def read_text(path: Path, max_bytes: int) -> str:
    texts = _kept.get({})
    if path not in texts:
        texts[path] = _decoded(path, max_bytes)
    return texts[path]


def _decoded(path: Path, max_bytes: int) -> str:
    """UTF-8, or UTF-16. Windows-1252 is the last resort."""
    try:
        with path.open("rb") as stream:
            content = stream.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    if len(content) > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes / 1e6:g} MB")
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    if content.startswith(b"PK"):
        raise InputError(f"{path} is a workbook or an archive: save a sheet as CSV")
    raise InputError(f"{path} is not text in UTF-8: save it in that encoding")


def _encodings(content: bytes) -> tuple[str, ...]:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ("utf-16",)
    # Without its mark, UTF-16 shows by the zeros beside each ASCII letter.
    for encoding, zeros in ("utf-16-le", content[1:200:2]), ("utf-16-be", content[0:200:2]):
        if zeros.count(0) > len(zeros) / 2:
            return (encoding,)
    return "utf-8-sig", "cp1252"
