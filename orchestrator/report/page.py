"""Puts the report together."""

from collections.abc import Iterator
from pathlib import Path

import jinja2
import numpy as np
from plotly.offline import get_plotlyjs

from ..assembly.plan import Plan
from ..results.folder import scenario_text
from ..results.outcome import Outcome
from ..results.summary import Summary
from ..results.tables import coupling_sentence, coupling_tables, headline, tables
from ..scenario.schema.scenario import RailwayScenario
from .plotting import Plot, add_line, colour, new_figure
from .railway_plots import railway_plots

_MOST_SIGNALS = 24


def render(plan: Plan, outcome: Outcome, summary: Summary) -> str:
    plots: list[Plot] = []
    if isinstance(plan.scenario, RailwayScenario):
        plots += railway_plots(plan.scenario, plan.line, outcome, summary)
    if len(outcome.signals["time"]) > 1:
        plots += _component_plots(plan, outcome)
        if plan.coupling.step_control.method != "fixed":
            plots.append(_step_sizes(outcome, plan.coupling.step))
    return filled_page(
        "page.html.jinja",
        summary=summary,
        headline=headline(summary),
        tables=tables(summary),
        coupling=coupling_sentence(summary),
        coupling_tables=coupling_tables(summary),
        plots=plots,
        scenario=scenario_text(plan.scenario),
    )


def filled_page(template: str, **content: object) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.get_template(template).render(plotly=get_plotlyjs(), **content)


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
