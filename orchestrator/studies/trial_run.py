"""Runs one trial, in a worker's process."""

import json
from collections.abc import Callable, Iterator
from typing import Any

from ..errors import CommandError
from ..machine.cache import cache_folder
from ..machine.compiling import watch_compiling
from ..parts.plan import make_plan
from ..results.observers.extremes import Extremes
from ..results.outcome import Outcome
from ..results.plain_data import as_data
from ..results.summarising import summarise
from ..results.summary import RailwayFigures
from ..running.passes import execute
from ..running.refining import refined_plan
from ..scenario.files import with_files
from ..scenario.loading import validated
from ..scenario.origin import Origin
from .trial import COMPLETED, FAILED, ORDERS, Orders


def run_trial(scenario: str, on_warnings: Callable[[list[str]], None]) -> dict[str, Any]:
    """The fields of a Trial that a run decides. `on_warnings` hears of those before the run."""
    watch_compiling()
    folder = cache_folder() / "files"
    try:
        data = json.loads(scenario)
        orders = Orders(**data.pop(ORDERS, {}))
        data = with_files(data, lambda path: str(folder / path))
        plan = make_plan(validated(data, Origin(""), folder, []))
        if orders.refined_with is not None:
            plan = refined_plan(plan, orders.refined_with)
        on_warnings(plan.warnings)
        plan, outcome = execute(plan)
        summary = summarise(plan, outcome)
    except CommandError as error:
        cause = error.message.replace(str(folder), "")
        return {"status": FAILED, "cause": cause, "warnings": list(error.warnings)}
    answer = {"status": COMPLETED, "warnings": summary.warnings, "runs": summary.timing.runs}
    if outcome.stop:
        return answer | {"status": FAILED, "cause": outcome.stop.message}
    if orders.keeps_summary:
        answer["summary"] = as_data(summary)
    if summary.railway is None:
        return answer | {"values": dict(_signal_figures(outcome)), "edits": []}
    verdict = summary.railway.verdict
    return answer | {
        "values": dict(_railway_figures(summary.railway)),
        "checks": {check.name: check.passed for check in verdict.rules},
        "guidance": {check.name: check.passed for check in verdict.guidance},
        "edits": verdict.edit_names,
        "warnings": summary.warnings + [f"no verdict: {verdict.reason}"] * bool(verdict.reason),
    }


def _signal_figures(outcome: Outcome) -> Iterator[tuple[str, float]]:
    for signal, found in outcome.observer(Extremes).ranges().items():
        yield f"{signal}.last", found.last
        yield f"{signal}.min", found.lowest
        yield f"{signal}.max", found.highest


def _railway_figures(railway: RailwayFigures) -> Iterator[tuple[str, Any]]:
    yield "passed", railway.verdict.passed
    for name, own in railway.pantographs.items():
        yield from _single_values(name, own)
        has_ratio = own.mean and own.mean > 0
        yield f"{name}.std_ratio", own.std / own.mean if has_ratio else None  # type: ignore[operator]
    yield from _single_values("catenary", railway.catenary)
    if vehicle := railway.vehicle:
        yield from _single_values("vehicle", vehicle)
        yield "vehicle.max_y_over_q", vehicle.max_y_over_q.value
        yield "vehicle.comfort", vehicle.worst_comfort


def _single_values(part: str, figures: object) -> Iterator[tuple[str, Any]]:
    for key, value in as_data(figures).items():
        if not isinstance(value, dict | list):
            yield f"{part}.{key}", value
