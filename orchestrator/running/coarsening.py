"""Makes a cheap twin of a plan, on which a calibration finds its uplift forces nearly."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..parts.plan import Plan, make_plan
from ..scenario.loading import validated
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.scenario import RailwayScenario

# Up to these, in seconds and metres, the mean force moves by about a tenth of a newton.
_LONGEST_STEP, _LONGEST_ELEMENT = 4e-3, 2.0
# Below this many steps, or above this share of the work, a search would not pay for itself.
_FEWEST_STEPS, _MOST_WORK = 2000, 0.3


def coarse_plan(plan: Plan) -> Plan | None:
    """With twice the element length and up to four times the step, if that is worth while.

    Nothing is known of what a foreign FMU or a user's component makes of a longer step.
    """
    scenario, step = plan.scenario, plan.coupling.step
    if not (isinstance(scenario, RailwayScenario) and isinstance(scenario.catenary, Catenary)):
        return None
    if not all(part.is_ours for part in plan.parts.values()):
        return None
    # A stiff contact chatters at a long step, which shifts the mean.
    most = 4 if scenario.contact.law == "penalty" else 2
    longer = max(min(most, int(_LONGEST_STEP / step + 1e-9)), 1)
    length = scenario.catenary.element_length
    coarser = 2 if 2 * length <= _LONGEST_ELEMENT else 1
    if plan.system.duration < _FEWEST_STEPS * step or longer * coarser * _MOST_WORK < 1:
        return None
    data = scenario.given_data()
    data |= {"checkpoint": None, "real_time": False}
    steps = {name: max(own, longer * step) for name, own in scenario.coupling.steps.items()}
    data["coupling"] = data.get("coupling", {}) | {
        "step": longer * step,
        "steps": steps,
        "step_control": {},
    }
    data["catenary"] |= {
        "element_length": coarser * length,
        "integrator": data["catenary"].get("integrator", {}) | {"max_step": longer * step},
    }
    try:
        loaded = validated(data, replace(plan.origin), Path.cwd(), [])
        return make_plan(loaded, route_is_checked=True)
    except InputError:
        return None
