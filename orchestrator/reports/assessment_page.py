"""The report of an assessment, laid out for A4."""

import html
from collections.abc import Callable, Iterator
from dataclasses import astuple
from pathlib import Path
from typing import Any

import jinja2
from plotly.offline import get_plotlyjs

from ..results.criteria import STD_RATIO
from ..results.folder import resolved_data, yaml_text
from ..results.statistics import describe_filter
from ..scenario.marks import scenario_marks
from ..scenario.origin import Key
from ..studies.assessment.findings import AssessmentFindings, Run
from ..studies.assessment.judging import MEAN_FORCE_REACH
from ..studies.assessment.loading import LoadedAssessment
from ..studies.assessment.matrix import Arrangement, in_km_h, matrix_speeds, spacings
from . import assessment_text as text
from .document import Listing
from .plotting import LIMIT_COLOUR, Plot, colour, new_figure
from .summary_text import TextTable

# Of the text on A4, in pixels.
_WIDTH = 680
_LONGEST_LISTING = 200
_EXEMPT_UP_TO = 100


def render(loaded: LoadedAssessment, found: AssessmentFindings) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    search = text.runs_table(found, found.search, "The search for the highest speed")
    return environment.get_template("assessment.html.jinja").render(
        plotly=get_plotlyjs(),
        found=found,
        headline=text.headline(found),
        standing=text.standing(found),
        overview=text.overview(found),
        criteria=list(text.criteria_tables(found, in_full=True)),
        plots=list(_plots(found)),
        runs=[t for t in (text.runs_table(found, found.runs, "The runs"), search) if t.rows],
        errors=text.error_table(found),
        assumptions=list(_assumptions(loaded, found)),
        sources=[table for table in _sources(loaded) if table.rows],
        listings=list(_inputs(loaded)),
        versions=_versions(found),
    )


def _plots(found: AssessmentFindings) -> Iterator[Plot]:
    limits = [x.maximum for r in found.runs for x in r.checks if x.quantity == STD_RATIO.quantity]
    figure = _by_speed(found, "deviation / mean", _highest_ratio)
    for limit in limits[:1]:
        _add_limit(figure, found, "limit", limit)
    caption = "Of the worse pantograph. A pair has the spacing of its speed. A cross does not pass."
    yield Plot("Standard deviation over mean force", caption, figure)
    figure = _by_speed(found, "uplift [mm]", lambda run: run.uplift and 1e3 * run.uplift)
    for line in found.lines:
        name = f"room / {line.factor:g}" + f" on {line.name}" * bool(found.lines[1:])
        _add_limit(figure, found, name, line.room and 1e3 * line.room / line.factor)
    caption = "The highest at any steady arm. S0 is that of the pairs at the design speed."
    yield Plot("Uplift at the steady arms", caption, figure)


def _highest_ratio(run: Run) -> float | None:
    ratios = (x.std / x.mean for x in run.pantographs.values() if x.mean and x.std is not None)
    return max(ratios, default=None)


def _by_speed(found: AssessmentFindings, title: str, value: Callable[[Run], float | None]) -> Any:
    """Of several spacings at one speed, the line joins the highest."""
    figure = new_figure("speed [km/h]", title, 300)
    figure.update_layout(width=_WIDTH, font={"size": 11}, yaxis={"rangemode": "tozero"})
    groups: dict[str, list[Run]] = {}
    for run in found.runs + found.search:
        groups.setdefault(run.line if found.lines[1:] else run.model, []).append(run)
    for index, (name, runs) in enumerate(groups.items()):
        for is_pair in False, True:
            own = [run for run in runs if bool(run.spacing) == is_pair and value(run) is not None]
            own.sort(key=lambda run: (run.speed, value(run)))
            highest = {in_km_h(run.speed): value(run) for run in own}
            figure.add_scatter(
                x=list(highest),
                y=list(highest.values()),
                name=html.escape(f"{name}, {'pair' if is_pair else 'alone'}", quote=False),
                mode="lines",
                line={"color": colour(index), "dash": "solid" if is_pair else "dot", "width": 1.5},
            )
            symbols = [("circle" if r.passed else "x") + "-open" * (not is_pair) for r in own]
            figure.add_scatter(
                x=[in_km_h(run.speed) for run in own],
                y=[value(run) for run in own],
                mode="markers",
                marker={"color": colour(index), "size": 8, "symbol": symbols},
                showlegend=False,
            )
    return figure


def _add_limit(figure: Any, found: AssessmentFindings, name: str, limit: float | None) -> None:
    if limit is not None:
        speeds = [in_km_h(found.runs[0].speed), in_km_h(found.design_speed)]
        line = {"color": LIMIT_COLOUR, "dash": "dash", "width": 1.5}
        name = html.escape(name, quote=False)
        figure.add_scatter(x=speeds, y=[limit, limit], name=name, mode="lines", line=line)


def _assumptions(loaded: LoadedAssessment, found: AssessmentFindings) -> Iterator[str]:
    spec = loaded.spec
    pairs = "; ".join(
        f"{' and '.join(f'{x:g}' for x in spacings(spec, speed))} m at {text.km_h(speed)}"
        for speed in matrix_speeds(spec)
    )
    source = "The spacings are the assessment's own."
    if isinstance(spec.spacing, str):
        source = (
            f"These are column {spec.spacing} of Table 4.2.13 in the TSI as adopted in 2014. The "
            "present TSI refers to EN 50367:2020, Table 9 instead, which was not read."
        )
    yield f"Each type runs alone, and as a pair of the same type: {pairs}. {source}"
    yield (
        "Each pantograph's uplift force is set so that its mean contact force lies at the upper "
        f"limit for its speed, within {MEAN_FORCE_REACH:g} N. That force includes the air's part, "
        "and is the same in a tunnel unless the scenario says otherwise."
    )
    unrated = [name for name, own in loaded.models.items() if own.rated_speed is None]
    yield "The pantographs are taken to comply with the TSI and to suit the supply." + (
        f" That {' and '.join(unrated)} reach{'es' * (not unrated[1:])} the design speed was not "
        "checked." * bool(unrated)
    )
    for name in loaded.lines:
        yield from _of_line(loaded, name, f"On {name}, the" if found.lines[1:] else "The")
    yield (
        "Speeds between those that were run are taken to pass if their neighbours do, though a "
        "resonance may lie between them."
        + " The runs of the search were not repeated for their numerical error."
        * bool(found.search)
    )
    yield (
        "Arcing is no criterion of a simulation. Tunnels, crossovers and neutral sections count "
        "only as far as the scenario has them."
    )
    yield (
        "No EN standard was read. A primary figure was read in the legal text, a second-hand one "
        "in a source that reports it, and an unconfirmed one in none."
    )
    if in_km_h(spec.design_speed) <= _EXEMPT_UP_TO:
        yield f"Up to {_EXEMPT_UP_TO} km/h the TSI asks for neither simulation nor measurement."


def _of_line(loaded: LoadedAssessment, name: str, the: str) -> Iterator[str]:
    scenario = loaded.railway(_example(loaded, name, next(iter(loaded.models))))
    (first, last), (start, end) = scenario.analysis_spans, scenario.analysis_range
    yield (
        f"{the} analysis covers spans {first} to {last}, which are {end - start:.0f} m of "
        f"{scenario.line_length:.0f} m, run {scenario.direction} only. The force is filtered by a "
        f"{describe_filter(scenario.analysis.filter)}"
    )
    length = getattr(scenario.catenary, "element_length", None)
    mesh = f"elements are at most {length:g} m long" if length else "line is a foreign FMU"
    wind = "the scenario's wind" if scenario.wind else "no wind"
    roof = "moves with the scenario's vehicle" if scenario.vehicle else "is rigid and still"
    yield (
        f"{the} {mesh}, and the coupling step is {1e3 * scenario.coupling.step:g} ms. There is "
        f"{wind}, and the roof {roof}. The head is {1e3 * scenario.limits.head:.0f} mm long."
    )


def _example(loaded: LoadedAssessment, line: str, model: str) -> Arrangement:
    return Arrangement(line, model, matrix_speeds(loaded.spec)[-1], None)


def _sources(loaded: LoadedAssessment) -> Iterator[TextTable]:
    line, model = next(iter(loaded.lines)), next(iter(loaded.models))
    parts: list[tuple[str, Arrangement, Key]] = [
        *((name, _example(loaded, name, model), ("catenary",)) for name in loaded.lines),
        *((n, _example(loaded, line, n), ("pantographs", "front", "model")) for n in loaded.models),
    ]
    for name, run, part in parts:
        rows = [astuple(own) for own in scenario_marks(loaded.scenario(vars(run)), part)]
        title = f"Values of {name} that come from the catalogue"
        yield TextTable(title, ("key", "value", "mark", "source"), rows)


def _inputs(loaded: LoadedAssessment) -> Iterator[Listing]:
    keys = loaded.spec.model_dump(mode="json", exclude_none=True)
    yield _listing("The assessment", {key: x for key, x in keys.items() if x not in ([], {})})
    line, model = next(iter(loaded.lines)), next(iter(loaded.models))
    for name in loaded.lines:
        data = resolved_data(loaded.railway(_example(loaded, name, model)))
        own = {k: x for k, x in data.items() if k not in ("format", "name", "speed", "pantographs")}
        yield _listing(f"The line {name}", own)
    for name in loaded.models:
        data = resolved_data(loaded.railway(_example(loaded, line, name)))
        yield _listing(f"The pantograph {name}", data["pantographs"]["front"]["model"])


def _listing(title: str, data: object) -> Listing:
    """A route's tables would fill hundreds of pages."""
    lines = yaml_text(data).splitlines()
    if (left := len(lines) - _LONGEST_LISTING) > 0:
        half = _LONGEST_LISTING // 2
        lines[half:-half] = [f"# ... {left} lines are left out: see the files listed below"]
    return Listing(title, "", "\n".join(lines))


def _versions(found: AssessmentFindings) -> TextTable:
    source = found.provenance
    rows = [
        ("Pantolink", f"{found.pantolink} on {source.platform}"),
        ("the runs were made by", f"Pantolink {', '.join(found.releases or ['-'])}"),
        ("libraries", ", ".join(f"{name} {x}" for name, x in source.versions.items())),
        *((key, str(seed)) for key, seed in source.seeds.items()),
        *((path, f"digest {digest[:16]}") for path, digest in source.files.items()),
    ]
    return TextTable("Versions, seeds and files", ("", ""), rows)
