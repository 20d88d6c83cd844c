"""The low-pass filter through which contact forces are judged."""

from typing import Literal

Filter = Literal["zero-phase", "one-pass"]

DEFAULT_FILTER: Filter = "zero-phase"
CUTOFF = 20.0
