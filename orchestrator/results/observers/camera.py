"""The frames of the report's animation."""

from dataclasses import dataclass

import numpy as np

from ....fmus.catenary import VIEW_POINTS
from ...master.observers import Observer, Reader, State
from ...master.system import Floats
from ...parts.plan import Plan
from ...scenario.schema.scenario import RailwayScenario

_FRAMES, _MOST_FRAMES = 150, 300
# In m/s: no train is faster.
_FASTEST = 300.0


@dataclass(frozen=True)
class Film:
    """The wires' motion: `rises` are by frame, by wire in view, and by point in `x`."""

    times: Floats
    x: Floats
    rises: Floats


class Camera(Observer):
    """Takes the wires' shapes from the catenary FMU while a pantograph crosses its view."""

    name = "camera"

    def __init__(self, plan: Plan) -> None:
        scenario, starts = plan.scenario, plan.parts["catenary"].component.starts
        assert isinstance(scenario, RailwayScenario) and plan.line
        self._start, self._end = float(starts["view_from"]), float(starts["view_to"])
        crossing = (self._end - self._start) / scenario.speed if scenario.speed else np.inf
        self._interval = min(crossing, plan.system.duration) / _FRAMES
        strips = range(1, scenario.strip_numbers(list(scenario.pantographs)[-1]).stop)
        self._places = [f"contact_x[{strip}]" for strip in strips]
        count = VIEW_POINTS * len(plan.line.wires_between(self._start, self._end))
        self._rises = [f"view_rise[{n + 1}]" for n in range(count)]
        self._frames: dict[float, Floats] = {}
        self._start_time, self.due = plan.system.start_time, 0.0

    def look(self, time: float, read: Reader) -> None:
        self.due = time + 0.999 * self._interval
        leader = max(map(float, read("catenary", self._places)))
        if leader > self._end or len(self._frames) == _MOST_FRAMES:
            self.due = np.inf
        elif leader >= self._start:
            rises = np.array(read("catenary", self._rises)).reshape(-1, VIEW_POINTS)
            self._frames[self._start_time + time] = rises
        else:
            self.due = max(self.due, time + (self._start - leader) / _FASTEST)

    def join(self, state: State, start: float, end: float) -> None:
        if start <= (self._start + self._end) / 2 < end:
            self._start, self._end = state["view"].tolist()
            self.restore(state)

    def film(self) -> Film | None:
        state, x = self.state(), np.linspace(self._start, self._end, VIEW_POINTS)
        return Film(state["times"], x, state["rises"]) if len(self._frames) > 1 else None

    def state(self) -> State:
        times, rises = np.array(list(self._frames)), np.array(list(self._frames.values()))
        view = np.array([self._start, self._end])
        return {"due": np.array(self.due), "view": view, "times": times, "rises": rises}

    def restore(self, state: State) -> None:
        self.due = float(state["due"])
        self._frames = dict(zip(state["times"].tolist(), state["rises"], strict=True))
