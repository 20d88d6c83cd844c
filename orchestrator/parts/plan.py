"""All that a run needs, checked as far as that is possible without running."""

import math
from dataclasses import dataclass, replace

from ...models.catenary.structure.line import Line
from ...models.vehicle.kinds import Vehicle
from ...models.vehicle.spatial import SpatialTrain
from ..master import system as master
from ..master.checks import MAX_STEPS, check, doubts
from ..master.clock import exact
from ..master.errors import SetupError
from ..master.provisions import provide
from ..scenario.loading import Loaded
from ..scenario.notices import collecting
from ..scenario.origin import Origin, Problem, within
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.foreign import CsvTable
from ..scenario.schema.scenario import RailwayScenario, Scenario
from ..scenario.tables.chainage import chainage_text
from .advice import advise
from .catenary.line import line_design
from .catenary.route.checks import route_flaws, summed_up
from .catenary.route.design import refuse_errors
from .foreign import fmu_part, table_part
from .pantograph_advice import advise_on_pantographs
from .part import Part
from .railway import wire_railway, with_idle_ports
from .roles import Roles, fill_roles, with_settings
from .route import Route, route_of
from .user_wiring import listed_events, wire_listed
from .vehicle.fmu_data import speed_profile
from .wiring import Wiring


@dataclass(frozen=True)
class Plan:
    """A scenario that is ready to run. `line` is set where the catenary is Pantolink's own.

    Every railway has a `route`, and `roles` as they were first filled.
    """

    scenario: Scenario
    origin: Origin
    parts: dict[str, Part]
    system: master.System
    coupling: master.Coupling
    line: Line | None
    warnings: list[str]
    route: Route | None = None
    roles: Roles | None = None

    def with_uplifts(self, uplifts: dict[str, float]) -> "Plan":
        parts = self.parts | {
            name: with_settings(self.parts[name], {"uplift_force": force})
            for name, force in uplifts.items()
        }
        components = tuple(part.component for part in parts.values())
        return replace(self, parts=parts, system=replace(self.system, components=components))

    @property
    def dofs(self) -> int | None:
        return self.line.dof_count if self.line else None

    @property
    def train(self) -> SpatialTrain | None:
        """Where the vehicle is Pantolink's multibody one."""
        own = self.parts["vehicle"].built_from if "vehicle" in self.parts else None
        return own.data.spatial if own and isinstance(own.data, Vehicle) else None

    def problem(self, error: SetupError) -> Problem:
        return _problem(error, self.parts)


def make_plan(loaded: Loaded, route_is_checked: bool = False, is_exported: bool = False) -> Plan:
    scenario, warnings = loaded.scenario, list(loaded.warnings)
    parts: dict[str, Part] = {}
    wiring, line, route, roles = Wiring(), None, None, None
    with loaded.origin.reporting(), collecting(warnings):
        duration = _duration(scenario)
        if isinstance(scenario, RailwayScenario):
            if scenario.schedule and not route_is_checked:
                refuse_errors(scenario.schedule, flaws := route_flaws(scenario))
                warnings += summed_up(flaws)
            route = _route(scenario)
            roles = fill_roles(scenario, duration, warnings, is_exported)
            parts, wiring = {part.name: part for part in roles.parts}, wire_railway(scenario, roles)
            line = roles.line
            warnings += advise(scenario, line, route, loaded.origin)
            warnings += advise_on_pantographs(scenario, roles, loaded.origin)
        for name, spec in scenario.components.items():
            if isinstance(spec, CsvTable):
                start = scenario.start_time
                parts[name] = table_part(name, spec, start, start + duration)
            else:
                parts[name] = fmu_part(name, ("components", name), spec)
        for name, step in scenario.coupling.steps.items():
            if name not in parts:
                raise Problem(("coupling", "steps", name), f"is not one of {', '.join(parts)}")
            parts[name] = replace(parts[name], component=replace(parts[name].component, step=step))
        wire_listed(scenario, parts, wiring)
        warnings += wiring.warnings
        parts = {name: with_idle_ports(part, wiring) for name, part in parts.items()}
        components = [part.component for part in parts.values()]
        direct = scenario.coupling.backend == "python"
        for component in provide(components, scenario.coupling.step, direct, warnings):
            parts[component.name] = replace(parts[component.name], component=component)
        system = master.System(
            tuple(part.component for part in parts.values()),
            tuple(wiring.connections),
            duration,
            tuple(wiring.probes),
            tuple(wiring.bonds),
            tuple(listed_events(scenario, parts, duration)),
            scenario.start_time,
        )
        coupling = _coupling(scenario)
        try:
            check(system, coupling, checkpoints=scenario.checkpoint is not None)
        except SetupError as error:
            raise _problem(error, parts) from None
        warnings += doubts(system, coupling)
    warnings = list(dict.fromkeys(warnings))
    return Plan(scenario, loaded.origin, parts, system, coupling, line, warnings, route, roles)


def _route(scenario: RailwayScenario) -> Route:
    spec = scenario.catenary
    with within("catenary"):
        return route_of(scenario, line_design(spec) if isinstance(spec, Catenary) else None)


def _problem(error: SetupError, parts: dict[str, Part]) -> Problem:
    if not error.component:
        return Problem(f"coupling.{error.setting}" if error.setting else (), error.cause)
    if error.setting == "step":
        return Problem(("coupling", "steps", error.component), error.cause)
    key = parts[error.component].key
    if error.setting:
        return Problem((*key, error.setting), f"cannot be used: {error.cause}")
    return Problem(key, error.cause)


def _duration(scenario: Scenario) -> float:
    """By default, until the last pantograph is a span past the analysis, or at the line's end."""
    duration, coupling = scenario.duration, scenario.coupling
    steps = {("step",): coupling.step} | {("steps", n): step for n, step in coupling.steps.items()}
    if duration is None:
        assert isinstance(scenario, RailwayScenario)
        end = scenario.masts[min(scenario.analysis_spans[1] + 1, scenario.catenary.spans)]
        behind = max(pantograph.offset for pantograph in scenario.pantographs.values())
        if end + behind <= scenario.start_position:
            given = chainage_text(scenario.start) if scenario.schedule else f"{scenario.start:g} m"
            raise Problem("start", f"is {given}, which is past the analysis spans")
        # Whole steps, since some FMUs cannot take a shorter last one.
        longest = max(steps.values())
        time = (end + behind - scenario.start_position) / scenario.speed
        if profile := speed_profile(scenario):
            time = profile.travel_time(scenario.start_position, end + behind)
        count = math.ceil(time / longest - 1e-9)
        duration = float(max(count, 1) * exact(longest))
    for key, step in steps.items():
        if duration / step > MAX_STEPS:
            raise Problem(
                ("coupling", *key),
                f"is {step:g} s, so the run of {duration:g} s would take {duration / step:.3g} "
                f"steps; the limit is {MAX_STEPS}",
            )
    return duration


def _coupling(scenario: Scenario) -> master.Coupling:
    spec = scenario.coupling
    return master.Coupling(
        spec.step,
        spec.scheme,
        spec.input_order,
        tuple(spec.order),
        master.Iteration(**spec.iteration.model_dump()),
        master.StepControl(**spec.step_control.model_dump()),
    )
