"""A route's findings and wire runs as tables of plain text, for the terminal and the report."""

from collections.abc import Mapping, Sequence

from ..parts.route import Route
from ..results.route.findings import RouteFinding
from ..results.route.places import distance
from ..results.summary import RailwayFigures
from ..results.verdict import Verdict
from ..scenario.tables.chainage import chainage_text
from .summary_text import FORCE_TITLES, TextTable, amount, force_cells

_WORST, _MOST_LISTED = 8, 2000


def _stretch(route: Route, start: float, end: float) -> tuple[float, float]:
    ends = distance(route, start), distance(route, end)
    return min(ends), max(ends)


def _findings(title: str, caption: str, found: Sequence[RouteFinding], route: Route) -> TextTable:
    rows = [
        (
            own.mast,
            chainage_text(round(own.chainage, 1)),
            own.wire_run,
            f"{own.pantograph} {own.check}".strip() + " of the wire run" * (own.scope != "mast"),
            amount(own.value, own.unit),
            amount(own.limit, own.unit),
            _word(own),
        )
        for own in found
    ]
    header = "mast", "chainage", "wire run", "check", "value", "limit", "result"
    return TextTable(title, header, rows, caption, [_stretch(route, x.start, x.end) for x in found])


def worst_places(railway: RailwayFigures) -> list[TextTable]:
    """The worst finding of each check, and then the next worst at other masts."""
    ranked = sorted(railway.findings or (), key=lambda own: own.rank)
    if not (route := railway.located):
        return []
    if not ranked:
        return _nearest_to_limits(railway.verdict, route)
    shown = list({own.check: own for own in reversed(ranked)}.values())
    for own in ranked:
        if len(shown) < _WORST and all(own.mast != other.mast for other in shown):
            shown.append(own)
    rules = sum(own.standing == "rule" for own in ranked)
    caption = (
        f"Findings: {rules} outside a limit, and {len(ranked) - rules} beyond guidance. "
        "findings.csv has all."
    )
    return [_findings("The worst places", caption, sorted(shown, key=lambda x: x.rank), route)]


def _nearest_to_limits(verdict: Verdict, route: Route) -> list[TextTable]:
    rows, stretches = [], []
    for check in verdict.checks:
        if (place := check.place) and check.value:
            limit = check.minimum if check.maximum is None else check.maximum
            where = place.mast_name or "", route.chainage_text(round(place.position, 1))
            values = amount(check.value, check.unit), amount(limit, check.unit)
            rows.append((*where, check.name, *values))
            stretches.append(_stretch(route, place.position, place.position))
    header, caption = ("mast", "chainage", "check", "value", "limit"), "No place breaks a limit."
    return [TextTable("The worst places", header, rows, caption, stretches)] if rows else []


def all_findings(railway: RailwayFigures) -> list[TextTable]:
    ranked = sorted(railway.findings or (), key=lambda own: own.rank)
    if not ranked or not (route := railway.located):
        return []
    caption = f"The worst {_MOST_LISTED} of {len(ranked)}. " * (len(ranked) > _MOST_LISTED)
    listed = sorted(ranked[:_MOST_LISTED], key=lambda own: own.chainage)
    return [_findings("Findings by chainage", f"{caption}findings.csv has all.", listed, route)]


def wire_run_tables(railway: RailwayFigures, most: int | None = None) -> list[TextTable]:
    """With `most`, only so many wire runs, and those that fail before the others."""
    runs, rows, stretches = railway.wire_runs or {}, [], []
    if not runs or not (route := railway.located):
        return []
    shown = set(sorted(runs, key=lambda name: runs[name].verdict.passed is not False)[:most])
    for name, run in ((name, run) for name, run in runs.items() if name in shown):
        word = {True: "pass", False: "FAIL", None: "-"}[run.verdict.passed]
        for pantograph, own in run.pantographs.items():
            whose = name + f", {pantograph}" * (len(run.pantographs) > 1)
            ends = (chainage_text(round(x, 1)) for x in run.chainage)
            rows.append((whose, *ends, *force_cells(own), amount(run.max_uplift, "m"), word))
            stretches.append(_stretch(route, *run.section))
    caption = f"{len(shown)} of {len(runs)}; the report has all." * (len(shown) < len(runs))
    header = "", "from", "to", *FORCE_TITLES, "uplift", "result"
    return [TextTable("Wire runs", header, rows, caption, stretches)]


def compared_findings(railways: Mapping[str, RailwayFigures]) -> list[TextTable]:
    """The findings in which the runs differ: those that have gone, come, or changed."""
    runs = {label: own.findings for label, own in railways.items() if own.findings is not None}
    cells: dict[tuple[str, str, str], dict[str, str]] = {}
    chainages: dict[tuple[str, str, str], float] = {}
    for label, findings in runs.items():
        for own in findings:
            place = own.mast if own.scope == "mast" else "all"
            key = own.wire_run, place, f"{own.pantograph} {own.check}".strip()
            cells.setdefault(key, {})[label] = f"{amount(own.value, own.unit)} {_word(own)}"
            chainages.setdefault(key, own.chainage)
    rows = [
        (key[1], chainage_text(round(chainages[key], 1)), key[0], key[2], *found)
        for key in sorted(cells, key=chainages.__getitem__)
        if len(set(found := [cells[key].get(label, "-") for label in runs])) > 1
    ]
    caption = "A dash stands for no finding there."
    caption += f" The first {_MOST_LISTED} of {len(rows)}." * (len(rows) > _MOST_LISTED)
    header = "mast", "chainage", "wire run", "check", *runs
    return [TextTable("Findings that differ", header, rows[:_MOST_LISTED], caption)] if rows else []


def _word(finding: RouteFinding) -> str:
    return "FAIL" if finding.standing == "rule" else "beyond"
