"""Makes the plan of a finished run again, with half the element length and half the step."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...models.catenary.dynamics.plain import Catenary
from ..parts.plan import Plan, make_plan
from ..scenario.loading import validated
from ..scenario.schema.scenario import RailwayScenario, Scenario


def refined_plan(plan: Plan, uplifts: dict[str, float]) -> Plan:
    """`uplifts` take the place of a calibration, so the runs differ in resolution alone."""
    scenario = plan.scenario
    data = without_calibration(scenario, uplifts)
    data["coupling"] = data.get("coupling", {}) | _halved_coupling(plan)
    if isinstance(scenario, RailwayScenario):
        data["catenary"] |= _halved_line(plan, data["catenary"])
    return make_plan(validated(data, replace(plan.origin), Path.cwd(), [])).with_uplifts(uplifts)


def without_calibration(scenario: Scenario, uplifts: dict[str, float]) -> dict[str, Any]:
    """Its data, for one pass as fast as it goes. The plan of that needs `with_uplifts`."""
    data = scenario.given_data()
    data |= {"checkpoint": None, "real_time": False}
    for name, force in uplifts.items():
        # A calibrated force may be negative, which no scenario can give.
        data["pantographs"][name] |= {"mean_force": None, "uplift_force": max(force, 0.0)}
    return data


def _halved_coupling(plan: Plan) -> dict[str, Any]:
    """A foreign FMU keeps a step of its own, which may be the only one that it takes."""
    coupling = plan.scenario.coupling
    control = coupling.step_control
    steps = {n: step / 2 if plan.parts[n].is_ours else step for n, step in coupling.steps.items()}
    return {
        "step": coupling.step / 2,
        "steps": steps,
        "step_control": {
            "method": control.method,
            # The estimates are of second order or higher in the step.
            "tolerance": control.tolerance / 4,
            "min_step": control.min_step and control.min_step / 2,
            "max_step": control.max_step and control.max_step / 2,
        },
    }


def _halved_line(plan: Plan, given: dict[str, Any]) -> dict[str, Any]:
    """The line splits a long coupling step, so halving that alone may not shorten its own."""
    own, coupling = plan.parts["catenary"].built_from, plan.scenario.coupling
    if own is None:
        return {}
    assert isinstance(own.data, Catenary) and isinstance(plan.scenario, RailwayScenario)
    taken = own.data.max_step
    if not coupling.step_control.varies_the_step:
        step = coupling.steps.get("catenary", coupling.step)
        taken = step / max(math.ceil(step / taken - 1e-6), 1)
    return {
        "element_length": plan.scenario.catenary.element_length / 2,  # type: ignore[union-attr]
        "integrator": given.get("integrator", {}) | {"max_step": taken / 2},
    }
