"""The report of a run."""

from collections.abc import Iterator

import numpy as np

from ..master import spool
from ..master.observers import Signals
from ..master.system import Signal
from ..parts.catenary.line import wire_height
from ..parts.plan import Plan
from ..results.folder import scenario_text
from ..results.observers.camera import Camera
from ..results.outcome import Outcome
from ..results.passage import Passage
from ..results.summary import Summary
from ..results.wear.survey import Survey
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.scenario import RailwayScenario
from . import route_text, verdict_text
from . import summary_text as tables
from .animation import animation
from .chainage_axis import by_chainage
from .document import Block, Listing, document
from .force_plots import distribution_plots
from .line_plots import ALONG, geometry_plots
from .plotting import Plot, add_line, colour, new_figure
from .railway_plots import RailwayPlots
from .route_chart import route_chart
from .vehicle_plots import vehicle_plots, wind_plots
from .wear_plots import wear_blocks
from .wear_text import wear_tables

_MOST_SIGNALS = 24


def render(plan: Plan, outcome: Outcome, summary: Summary) -> str:
    blocks = list(_blocks(plan, outcome, summary))
    if summary.railway and (route := summary.railway.scheduled):
        by_chainage(blocks, route)
    elif getattr(plan.scenario, "direction", "") == "backward":
        for figure in (block.figure for block in blocks if isinstance(block, Plot)):
            if figure.layout.xaxis.title.text == ALONG:
                figure.update_xaxes(title_text="position from the line's far end [m]")
    return document(summary.name, verdict_text.headline(summary), summary.warnings, blocks)


def _blocks(plan: Plan, outcome: Outcome, summary: Summary) -> Iterator[Block]:
    scenario, signals, passages = plan.scenario, outcome.signals, []
    if isinstance(scenario, RailwayScenario):
        passages = Passage.all_of(plan, signals)
    is_route = bool(summary.railway and summary.railway.scheduled)
    if is_route and len(signals.time) > 1:
        yield from _route(plan, passages, summary)
    yield from verdict_text.verdict_tables(summary)
    if summary.railway and summary.railway.verdict.checks:
        yield verdict_text.sources_table(summary.railway.verdict)
    if len(signals.time) > 1:
        if passages:
            yield from _railway(passages, signals, summary)
        if survey := Survey.of(plan, outcome):
            yield from wear_tables(summary)
            yield from wear_blocks(survey)
        yield from _component_plots(plan, signals)
        if plan.coupling.step_control.needs.variable_step:
            yield _step_sizes(signals, plan.coupling.step)
    yield tables.coupling_table(summary)
    yield from tables.interface_tables(summary)
    if isinstance(scenario, RailwayScenario) and plan.line:
        for camera in outcome.observers:
            if isinstance(camera, Camera) and (film := camera.film()):
                yield animation(
                    plan.line, film, passages, summary.railway.located if summary.railway else None
                )
        if not is_route:
            yield from geometry_plots(plan.line, scenario.analysis_spans[0])
    yield tables.provenance_table(summary)
    yield Listing("The scenario", "As scenario.yaml, it repeats this run.", scenario_text(scenario))


def _route(plan: Plan, passages: list[Passage], summary: Summary) -> Iterator[Block]:
    railway, spec = summary.railway, passages[0].scenario.catenary
    assert railway and plan.route and isinstance(spec, Catenary)
    yield from route_text.worst_places(railway)
    yield route_chart(plan.route, railway, passages, wire_height(spec))
    yield from route_text.wire_run_tables(railway)
    yield from route_text.all_findings(railway)


def _railway(passages: list[Passage], signals: Signals, summary: Summary) -> Iterator[Block]:
    """A route's chart stands for the plots of the force, the uplift and the contact point."""
    assert summary.railway
    first, records = passages[0], [passage.record for passage in passages]
    plots, route = RailwayPlots(first.scenario, signals), summary.railway.scheduled
    yield from () if route else map(plots.force, records)
    yield from distribution_plots(records, first.section, route)
    yield from tables.breakdown_tables(summary.railway)
    yield from () if route else plots.uplifts(summary.railway)
    yield from plots.droppers()
    yield from () if route else plots.contact_points()
    yield from plots.roofs()
    yield from tables.vehicle_tables(summary)
    yield from vehicle_plots(signals, first.signals, first.name)
    yield from wind_plots(first.signals, first.name)


def _component_plots(plan: Plan, signals: Signals) -> Iterator[Plot]:
    """The signals of the scenario's `components`, one plot for each unit."""
    names = [signal for signal in signals.units if signal.owner in plan.scenario.components]
    by_unit: dict[str, list[Signal]] = {}
    for signal in names[:_MOST_SIGNALS]:
        by_unit.setdefault(signals.units[signal], []).append(signal)
    caption = f"The first {_MOST_SIGNALS} signals; signals.csv has all." * (
        len(names) > _MOST_SIGNALS
    )
    for unit, group in by_unit.items():
        figure = new_figure("time [s]", f"[{unit}]")
        for index, signal in enumerate(group):
            add_line(figure, str(signal), signals.time, signals.columns[signal], colour(index))
        yield Plot(
            "Signals without a unit" if unit == "1" else f"Signals in {unit}", caption, figure
        )


def _step_sizes(signals: Signals, first_step: float) -> Plot:
    time, figure = signals.time, new_figure("time [s]", "step [ms]", 260)
    steps = spool.derived(np.subtract, time[1:], time[:-1])
    add_line(figure, "accepted steps", time[1:], steps, colour(5), width=1, scale=1e3)
    figure.update_yaxes(
        type="log", tickvals=1e3 * first_step * 2.0 ** np.arange(-30, 31), tickformat=".3~g"
    )
    return Plot("Coupling step", "As the step control chose it.", figure)
