"""A stored verdict as a headline and tables, for the terminal and the pages alike."""

from collections.abc import Iterator

from ..results.criteria import MEAN_FORCE
from ..results.route_figures import failed_wire_runs
from ..results.statistics import describe_filter
from ..results.summary import RailwayFigures, Summary
from ..results.verdict import MEAN_FORCE_TOLERANCE, CheckResult, Verdict
from ..scenario.tables.chainage import chainage_text
from .summary_text import FORCE_TITLES, TextTable, amount, force_cells, stretch_text

_SYSTEMS = {"ac": "AC", "dc-3kv": "3 kV DC", "dc-1.5kv": "1.5 kV DC"}


def headline(summary: Summary) -> tuple[str, str]:
    """A few sentences, and whether they are `good`, `bad` or `neutral` news."""
    if stop := summary.stop:
        return f"Incomplete: {stop.message}", "bad"
    railway, completed = summary.railway, f"Completed {summary.end_time:g} s"
    if railway is None:
        return completed, "neutral"
    verdict = railway.verdict
    first, *others = sentences(verdict, bool(summary.warnings))
    if verdict.passed is None:
        first = f"{completed}. {first}"
    failed = [text for text in [failed_wire_runs(railway)] if text]
    parts = [first, *failed, *_contact_loss(railway), *others]
    return ". ".join(parts), "bad" if failed else news(verdict)


def news(verdict: Verdict) -> str:
    return {True: "good", False: "bad", None: "neutral"}[verdict.passed]


def sentences(verdict: Verdict, has_warnings: bool) -> Iterator[str]:
    """The outcome, and then all that qualifies it."""
    rules = verdict.rules
    limits = "edited limits" if verdict.edits else "limits"
    if verdict.passed is None:
        yield "No verdict" + f": {verdict.reason}" * bool(verdict.reason)
    elif verdict.passed:
        count = f"all {len(rules)} {limits}" if rules[1:] else f"the {limits[:-1]}"
        yield f"Within {count}" + ", but see the warnings" * has_warnings
    else:
        yield f"Outside the {limits}: {_missed(rules)}"
    if missed := _missed(verdict.guidance):
        yield f"Beyond guidance: {missed}"
    if omitted := dict.fromkeys(item.quantity for item in verdict.not_judged):
        yield f"Not judged: {', '.join(omitted)}"
    if verdict.edits:
        yield f"Edited: {', '.join(verdict.edit_names)}"


def _missed(checks: list[CheckResult]) -> str:
    return ", ".join(
        f"{check.part} {check.quantity}" + f" ({_place(check)})" * bool(check.place)
        for check in checks
        if not check.passed
    )


def _place(check: CheckResult) -> str:
    if not (place := check.place):
        return "-"
    if place.chainage is not None:
        near = "near " * (place.mast is None)
        return f"{chainage_text(round(place.chainage, 1))}, {near}mast {place.mast_name}"
    where = f"mast {place.mast_name or place.mast}"
    if place.mast is None:
        is_by_mast = place.mast_name and not place.span_name
        where = f"near {where}" if is_by_mast else f"span {place.span_name or place.span}"
    return f"{place.position:.1f} m, {where}"


def _contact_loss(railway: RailwayFigures) -> Iterator[str]:
    losses = {name: own.contact_loss_percent for name, own in railway.pantographs.items()}
    if lost := [f"{name} {amount(loss, '%')}" for name, loss in losses.items() if loss]:
        yield f"Contact loss: {', '.join(lost)}"
    elif None not in losses.values():
        yield "No contact loss"


def result_word(check: CheckResult) -> str:
    words = ("FAIL", "pass") if check.standing == "rule" else ("beyond", "within")
    return words[check.passed]


def verdict_tables(summary: Summary) -> list[TextTable]:
    if (railway := summary.railway) is None:
        return []
    found = limits_table(railway.verdict, f"at {3.6 * railway.speed:.4g} km/h"), _forces(railway)
    return [table for table in found if table.rows]


def limits_table(verdict: Verdict, conditions: str) -> TextTable:
    rows = [
        (x.name, amount(x.value, x.unit), _limit(x), _basis(x), result_word(x))
        for x in verdict.checks
    ]
    system = _SYSTEMS.get(verdict.system, "")
    basis = f"EDITED, from those for {system}" if verdict.edits else f"{system} lines"
    title = f"Limits ({basis if system else 'of an earlier release'}) {conditions}"
    notes = dict.fromkeys(
        f"Not judged: {item.quantity}, as {item.reason}." for item in verdict.not_judged
    )
    return TextTable(title, ("", "value", "limit", "basis", "result"), rows, " ".join(notes))


def _limit(check: CheckResult) -> str:
    low, high = (amount(bound, check.unit) for bound in (check.minimum, check.maximum))
    limit = f"at most {high}" if low == "-" else f"above {low}" if high == "-" else ""
    limit = limit or f"{low.partition(' ')[0]} to {high}"
    is_allowed = check.passed and check.quantity == MEAN_FORCE.quantity
    if is_allowed and (check.margin or 0.0) < 0:
        limit += f" (±{MEAN_FORCE_TOLERANCE:g})" * (amount(check.value, "N") not in (low, high))
    return limit


def _basis(check: CheckResult) -> str:
    if check.edit:
        return "EDITED"
    return "guidance" if check.standing == "guidance" else check.mark


def sources_table(verdict: Verdict) -> TextTable:
    rows = [
        (
            x.name,
            amount(x.margin, x.unit),
            _place(x),
            x.standing + f", {x.edit}" * bool(x.edit),
            x.mark,
            x.source,
        )
        for x in verdict.checks
    ]
    caption = (
        "A primary figure was read in the legal text, a second-hand one in a source that reports "
        "it, and an unconfirmed one in none. Guidance fails nothing. This judges by the criteria "
        "of the TSI, and is not a TSI assessment."
    )
    header = "", "margin", "worst at", "standing", "mark", "source"
    return TextTable("Margins, places and sources", header, rows, caption)


def _forces(railway: RailwayFigures) -> TextTable:
    rows = [
        (
            name,
            *force_cells(figures),
            amount(figures.contact_loss_percent, "%"),
            amount(figures.uplift_force, "N"),
        )
        for name, figures in railway.pantographs.items()
        if figures.mean is not None
    ]
    first, last = railway.analysis_spans
    stretch = f"spans {first} to {last}"
    if route := railway.scheduled:
        stretch = stretch_text((railway.masts[first - 1], railway.masts[last]), route)
    elif railway.route:
        stretch = f"spans {railway.route.span(first)} to {railway.route.span(last)}"
    return TextTable(
        f"Contact force, 0-20 Hz, {stretch}",
        ("", *FORCE_TITLES, "contact loss", "uplift force"),
        rows,
        describe_filter(railway.filter),
    )
