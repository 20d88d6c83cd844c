"""The top level of a scenario: a railway case, or a plain system of FMUs."""

from itertools import accumulate, pairwise
from typing import Annotated, Any, Literal

from pydantic import Field

from ..origin import Problem
from .base import Count, Duration, Name, Section, Speed, Switch, Text, measured, non_negative
from .catenary import Catenary, ForeignCatenary
from .contact import Contact
from .coupling import Coupling
from .foreign import BY_FMU_KEY, FOREIGN, OWN, Component, Connection, Event, Interface
from .limits import Limits, force_at
from .pantograph import Pantograph
from .vehicle import AnyVehicle
from .wind import ForeignWind, Wind

FORMAT = 1
RESERVED_NAMES = "catenary", "vehicle", "wind", "travel", "time"


class Checkpoints(Section):
    every: Duration


class Scenario(Section):
    format: Literal[1] = 1
    name: Text
    duration: Duration | None = None
    start_time: Annotated[float, measured("s", least=-1e10, most=1e10)] = 0.0
    coupling: Coupling = Coupling()
    components: dict[Name, Component] = Field(default_factory=dict)
    connections: list[Connection] = Field(default_factory=list)
    interfaces: dict[Name, Interface] = Field(default_factory=dict)
    events: list[Event] = Field(default_factory=list)
    record: list[str] = Field(default_factory=list)
    checkpoint: Checkpoints | None = None
    real_time: Switch = False

    def model_post_init(self, _: object) -> None:
        if self.real_time and (method := self.coupling.step_control.method) != "fixed":
            raise Problem(
                "real_time",
                f"needs fixed steps, but coupling.step_control.method is {method}, "
                "which takes steps back and prepares each new size while the clock runs",
            )

    def given_data(self) -> dict[str, Any]:
        """Plain data that reads back as this, without what a later release's new keys would add."""
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True)


class SystemScenario(Scenario):
    duration: Duration
    components: dict[Name, Component] = Field(min_length=1)


class Analysis(Section):
    spans: list[Count] | None = None


class SpeedPoint(Section):
    position: Annotated[float, measured("m")]
    speed: Annotated[float, measured("m/s", least=0.1, most=300)]


class RailwayScenario(Scenario):
    given_speed: Speed | None = Field(default=None, alias="speed")
    speed_profile: list[SpeedPoint] | None = Field(default=None, min_length=1)
    direction: Literal["forward", "backward"] = "forward"
    start: Annotated[float, non_negative("m")] = 0.0
    catenary: Annotated[Annotated[Catenary, OWN] | Annotated[ForeignCatenary, FOREIGN], BY_FMU_KEY]
    pantographs: dict[Name, Pantograph] = Field(min_length=1, max_length=50)
    vehicle: AnyVehicle | None = None
    wind: Annotated[Annotated[Wind, OWN] | Annotated[ForeignWind, FOREIGN], BY_FMU_KEY] | None = (
        None
    )
    contact: Contact = Contact()
    analysis: Analysis = Analysis()
    limits: Limits = Limits()

    @property
    def speed(self) -> float:
        """The highest, if it varies."""
        if self.speed_profile:
            return max(point.speed for point in self.speed_profile)
        return self.given_speed or 0.0

    @property
    def masts(self) -> list[float]:
        """In the direction of travel."""
        lengths = self.catenary.span_lengths[:: 1 if self.direction == "forward" else -1]
        return list(accumulate(lengths, initial=0.0))

    @property
    def line_length(self) -> float:
        return self.masts[-1]

    @property
    def analysis_spans(self) -> tuple[int, int]:
        """The first and the last, counted from 1; by default the middle half of the line."""
        if self.analysis.spans:
            return self.analysis.spans[0], self.analysis.spans[1]
        margin = (self.catenary.spans + 1) // 4
        return margin + 1, self.catenary.spans - margin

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
        if self.start >= self.line_length:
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
        for index, (before, point) in enumerate(pairwise(self.speed_profile or []), start=1):
            if point.position <= before.position:
                raise Problem(("speed_profile", index, "position"), "must lie past the one before")
        if self.direction == "backward" and isinstance(self.catenary, ForeignCatenary):
            raise Problem("direction", "is backward, but a foreign catenary cannot be turned round")

    def _check_names(self) -> None:
        # Names become file names, and some file systems ignore letter case.
        taken = set(RESERVED_NAMES)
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
