"""Which of a line's wire runs and wind stations are in use where the train is."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...numerics.arrays import Floats, Indices
from ..structure import ancf
from ..structure.line import Line
from ..structure.network import NODE_DOFS, Y
from ..structure.wire_run import WireRun
from .stations import Stations

# In metres: more than a strip moves from its nominal place, and than its contact spreads.
MARGIN = 10.0
# The wind and the line may judge the train's position a step apart.
_WIND_MARGIN = 100.0
EVERYWHERE = -math.inf, math.inf


@dataclass(frozen=True)
class Reach:
    """How much of a route is stepped, in metres: `ahead` of the first strip, and `behind` the last.

    No strip is further than `train` from the train's position. Each wire run has wind stations of
    its own, so that the air does not join it to the next, unless the runs `share_stations`.
    Strips must stay within `prepared`, beyond which the line may lack wire runs.
    """

    ahead: float
    behind: float
    train: float
    share_stations: bool = False
    prepared: tuple[float, float] = EVERYWHERE

    @property
    def let_go(self) -> float:
        """How far the leading strip is past a wire run's end when that is last stepped."""
        return self.behind + MARGIN + 2 * self.train


@dataclass(frozen=True)
class Coverage:
    """A line with `count` wind stations evenly along it. Without a `reach`, no run is let go."""

    line: Line
    reach: Reach | None
    count: int

    @cached_property
    def awake(self) -> Floats:
        """For each run, the positions of the leading strip between which it is stepped."""
        line, reach = self.line, self.reach
        if reach is None:
            # Its signals show a run from the start, so it sleeps only where they would be zero.
            ahead = math.inf if self.count or line.slack_at_rest else 0.0
            reach = Reach(ahead, math.inf, 0.0)
        awake = line.extents + np.array([-reach.ahead - MARGIN, reach.let_go])
        # Beyond the line, its first and last runs stand for a rigid wire.
        awake[line.extents[:, 0] <= line.running_masts[0], 0] = -math.inf
        awake[line.extents[:, 1] >= line.running_masts[-1], 1] = math.inf
        return awake

    @property
    def most_awake(self) -> int:
        start, end = self.awake.T
        return int(((start <= start[:, None]) & (end >= start[:, None])).sum(axis=1).max())

    @property
    def is_moving(self) -> bool:
        """Whether each run has stations of its own, among which the FMUs' ports pass on."""
        return bool(self.count and self.reach and not self.reach.share_stations)

    @cached_property
    def _own(self) -> tuple[Indices, Indices]:
        """Each run's first place among the even ones, and the number of its first station."""
        places = self.line.extents / self.line.masts[-1] * (self.count - 1)
        first = (np.floor(places[:, 0]) - 1).clip(0).astype(int)
        last = (np.ceil(places[:, 1]) + 1).clip(0, self.count - 1).astype(int)
        return first, np.cumsum([0, *(last - first + 1)])

    @property
    def stations(self) -> Floats:
        """The x of each, run after run if they are not shared."""
        even = np.linspace(0.0, self.line.masts[-1], self.count)
        if not self.is_moving:
            return even
        first, numbers = self._own
        own = zip(first, np.diff(numbers), strict=True)
        return np.concatenate([even[start : start + count] for start, count in own])

    @property
    def leaving(self) -> Floats:
        """For each station, the train's position from which neither it nor any before is in use."""
        if not self.is_moving:
            return np.full(self.count, math.inf)
        return np.maximum.accumulate(self._in_wind[:, 1]).repeat(np.diff(self._own[1]))

    @property
    def _in_wind(self) -> Floats:
        assert self.reach
        return self.awake + (self.reach.train + _WIND_MARGIN) * np.array([-1.0, 1.0])

    @cached_property
    def ports(self) -> int:
        """For each role of wire. Station s is served by the port s modulo this."""
        if not self.is_moving:
            return self.count
        numbers = self._own[1]
        first = self.leaving.searchsorted(self._in_wind[:, 0])
        return int((numbers[1:] - first).max())

    def spread(self, number: int, run: WireRun) -> Stations:
        """For a run's values by node, with the ports of each role in turn.

        A wire that is thicker than the line's typical one, as with ice, takes more in proportion.
        """
        line, count = self.line, self.count
        cables, node_count = run.network.cables, len(run.network.coordinates)
        nodal_loads = ancf.line_load(cables).reshape(-1, 2, 2, 2)
        shift = self._own[1][number] - self._own[0][number] if self.is_moving else 0
        keys, weights = [np.zeros(0, dtype=int)], [np.zeros((0, 2))]
        for wire in run.wires if count else ():
            elements = wire.elements
            widths = (
                run.diameters[elements, None] / line.diameters[wire.role] if line.diameters else 1.0
            )
            place = (run.x(wire) / line.masts[-1]).clip(0.0, 1.0) * (count - 1)
            before = np.minimum(place.astype(int), count - 2)
            for station, share in (before, before + 1 - place), (before + 1, place - before):
                for loaded, end in np.ndindex(2, 2):
                    at_end = slice(loaded, len(elements) + loaded)
                    own = wire.role * self.ports + (station[at_end] + shift) % self.ports
                    keys.append(own * node_count + cables.nodes[elements, end])
                    nodal = nodal_loads[elements, end, :, loaded]
                    weights.append(widths * share[at_end, None] * nodal)
        unique, entry = np.unique(np.concatenate(keys), return_inverse=True)
        summed = np.zeros((len(unique), 2))
        np.add.at(summed, entry, np.concatenate(weights))
        stations, nodes = np.divmod(unique, node_count)
        lengths = np.bincount(stations, summed[:, 0], len(line.roles) * self.ports).astype(float)
        places = (NODE_DOFS * nodes + Y).astype(np.uint32)
        return Stations(stations.astype(np.uint32), places, 1, summed, lengths)


def moved(spread: Stations, firsts: Indices, stride: int) -> Stations:
    """For other arrays, in which each node's values begin at `firsts`, or -1 if it is not there."""
    own = firsts[spread.places // NODE_DOFS]
    places = (own[own >= 0] + Y * stride).astype(np.uint32)
    kept = spread.stations[own >= 0], places, stride, spread.weights[own >= 0]
    return Stations(*kept, spread.lengths)
