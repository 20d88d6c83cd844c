"""Pantolink from Python: what the command line does, as functions."""

from .case import Case, load
from .commands import (
    check,
    compare,
    export,
    identify,
    init,
    inspect,
    parametric_line,
    presets,
    read_result,
    run,
    statics,
    study,
    validate,
)
from .errors import InputError, RunError
from .result import Result

__all__ = [
    "Case",
    "InputError",
    "Result",
    "RunError",
    "check",
    "compare",
    "export",
    "identify",
    "init",
    "inspect",
    "load",
    "parametric_line",
    "presets",
    "read_result",
    "run",
    "statics",
    "study",
    "validate",
]
