"""How far the wire rises and sinks at each support of a route."""

from typing import NamedTuple

import numpy as np

from ....models.catenary.dynamics.plain import Catenary
from ...master.observers import Observer, Reader, State
from ...parts.plan import Plan
from ...parts.route import RouteSupport

# In seconds: a run that fails lacks the uplifts of at most so long a time.
_INTERVAL = 0.25


class Rise(NamedTuple):
    """The lowest and the highest of a wire at a support, from its rest."""

    lowest: float
    highest: float


class SupportUplifts(Observer):
    """Collects the peaks that the catenary FMU keeps, from the wire runs that have been awake.

    A signal for each mast would make the record grow with the square of the route's length.
    """

    name = "support uplifts"

    def __init__(self, plan: Plan) -> None:
        own = plan.parts["catenary"].built_from
        assert plan.route and own and isinstance(own.data, Catenary)
        self._supports, self._awake = plan.route.supports, own.data.coverage.awake
        firsts = {support.wire_run: row for row, support in list(enumerate(self._supports))[::-1]}
        # For each erected run, its rows among the route's supports and among the FMU's.
        self._rows, first = [], 1
        for run in own.data.line.outlines:
            self._rows.append((firsts[run.name], range(first, first + run.supports)))
            first += run.supports
        self._places = [f"contact_x[{n + 1}]" for n in range(len(own.data.strips))]
        self._peaks = np.full((len(self._supports), 2), np.nan)
        self._end, self._leader, self.due = plan.system.duration * (1 - 1e-12), np.nan, 0.0

    def look(self, time: float, read: Reader) -> None:
        self.due = min(time + _INTERVAL, self._end) if time < self._end else np.inf
        leader = max(map(float, read("catenary", self._places)))
        start, end = np.fmin(leader, self._leader), np.fmax(leader, self._leader)
        for run in np.flatnonzero((self._awake[:, 0] <= end) & (self._awake[:, 1] >= start)):
            first, numbers = self._rows[run]
            names = [f"{kind}_uplift[{number}]" for number in numbers for kind in Rise._fields]
            self._peaks[first : first + len(numbers)] = np.reshape(read("catenary", names), (-1, 2))
        self._leader = leader

    def rises(self) -> dict[RouteSupport, Rise]:
        own = zip(self._supports, self._peaks.tolist(), strict=True)
        return {support: Rise(*peaks) for support, peaks in own if not np.isnan(peaks[0])}

    def join(self, state: State, start: float, end: float) -> None:
        inside = [start <= support.position < end for support in self._supports]
        self._peaks[inside] = state["peaks"][inside]

    def state(self) -> State:
        return {"peaks": self._peaks.copy(), "clock": np.array([self.due, self._leader])}

    def restore(self, state: State) -> None:
        self._peaks, (self.due, self._leader) = state["peaks"].copy(), state["clock"].tolist()
