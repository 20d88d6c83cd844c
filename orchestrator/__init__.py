"""Pantolink from Python: what the command line does, as functions."""

from .api.case import Case, load, run
from .api.commands import (
    assess,
    check,
    compare,
    export,
    identify,
    init,
    inspect,
    parametric_line,
    parametric_passage,
    presets,
    read_result,
    statics,
    study,
)
from .api.result import Result
from .api.validation import validate
from .errors import InputError, RunError

__all__ = [
    "Case",
    "InputError",
    "Result",
    "RunError",
    "assess",
    "check",
    "compare",
    "export",
    "identify",
    "init",
    "inspect",
    "load",
    "parametric_line",
    "parametric_passage",
    "presets",
    "read_result",
    "run",
    "statics",
    "study",
    "validate",
]
