"""The page of a comparison."""

import html
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..machine.staging import write_whole
from ..master.spool import Spool
from ..master.system import Floats
from ..results.comparison.figures import Comparison, ComparisonFigures
from ..results.force_record import BANDS, ForceRecord
from ..results.provenance import leaves
from ..results.statistics import describe_filter
from ..results.verdict import CheckResult
from ..scenario.origin import dotted
from ..scenario.tables.chainage import chainage_text
from .chainage_axis import by_chainage
from .document import Block, document, is_ours
from .force_plots import along_masts, distribution_plots
from .line_plots import ALONG
from .plotting import Plot, add_line, colour, new_figure
from .route_text import compared_findings
from .summary_text import FORCE_TITLES, TextTable, amount, force_cells, stretch_text
from .verdict_text import headline, result_word

_MOST_SIGNALS, _MOST_DIFFERENCES, _LONGEST_VALUE = 12, 40, 80


def write_page(path: Path, comparison: Comparison, figures: ComparisonFigures) -> None:
    warnings = comparison.warnings + [
        f"{label}: {warning}"
        for label, summary in comparison.summaries.items()
        for warning in summary.warnings
    ]
    title = "Comparison of " + ", ".join([*comparison.runs, *comparison.origins])
    blocks, route = list(_blocks(comparison, figures)), comparison.route
    if route:
        by_chainage(blocks, route)
    page = document(title, None, warnings, blocks)
    try:
        if path.exists() and not is_ours(path):
            raise InputError(f"--out {path} is there already, and is not a page of Pantolink's")
        write_whole(path, page)
    except OSError as error:
        raise InputError(f"--out {path} cannot be written to: {error.strerror}") from None


def force_table(figures: ComparisonFigures) -> TextTable:
    rows = [
        (
            name,
            *force_cells(own),
            amount(own.rms_difference if index else None, "N"),
            amount(own.correlation if index else None, "1"),
        )
        for index, (name, own) in enumerate(figures.forces.items())
    ]
    title = f"Contact force, 0-20 Hz, {stretch_text(figures.section, None)}"
    if figures.chainage:
        title = "Contact force, 0-20 Hz, from {} to {}".format(
            *map(chainage_text, figures.chainage)
        )
    caption = f"{describe_filter(figures.filter)} The last two columns hold each against the first."
    caption += "".join(
        f" The line starts at {origin:.2f} m of {name}." for name, origin in figures.origins.items()
    )
    return TextTable(title, ("", *FORCE_TITLES, "RMS difference", "correlation"), rows, caption)


def _blocks(comparison: Comparison, figures: ComparisonFigures) -> Iterator[Block]:
    yield _verdicts(comparison)
    railways = {label: x.railway for label, x in comparison.summaries.items() if x.railway}
    yield from compared_findings(railways)
    if comparison.records:
        yield force_table(figures)
        yield _forces(comparison)
        yield from distribution_plots(comparison.records, comparison.section, comparison.route)
        rows = [
            (name, *(amount(band.std, "N") for band in own.bands.values()))
            for name, own in figures.forces.items()
        ]
        yield TextTable("Standard deviation by band", ("", *(f"{b} Hz" for b in BANDS)), rows)
        yield _spans(comparison)
        yield from _uplifts(comparison)
    else:
        yield from _signals(comparison)
    if (differences := _differences(comparison)).rows:
        yield differences


def _verdicts(comparison: Comparison) -> TextTable:
    summaries = comparison.summaries.values()
    rows = [
        ("scenario", *(summary.name for summary in summaries)),
        ("verdict", *(headline(summary)[0] for summary in summaries)),
    ]
    checks = [
        {check.name: check for check in x.railway.verdict.checks} if x.railway else {}
        for x in summaries
    ]

    def cell(check: CheckResult | None) -> str:
        if not check:
            return "-"
        edit, result = ", edited limit" * bool(check.edit), f" {result_word(check)}"
        return amount(check.value, check.unit) + edit + result * (not check.passed)

    names = dict.fromkeys(name for own in checks for name in own)
    rows += [(name, *(cell(own.get(name)) for own in checks)) for name in names]
    caption = "Each on its own analysis spans. A figure that is beyond guidance fails nothing."
    return TextTable("Against the limits", ("", *comparison.runs), rows, caption)


def _on_line(record: ForceRecord, length: float) -> tuple[Floats, Floats]:
    places, forces = Spool(), Spool()
    for x, force in record.even_samples.on((0.0, length), record.filtered):
        places.append(x)
        forces.append(force)
    return places.array(), forces.array()


def _forces(comparison: Comparison) -> Plot:
    figure = along_masts("contact force [N]", comparison.masts, comparison.section, 380)
    for index, record in enumerate(comparison.records):
        add_line(figure, record.name, *_on_line(record, comparison.masts[-1]), colour(index), 1.3)
    figure.update_yaxes(rangemode="tozero")
    return Plot("Contact force", "At 0-20 Hz. Vertical lines are the first run's masts.", figure)


def _spans(comparison: Comparison) -> Plot:
    (start, end), masts = comparison.section, comparison.masts
    figure = along_masts("standard deviation [N]", masts, comparison.section, 280)
    spans = [(max(a, start), min(b, end)) for a, b in pairwise(masts) if a < end and b > start]
    for index, record in enumerate(comparison.records):
        figure.add_bar(
            x=np.mean(spans, axis=1),
            y=[record.tally(span).moments().std for span in spans],
            name=html.escape(record.name, quote=False),
            marker_color=colour(index),
        )
    return Plot("Standard deviation by span", "At 0-20 Hz.", figure)


def _uplifts(comparison: Comparison) -> Iterator[Plot]:
    first = comparison.route
    figure = new_figure(ALONG if first else "steady arm at [m]", "highest uplift [mm]", 280)
    for index, (label, summary) in enumerate(comparison.summaries.items()):
        if summary.railway and (uplifts := summary.railway.catenary.uplifts):
            masts = summary.railway.masts
            x = comparison.moves[label](np.array([masts[arm] for arm in uplifts]))
            figure.add_bar(
                x=x,
                y=[1e3 * (value or 0.0) for value in uplifts.values()],
                name=html.escape(label, quote=False),
                marker_color=colour(index),
            )
    if figure.data:
        yield Plot("Uplift at the steady arms", "", figure)


def _signals(comparison: Comparison) -> Iterator[Plot]:
    """Those that all runs have, over time."""
    runs = comparison.runs
    first = next(iter(runs.values()))
    shared = [name for name in first.signals if all(name in run.signals for run in runs.values())]
    for name in shared[1 : _MOST_SIGNALS + 1]:
        figure = new_figure("time [s]", f"[{first.units[name]}]", 260)
        for index, (label, run) in enumerate(runs.items()):
            add_line(figure, label, run.signals["time"], run.signals[name], colour(index))
        yield Plot(name, "", figure)


def _differences(comparison: Comparison) -> TextTable:
    scenarios = [dict(leaves(run.scenario)) for run in comparison.runs.values()]

    def cell(value: object) -> str:
        text = "-" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
        return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 3] + "..."

    rows = [
        (dotted(key), *(cell(own.get(key)) for own in scenarios))
        for key in dict.fromkeys(key for own in scenarios for key in own)
        if key != ("name",) and any(own.get(key) != scenarios[0].get(key) for own in scenarios)
    ]
    caption = "In SI." + f" The first {_MOST_DIFFERENCES} of {len(rows)}." * (
        len(rows) > _MOST_DIFFERENCES
    )
    header = "", *comparison.runs
    return TextTable("Where the scenarios differ", header, rows[:_MOST_DIFFERENCES], caption)
