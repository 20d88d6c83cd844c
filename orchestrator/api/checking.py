"""Says whether a scenario is ready to run, and what is wrong or doubtful on its route."""

from dataclasses import asdict
from typing import Any

from ..parts.catenary.route.checks import route_flaws
from ..parts.plan import make_plan
from ..scenario.loading import Loaded
from ..scenario.notices import collecting
from ..scenario.route.flaws import Flaw
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.tables.chainage import chainage_text


def check_loaded(loaded: Loaded) -> dict[str, Any]:
    scenario, warnings = loaded.scenario, list(loaded.warnings)
    with loaded.origin.reporting(), collecting(warnings):
        flaws = route_flaws(scenario) if isinstance(scenario, RailwayScenario) else []
    is_ready = all(flaw.severity != "error" for flaw in flaws)
    plan = make_plan(loaded, route_is_checked=True) if is_ready else None
    return {
        "name": scenario.name,
        "components": list(plan.parts) if plan else [],
        "duration": plan.system.duration if plan else None,
        "dofs": plan.dofs if plan else None,
        "warnings": plan.warnings if plan else warnings,
        "ready": is_ready,
        "findings": [_finding(flaw) for flaw in flaws],
    }


def _finding(flaw: Flaw) -> dict[str, Any]:
    return asdict(flaw) | {"chainage_text": chainage_text(flaw.chainage), "message": str(flaw)}
