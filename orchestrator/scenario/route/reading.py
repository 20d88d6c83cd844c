"""Reads the files of a route, and completes its schedule."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..notices import warn
from ..tables.table import also
from .landxml import SurveyedTrack, read_landxml
from .running import settled, usual_height
from .schedule import Schedule, read_schedule
from .stationing import Stationing

# In metres above the rails.
_NOMINAL_HEIGHTS = 3.0, 8.0


@dataclass(frozen=True)
class RouteFiles:
    """A route as it was read, with the nominal height of its contact wire."""

    schedule: Schedule
    track: SurveyedTrack | None
    wire_height: float


def read_route(
    path: Path,
    alignment: Path | None,
    breaks: tuple[tuple[float, float], ...] | None,
    wire_height: float,
    is_height_given: bool,
    is_rail: Callable[[str], bool],
) -> RouteFiles:
    """Without `breaks` the alignment's hold. `is_rail` tells of an equipment by its name."""
    track = read_landxml(alignment) if alignment else None
    usual = track.stationing if track else Stationing()
    schedule = read_schedule(path, usual if breaks is None else Stationing(breaks))
    if not is_height_given:
        low, high = _NOMINAL_HEIGHTS
        wire_height = min(max(usual_height(schedule) or wire_height, low), high)
        inner = [row for run in schedule.runs for row in run.rows[1:-1]]
        blank = [row.line for row in inner if row.height is None]
        if 0 < len(blank) < len(inner):
            warn(
                f"{path.name}:{min(blank)} has no height{also(len(blank))}, so {wire_height:g} m "
                "is taken: `catenary.wire_height` sets another"
            )
    rails = {run.name for run in schedule.runs if is_rail(run.equipment)}
    return RouteFiles(settled(schedule, wire_height, rails), track, wire_height)
