"""Reads users' files, as bytes or as text."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ..errors import InputError
from .code_pages import find_encoding
from .notices import warn

_LONGEST_STREAM = 200_000_000
_kept: ContextVar[dict[Path, bytes]] = ContextVar("kept")


@contextmanager
def keeping(texts: dict[Path, bytes]) -> Iterator[None]:
    """Inside, a file is read only if it is not among `texts`, which it then joins."""
    token = _kept.set(texts)
    try:
        yield
    finally:
        _kept.reset(token)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    kept = _kept.get({})
    if path not in kept:
        try:
            with path.open("rb") as stream:
                # A pipe has no size.
                size = path.stat().st_size
                limit = max_bytes if size else min(max_bytes, _LONGEST_STREAM)
                content = b"" if size > limit else stream.read(-1 if size else limit + 1)
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}") from None
        if max(size, len(content)) > limit:
            raise InputError(f"{path} is larger than the limit of {limit / 1e6:g} MB")
        kept[path] = content
    return kept[path]


def read_text(path: Path, max_bytes: int) -> str:
    content = read_bytes(path, max_bytes)
    return content.decode(codec_of(path, content))


def codec_of(path: Path, content: bytes, score: Callable[[str], int] | None = None) -> str:
    """Warns where a code page had to be guessed."""
    if (encoding := find_encoding(content, score)) is None:
        if content.startswith(b"PK"):
            raise InputError(f"{path} is a workbook or an archive, where text is needed")
        raise InputError(f"{path} is not text in UTF-8: save it in that encoding")
    if encoding.title:
        warn(
            f"{path.name} is not in UTF-8, and is read as {encoding.title}: "
            f"if {encoding.sample!r} looks wrong, save it as UTF-8"
        )
    return encoding.codec
