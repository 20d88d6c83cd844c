"""A route's design, with all that its schedule alone shows to be wrong."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from .....models.catenary.design.specification import RunDesign, Track
from .....models.numerics.arrays import Floats
from ....errors import InputError
from ....scenario.origin import listed
from ....scenario.route.flaws import Flaw, place_text
from ....scenario.route.reading import RouteFiles
from ....scenario.route.running import height_of
from ....scenario.route.schedule import Schedule
from ....scenario.schema.catenary import MAX_UNKNOWNS, Catenary
from .coverage import coverage_flaws
from .track import route_alignment
from .wire_runs import scheduled_runs


@dataclass(frozen=True)
class RouteDesign:
    """The track and the wire runs. With an error among the `flaws`, they cannot be built."""

    track: Track
    runs: tuple[RunDesign, ...]
    flaws: list[Flaw]


def route_design(spec: Catenary, files: RouteFiles) -> RouteDesign:
    flaws = list(files.schedule.flaws)
    track = Track(route_alignment(files, flaws), files.wire_height)
    runs = scheduled_runs(spec, files.schedule, track, flaws)
    for run, given in zip(runs, files.schedule.runs, strict=True):
        wires, length = len(run.equipment.wires) + run.equipment.count - 1, given.x[-1] - given.x[0]
        if (unknowns := 6 * wires * length / spec.element_length) > MAX_UNKNOWNS:
            text = (
                f"its wire run is {length:.0f} m long, which gives {unknowns:.3g} unknowns; the "
                f"limit is {MAX_UNKNOWNS}: list the wire runs, or lengthen `element_length`"
            )
            flaws.append(
                given.rows[0].flaw("error", "tension length", text, unknowns, MAX_UNKNOWNS)
            )
    return RouteDesign(track, runs, [*flaws, *coverage_flaws(files.schedule, runs)])


def refuse_errors(schedule: Schedule, flaws: Iterable[Flaw]) -> None:
    errors = sorted((x for x in flaws if x.severity == "error"), key=lambda flaw: flaw.chainage)
    if errors:
        message = listed([f"{schedule.path}:{flaw.row} {flaw}" for flaw in errors]).message
        raise InputError(f"{message}\n`pantolink check` lists all that is wrong or doubtful")


def with_masts(schedule: Schedule, text: str) -> str:
    """The models count spans from 1, and a route's engineer knows them by their masts."""

    def named(match: re.Match[str]) -> str:
        row = schedule.masts[min(int(match[1]), len(schedule.masts)) - 1]
        return f"the span from {place_text(row.mast, row.chainage)}"

    return re.sub(r"\bspan (\d+)", named, text)


def running_heights(files: RouteFiles) -> Floats:
    """Of the lowest wire in running at each mast, from the nominal height, and evenly between."""
    masts = files.schedule.masts
    heights = np.full(len(masts), np.inf)
    for number, height in _running(files.schedule):
        heights[number] = min(heights[number], height)
    x, known = np.array([mast.x for mast in masts]), np.isfinite(heights)
    return np.asarray(np.interp(x, x[known], heights[known]) - files.wire_height)


def _running(schedule: Schedule) -> Iterator[tuple[int, float]]:
    for run in schedule.runs:
        for row, number in zip(run.rows, run.masts, strict=True):
            if row.in_running:
                yield number, height_of(row)
