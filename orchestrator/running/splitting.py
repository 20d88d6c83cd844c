"""Cuts a run over a route into stretches that can be run side by side."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from ...models.catenary.dynamics import plain as dynamics
from ..master.clock import exact
from ..parts.plan import Plan, make_plan
from ..parts.reach import route_reach
from ..parts.vehicle.fmu_data import speed_profile
from ..scenario.loading import validated
from ..scenario.origin import Origin
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.scenario import RailwayScenario, Scenario
from ..scenario.schema.travel import RUN_IN
from .refining import without_calibration

# In metres. A longer route has more stretches than workers, so that an interruption loses little.
_LONGEST = 25e3
# The run-in of a shorter one would cost too much for the sake of `checkpoint.every`.
_SHORTEST_FOR_CHECKPOINTS = 5e3


@dataclass(frozen=True)
class Share:
    """One worker's share of a run. The train is at `start` at `start_time`, and runs to `end_time`.

    Its signals count from `kept_from`, where the share before it ends. It answers for the line
    between the two `bounds`, over which it takes the whole train.
    """

    start: float
    start_time: float
    kept_from: float
    end_time: float
    bounds: tuple[float, float]

    @property
    def duration(self) -> float:
        return float(exact(self.end_time) - exact(self.start_time))


def obstacle(plan: Plan) -> str:
    """Why the run needs one pass from its start, if it does."""
    scenario = plan.scenario
    if not isinstance(scenario, RailwayScenario) or not scenario.schedule:
        return "only a route from a `catenary.schedule` can be split"
    if scenario.real_time:
        return "`real_time` keeps to one clock"
    for key in "events", "components":
        if getattr(scenario, key):
            return f"what `{key}` have done earlier in the run cannot be known to a later stretch"
    for role in "catenary", "vehicle", "wind":
        if role in plan.parts and not plan.parts[role].is_ours:
            return f"a foreign {role} cannot be started part of the way along"
    if not _possible_cuts(plan):
        return "the train passes too few wire runs, as each stretch begins a wire run early"
    return ""


def split(plan: Plan, workers: int) -> list[Share]:
    """Into a multiple of `workers` if the wire runs allow, with the longest as short as can be."""
    scenario, duration, cuts = plan.scenario, plan.system.duration, _possible_cuts(plan)
    assert isinstance(scenario, RailwayScenario)
    longest = _LONGEST / scenario.speed
    if scenario.checkpoint:
        shortest = _SHORTEST_FOR_CHECKPOINTS / scenario.speed
        longest = min(longest, max(scenario.checkpoint.every, shortest))
    count = workers * math.ceil(duration / longest / workers)
    shares = [Share(scenario.start_position, 0.0, 0.0, duration, (-math.inf, math.inf))]
    shares += _balanced(cuts, duration, count)
    return [
        replace(own, end_time=after.kept_from, bounds=(own.bounds[0], after.bounds[0]))
        for own, after in pairwise(shares)
    ] + shares[-1:]


def shared_scenario(plan: Plan) -> Scenario:
    """With the whole line's integrator, which a share would choose for its own wire runs alone."""
    scenario, own = plan.scenario, plan.parts["catenary"].built_from
    assert isinstance(scenario, RailwayScenario) and isinstance(scenario.catenary, Catenary)
    assert own and isinstance(own.data, dynamics.Catenary)
    chosen = {"max_step": own.data.max_step}
    if scenario.catenary.integrator.method == "hht":
        chosen["alpha"] = own.data.hht_alpha
    integrator = scenario.catenary.integrator.model_copy(update=chosen)
    line = scenario.catenary.model_copy(update={"integrator": integrator})
    return scenario.model_copy(update={"catenary": line})


def plan_of_share(
    scenario: Scenario, share: Share, uplifts: dict[str, float], folder: Path
) -> Plan:
    """`uplifts` take the place of a calibration, which is the whole run's business."""
    loaded = validated(without_calibration(scenario, uplifts), Origin(""), folder, [])
    assert isinstance(loaded.scenario, RailwayScenario)
    later = loaded.scenario.setting_out(share.start, share.start_time, share.duration)
    return make_plan(replace(loaded, scenario=later), route_is_checked=True).with_uplifts(uplifts)


def _possible_cuts(plan: Plan) -> list[Share]:
    """For each wire run that could be the first of a share, the share from there to the end."""
    scenario, duration, route = plan.scenario, plan.system.duration, plan.route
    assert isinstance(scenario, RailwayScenario) and route
    if not scenario.speed:
        return []
    profile, first, grid = speed_profile(scenario), scenario.start_position, _common_step(plan)
    reach = route_reach(scenario, duration)

    def steps_to(x: float) -> float:
        return (profile.travel_time(first, x) if profile else (x - first) / scenario.speed) / grid

    # A crossover's wire run lies wholly beside another, which it does not part.
    runs = [
        run
        for run in sorted(route.wire_runs, key=lambda run: run.start)
        if not any(other.start < run.start and run.end <= other.end for other in route.wire_runs)
    ]
    cuts = []
    for run in runs:
        earlier = [other for other in runs if other.start < run.start]
        # The wire run before is kept through their overlap, so it must wake as it would have.
        latest = min(run.start - RUN_IN, (earlier or [run])[-1].start - reach.ahead)
        entries = [other.start for other in earlier if other.start <= latest]
        if not entries or max(entries) <= first:
            continue
        time = float(math.floor(steps_to(max(entries))) * grid)
        left = max(run.start, *(other.end for other in earlier)) + reach.let_go
        if 0 < time < (kept_from := float(math.ceil(steps_to(left)) * grid)) < duration:
            start = profile.reached(first, time) if profile else first + scenario.speed * time
            cuts.append(Share(start, time, kept_from, duration, (run.start, math.inf)))
    return cuts


def _common_step(plan: Plan) -> Fraction:
    """The shortest time that is a whole number of every FMU's steps."""
    own = (step for c in plan.system.components for step in (c.step, c.grain) if step)
    steps = [exact(step) for step in (plan.coupling.step, *own)]
    return Fraction(
        math.lcm(*(step.numerator for step in steps)),
        math.gcd(*(step.denominator for step in steps)),
    )


def _balanced(cuts: list[Share], duration: float, count: int) -> list[Share]:
    """Bisects for the least time within which `count` shares reach the end."""

    def within(most: float) -> list[Share] | None:
        chosen: list[Share] = []
        while (begun := chosen[-1].start_time if chosen else 0.0) + most < duration:
            ended = chosen[-1].kept_from if chosen else 0.0
            fitting = [cut for cut in cuts if ended < cut.kept_from <= begun + most]
            if not fitting or len(chosen) == count - 1:
                return None
            chosen.append(fitting[-1])
        return chosen

    low, high = 0.0, duration
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if within(middle) is None else (low, middle)
    return within(high) or []
