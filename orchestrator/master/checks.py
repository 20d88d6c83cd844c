"""Refuses, before anything is loaded, a system that its FMUs cannot run."""

from collections import Counter

from .clock import exact
from .description import Description
from .errors import SetupError
from .instances.library import check_platform
from .instances.python_fmus import check_module_names
from .system import Component, Coupling, System


def check(system: System, coupling: Coupling, checkpoints: bool = False) -> None:
    for component in system.components:
        if isinstance(component.model, Description) and not component.direct:
            check_platform(component.name, component.model)
        _check_rollback(component, coupling, checkpoints)
        if not component.model.capabilities.variable_step:
            _check_constant_step(component, system, coupling)
    check_module_names(system.components)
    _check_inputs(system)
    names = [component.name for component in system.components]
    for name, count in Counter(coupling.order).items():
        if name not in names or count > 1:
            cause = "twice" if count > 1 else f"but the components are {', '.join(names)}"
            raise SetupError(f"names {name!r}, {cause}", setting="order")
    if coupling.step_control.method == "energy" and not system.bonds:
        raise SetupError(
            "is energy, which needs a force and a motion that cross an interface: "
            "list one under `interfaces`, or use `residual` or `fixed`",
            setting="step_control.method",
        )


def _check_rollback(component: Component, coupling: Coupling, checkpoints: bool) -> None:
    capabilities, method = component.model.capabilities, coupling.step_control.method
    lack = f"but {component.name} cannot save and restore its state"
    if not capabilities.rollback and coupling.scheme == "iterative":
        raise SetupError(
            f"is iterative, which repeats steps, {lack}. Use gauss-seidel", setting="scheme"
        )
    if not capabilities.rollback and method in ("residual", "richardson"):
        other = "energy or fixed" if capabilities.variable_step else "fixed"
        raise SetupError(
            f"is {method}, which repeats steps, {lack}. Use {other}", setting="step_control.method"
        )
    if checkpoints and not capabilities.serialise:
        raise SetupError(
            "cannot serialise its state, which a checkpoint needs: run without checkpoints",
            component.name,
        )


def _check_constant_step(component: Component, system: System, coupling: Coupling) -> None:
    lack = f"{component.name} takes steps of one size only"
    if coupling.step_control.method != "fixed":
        other = "fixed"
        if isinstance(component.model, Description) and len(component.model.interfaces) > 1:
            other += f", or give {component.name} `interface: model-exchange`"
        raise SetupError(
            f"is {coupling.step_control.method}, but {lack}. Use {other}",
            setting="step_control.method",
        )
    own, shared = exact(component.step or coupling.step), exact(coupling.step)
    if own % shared and shared % own:
        raise SetupError(
            f"is no multiple or whole fraction of the coupling step, and {lack}",
            component.name,
            "step",
        )
    for time in (system.duration, *(event.time for event in system.events)):
        if time <= system.duration and exact(time) % own:
            raise SetupError(
                f"must land on {time:g} s, which is no multiple of {float(own):g} s, and {lack}",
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
            listed = ", ".join(loose[:8]) + (f" and {len(loose) - 8} more" if loose[8:] else "")
            raise SetupError(
                f"has an unconnected input: {listed}. "
                "Map it under `ports`, connect it, or give it a constant value under `parameters`",
                component.name,
            )
