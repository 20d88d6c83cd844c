"""All that is wrong or doubtful on a route, by mast. No shape is found for it."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .....models.catenary.design.specification import RunDesign, on_track
from ....scenario.origin import within
from ....scenario.route.flaws import Flaw
from ....scenario.route.schedule import neighbours
from ....scenario.schema.catenary import Catenary
from ....scenario.schema.route import DesignRules
from ....scenario.schema.scenario import RailwayScenario
from ....scenario.schema.wind import Wind
from .design import route_design
from .geometry import Conditions, RunGeometry
from .hanging import hanging_flaws

_STILL_AIR = Wind.model_construct(speed=0.0)


def route_flaws(scenario: RailwayScenario) -> list[Flaw]:
    """By rising chainage. A line without a schedule has none."""
    spec = scenario.catenary
    if not isinstance(spec, Catenary) or spec.route is None:
        return []
    schedule, conditions = spec.route.schedule, _conditions(scenario, spec)
    with within("catenary"):
        design = route_design(spec, spec.route)
    flaws, course = list(design.flaws), _Course(scenario)
    for laid, given, others in zip(
        design.runs, schedule.runs, neighbours(schedule.runs), strict=True
    ):
        run = on_track(laid, design.track)
        rows = [given.rows[i - 1] for i in np.searchsorted(given.x, run.x, side="right")]
        shared = [any(o.rows[0].x <= x <= o.rows[-1].x for o in others) for x in run.x]
        speeds, exposed = zip(*course.spans(run), strict=True)
        flaws += RunGeometry(run, rows, speeds, exposed, conditions).flaws(design.track, shared)
        flaws += hanging_flaws(run, rows, conditions.rules.shortest_dropper)
    return sorted(dict.fromkeys(flaws), key=lambda x: (x.chainage, x.wire_run, x.severity))


def summed_up(flaws: list[Flaw]) -> Iterator[str]:
    """One warning for each kind of doubt, at the mast where it is furthest past its limit."""
    kinds: dict[str, list[Flaw]] = {}
    for flaw in flaws:
        kinds.setdefault(flaw.check, []).append(flaw)
    for own in kinds.values():
        worst = max(own, key=lambda flaw: round(abs((flaw.value or 0) - (flaw.limit or 0)), 9))
        yield str(worst) + f" (`check` lists {len(own) - 1} more of this kind)" * (len(own) > 1)


def _conditions(scenario: RailwayScenario, spec: Catenary) -> Conditions:
    air = scenario.wind if isinstance(scenario.wind, Wind) else _STILL_AIR
    drag = air.wires.drag_coefficient
    drag = max(value for _, value in drag["table"]) if isinstance(drag, dict) else drag
    rules = spec.design_rules or DesignRules()
    own = abs(float(np.sin(air.yaw))) * (
        (air.speed or 0.0) + max([0, *(g.speed for g in air.gusts)])
    )
    wind = max(rules.wind, round(own, 1))
    strips = (x for p in scenario.pantographs.values() for x in p.model.strip_lengths)
    design, scenarios = (air.density * drag * speed**2 / 2 for speed in (wind, own))
    return Conditions(scenario.limits, rules, wind, design, scenarios, min(strips) / 2)


class _Course:
    """The train's speed and the tunnels, by the distance from the route's first mast."""

    def __init__(self, scenario: RailwayScenario) -> None:
        spec = scenario.catenary
        points = sorted((spec.x_of(p.position), p.speed) for p in scenario.speed_profile or ())
        self._x, self._speeds = np.array(points or [(0.0, scenario.speed)]).T
        self._tunnels = [sorted(map(spec.x_of, (t.start, t.end))) for t in scenario.tunnels or ()]

    def spans(self, run: RunDesign) -> Iterator[tuple[float, bool]]:
        """For each, the highest speed, and whether the wind reaches it."""
        for start, end in pairwise(run.x):
            squares = np.interp(self._x.clip(start, end), self._x, self._speeds**2)
            is_sheltered = any(first <= start and end <= last for first, last in self._tunnels)
            yield float(np.sqrt(squares.max())), not is_sheltered
