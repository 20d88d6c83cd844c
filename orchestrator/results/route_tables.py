"""The tables of a route's run: its masts, its findings, its wire runs and its droppers."""

from collections.abc import Iterator, Sequence

from ..parts.plan import Plan
from ..parts.route import Route, RouteSupport
from ..scenario.schema.scenario import RailwayScenario
from .folder import ROUTE_FILES
from .observers.uplifts import Rise
from .outcome import Outcome
from .passage import Passage
from .plain_data import finite
from .route.cutting import cutting_table
from .route.findings import around_masts
from .statics import dropper_table
from .summary import RailwayFigures, Summary
from .table_files import Row, Table, table_of, table_text, workbook
from .uplifts import support_rises

# Of the cutting table, those that count along the travel.
_BY_TRAVEL = "span", "section", "position [m]", "in span [m]"
_FINDING_COLUMNS = {
    "wire run": "wire_run",
    "mast": "mast",
    "chainage [m]": "chainage",
    "pantograph": "pantograph",
    "check": "check",
    "value": "value",
    "limit": "limit",
    "unit": "unit",
    "standing": "standing",
    "scope": "scope",
}


def finding_table(railway: RailwayFigures) -> Table:
    found = railway.findings or ()
    return {title: [getattr(x, key) for x in found] for title, key in _FINDING_COLUMNS.items()}


def mast_table(
    route: Route,
    railway: RailwayFigures,
    passages: Sequence[Passage],
    rises: dict[RouteSupport, Rise],
) -> Table:
    """By wire run and rising chainage. Only a wire in running, where analysed, has forces.

    At a mast that holds none, as at the tip of a rail, its other rows have them.
    """
    served = {own.number for own in route.supports if own.in_running}
    measured: dict[int, Row] = {}
    for passage in passages:
        for mast, near in around_masts(passage):
            if near.is_covered:
                measured.setdefault(mast, {}).update(_force_cells(near))
    broken: dict[int, list[str]] = {}
    for finding in railway.findings or ():
        broken.setdefault(route.nearest_mast(finding.position), []).append(finding.check)

    def rows() -> Iterator[Row]:
        for own in route.supports[:: -1 if route.is_backward else 1]:
            row = {
                "wire run": own.wire_run,
                "mast": own.mast,
                "chainage [m]": own.chainage,
                "kind": "anchor" if own.is_anchor else "support",
                "in running": "yes" if own.in_running else "no",
                "height [m]": own.height,
                "stagger [m]": own.stagger,
                "uplift [m]": finite(rises[own].highest) if own in rises else None,
                "findings": "",
            }
            if own.in_running and not (rises or own.is_anchor):
                row["uplift [m]"] = railway.catenary.uplifts.get(own.number)
            if own.in_running or own.number not in served:
                row["findings"] = "; ".join(dict.fromkeys(broken.get(own.number, ())))
                row |= measured.get(own.number, {})
            yield row

    return table_of(rows(), "wire run", "mast", "chainage [m]")


def _force_cells(near: Passage) -> Row:
    if (force := near.force) is None:
        return {}
    cells = {
        "mean force [N]": force.mean,
        "deviation [N]": force.std,
        "max force [N]": force.max,
        "min force [N]": force.min,
        "contact loss [%]": force.contact_loss_percent,
        "off centre [m]": near.lateral_offset.value if near.lateral_offset else None,
    }
    return {f"{near.name} {title}": finite(value) for title, value in cells.items()}


def wire_run_table(railway: RailwayFigures) -> Table:
    return table_of(
        (
            {
                "wire run": name,
                "from mast": run.masts[0],
                "to mast": run.masts[1],
                "from [m]": run.chainage[0],
                "to [m]": run.chainage[1],
                "verdict": {True: "pass", False: "FAIL", None: "none"}[run.verdict.passed],
                "pantograph": pantograph,
                "mean force [N]": own.mean,
                "deviation [N]": own.std,
                "max force [N]": own.max,
                "min force [N]": own.min,
                "contact loss [%]": own.contact_loss_percent,
                "max uplift [m]": run.max_uplift,
            }
            for name, run in (railway.wire_runs or {}).items()
            for pantograph, own in run.pantographs.items()
        ),
        "wire run",
    )


def route_files(plan: Plan, outcome: Outcome, summary: Summary) -> dict[str, bytes]:
    """By name, for a run whose masts have names."""
    scenario, railway = plan.scenario, summary.railway
    if not (railway and railway.route and plan.route):
        return {}
    assert isinstance(scenario, RailwayScenario)
    passages = Passage.all_of(plan, outcome.signals)
    sheets = {
        "findings": finding_table(railway),
        "masts": mast_table(plan.route, railway, passages, support_rises(scenario, outcome)),
        "wire runs": wire_run_table(railway),
    }
    if plan.line:
        droppers = cutting_table(dropper_table(plan.line), plan.line, plan.route, railway.route)
        sheets["droppers"] = {title: x for title, x in droppers.items() if title not in _BY_TRAVEL}
    texts = (table_text(sheets[name]).encode(errors="replace") for name in ("masts", "findings"))
    return dict(zip(ROUTE_FILES, [*texts, workbook(sheets)], strict=True))
