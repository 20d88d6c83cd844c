"""Refuses, before anything is loaded, a system that its FMUs cannot run, and doubts the rest."""

from collections import Counter
from collections.abc import Iterator

from . import platforms
from .clock import exact
from .description import Description
from .errors import SetupError
from .instances.python_fmus import check_module_names
from .needs import possible_step_controls
from .system import Component, Coupling, System

MAX_STEPS = 10_000_000
_SECONDS = "s", "sec", "second", "seconds", "1", "-"


def check(system: System, coupling: Coupling, checkpoints: bool = False) -> None:
    for component in system.components:
        if isinstance(component.model, Description):
            _check_fmu(component, component.model, system.duration)
        _check_rollback(component, coupling, checkpoints)
        if not component.model.capabilities.variable_step and not component.step:
            _check_constant_step(component, system, coupling)
    check_module_names(system.components)
    _check_inputs(system)
    names = [component.name for component in system.components]
    for name, count in Counter(coupling.order).items():
        if name not in names or count > 1:
            cause = "twice" if count > 1 else f"but the components are {', '.join(names)}"
            raise SetupError(f"names {name!r}, {cause}", setting="order")
    if coupling.step_control.needs.bonds and not system.bonds:
        raise SetupError(
            f"is {coupling.step_control.method}, which needs a force and a motion that cross an "
            "interface: list one under `interfaces`, or use `residual` or `fixed`",
            setting="step_control.method",
        )


def doubts(system: System, coupling: Coupling) -> Iterator[str]:
    """What runs, but may not do what the user expects."""
    repeats = coupling.scheme_needs.rollback
    for component in system.components:
        name, model = component.name, component.model
        if max(component.step or 0, component.grain or 0) > coupling.step and repeats:
            yield f"{name} runs ahead by its own step, so iteration cannot settle it"
        if isinstance(model, Description) and model.clocks:
            yield (
                f"{name} has the clocks {', '.join(model.clocks)}, which never tick: "
                "FMI 3 clocks are not supported"
            )
    settings = [(c.name, *start) for c in system.components for start in c.starts.items()]
    settings += [(event.component, event.variable, event.value) for event in system.events]
    for name, key, value in settings:
        if breach := system.component(name).model.variables[key].breach(value):
            yield f"{name}.{key} is set to {value!r}, {breach} that its FMU declares"
    for event in system.events:
        grain = system.component(event.component).grain
        if grain and (exact(event.time) - exact(system.start_time)) % exact(grain):
            yield (
                f"the event at {event.time:g} s reaches {event.component} only at the end of its "
                f"step of {grain:g} s"
            )
    if repeats:
        held = [
            str(link.source)
            for link in system.connections
            if (given := system.variable(link.source)).is_real
            and given.variability == "discrete"
            and not system.is_continuous(link.source)
            and isinstance(system.component(link.source.component).model, Description)
        ]
        if held:
            yield (
                f"{_some(held)} declared discrete, and so held over each step and not iterated. "
                "Give the connection of a smooth signal `continuous: true`"
            )


def _some(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return _listed(names) + (" are" if names[1:] else " is")


def _listed(names: list[str]) -> str:
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if names[8:] else "")


def _check_fmu(component: Component, model: Description, duration: float) -> None:
    if not component.direct and not platforms.binary_folder(model.version, model.platforms):
        offered = f"for {', '.join(model.platforms)} only" if model.platforms else "for no platform"
        raise SetupError(
            f"{model.path.name} has binaries {offered}, and this machine needs "
            f"{platforms.needed_folder(model.version)}. Export it for this platform",
            component.name,
            "fmu",
        )
    for variable in model.variables.values():
        unit = variable.unit if variable.causality == "independent" else None
        if unit and unit.name not in _SECONDS and (unit.powers, unit.factor) != ((("s", 1),), 1):
            raise SetupError(
                f"{model.path.name} counts its time in {unit.name}. Export it with time in seconds",
                component.name,
                "fmu",
            )
    if component.step and duration / component.step > MAX_STEPS:
        raise SetupError(
            f"takes steps of {component.step:g} s, so the run of {duration:g} s would take "
            f"{duration / component.step:.3g} of them; the limit is {MAX_STEPS}. "
            "If the FMU allows it, give it a longer one under `coupling.steps`",
            component.name,
        )


def _check_rollback(component: Component, coupling: Coupling, checkpoints: bool) -> None:
    capabilities, control = component.model.capabilities, coupling.step_control
    lack = f"but {component.name} cannot save and restore its state"
    if not capabilities.rollback and coupling.scheme_needs.rollback:
        raise SetupError(
            f"is {coupling.scheme}, which repeats steps, {lack}. Use gauss-seidel", setting="scheme"
        )
    if not capabilities.rollback and control.needs.rollback:
        may_vary = capabilities.variable_step or bool(component.step)
        other = " or ".join(sorted(possible_step_controls(False, may_vary)))
        raise SetupError(
            f"is {control.method}, which repeats steps, {lack}. Use {other}",
            setting="step_control.method",
        )
    if checkpoints and not capabilities.serialise:
        raise SetupError(
            "cannot serialise its state, which a checkpoint needs: run without checkpoints",
            component.name,
        )


def _check_constant_step(component: Component, system: System, coupling: Coupling) -> None:
    """An FMU that takes steps of one size and has none of its own takes the coupling's."""
    lack = f"{component.name} takes steps of one size only"
    if coupling.step_control.needs.variable_step:
        other = f"fixed, or give {component.name} a step under `coupling.steps`"
        if isinstance(component.model, Description) and len(component.model.interfaces) > 1:
            other += " or `interface: model-exchange`"
        raise SetupError(
            f"is {coupling.step_control.method}, but {lack}. Use {other}",
            setting="step_control.method",
        )
    start, step = exact(system.start_time), exact(coupling.step)
    for time in (start + exact(system.duration), *(exact(event.time) for event in system.events)):
        if (time - start) % step:
            raise SetupError(
                f"must land on {float(time):g} s, which is no multiple of {coupling.step:g} s, "
                f"and {lack}",
                setting="step",
            )


def _check_inputs(system: System) -> None:
    driven = Counter(
        (port.component, port.variable)
        for connection in system.connections
        for port in (connection.target, *connection.target_rates)
    )
    for (name, variable), count in driven.items():
        if count > 1 or variable in system.component(name).starts:
            raise SetupError(f"has two sources for its input {variable!r}: remove one", name)
    for event in system.events:
        if (event.component, event.variable) in driven:
            cause = f"has its input {event.variable!r} connected, so no event can set it"
            raise SetupError(cause, event.component)
    for component in system.components:
        loose = [
            repr(name)
            for name, variable in component.model.variables.items()
            if variable.causality == "input"
            and (component.name, name) not in driven
            and name not in component.starts
        ]
        if loose and not component.optional_inputs:
            raise SetupError(
                f"has an unconnected input: {_listed(loose)}. "
                "Map it under `ports`, connect it, or give it a constant value under `parameters`",
                component.name,
            )
