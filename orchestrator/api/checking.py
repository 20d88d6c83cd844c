"""Says whether a scenario is ready to run, and what is wrong or doubtful on its route."""

from dataclasses import asdict, replace
from typing import Any

from ..parts.catenary.line import line_design
from ..parts.catenary.route.checks import route_flaws
from ..parts.plan import make_plan
from ..scenario.loading import Loaded
from ..scenario.notices import collecting
from ..scenario.origin import within
from ..scenario.route.flaws import Flaw
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.tables.chainage import chainage_text

# In metres to each side of the train's start.
_ERECTED = 3000.0


def check_loaded(loaded: Loaded) -> dict[str, Any]:
    scenario, warnings = loaded.scenario, list(loaded.warnings)
    with loaded.origin.reporting(), collecting(warnings):
        flaws = route_flaws(scenario) if isinstance(scenario, RailwayScenario) else []
    is_ready = all(flaw.severity != "error" for flaw in flaws)
    planned = _near_the_start(loaded) if is_ready else None
    plan = make_plan(planned, route_is_checked=True) if planned else None
    return {
        "name": scenario.name,
        "components": list(plan.parts) if plan else [],
        "duration": plan.system.duration if plan else None,
        "dofs": plan.dofs if plan and planned is loaded else None,
        "warnings": plan.warnings if plan else warnings,
        "ready": is_ready,
        "findings": [_finding(flaw) for flaw in flaws],
    }


def _near_the_start(loaded: Loaded) -> Loaded:
    """Of a long route only the first wire runs are erected, which is enough to check the rest."""
    scenario = loaded.scenario
    if not (isinstance(scenario, RailwayScenario) and isinstance(scenario.catenary, Catenary)):
        return loaded
    spec, schedule = scenario.catenary, scenario.schedule
    if schedule is None:
        return loaded
    start = schedule.x(scenario.start)
    near = tuple(r for r in schedule.runs if r.x[0] - _ERECTED < start < r.x[-1] + _ERECTED)
    if len(near) == len(schedule.runs):
        return loaded
    with (
        loaded.origin.reporting(),
        within("catenary"),
        collecting(warnings := list(loaded.warnings)),
    ):
        line_design(spec)  # for the faults of its insulators and defects
    part = scenario.model_copy(update={"catenary": spec.excerpt(near)})
    return replace(loaded, scenario=part, warnings=warnings)


def _finding(flaw: Flaw) -> dict[str, Any]:
    return asdict(flaw) | {"chainage_text": chainage_text(flaw.chainage), "message": str(flaw)}
