"""Makes a run's summary from what it has left behind."""

from collections.abc import Iterator
from dataclasses import replace
from importlib.metadata import version

import numpy as np

from ..master import spool
from ..parts.backends import backend_of
from ..parts.plan import Plan
from ..parts.probes import SLACK_EVENTS, PantographSignals
from ..scenario.schema.scenario import RailwayScenario
from .judging import pantograph_figures, verdict_of
from .line_checks import LineChecks
from .line_figures import dropper_lengths, line_at_rest
from .observers.extremes import Extremes
from .outcome import Outcome
from .passage import Passage
from .physics_warnings import physics_warnings
from .plain_data import finite
from .route_figures import failed_wire_runs, shortfall, with_route
from .summary import CatenaryFigures, CouplingFigures, RailwayFigures, Stop, Summary
from .uplifts import mast_rises, support_rises
from .vehicle import vehicle_figures, vehicle_warnings
from .wear.summarising import wear_figures, wear_warnings
from .wear.survey import Survey


def summarise(plan: Plan, outcome: Outcome) -> Summary:
    scenario, time, railway = plan.scenario, outcome.signals.time, None
    warnings = plan.warnings + outcome.warnings + outcome.diagnostics.warnings()
    if isinstance(scenario, RailwayScenario):
        passages = Passage.all_of(plan, outcome.signals)
        railway = _railway(plan, scenario, outcome, passages)
        warnings += _railway_warnings(plan, scenario, outcome, passages, railway)
        if survey := Survey.of(plan, outcome):
            railway = replace(railway, wear=wear_figures(survey))
            warnings += wear_warnings(survey)
    if (paced := outcome.real_time) and paced.missed_deadlines:
        warnings.append(f"{paced.missed_deadlines} of {paced.steps} steps missed their deadline")
    return Summary(
        status="incomplete" if outcome.stop else "completed",
        stop=_located_stop(plan, outcome),
        name=scenario.name,
        pantolink=version("pantolink"),
        end_time=float(time[-1]) if len(time) else 0.0,
        railway=railway,
        coupling=_coupling(plan, outcome),
        real_time=paced,
        timing=outcome.timing,
        warnings=warnings,
    )


def _located_stop(plan: Plan, outcome: Outcome) -> Stop | None:
    """FMUs know only positions along the travel, so on a route the train's place is added."""
    stop, scenario, route = outcome.stop, plan.scenario, plan.route
    if not (stop and route and route.is_scheduled and len(outcome.signals.time)):
        return stop
    assert isinstance(scenario, RailwayScenario)
    places = [
        f"{name} was at {route.place_text(float(position))}"
        for name in scenario.pantographs
        if np.isfinite(position := PantographSignals.of(outcome.signals, name).position[-1])
    ]
    return replace(stop, message=f"{stop.message} ({'; '.join(places)})") if places else stop


def _coupling(plan: Plan, outcome: Outcome) -> CouplingFigures:
    found = outcome.diagnostics
    backends: dict[str, str] = {
        name: backend_of(part.component) for name, part in plan.parts.items() if part.built_from
    }
    kinds = list(set(backends.values()))
    return CouplingFigures(
        scheme=plan.coupling.scheme,
        step_control=plan.coupling.step_control.method,
        backend="mixed" if kinds[1:] else next(iter(kinds), None),
        backends=backends or None,
        counts=found.counts,
        own_steps={c.name: own for c in plan.system.components if (own := c.step or c.grain)},
        iterations=found.iterations,
        error_estimate=finite(found.error_estimate),
        worst_connection=found.worst_connection,
        interfaces=found.interfaces,
    )


def _railway(
    plan: Plan, scenario: RailwayScenario, outcome: Outcome, passages: list[Passage]
) -> RailwayFigures:
    ranges, leader = outcome.observer(Extremes).ranges(), passages[0]
    uplifts = {mast: x.highest for mast, x in mast_rises(scenario, outcome).items()}
    slack = ranges.get(SLACK_EVENTS)
    catenary = CatenaryFigures(
        dofs=plan.dofs,
        max_uplift=finite(max(uplifts.values(), default=None)),
        uplifts={mast: finite(uplift) for mast, uplift in uplifts.items()},
        slack_events=int(slack.last) if slack else None,
        at_rest=line_at_rest(plan.line, *scenario.analysis_spans) if plan.line else None,
        dropper_lengths=dropper_lengths(plan.line) if plan.line else None,
    )
    vehicle = None
    if plan.train and len(outcome.signals.time) > 1:
        vehicle = vehicle_figures(plan.train, outcome.signals, leader.signals.position)
    line, is_stopped = LineChecks(scenario, plan.line), bool(outcome.stop)
    figures = RailwayFigures(
        speed=leader.mean_speed,
        analysis_spans=scenario.analysis_spans,
        filter=scenario.analysis.filter,
        masts=scenario.masts,
        pantographs={passage.name: pantograph_figures(plan, passage) for passage in passages},
        catenary=catenary,
        verdict=verdict_of(passages, line, uplifts, is_stopped),
        vehicle=vehicle,
    )
    own = {support: rise.highest for support, rise in support_rises(scenario, outcome).items()}
    return with_route(figures, plan, passages, line, uplifts, own, is_stopped)


def _railway_warnings(
    plan: Plan,
    scenario: RailwayScenario,
    outcome: Outcome,
    passages: list[Passage],
    figures: RailwayFigures,
) -> Iterator[str]:
    for passage in passages if figures.verdict.checks else ():
        yield from passage.warnings()
    if figures.vehicle:
        steps = spool.blocks(passages[0].signals.position, outcome.signals.time, shared=1)
        fastest = max((np.diff(position) / np.diff(time)).max() for position, time in steps)
        yield from vehicle_warnings(figures.vehicle, fastest)
    yield from physics_warnings(plan, scenario, outcome)
    if not outcome.stop:
        yield from (shortfall(own, plan.route) for own in passages if not own.is_covered)
    if figures.verdict.passed and (failed := failed_wire_runs(figures)):
        yield f"the route as a whole passes, but {failed}"
    for name, own in figures.pantographs.items():
        if (own.contact_loss_percent or 0.0) > 99.0:
            yield f"{name} does not touch the wire: look at its uplift and its end stops"
    if figures.speed != scenario.speed and not scenario.speed_profile:
        yield (
            f"the train ran through the analysis spans at {3.6 * figures.speed:.4g} km/h, "
            f"not at the scenario's {3.6 * scenario.speed:.4g} km/h; the limits follow that"
        )
