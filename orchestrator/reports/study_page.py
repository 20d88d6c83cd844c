"""The report of a study."""

import html
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..master.system import Floats
from ..parts.catenary.layout import span
from ..results.folder import yaml_text
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.scenario import RailwayScenario
from ..studies import statistics
from ..studies.findings import Findings, Optimum, ParametricAccuracy, PassageAccuracy
from ..studies.loading import LoadedStudy
from ..studies.sampling import Amounts, Changes
from ..studies.statistics import curves, numbers
from ..studies.trial import Trial
from .document import Block, Listing, document
from .line_plots import ALONG
from .plotting import LIMIT_COLOUR, Plot, add_line, colour, new_figure
from .study_text import figure_title, headline, label, main_figures, tables

_MOST_CURVES = 12


def render(
    loaded: LoadedStudy, points: list[Changes], trials: list[Trial], findings: Findings
) -> str:
    study, plots = loaded.study, list[Plot]()
    by_point = statistics.by_point(points, trials)
    if findings.optimisation:
        plots += _optimisation(loaded, findings.optimisation)
    elif study.random:
        plots += _histograms(points, by_point, findings.nominal or {})
    if study.sweep:
        plots += _sweep(points, by_point)
    if findings.passage:
        plots += _passage(findings.passage)
    if findings.parametric:
        plots.append(_parametric(findings.parametric))
    keys = study.model_dump(mode="json", by_alias=True, exclude_unset=True)
    source = f"Pantolink {findings.pantolink}, seed {findings.seed}."
    blocks: list[Block] = [
        *tables(findings),
        *plots,
        Listing("This study", source, yaml_text(keys)),
    ]
    return document(findings.name, headline(findings), findings.warnings, blocks)


def _sweep(points: list[Changes], by_point: list[list[Trial]]) -> Iterator[Plot]:
    """Along the speed, or else along the key with the most values. Means, where there are draws."""
    counts = {key: len({repr(point[key]) for point in points}) for key in points[0]}
    key = "speed" if "speed" in counts else max(counts, key=counts.__getitem__)
    try:
        amounts = Amounts.of([point[key] for point in points])
        places: list[Any] = amounts.numbers
        title = f"{key} [{amounts.unit}]" if amounts.unit else key
    except ValueError:
        places, title = [html.escape(str(point[key])) for point in points], key
    figures = [numbers(trials) for trials in by_point]
    for name, scale, unit in main_figures({name for own in figures for name in own}):
        if all(np.allclose(own.get(name, 0.0), 0.0, atol=1e-12) for own in figures):
            continue
        figure = new_figure(title, unit, 300)
        for index, (others, own) in enumerate(list(curves(points, key))[:_MOST_CURVES]):
            passed = [all(t.passed or "passed" not in t.values for t in by_point[i]) for i in own]
            figure.add_scatter(
                x=[places[i] for i in own],
                y=[scale * figures[i][name].mean() if name in figures[i] else None for i in own],
                name=html.escape(label(others) or name, quote=False),
                line={"color": colour(index)},
                mode="lines+markers",
                marker={"size": 9, "symbol": ["circle" if ok else "x" for ok in passed]},
            )
        yield Plot(
            figure_title(name),
            "A cross marks a point that breaks a limit, or has no verdict.",
            figure,
        )


def _histograms(
    points: list[Changes], by_point: list[list[Trial]], nominal: dict[str, Any]
) -> Iterator[Plot]:
    figures = [numbers(trials) for trials in by_point[:_MOST_CURVES]]
    for name, scale, unit in main_figures({name for own in figures for name in own}):
        values = [scale * own.get(name, np.zeros(0)) for own in figures]
        if not np.ptp(everything := np.concatenate(values)):
            continue
        figure, edges = new_figure(unit, "trials", 260), np.histogram_bin_edges(everything, "sqrt")
        for index, (point, own) in enumerate(zip(points, values, strict=False)):
            figure.add_bar(
                x=(edges[1:] + edges[:-1]) / 2,
                y=np.histogram(own, edges)[0],
                name=html.escape(label(point) or "trials", quote=False),
                marker_color=colour(index),
            )
        if nominal.get(name) is not None:
            top = np.histogram(everything, edges)[0].max()
            at = np.full(2, scale * nominal[name])
            add_line(figure, "nominal", at, np.array([0, top]), LIMIT_COLOUR, 2)
        yield Plot(figure_title(name), "", figure)


def _optimisation(loaded: LoadedStudy, found: Optimum) -> Iterator[Plot]:
    scores = np.array(found.search, dtype=float)
    goal = found.goal.figure if found.goal else "deviation / mean"
    best = np.fmax if loaded.study.optimise and loaded.study.optimise.seek == "most" else np.fmin
    figure, designs = new_figure("design", goal), np.arange(1.0, len(scores) + 1)
    marker = {"size": 4, "color": colour(5), "opacity": 0.5}
    figure.add_scatter(
        x=designs, y=scores, name="admissible designs", mode="markers", marker=marker
    )
    add_line(figure, "best so far", designs, best.accumulate(scores), colour(0), 2)
    yield Plot("The search", "On the model that the search uses.", figure)
    if any(key.startswith("catenary.droppers.") for key in found.design):
        figure = new_figure("position in the span [m]", "height [mm]", 300)
        compared: dict[str, Changes] = {"reference": {}, "optimum": found.design}
        for index, (name, design) in enumerate(compared.items()):
            x, sag = _typical_span(loaded, design)
            line = {"color": colour(1 - index)}
            figure.add_scatter(x=x, y=-1e3 * sag, name=name, mode="lines+markers", line=line)
        yield Plot("The contact wire", "At the steady arms and the droppers.", figure)


def _typical_span(loaded: LoadedStudy, design: Changes) -> tuple[Floats, Floats]:
    scenario = loaded.scenario(design).scenario
    assert isinstance(scenario, RailwayScenario) and isinstance(scenario.catenary, Catenary)
    line, number = scenario.catenary, scenario.analysis_spans[0] - 1
    typical = span(line, number, *line.rows[number], line)
    x, sags = np.transpose([(0, 0), *((d.x, d.sag) for d in typical.droppers), (typical.length, 0)])
    return x, sags


def _passage(found: PassageAccuracy) -> Iterator[Plot]:
    """The worst run that the model accepts, and the worst that it refuses."""
    for is_refused, title in (False, "Where the model holds"), (True, "Where it does not"):
        if alike := [check for check in found.checks if bool(check.failure) == is_refused]:
            worst = max(alike, key=lambda check: check.error)
            figure, x = new_figure(ALONG, "filtered contact force [N]"), np.array(found.x)
            add_line(figure, "direct run", x, np.array(worst.direct_force), colour(0), 6, 0.25)
            add_line(figure, "model", x, np.array(worst.force), colour(0), 1.2)
            note = f"The worst of {len(alike)} runs differs by {worst.error:.2g} N (RMS)"
            yield Plot(title, note + f": {worst.failure}" * is_refused + ".", figure)


def _parametric(found: ParametricAccuracy) -> Plot:
    figure, x = new_figure(ALONG, "height [mm]"), np.array(found.x)
    for index, shape in enumerate(found.shapes):
        direct, model = 1e3 * np.array([shape.direct, shape.model])
        add_line(figure, f"direct {index + 1}", x, direct, colour(index), 6, 0.25)
        add_line(figure, f"model {index + 1}", x, model, colour(index), 1.2)
    return Plot("The contact wire at random dropper lengths", "With a span on each side.", figure)
