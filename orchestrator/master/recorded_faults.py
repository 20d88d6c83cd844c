"""Faults of FMUs that show only in the recorded signals."""

from collections.abc import Iterator

import numpy as np

from .description import Description
from .observers import Signals
from .system import Floats, System

_FEWEST_STAIRS = 4


def recorded_faults(system: System, signals: Signals) -> Iterator[str]:
    time, columns = signals.time, signals.columns
    undefined, stairs = [], dict[str, tuple[str, float]]()
    for probe in system.probes:
        component, values = system.component(probe.port.component), columns[probe.signal]
        if probe.optional and not (finite := np.isfinite(values)).all():
            first = int(finite.argmin())
            value = str(values[first]).replace("nan", "NaN")
            undefined.append(f"{probe.signal} is {value} at t = {time[first]:.9g} s")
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


def _stair(time: Floats, values: Floats) -> float | None:
    """The interval of a signal that jumps at regular times, and stands still in between."""
    jumps = np.flatnonzero(np.diff(values)) + 1
    if len(jumps) < _FEWEST_STAIRS or len(jumps) > 0.95 * (jumps[-1] - jumps[0]):
        return None
    if len(np.unique(values)) < _FEWEST_STAIRS:  # a switch
        return None
    gaps, longest_step = np.diff(time[jumps]), np.diff(time).max()
    typical = float(gaps.mean())
    return typical if np.abs(gaps - typical).max() <= 1.001 * longest_step else None
