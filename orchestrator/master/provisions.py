"""Gives each component what its FMU declares that it needs: a step, a process, a back end."""

import math
from collections.abc import Sequence
from dataclasses import replace

from .clock import exact
from .description import Description
from .instances.python_fmus import binary_fault
from .system import Component


def provide(
    components: Sequence[Component], step: float, direct: bool, warnings: list[str]
) -> list[Component]:
    """`step` is the coupling's. With `direct`, no PythonFMU FMU goes through its binary."""
    provided, faults = [], dict[str, list[str]]()
    library_owners: dict[str, Description] = {}
    for component in components:
        if isinstance(model := component.model, Description):
            # A process holds one library of a name, whichever FMU brought it.
            clashes = [library_owners.setdefault(name, model) for name in model.libraries]
            alone = model.capabilities.once_per_process or any(
                owner.path != model.path for owner in clashes
            )
            fault = binary_fault(model) if model.python_module and not direct else ""
            if fault:
                faults.setdefault(fault, []).append(component.name)
            component = replace(
                component,
                step=component.step or _own_step(model, step),
                isolate=component.isolate or alone,
                direct=bool(model.python_module) and (direct or bool(fault)),
            )
        provided.append(component)
    warnings += [
        f"{', '.join(names)} ran on the Python back end, with the same results, because {fault}"
        for fault, names in faults.items()
    ]
    return provided


def _own_step(model: Description, step: float) -> float | None:
    """For an FMU that takes steps of one size only."""
    if model.capabilities.variable_step or not model.step:
        return None
    if not model.capabilities.internal_step:
        return model.step
    return float(max(math.floor(exact(step) / exact(model.step)), 1) * exact(model.step))
