"""What the commands print. Users' text is never read as markup or as terminal codes."""

import os
import re
import shlex
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from ..api.result import Result
from ..errors import RunError
from ..master.platforms import on_windows
from ..results.plain_data import from_data

if TYPE_CHECKING:
    from ..api.catalogue import Entry

_STYLES = {
    "good": "bold green",
    "bad": "bold red",
    "neutral": "bold",
    "pass": "green",
    "FAIL": "red",
    "beyond": "yellow",
    "undecided": "yellow",
    "EDITED": "bold yellow",
}


def show_text(text: str, style: str = "", to_stderr: bool = False) -> None:
    console = Console(stderr=to_stderr)
    console.print(_text(text, console, style), soft_wrap=True)


def command_line(words: list[str]) -> str:
    """As it is typed into this platform's shell."""
    return " ".join(map(_windows_word, words)) if on_windows() else shlex.join(words)


def _windows_word(word: str) -> str:
    """Double quotes serve both shells, but PowerShell reads $ and ` within them."""
    if re.fullmatch(r"[\w.:/\\-]+", word):
        return word
    in_powershell = "PROMPT" not in os.environ  # which cmd.exe sets
    if in_powershell and re.search(r"[$`]", word):
        return "'" + word.replace("'", "''") + "'"
    return f'"{word}"'


def show_error(message: str) -> None:
    show_text(f"error: {message}", "red", to_stderr=True)


def show_warnings(warnings: list[str]) -> None:
    for warning in warnings:
        show_text(f"warning: {warning}", "yellow", to_stderr=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """A bar on a terminal; in a log, a line for each quarter of each stage."""
    console, printed = Console(stderr=True), set[tuple[str, int]]()
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bar = Progress(
        *columns,
        TimeRemainingColumn(),
        console=console,
        transient=True,
        speed_estimate_period=600,
        disable=not console.is_terminal,
    )
    task = bar.add_task("Reading the scenario", total=1.0)

    def report(stage: str, share: float) -> None:
        stage = _text(stage, console).plain
        if share == 0.0:
            bar.reset(task)
        bar.update(task, description=stage, completed=share)
        if not console.is_terminal and (mark := (stage, int(4 * share))) not in printed:
            printed.add(mark)
            left = bar.tasks[task].time_remaining or 0
            note = f", about {left / 60:.0f} min left" * (left > 90)
            print(f"{stage}: {mark[1] / 4:.0%}{note}" if mark[1] else stage, file=sys.stderr)

    try:
        with bar if console.is_terminal else nullcontext():
            yield report
    except KeyboardInterrupt:
        raise RunError("interrupted") from None


def show_result(result: Result) -> None:
    from ..reports import route_text, verdict_text
    from ..reports import summary_text as tables
    from ..reports.numerical_error_text import verification_table
    from ..reports.wear_text import wear_tables
    from ..results.summary import read_summary

    summary = read_summary(result.summary)
    show_text(summary.name, "bold")
    for chosen in verdict_text.verdict_tables, tables.vehicle_tables, tables.interface_tables:
        for table in chosen(summary):
            _show_table(table, table.caption)
    if "verification" in result.summary:
        _show_table(table := verification_table(result.summary), table.caption)
    if railway := summary.railway:
        for table in (*route_text.wire_run_tables(railway, 12), *route_text.worst_places(railway)):
            _show_table(table, table.caption)
    for table in wear_tables(summary):
        _show_table(table, table.caption)
    show_text(f"\n{tables.coupling_sentence(summary)}")
    show_warnings(summary.warnings)
    sentence, news = verdict_text.headline(summary)
    show_text(sentence, _STYLES[news])
    if result.folder:
        show_text(f"Report: {result.folder / 'report.html'}")


def show_statics(summary: dict[str, Any], folder: Path) -> None:
    from ..reports.statics_page import headline, limits, overview

    show_text(summary["name"], "bold")
    _show_table(overview(summary))
    if (table := limits(summary)).rows:
        _show_table(table, table.caption)
    show_warnings(summary["warnings"])
    sentence, news = headline(summary)
    show_text(f"\n{sentence}", _STYLES[news])
    show_text(f"Report: {folder / 'statics.html'}")


def show_study(summary: dict[str, Any], folder: Path) -> None:
    from ..reports.study_text import headline, tables
    from ..studies.findings import Findings

    findings = from_data(Findings, summary)
    show_text(findings.name, "bold")
    for content in tables(findings):
        _show_table(content)
    show_warnings(findings.warnings)
    sentence, news = headline(findings)
    show_text(f"\n{sentence}", _STYLES[news])
    show_text(f"Report: {folder / 'report.html'}")


def show_assessment(summary: dict[str, Any], folder: Path) -> None:
    from ..reports import assessment_text as text
    from ..studies.assessment.findings import AssessmentFindings

    found = from_data(AssessmentFindings, summary)
    show_text(found.name, "bold")
    for table in text.criteria_tables(found, in_full=False):
        _show_table(table, table.caption)
    show_text("\n" + "\n".join(f"{name}: {value}" for name, value in text.overview(found).rows))
    show_text(f"\n{text.standing(found)}")
    show_warnings(found.warnings)
    sentence, news = text.headline(found)
    show_text(f"\n{sentence}", _STYLES[news])
    show_text(f"Report: {folder / 'report.html'}")


def show_comparison(compared: dict[str, Any], page: Path) -> None:
    from ..reports.comparison_page import force_table
    from ..results.comparison.figures import ComparisonFigures

    figures = from_data(ComparisonFigures, compared)
    if figures.forces:
        _show_table(table := force_table(figures))
        show_text(f"{table.caption}\n")
    show_warnings(figures.warnings)
    show_text(f"Report: {page}")


def show_validation(cases: dict[str, list[dict[str, Any]]]) -> None:
    from ..api.validation import is_alarming
    from ..reports.summary_text import TextTable

    for case, figures in cases.items():
        rows = [
            (
                figure["name"],
                "" if figure["published"] is None else f"{figure['published']:.5g}",
                f"{figure['ours']:.{5 if 'Hz' in figure['name'] else 4}g}",
                "{:.5g} to {:.5g}".format(*figure["bounds"]) if figure["bounds"] else "",
                "FAIL" if is_alarming(figure) else figure["status"] or "",
            )
            for figure in figures
        ]
        causes = "\n".join(
            f"{x['status'].capitalize()} ({x['name']}): {x['cause']}" for x in figures if x["cause"]
        )
        _show_table(TextTable(case, ("", "published", "ours", "allowed", "result"), rows), causes)
    judged = [x for figures in cases.values() for x in figures if x["status"]]
    counts = Counter(x["status"] for x in judged)
    sentence = f"{counts.pop('pass', 0)} of {len(judged)} figures lie within their ranges"
    sentence = sentence if judged else "These figures are shown, and have no range to lie in"
    sentence += "".join(f"; {n} {status}{'es' * (n > 1)}" for status, n in counts.items())
    show_text(f"\n{sentence}", _STYLES["bad" if any(map(is_alarming, judged)) else "good"])


def _show_table(content: Any, note: str = "") -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    console = Console()
    for column, title in enumerate(content.header):
        table.add_column(
            _text(title, console), justify="right" if column else "left", overflow="fold"
        )
    for row in content.rows:
        table.add_row(*(_text(cell, console, _STYLES.get(cell, "")) for cell in row))
    # Columns move closer together if that spares their words from being broken.
    width = console.measure(table, options=console.options.update_width(1000)).maximum
    if 0 < width - console.width < len(content.header):
        table.padding = 0
    show_text(f"\n{content.title}", "italic")
    console.print(table)
    if note:
        show_text(note)


def show_check(facts: dict[str, Any]) -> None:
    size = f", {facts['dofs']} unknowns in the catenary" if facts["dofs"] else ""
    show_warnings(facts["warnings"])
    for finding in facts["findings"]:
        severity = finding["severity"]
        show_text(f"{severity}: {finding['message']}", "red" if severity == "error" else "yellow")
    errors = sum(finding["severity"] == "error" for finding in facts["findings"])
    if facts["findings"]:
        counts = {"error": errors, "warning": len(facts["findings"]) - errors}
        show_text(
            " and ".join(f"{n} {kind}{'s' * (n != 1)}" for kind, n in counts.items()) + " by mast"
        )
    if not facts["ready"]:
        show_text(f"{facts['name']} cannot run until the errors are mended")
        return
    show_text(
        f"{facts['name']} is ready to run: {facts['duration']:g} s with "
        f"{', '.join(facts['components'])}{size}"
    )


def show_presets(catalogue: dict[str, dict[str, str]]) -> None:
    width = max(len(name) for entries in catalogue.values() for name in entries) + 2
    for kind, entries in catalogue.items():
        show_text(kind, "bold")
        show_text("\n".join(f"  {name:{width}}{text}" for name, text in entries.items()))
    show_text("\n`pantolink presets WORD` searches these, and `pantolink presets NAME` shows one.")


def show_entries(entries: "list[Entry]") -> None:
    for entry in entries:
        show_text(f"{entry.name} ({entry.kind})", "bold")
        show_text(f"{entry.description}\nUse it as: {entry.use}\n")
        for own in entry.marks:
            show_text(
                f"  {own.key}: {own.value}  [{own.mark}{f': {own.source}' * bool(own.source)}]"
            )
        show_text(entry.text)


def _text(text: str, console: Console, style: str = "") -> Text:
    """A letter that the output's encoding lacks is written as its escape, such as \\u0142."""
    printable = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\N{REPLACEMENT CHARACTER}", text)
    encoded = printable.encode(console.encoding, "backslashreplace")
    return Text(encoded.decode(console.encoding), style=style)
