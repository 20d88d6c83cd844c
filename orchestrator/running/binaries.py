"""Builds the binaries of a plan's native FMUs, and turns to PythonFMU where that fails."""

import io
from contextlib import closing, suppress
from dataclasses import replace

import numpy as np

from ...fmus.native.building import BuildError, code_of
from ...models.errors import ModelError
from ...models.numerics.machine_code import MachineCode
from ..machine.compiling import compiling_beside
from ..master import platforms
from ..master.checkpoint import Checkpoint
from ..master.errors import InstanceError
from ..master.instances import instantiate
from ..master.ordering import stepping_order
from ..master.provisions import provide
from ..master.system import Component
from ..parts.backends import native_fmu, python_component
from ..parts.part import Part
from ..parts.plan import Plan
from ..scenario.origin import Problem


def with_binaries(plan: Plan) -> Plan:
    fmus = {name: fmu for name, part in plan.parts.items() if (fmu := native_fmu(part.component))}
    codes: dict[str, MachineCode] = {}
    # The catenary takes as long to compile as all the rest.
    for name in sorted(fmus, key=lambda name: name != "catenary"):
        with suppress(ModelError):  # the run tells of it, as it does under PythonFMU
            codes[name] = code_of(fmus[name].runner)
    parts, faults = dict(plan.parts), dict[str, list[str]]()
    with compiling_beside(list(codes.values())):
        for name in codes:
            try:
                platforms.unload_library(platforms.load_library(fmus[name].library()))
            except (BuildError, OSError) as error:
                faults.setdefault(str(error), []).append(name)
    if faults and plan.scenario.coupling.backend == "native":
        raise plan.origin.error([Problem("coupling.backend", f"is native, but {min(faults)}")])
    warnings = list(plan.warnings)
    for fault, names in faults.items():
        warnings.append(
            f"{', '.join(names)} ran without native FMUs, more slowly but with the same results, "
            f"because {fault}"
        )
        components = [_under_python(parts[name]) for name in names]
        for component in provide(components, plan.coupling.step, False, warnings):
            parts[component.name] = replace(parts[component.name], component=component)
    system = replace(plan.system, components=tuple(part.component for part in parts.values()))
    return replace(plan, parts=parts, system=system, warnings=warnings)


def with_current_states(plan: Plan, checkpoint: Checkpoint) -> Checkpoint:
    """Only a model's Python wrapper converts the states of earlier formats."""
    states = list(checkpoint.states)
    names = stepping_order(plan.system, plan.coupling.order)
    for number, (name, state) in enumerate(zip(names, states, strict=False)):
        if native_fmu((part := plan.parts[name]).component) and (own := part.built_from):
            # What is wrong with a damaged state is said when the run resumes from it.
            with suppress(InstanceError, ValueError, EOFError):
                if np.load(io.BytesIO(state))[0] != own.slave.state_formats[-1]:
                    states[number] = _converted(part, state)
    return replace(checkpoint, states=states)


def _under_python(part: Part) -> Component:
    assert part.built_from
    python, native = python_component(part.name, part.built_from), part.component
    return replace(native, model=python.model, starts=python.starts | native.starts)


def _converted(part: Part, state: bytes) -> bytes:
    component = replace(_under_python(part), direct=True)
    with closing(instantiate(component)) as instance:
        instance.bind([], [])
        instance.set({component.model.variables["data"]: component.starts["data"]})
        instance.deserialise(state)
        return instance.serialise()
