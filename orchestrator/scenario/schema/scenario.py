"""The top level of a scenario: a railway case, or a plain system of FMUs."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from ..force_filter import DEFAULT_FILTER, Filter
from ..origin import Problem
from ..route.schedule import Schedule
from .base import (
    Chainage,
    Count,
    Duration,
    Name,
    Section,
    Speed,
    Switch,
    Text,
    measured,
)
from .catenary import Catenary, ForeignCatenary
from .contact import Contact
from .coupling import Coupling
from .foreign import BY_FMU_KEY, FOREIGN, OWN, Component, Connection, Event, Interface
from .limits import Limits, force_at
from .pantograph import Pantograph
from .route import Tunnel
from .travel import Placed, analysed_spans, check_places, usual_start
from .vehicle import AnyVehicle
from .wear import WearAndFatigue
from .wind import ForeignWind, Wind

FORMAT = 1
RESERVED_NAMES = "catenary", "vehicle", "wind", "travel", "time"


class Checkpoints(Section):
    """How often a run saves its state."""

    every: Duration
    """of simulated time"""


class Output(Section):
    """How much of the signals is written."""

    every: Duration
    """the simulated time between the rows of signals.csv; figures and report use every step"""


class Scenario(Section):
    """The keys that every scenario has."""

    format: Literal[1] = 1
    """the number of the file's format"""
    name: Text
    """heads the report; by default the file's"""
    duration: Duration | None = None
    """by default until the last pantograph is a span past the analysis spans, or at the line's end;
    a plain system needs it"""
    start_time: Annotated[float, measured("s", least=-1e10, most=1e10)] = 0.0
    """of a plain system; events, tables and the result count time as its FMUs do"""
    coupling: Coupling = Coupling()
    """how the master steps the FMUs"""
    components: dict[Name, Component] = Field(default_factory=dict)
    """further FMUs and CSV tables, by name"""
    connections: list[Connection] = Field(default_factory=list)
    """signals between them, and to the railway's own FMUs"""
    interfaces: dict[Name, Interface] = Field(default_factory=dict)
    """where energy is accounted, by name; a railway's own are there already"""
    events: list[Event] = Field(default_factory=list)
    """changes at given times"""
    record: list[str] = Field(default_factory=list)
    """further variables for signals.csv, as COMPONENT.VARIABLE"""
    output: Output | None = None
    """thins signals.csv, which by default has every step"""
    checkpoint: Checkpoints | None = None
    """saves the run at intervals"""
    real_time: Switch = False
    """keep to the wall clock, and report step times and missed deadlines"""

    def model_post_init(self, _: object) -> None:
        if self.real_time and self.coupling.step_control.varies_the_step:
            method = self.coupling.step_control.method
            raise Problem(
                "real_time",
                f"needs fixed steps, but coupling.step_control.method is {method}, "
                "which takes steps back and prepares each new size while the clock runs",
            )

    def given_data(self) -> dict[str, Any]:
        """Plain data that reads back as this, without what a later release's new keys would add."""
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True)


class SystemScenario(Scenario):
    """A scenario of FMUs and connections alone."""

    duration: Duration
    components: dict[Name, Component] = Field(min_length=1)


class Analysis(Section):
    """Where the contact force is judged, and how it is filtered."""

    spans: list[Count] | None = None
    """the first and the last, counted from 1; by default the middle half, and on a route all but
    two spans at each end"""
    filter: Filter = DEFAULT_FILTER
    """how the 20 Hz Butterworth filter runs over the force: forwards and backwards, with a gain of
    0.5 at 20 Hz, or once, with 0.71"""
    start: Chainage | None = Field(default=None, alias="from")
    """instead of spans, the chainage of one end; every span that reaches into the stretch counts"""
    end: Chainage | None = Field(default=None, alias="to")
    """that of the other end. Without a schedule, chainage counts from the line's first mast"""


class SpeedPoint(Section):
    """One point of a speed profile."""

    position: Chainage
    """along the travel; on a route, its chainage"""
    speed: Annotated[float, measured("m/s", least=0.1, most=300)]
    """of the train there"""


class RailwayScenario(Scenario):
    """A scenario in which pantographs run under a line."""

    given_speed: Speed | None = Field(default=None, alias="speed")
    """of the train; needed unless there is a speed_profile"""
    speed_profile: list[SpeedPoint] | None = Field(default=None, min_length=1)
    """instead of speed, with constant acceleration between its points"""
    direction: Literal["forward", "backward"] = "forward"
    """backward runs from the line's far end"""
    start: Chainage = 0.0
    """where the train is at time 0; on a route its chainage, and by default a wire run before the
    analysed stretch"""
    catenary: Annotated[Annotated[Catenary, OWN] | Annotated[ForeignCatenary, FOREIGN], BY_FMU_KEY]
    """the overhead line; a plain system has none"""
    pantographs: dict[Name, Pantograph] = Field(min_length=1, max_length=50)
    """by name, of up to 40 letters, digits, _, - and spaces"""
    vehicle: AnyVehicle | None = None
    """by default the roof is rigid"""
    wind: Annotated[Annotated[Wind, OWN] | Annotated[ForeignWind, FOREIGN], BY_FMU_KEY] | None = (
        None
    )
    """by default there are no aerodynamic loads"""
    contact: Contact = Contact()
    """between strip and wire"""
    analysis: Analysis = Analysis()
    """the stretch that is judged"""
    limits: Limits = Limits()
    """by default the preset ac. A limit of null is not checked"""
    tunnels: list[Tunnel] | None = Field(default=None, max_length=1000)
    """along the travel; on a route, by chainage"""
    wear: WearAndFatigue | None = None
    """finds where the line and the strips will wear and break; {} takes the defaults"""
    _later_start: float | None = None
    _feels_curves: bool = True

    @property
    def speed(self) -> float:
        """The highest, if it varies."""
        if self.speed_profile:
            return max(point.speed for point in self.speed_profile)
        return self.given_speed or 0.0

    @property
    def masts(self) -> list[float]:
        """In the direction of travel."""
        if self.schedule:
            x = [mast.x for mast in self.schedule.masts]
            return x if self.direction == "forward" else [x[-1] - own for own in reversed(x)]
        lengths = self.catenary.span_lengths[:: 1 if self.direction == "forward" else -1]
        return list(accumulate(lengths, initial=0.0))

    @property
    def line_length(self) -> float:
        return self.masts[-1]

    @property
    def schedule(self) -> Schedule | None:
        return self.catenary.route.schedule if self.catenary.route else None

    def position_of(self, place: float) -> float:
        """Along the travel, of a place that a key gives: on a route, a chainage."""
        if (schedule := self.schedule) is None:
            return place
        x = schedule.x(place)
        return x if self.direction == "forward" else schedule.masts[-1].x - x

    @property
    def start_position(self) -> float:
        """Where the train is at the start, along the travel."""
        return self.position_of(self.start) if self._later_start is None else self._later_start

    @property
    def feels_curves(self) -> bool:
        """Whether the track's curves act on multibody pantographs."""
        return self._feels_curves

    def without_curving(self) -> Self:
        """As the first release ran it, for the sake of its checkpoints."""
        earlier = self.model_copy()
        earlier._feels_curves = False
        return earlier

    def setting_out(self, position: float, time: float, duration: float) -> Self:
        """A later part of this run, which no file can give: a chainage may name two places."""
        later = self.model_copy(update={"start_time": time, "duration": duration})
        later._later_start = position
        return later

    @property
    def analysis_spans(self) -> tuple[int, int]:
        """The first and the last, counted from 1 along the travel."""
        if self.analysis.spans:
            return self.analysis.spans[0], self.analysis.spans[1]
        if (self.analysis.start, self.analysis.end, self.schedule) == (None, None, None):
            margin = (self.catenary.spans + 1) // 4
            return margin + 1, self.catenary.spans - margin
        places = self.analysis.start, self.analysis.end
        return analysed_spans(self.catenary, places, self.direction == "backward")

    @property
    def analysis_range(self) -> tuple[float, float]:
        first, last = self.analysis_spans
        return self.masts[first - 1], self.masts[last]

    def strip_numbers(self, name: str) -> range:
        """This pantograph's strips, counted from 1 through all the pantographs."""
        first = 1
        for other, pantograph in self.pantographs.items():
            numbers = range(first, first + len(pantograph.model.strip_positions))
            if other == name:
                return numbers
            first = numbers.stop
        raise KeyError(name)

    def target_force(self, name: str) -> float | None:
        """The mean force that the uplift of this pantograph is to be calibrated to."""
        target = self.pantographs[name].mean_force
        return force_at(self.limits.max_mean_force, self.speed) if target == "en50367" else target

    def model_post_init(self, context: object) -> None:
        super().model_post_init(context)
        if self.start_time:
            raise Problem("start_time", "is for plain systems: a train's run starts at time 0")
        self._check_travel()
        spans, count = self.analysis.spans, self.catenary.spans
        if spans is not None and not (len(spans) == 2 and spans[0] <= spans[1] <= count):
            raise Problem(
                "analysis.spans",
                f"is {spans}, but must be the first and the last span, within the line's {count}",
            )
        if self.analysis.spans and (self.analysis.start, self.analysis.end) != (None, None):
            raise Problem("analysis.spans", "cannot go with `from` and `to`: keep one or the other")
        first = self.analysis_spans[0]
        if self.schedule and "start" not in self.model_fields_set:
            # The scenario is frozen, but this default follows from its schedule.
            vars(self)["start"] = usual_start(self.schedule, first, self.direction == "backward")
        check_places(self.catenary, self._places())
        if self.start_position < 0:
            raise Problem("start", f"is {self.start:g} m, but must be zero or more")
        if self.start_position >= self.line_length:
            raise Problem(
                "start", f"is {self.start:g} m, but the line is {self.line_length:g} m long"
            )
        if self.speed == 0 and self.duration is None:
            raise Problem("speed", "is 0, so the run needs a `duration`")
        self._check_names()
        self._check_pantographs()

    def _check_travel(self) -> None:
        if (self.given_speed is None) == (self.speed_profile is None):
            both = "and speed_profile are both given: keep one"
            raise Problem("speed", both if self.speed_profile else "is missing")
        places = [point.position for point in self.speed_profile or ()]
        # On a route they may be listed in either direction.
        sign = -1 if self.schedule and places and places[-1] < places[0] else 1
        for index, (before, place) in enumerate(pairwise(places), start=1):
            if sign * place <= sign * before:
                raise Problem(("speed_profile", index, "position"), "must lie past the one before")
        if self.direction == "backward" and isinstance(self.catenary, ForeignCatenary):
            raise Problem("direction", "is backward, but a foreign catenary cannot be turned round")

    def _places(self) -> Iterator[Placed]:
        """Every key that is a chainage on a route."""
        yield Placed(("start",), [self.start], is_on_line=True)
        if self.speed_profile:
            yield Placed(("speed_profile",), [point.position for point in self.speed_profile])
        for index, tunnel in enumerate(self.tunnels or ()):
            yield Placed(("tunnels", index), [tunnel.start, tunnel.end])
        for index, gust in enumerate(self.wind.gusts if isinstance(self.wind, Wind) else ()):
            if gust.position is not None:
                yield Placed(("wind", "gusts", index, "position"), [gust.position])
        if bridge := getattr(getattr(self.vehicle, "track", None), "bridge", None):
            yield Placed(("vehicle", "track", "bridge", "start"), [bridge.start])

    def _check_names(self) -> None:
        # Names become file names, and some file systems ignore letter case.
        taken = set(RESERVED_NAMES) | ({"wear"} if self.wear else set())
        for group in "pantographs", "components":
            for name in getattr(self, group):
                if name.lower() in taken:
                    raise Problem((group, name), "has the name of another part: choose another")
                taken.add(name.lower())

    def _check_pantographs(self) -> None:
        at_offset: dict[float, str] = {}
        for name, pantograph in self.pantographs.items():
            if (other := at_offset.setdefault(pantograph.offset, name)) != name:
                raise Problem(
                    ("pantographs", name, "offset"),
                    f"is {pantograph.offset:g} m, where {other} is already",
                )
            if pantograph.mean_force is not None and self.target_force(name) is None:
                raise Problem(
                    ("pantographs", name, "mean_force"),
                    "is en50367, but limits.max_mean_force gives no force at this speed",
                )
