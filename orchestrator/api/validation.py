"""The command `validate`."""

from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from .case import Progress


def validate(
    cases: Sequence[str] = (), *, progress: Progress = None
) -> dict[str, list[dict[str, Any]]]:
    """Rerun the published cases, or those named, and return each one's figures beside ours."""
    from .published import CASES

    names = [cases] if isinstance(cases, str) else list(cases)
    if unknown := [name for name in names if name not in CASES]:
        raise InputError(f"{unknown[0]!r} is not a published case: they are {', '.join(CASES)}")
    found = {}
    for name in names or CASES:
        if progress:
            progress(f"Running {name}", 0.0)
        found[name] = [vars(figure) | {"passed": figure.passed} for figure in CASES[name]()]
    return found
