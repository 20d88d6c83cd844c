"""The report of a run."""

from collections.abc import Iterator

import numpy as np

from ..parts.plan import Plan
from ..results.folder import scenario_text
from ..results.force_record import ForceRecord
from ..results.outcome import Outcome
from ..results.summary import Summary
from ..scenario.schema.scenario import RailwayScenario
from . import summary_text as tables
from . import verdict_text
from .animation import animation
from .document import Block, Listing, document
from .force_plots import distribution_plots
from .line_plots import ALONG, geometry_plots
from .plotting import Plot, add_line, colour, new_figure
from .railway_plots import RailwayPlots
from .vehicle_plots import vehicle_plots, wind_plots

_MOST_SIGNALS = 24


def render(plan: Plan, outcome: Outcome, summary: Summary) -> str:
    blocks = list(_blocks(plan, outcome, summary))
    if getattr(plan.scenario, "direction", "") == "backward":
        for figure in (block.figure for block in blocks if isinstance(block, Plot)):
            if figure.layout.xaxis.title.text == ALONG:
                figure.update_xaxes(title_text="position from the line's far end [m]")
    return document(summary["name"], verdict_text.headline(summary), summary["warnings"], blocks)


def _blocks(plan: Plan, outcome: Outcome, summary: Summary) -> Iterator[Block]:
    scenario, signals = plan.scenario, outcome.signals
    yield from verdict_text.verdict_tables(summary)
    if summary.get("verdict", {}).get("checks"):
        yield verdict_text.sources_table(summary["verdict"])
    if len(signals["time"]) > 1:
        if isinstance(scenario, RailwayScenario):
            yield from _railway(scenario, outcome, summary)
        yield from _component_plots(plan, outcome)
        if plan.coupling.step_control.method != "fixed":
            yield _step_sizes(outcome, plan.coupling.step)
    yield tables.coupling_table(summary)
    yield from tables.interface_tables(summary)
    if isinstance(scenario, RailwayScenario) and plan.line:
        if outcome.film:
            yield animation(plan.line, outcome.film, signals, list(scenario.pantographs))
        yield from geometry_plots(plan.line, scenario.analysis_spans[0])
    yield tables.provenance_table(summary)
    yield Listing("The scenario", "As scenario.yaml, it repeats this run.", scenario_text(scenario))


def _railway(scenario: RailwayScenario, outcome: Outcome, summary: Summary) -> Iterator[Block]:
    signals, first = outcome.signals, next(iter(scenario.pantographs))
    plots = RailwayPlots(scenario, signals)
    records = [
        ForceRecord.of(signals, name, filter=scenario.analysis.filter)
        for name in scenario.pantographs
    ]
    yield from map(plots.force, records)
    yield from distribution_plots(records, scenario.analysis_range)
    yield from tables.breakdown_tables(summary)
    yield from plots.wires(summary)
    yield from plots.contact_points()
    yield from tables.vehicle_tables(summary)
    yield from vehicle_plots(signals, first)
    yield from wind_plots(signals, first)


def _component_plots(plan: Plan, outcome: Outcome) -> Iterator[Plot]:
    """The signals of the scenario's `components`, one plot for each unit."""
    names = [name for name in outcome.signals if name.partition(".")[0] in plan.scenario.components]
    by_unit: dict[str, list[str]] = {}
    for name in names[:_MOST_SIGNALS]:
        by_unit.setdefault(outcome.units[name], []).append(name)
    caption = f"The first {_MOST_SIGNALS} signals; signals.csv has all." * (
        len(names) > _MOST_SIGNALS
    )
    for unit, group in by_unit.items():
        figure = new_figure("time [s]", f"[{unit}]")
        for index, name in enumerate(group):
            add_line(figure, name, outcome.signals["time"], outcome.signals[name], colour(index))
        yield Plot(
            "Signals without a unit" if unit == "1" else f"Signals in {unit}", caption, figure
        )


def _step_sizes(outcome: Outcome, first_step: float) -> Plot:
    time, figure = outcome.signals["time"], new_figure("time [s]", "step [ms]", 260)
    add_line(figure, "accepted steps", time[1:], 1e3 * np.diff(time), colour(5), width=1)
    figure.update_yaxes(
        type="log", tickvals=1e3 * first_step * 2.0 ** np.arange(-30, 31), tickformat=".3~g"
    )
    return Plot("Coupling step", "As the step control chose it.", figure)
