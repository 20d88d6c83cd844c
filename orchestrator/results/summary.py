"""A run's summary. Its fields are the keys of summary.json, in SI."""

from dataclasses import dataclass, field, replace
from typing import Literal

from ..master.diagnostics import InterfaceEnergy, StepCounts
from ..master.needs import SchemeName, StepControlName
from ..parts.route import Route
from ..scenario.force_filter import DEFAULT_FILTER, Filter
from .plain_data import Data, from_data, inline, optional
from .route.findings import RouteFinding
from .route.places import Names
from .statistics import Moments
from .vehicle import VehicleFigures
from .verdict import Verdict
from .wear_figures import WearFigures

FORMAT = 1


@dataclass(frozen=True)
class Stop:
    """Why a run ended early."""

    reason: Literal["failed", "interrupted"]
    message: str


@dataclass(frozen=True)
class PantographFigures(Moments):
    """A pantograph's contact force and motion in the analysis spans, if it got there."""

    contact_loss_percent: float | None = None
    vertical_range: float | None = None
    lateral_offset: float | None = None
    uplift_force: float | None = None
    bands: dict[str, Moments] = field(default_factory=dict)
    spans: dict[int, Moments] = field(default_factory=dict)


@dataclass(frozen=True)
class LineAtRest:
    """The slopes between the steady arms of the analysis spans, and the slack droppers."""

    max_span_slope: float
    max_slope_change: float
    slack_at_rest: int


@dataclass(frozen=True, kw_only=True)
class CatenaryFigures:
    """What the line did, as far as its FMU tells. `uplifts` are the highest at each mast."""

    dofs: int | None
    max_uplift: float | None
    uplifts: dict[int, float | None]
    slack_events: int | None
    at_rest: LineAtRest | None = inline()
    dropper_lengths: list[list[float]] | None


@dataclass(frozen=True, kw_only=True)
class WireRunFigures:
    """A wire run where it is in running and analysed.

    `masts` and `chainage` are the ends of that by rising chainage, and `section` along the travel.
    """

    masts: list[str]
    chainage: list[float]
    section: tuple[float, float]
    pantographs: dict[str, PantographFigures]
    max_uplift: float | None
    verdict: Verdict


@dataclass(frozen=True, kw_only=True)
class RailwayFigures:
    """What a run with pantographs adds to its summary."""

    speed: float
    analysis_spans: tuple[int, int]
    filter: Filter = DEFAULT_FILTER
    masts: list[float]
    pantographs: dict[str, PantographFigures]
    catenary: CatenaryFigures
    verdict: Verdict
    vehicle: VehicleFigures | None = optional()
    route: Names | None = optional()
    wire_runs: dict[str, WireRunFigures] | None = optional()
    findings: list[RouteFinding] | None = optional()
    wear: WearFigures | None = optional()

    @property
    def located(self) -> Route | None:
        """Where the masts have names."""
        return self.route.route(self.masts) if self.route else None

    @property
    def scheduled(self) -> Route | None:
        """Where they have chainages too."""
        return self.located if self.route and self.route.is_scheduled else None


@dataclass(frozen=True, kw_only=True)
class CouplingFigures:
    """How the FMUs were coupled, and how well. An `error_estimate` of None is unbounded.

    `backends` has the back end of each of Pantolink's own models, and `backend` that of all.
    """

    scheme: SchemeName
    step_control: StepControlName
    backend: str | None = optional()
    backends: dict[str, str] | None = optional()
    counts: StepCounts = inline()
    own_steps: dict[str, float] = field(default_factory=dict)
    iterations: int
    error_estimate: float | None
    worst_connection: str
    interfaces: dict[str, InterfaceEnergy]


@dataclass(frozen=True)
class RealTime:
    """The seconds that the steps of a paced run took, and how many ended late."""

    median: float
    percentile_99_9: float
    worst: float
    steps: int
    missed_deadlines: int


@dataclass(frozen=True)
class Timing:
    """The seconds spent: `stepping` on the last of the `runs`, and `calibration` on the others.

    `stretches` is given for a route that was split among workers.
    """

    setup: float
    stepping: float
    calibration: float = 0.0
    runs: int = 1
    stretches: int | None = optional()


@dataclass(frozen=True)
class Provenance:
    """What a run was made with. `files` and `scenario` are digests of what it has read.

    `tables` are those of a route's tables, which a later run may replace while they are unchanged.
    """

    platform: str
    versions: dict[str, str]
    seeds: dict[str, int]
    files: dict[str, str]
    scenario: str
    tables: dict[str, str] | None = optional()


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The figures of a run. A plain system of FMUs has no `railway`."""

    format: int = FORMAT
    status: Literal["completed", "incomplete"]
    stop: Stop | None = optional()
    name: str
    pantolink: str
    end_time: float
    railway: RailwayFigures | None = inline()
    coupling: CouplingFigures
    real_time: RealTime | None = optional()
    timing: Timing
    warnings: list[str]
    provenance: Provenance | None = optional()


def read_summary(data: Data) -> Summary:
    """From what summary.json holds, also where an earlier release wrote it."""
    summary = from_data(Summary, data)
    if (railway := summary.railway) and railway.verdict.is_earlier:
        least = {name: x.min for name, x in railway.pantographs.items() if x.min is not None}
        verdict = railway.verdict.with_minimum_forces(least)
        return replace(summary, railway=replace(railway, verdict=verdict))
    return summary
