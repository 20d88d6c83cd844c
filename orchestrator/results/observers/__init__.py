"""The observers of a run, besides the one that keeps its signals."""

from collections.abc import Iterator

from ...master.observers import Observer
from ...parts.plan import Plan
from ...parts.wear import recorded_strips
from ...scenario.schema.scenario import RailwayScenario
from .camera import Camera
from .contact_losses import ContactLosses
from .extremes import Extremes
from .fatigue import Fatigue
from .uplifts import SupportUplifts
from .wear import StripWear, WireWear


def observers_for(plan: Plan, filmed: bool) -> Iterator[Observer]:
    """New ones for one pass. A run is `filmed` if it will have a report."""
    yield Extremes(plan.system)
    if plan.line and plan.route and plan.route.is_scheduled:
        yield SupportUplifts(plan)
    if filmed and plan.line:
        yield Camera(plan)
    yield from _wear_observers(plan)


def _wear_observers(plan: Plan) -> Iterator[Observer]:
    scenario = plan.scenario
    if not (isinstance(scenario, RailwayScenario) and (spec := scenario.wear)):
        return
    strips, (first, last) = list(recorded_strips(scenario, plan.line)), scenario.analysis_spans
    yield WireWear(spec, strips, scenario.masts[first - 1 : last + 1])
    if strips := [own for own in strips if own.aside(0) in plan.system.columns]:
        yield StripWear(spec, strips, scenario.analysis_range)
    yield ContactLosses(list(scenario.pantographs), scenario.analysis_range, spec.shortest_loss)
    if spec.fatigue and plan.line:
        yield Fatigue(plan.line, plan.system.duration)
