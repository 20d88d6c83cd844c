"""The route that a train travels: where its masts, overlaps, curves and tunnels lie."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations, groupby, pairwise

import numpy as np

from ...models.catenary.design.specification import BETWEEN_MASTS, LineDesign, RunDesign
from ...models.track.alignment import Alignment
from ..scenario.route.flaws import place_text
from ..scenario.route.stationing import Stationing
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.tables.chainage import chainage_text


@dataclass(frozen=True)
class RouteSupport:
    """One wire run at one mast, as designed.

    `number` is the mast's place in the route's `masts`, or BETWEEN_MASTS. `height` is above the
    rails, and `stagger` is to the left of rising chainage, whichever way the train runs.
    """

    wire_run: str
    mast: str
    number: int
    position: float
    chainage: float
    height: float
    stagger: float
    is_anchor: bool
    in_running: bool
    is_branch: bool = False

    @property
    def is_watched(self) -> bool:
        """Whether the rise of the wire here counts as the line's uplift."""
        return self.in_running and not (self.is_anchor or self.is_branch) and self.number >= 0


@dataclass(frozen=True)
class Stretch:
    """From `start` to `end` along the travel."""

    name: str
    start: float
    end: float


@dataclass(frozen=True)
class Route:
    """A line in its engineer's terms. A position counts from the end at which the train enters.

    `masts` are the positions of all the masts, and everything is listed in the order of travel:
    `wire_runs` as the whole line has them, and `supports` one wire run after another.
    A line without a schedule has the chainage
    0 at its first mast, and numbers for names. `origin` is that mast's distance by the
    `stationing`.
    """

    masts: tuple[float, ...]
    mast_names: tuple[str, ...]
    is_scheduled: bool = False
    is_backward: bool = False
    origin: float = 0.0
    stationing: Stationing = field(default_factory=Stationing)
    wire_runs: tuple[Stretch, ...] = ()
    supports: tuple[RouteSupport, ...] = ()
    overlaps: tuple[Stretch, ...] = ()
    insulators: tuple[Stretch, ...] = ()
    curves: tuple[Stretch, ...] = ()
    tunnels: tuple[Stretch, ...] = ()

    def chainage(self, position: float) -> float:
        return round(self.stationing.chainage(self.origin + self._turned(position)), 6)

    def position(self, chainage: float) -> float:
        """Raises ValueError for a chainage that a jump leaves out, or that occurs twice."""
        return self._turned(self.stationing.distance(chainage) - self.origin)

    def chainage_text(self, position: float) -> str:
        """Such as 41+255.0."""
        return chainage_text(self.chainage(position))

    def nearest_mast(self, position: float) -> int:
        after = min(max(bisect_left(self.masts, position), 1), len(self.masts) - 1)
        return after - (position - self.masts[after - 1] <= self.masts[after] - position)

    def mast_text(self, number: int) -> str:
        """For a message, such as `mast 41/02 at 41+255.0`; without a schedule, `mast 2`."""
        name = self.mast_names[number]
        if not self.is_scheduled:
            return f"mast {name}"
        return place_text(name, self.chainage(self.masts[number]))

    def place_text(self, position: float) -> str:
        """For a message, such as `41+262.5, near mast 41/02`; without a schedule, `62 m`."""
        if not self.is_scheduled:
            return f"{position:.0f} m"
        name = self.mast_names[self.nearest_mast(position)]
        return f"{self.chainage_text(position)}, near mast {name}"

    def _turned(self, x: float) -> float:
        return self.masts[-1] - x if self.is_backward else x


def route_of(scenario: RailwayScenario, design: LineDesign | None) -> Route:
    """`design` is None for a foreign catenary, of which only the masts are known."""
    schedule, is_backward = scenario.schedule, scenario.direction == "backward"
    masts, step = tuple(scenario.masts), -1 if is_backward else 1
    names = [row.mast for row in schedule.masts] if schedule else list(map(str, range(len(masts))))
    route = Route(masts, tuple(names[::step]), schedule is not None, is_backward)
    if schedule:
        route = replace(route, origin=schedule.origin, stationing=schedule.stationing)
    tunnels = (
        Stretch(tunnel.name, *sorted(map(scenario.position_of, (tunnel.start, tunnel.end))))
        for tunnel in scenario.tunnels or ()
    )
    route = replace(route, tunnels=_in_order(tunnels))
    if design is None:
        return route

    def travelled(stretches: Iterator[Stretch]) -> tuple[Stretch, ...]:
        if not is_backward:
            return tuple(stretches)
        return tuple(Stretch(s.name, masts[-1] - s.end, masts[-1] - s.start) for s in stretches)[
            ::-1
        ]

    runs = (Stretch(run.name, run.masts[0].x, run.masts[-1].x) for run in design.runs)
    inserts = ((run.name, insert) for run in design.runs for insert in run.inserts)
    insulators = (Stretch(name, own.start, own.end) for name, own in inserts if own.is_insulator)
    return replace(
        route,
        wire_runs=travelled(runs),
        supports=tuple(own for run in design.runs for own in _supports(route, design, run))[::step],
        overlaps=_in_order(iter(travelled(_overlaps(design)))),
        insulators=_in_order(iter(travelled(insulators))),
        curves=travelled(_curves(design.track.alignment, masts[-1])),
    )


def _in_order(stretches: Iterator[Stretch]) -> tuple[Stretch, ...]:
    return tuple(sorted(stretches, key=lambda stretch: stretch.start))


def _supports(route: Route, design: LineDesign, run: RunDesign) -> Iterator[RouteSupport]:
    for mast in run.masts:
        number, position = mast.number, mast.x
        if route.is_backward:
            position = route.masts[-1] - position
            number = number if number == BETWEEN_MASTS else len(route.masts) - 1 - number
        lift = sum(ramp.lift for ramp in run.ramps if ramp.tip == mast.x)
        height = round(design.track.wire_height + mast.height + lift, 9)
        place = number, position, route.chainage(position), height, mast.stagger
        yield RouteSupport(
            run.name, mast.name, *place, mast.is_anchor, mast.in_running, run.is_branch
        )


def _overlaps(design: LineDesign) -> Iterator[Stretch]:
    """Where two wire runs lie side by side, from anchor to anchor. A crossover counts."""
    for one, other in combinations(design.runs, 2):
        start, end = max(one.masts[0].x, other.masts[0].x), min(one.masts[-1].x, other.masts[-1].x)
        if start < end:
            yield Stretch(f"{one.name} / {other.name}", start, end)


def _curves(track: Alignment, length: float) -> Iterator[Stretch]:
    """Each with its transitions, and named by its least radius and its side along the chainage."""
    x = np.union1d(track.chainage.clip(0.0, length), [0.0, length])
    pieces = []
    for start, end in pairwise(x.tolist()):
        first, last = track.curvature_at([start + 1e-9, end - 1e-9]).tolist()
        if first * last < 0:
            middle = start + (end - start) * first / (first - last)
            pieces += [(start, middle, first), (middle, end, last)]
        else:
            pieces.append((start, end, max(first, last, key=abs)))
    for side, group in groupby(pieces, lambda piece: np.sign(round(piece[2], 8))):
        if side and (own := list(group)):
            radius = 1 / max(abs(piece[2]) for piece in own)
            name = f"R {radius:.0f} m {'left' if side > 0 else 'right'}"
            yield Stretch(name, own[0][0], own[-1][1])
