"""A figure of the trials that an optimisation seeks the least or the most of."""

import difflib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_type_hints

from ..results.summary import CatenaryFigures, LineAtRest, PantographFigures
from ..results.vehicle import VehicleFigures
from ..results.wear_figures import WearFigures
from ..scenario.origin import Problem
from ..scenario.schema.rail_vehicle import RailVehicle
from ..scenario.schema.scenario import RailwayScenario
from .trial import Trial


@dataclass
class Goal:
    """A column of trials.csv, as a score between 0 and 1 of which less is better.

    `sign` is -1 if more of the figure is better. `scale` is a usual size of it.
    """

    figure: str
    sign: float
    scale: float = 1.0

    def cost(self, trial: Trial) -> float | None:
        value = trial.values.get(self.figure)
        return None if value is None else self.sign * float(value)

    def score(self, cost: float) -> float:
        return 0.5 + math.atan(cost / self.scale) / math.pi


def check_goal(figure: str, scenario: RailwayScenario) -> None:
    if figure in (names := list(_figure_names(scenario))):
        return
    if figure.startswith("wear.") and not scenario.wear:
        cause = f"is {figure}, but the scenario has no `wear`: add `wear: {{}}` to it or to `set`"
    else:
        nearest = ", ".join(difflib.get_close_matches(figure, names, cutoff=0))
        cause = f"is {figure!r}, which is no figure of a trial; the nearest are {nearest}"
    raise Problem("optimise.goal", cause)


def _figure_names(scenario: RailwayScenario) -> Iterator[str]:
    parts: list[tuple[str, type]] = [("catenary", CatenaryFigures), ("catenary", LineAtRest)]
    parts += [(name, PantographFigures) for name in scenario.pantographs]
    parts += [("wear", WearFigures)] if scenario.wear else []
    yield from (f"{name}.std_ratio" for name in scenario.pantographs)
    if isinstance(scenario.vehicle, RailVehicle):
        parts.append(("vehicle", VehicleFigures))
        yield from ("vehicle.max_y_over_q", "vehicle.comfort")
    for part, kind in parts:
        for key, hint in get_type_hints(kind).items():
            if hint in (float, int, float | None, int | None):
                yield f"{part}.{key}"
