"""Adds to a summary what is found by wire run and by mast."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..parts.plan import Plan
from ..parts.route import Route, RouteSupport
from .judging import pantograph_figures, span_speeds, verdict_of
from .line_checks import LineChecks
from .passage import Passage
from .plain_data import finite
from .route.findings import Locator, local_checks
from .route.places import Names
from .route.wire_runs import judged_stretches
from .summary import RailwayFigures, WireRunFigures
from .verdict import Finding

_MOST_NAMED = 5


def with_route(
    railway: RailwayFigures,
    plan: Plan,
    passages: Sequence[Passage],
    line: LineChecks,
    uplifts: dict[int, float],
    by_support: dict[RouteSupport, float],
    is_stopped: bool,
) -> RailwayFigures:
    """`uplifts` are by mast, and stand for each wire there unless they are known `by_support`."""
    scenario = passages[0].scenario
    if not (plan.route and (names := Names.of(scenario, plan.route))):
        return railway
    route = replace(plan.route, mast_names=tuple(names.masts))
    locator, wire_runs = Locator(route, list(scenario.pantographs)), {}
    findings = list(locator.at_masts(scenario.limits, _local_checks(passages, line, uplifts)))
    arms: dict[str, dict[int, float]] = {}
    for support in route.supports:
        if support.in_running and support.number in uplifts:
            arms.setdefault(support.wire_run, {})[support.number] = by_support.get(
                support, uplifts[support.number]
            )
    for stretch in judged_stretches(route, passages[0].section):
        parts = [passage.between(stretch.start, stretch.end) for passage in passages]
        first, last = parts[0].spans
        own = {
            mast: x for mast, x in arms.get(stretch.name, {}).items() if first - 1 <= mast <= last
        }
        verdict = verdict_of(parts, line, own, is_stopped)
        for part in parts:
            findings += locator.of_wire_run(stretch.name, verdict, part)
        ends = parts[0].section[:: -1 if route.is_backward else 1]
        wire_runs[stretch.name] = WireRunFigures(
            masts=[route.mast_names[route.nearest_mast(x)] for x in ends],
            chainage=[route.chainage(x) for x in ends],
            section=parts[0].section,
            pantographs={part.name: pantograph_figures(plan, part) for part in parts},
            max_uplift=finite(max(own.values(), default=None)),
            verdict=names.placed(verdict, route),
        )
    return replace(
        railway,
        verdict=names.placed(railway.verdict, route),
        route=names,
        wire_runs=dict(sorted(wire_runs.items(), key=lambda item: item[1].chainage)),
        findings=sorted(findings, key=lambda finding: finding.chainage),
    )


def _local_checks(
    passages: Sequence[Passage], line: LineChecks, uplifts: dict[int, float]
) -> Iterator[Finding]:
    """As far as the run got."""
    for passage in passages:
        yield from local_checks(passage)
    for mast, uplift in uplifts.items():
        yield from line.uplift({mast: uplift})
    if all(passage.force and passage.is_covered for passage in passages):
        yield from line.gradients(passages[0].spans[0], span_speeds(passages))


def failed_wire_runs(railway: RailwayFigures) -> str:
    """A sentence, if there are any."""
    runs = railway.wire_runs or {}
    failed = [name for name, run in runs.items() if run.verdict.passed is False]
    if not failed or len(runs) == 1:
        return ""
    more = f" and {len(failed) - _MOST_NAMED} more" * (len(failed) > _MOST_NAMED)
    verb = "is" if len(failed) == 1 else "are"
    names = ", ".join(failed[:_MOST_NAMED]) + more
    return f"{len(failed)} of {len(runs)} wire runs {verb} outside the limits: {names}"


def shortfall(passage: Passage, route: Route | None) -> str:
    """A warning for a pantograph that has not run through all the analysis spans."""
    places = passage.signals.position[0], passage.signals.position[-1], *passage.section
    texts = (route.chainage_text(x) if route and route.is_scheduled else f"{x:g} m" for x in places)
    return (
        "{} ran from {} to {}, which does not cover the analysis spans from {} to {}, "
        "so there is no verdict"
    ).format(passage.name, *texts)
