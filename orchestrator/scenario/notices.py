"""Carries warnings about a file from the code that reads it to the command that shows them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_warnings: ContextVar[list[str]] = ContextVar("warnings")


@contextmanager
def collecting(warnings: list[str]) -> Iterator[None]:
    """Inside, each new warning joins `warnings`."""
    token = _warnings.set(warnings)
    try:
        yield
    finally:
        _warnings.reset(token)


def warn(text: str) -> None:
    if text not in (warnings := _warnings.get([])):
        warnings.append(text)
