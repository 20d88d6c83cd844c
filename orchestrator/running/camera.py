"""Takes the wires' shapes from the catenary FMU while a pantograph crosses its view."""

import numpy as np

from ...fmus.catenary import VIEW_POINTS
from ..master.simulation import Simulation
from ..master.system import Floats
from ..parts.plan import Plan
from ..results.outcome import Film
from ..scenario.schema.scenario import RailwayScenario

_FRAMES, _MOST_FRAMES = 150, 300


class Camera:
    """Call `look` after a step that has reached the time `due`."""

    def __init__(self, plan: Plan) -> None:
        scenario, line = plan.scenario, plan.parts["catenary"]
        assert isinstance(scenario, RailwayScenario) and plan.line
        self._view = start, end = tuple(
            float(line.component.starts[name]) for name in ("view_from", "view_to")
        )
        crossing = (end - start) / scenario.speed if scenario.speed else np.inf
        self._interval = min(crossing, plan.system.duration) / _FRAMES
        strips = range(1, scenario.strip_numbers(list(scenario.pantographs)[-1]).stop)
        self._places = [f"contact_x[{strip}]" for strip in strips]
        count = VIEW_POINTS * len(plan.line.wires_between(start, end))
        self._rises = [f"view_rise[{n + 1}]" for n in range(count)]
        self._frames: dict[float, Floats] = {}
        self.due = 0.0

    def look(self, simulation: Simulation) -> None:
        self.due = simulation.time + 0.999 * self._interval
        leader = max(map(float, simulation.read("catenary", self._places)))
        if leader > self._view[1] or len(self._frames) == _MOST_FRAMES:
            self.due = np.inf
        elif leader >= self._view[0]:
            rises = np.array(simulation.read("catenary", self._rises))
            self._frames[simulation.time] = rises.reshape(-1, VIEW_POINTS)

    def film(self) -> Film | None:
        if len(self._frames) < 2:
            return None
        x = np.linspace(self._view[0], self._view[1], VIEW_POINTS)
        return Film(np.array(list(self._frames)), x, np.array(list(self._frames.values())))
