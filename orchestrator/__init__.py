"""Pantolink from Python: what the command line does, as functions."""

from .commands import (
    Result,
    check,
    export,
    identify,
    inspect,
    parametric_line,
    presets,
    run,
    statics,
    study,
)
from .errors import InputError, RunError

__all__ = [
    "InputError",
    "Result",
    "RunError",
    "check",
    "export",
    "identify",
    "inspect",
    "parametric_line",
    "presets",
    "run",
    "statics",
    "study",
]
