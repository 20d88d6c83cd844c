"""The command `validate`."""

from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from .case import Progress

_KEYS = "name", "ours", "published", "bounds", "passed", "status"


def validate(
    cases: Sequence[str] = (), *, progress: Progress = None
) -> dict[str, list[dict[str, Any]]]:
    """Rerun the published cases, or those named, and return each one's figures beside ours."""
    from .published import CASES, figures

    names = [cases] if isinstance(cases, str) else list(cases)
    if unknown := [name for name in names if name not in CASES]:
        raise InputError(f"{unknown[0]!r} is not a published case: they are {', '.join(CASES)}")
    found = {}
    for name in names or CASES:
        if progress:
            progress(f"Running {name}", 0.0)
        found[name] = [
            {key: getattr(figure, key) for key in _KEYS}
            | {
                "cause": figure.known_miss.cause
                if figure.known_miss and not figure.passed
                else None
            }
            for figure in figures(name)
        ]
    return found


def is_alarming(figure: dict[str, Any]) -> bool:
    """A known miss is not, unless it has grown."""
    return figure["status"] in ("new miss", "grown miss")
