"""The plots of a railway run."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...models.catenary.line import Line
from ..results.outcome import Outcome
from ..results.statistics import low_pass
from ..results.summary import Summary
from ..scenario.schema.scenario import RailwayScenario
from .line_plots import ALONG, geometry_plots
from .plotting import LIMIT_COLOUR, Plot, add_line, colour, new_figure
from .vehicle_plots import vehicle_plots, wind_plots


def railway_plots(
    scenario: RailwayScenario, line: Line | None, outcome: Outcome, summary: Summary
) -> Iterator[Plot]:
    if len(outcome.signals["time"]) > 1:
        yield from (_force(scenario, outcome, name) for name in scenario.pantographs)
        if summary["catenary"]["uplifts"]:
            yield _uplift(scenario, summary)
        yield _heights(scenario, outcome)
        for plots in wind_plots, vehicle_plots:
            yield from plots(outcome.signals, next(iter(scenario.pantographs)))
    if line is not None:
        yield from geometry_plots(line, scenario.analysis_spans[0])


def _along_track(scenario: RailwayScenario, y_title: str, reached: float) -> Any:
    """Opens on the analysis spans, with a grid line at each mast."""
    if scenario.speed == 0:
        return new_figure("time [s]", y_title)
    figure, (start, end) = new_figure(ALONG, y_title), scenario.analysis_range
    grid = {"showgrid": True, "gridcolor": "#ccd"}
    figure.update_xaxes(minor={"tickvals": scenario.masts, **grid})
    if reached >= end:
        first, last = scenario.analysis_spans
        labelled = scenario.masts[:: max(round((last - first + 1) / 10), 1)]
        figure.update_xaxes(range=[start, end], tickvals=labelled, **grid)
    return figure


def _abscissa(scenario: RailwayScenario, outcome: Outcome, name: str) -> Any:
    return outcome.signals[f"{name}.position" if scenario.speed else "time"]


def _force(scenario: RailwayScenario, outcome: Outcome, name: str) -> Plot:
    time, force = outcome.signals["time"], outcome.signals[f"{name}.contact_force"]
    x, shade = _abscissa(scenario, outcome, name), colour(list(scenario.pantographs).index(name))
    figure = _along_track(scenario, "contact force [N]", x[-1])
    even, filtered = low_pass(time, force)
    add_line(figure, "unfiltered", x, force, shade, width=0.7, opacity=0.35)
    add_line(figure, "0-20 Hz", np.interp(even, time, x), filtered, shade)
    if (lost := x[force <= 0.0]).size:
        marker = {"color": LIMIT_COLOUR, "symbol": "x", "size": 6}
        lost = lost[:: len(lost) // 5000 + 1]
        figure.add_scatter(x=lost, y=0 * lost, name="contact lost", mode="markers", marker=marker)
    figure.update_yaxes(rangemode="tozero")
    caption = "Vertical lines are masts. Drag to zoom; double-click for the whole run."
    return Plot(f"Contact force of {name}", caption, figure)


def _uplift(scenario: RailwayScenario, summary: Summary) -> Plot:
    uplifts, span = summary["catenary"]["uplifts"], min(np.diff(scenario.masts))
    figure = new_figure("steady arm at [m]", "highest uplift [mm]", 280)
    x = [scenario.masts[int(arm)] for arm in uplifts]
    heights = [1e3 * (value or 0.0) for value in uplifts.values()]
    figure.add_bar(
        x=x,
        y=heights,
        name="highest uplift",
        marker_color=colour(0),
        texttemplate="%{y:.1f}",
        width=span / 3,
    )
    if limit := scenario.limits.max_uplift:
        ends = np.array([x[0] - span / 2, x[-1] + span / 2])
        add_line(figure, "limit", ends, np.full(2, 1e3 * limit), LIMIT_COLOUR)
    figure.update_xaxes(tickvals=x[:: len(x) // 15 + 1])
    return Plot("Uplift at the steady arms", "The highest rise of the contact wire.", figure)


def _heights(scenario: RailwayScenario, outcome: Outcome) -> Plot:
    reached = min(_abscissa(scenario, outcome, name)[-1] for name in scenario.pantographs)
    figure = _along_track(scenario, "height [mm]", reached)
    for index, name in enumerate(scenario.pantographs):
        x = _abscissa(scenario, outcome, name)
        add_line(figure, f"{name} head", x, 1e3 * outcome.signals[f"{name}.head_z"], colour(index))
        if scenario.vehicle:
            base = 1e3 * outcome.signals[f"{name}.base_z"]
            add_line(figure, f"{name} base", x, base, colour(index), opacity=0.45)
    caption = "The head counts from the wire's nominal height, and the base from rest."
    return Plot("Pantograph motion", caption, figure)
