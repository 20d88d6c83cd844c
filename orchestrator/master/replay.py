"""Repeats the steps that an FMU took on trial, once they are accepted.

`noSetFMUStatePriorToCurrentPoint` must be false while the master may go back behind a step's start,
as in the second half of a Richardson step. Some FMUs take that as leave to forget the step.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .instances.base import Instance
from .system import Floats
from .variables import Value, Variable

# Some FMUs roll back only this well, relative to their outputs and to what a step does to them.
_OF_VALUE, _OF_CHANGE = 1e-5, 0.05


@dataclass(frozen=True)
class Step:
    """One call of an instance's `advance`, and all that the instance was given for it."""

    time: float
    size: float
    inputs: Floats
    settings: Mapping[Variable, Value]


def replay(instance: Instance, level: int, steps: list[Step]) -> bool:
    """Take the steps since the state saved at `level` again, as final ones.

    Returns whether they end where they did on trial.
    """
    on_trial, ends = instance.outputs.copy(), []
    instance.restore(level)
    for step in steps:
        if step.settings:
            instance.set(step.settings)
        instance.inputs[:] = step.inputs
        instance.advance(step.time, step.size, True)
        ends.append(instance.outputs.copy())
    with np.errstate(invalid="ignore"):
        allowed = _OF_VALUE * np.abs(ends[-1]) + _OF_CHANGE * np.abs(ends[-1] - ends[0])
        return not (np.abs(ends[-1] - on_trial) > allowed).any()
