"""Faults of FMUs that show only in the recorded signals."""

from collections.abc import Iterator

import numpy as np

from .description import Description
from .observers import Signals
from .spool import blocks
from .system import Floats, System

_FEWEST_STAIRS = 4


def recorded_faults(system: System, signals: Signals) -> Iterator[str]:
    time, columns = signals.time, signals.columns
    undefined, stairs = [], dict[str, tuple[str, float]]()
    for probe in system.probes:
        component, values = system.component(probe.port.component), columns[probe.signal]
        if probe.optional and (first := _first_undefined(time, values)):
            undefined.append(f"{probe.signal} is {first}")
        elif (
            isinstance(component.model, Description)
            and not component.optional_inputs  # Pantolink's own
            and not (component.step or component.grain)
            and system.is_continuous(probe.port)
            and (stair := _stair(time, values))
        ):
            stairs.setdefault(component.name, (probe.port.variable, stair))
    if undefined:
        more = f", and so are {len(undefined) - 5} more signals" if undefined[5:] else ""
        yield f"{', '.join(undefined[:5])}{more}. The run went on, as nothing else uses that"
    for name, (variable, stair) in stairs.items():
        yield (
            f"{name}.{variable} is continuous, but changes only every {stair:.6g} s, and its rates "
            f"are then wrong. If the FMU's solver has that step, set `coupling.steps.{name}` to it"
        )


def _first_undefined(time: Floats, values: Floats) -> str:
    for times, own in blocks(time, values):
        if not (finite := np.isfinite(own)).all():
            first = int(finite.argmin())
            return f"{str(own[first]).replace('nan', 'NaN')} at t = {times[first]:.9g} s"
    return ""


def _stair(time: Floats, values: Floats) -> float | None:
    """The interval of a signal that jumps at regular times, and stands still in between."""
    jump_rows: list[int] = []  # the first and the latest
    none: Floats = np.zeros(0)
    latest, gaps, levels = none, none, none
    count, row, longest_step, began = 0, 0, 0.0, 0.0
    for times, own in blocks(time, values, shared=1):
        if len(jumps := np.flatnonzero(np.diff(own)) + 1):
            began = began if count else times[jumps[0]]
            jump_rows = [jump_rows[0] if count else row + jumps[0], row + jumps[-1]]
            gaps = np.r_[gaps, np.diff(np.r_[latest, times[jumps]])]
            gaps = np.array([gaps.min(), gaps.max()]) if len(gaps) else gaps
            latest, count = times[jumps[-1:]], count + len(jumps)
        levels = np.union1d(levels, own)[:_FEWEST_STAIRS]
        row, longest_step = row + len(times) - 1, max(longest_step, np.diff(times).max())
    if count < _FEWEST_STAIRS or count > 0.95 * (jump_rows[1] - jump_rows[0]):
        return None
    if len(levels) < _FEWEST_STAIRS:  # a switch
        return None
    typical = float(latest[0] - began) / (count - 1)
    return typical if np.abs(gaps - typical).max() <= 1.001 * longest_step else None
