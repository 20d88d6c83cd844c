"""Runs one trial, in a worker's process."""

import json
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..errors import CommandError
from ..machine.cache import cache_folder
from ..machine.compiling import watch_compiling
from ..parts.plan import Plan, make_plan
from ..results.observers.extremes import Extremes
from ..results.outcome import Outcome
from ..results.plain_data import as_data
from ..results.summarising import summarise
from ..results.summary import RailwayFigures
from ..running.passes import execute
from ..running.refining import refined_plan
from ..running.share_file import write_share
from ..running.splitting import Share, plan_of_share
from ..scenario.files import with_files
from ..scenario.loading import validated
from ..scenario.origin import Origin
from .trial import COMPLETED, FAILED, FILE, ORDERS, Orders


def run_trial(scenario: str, send: Callable[..., None]) -> dict[str, Any]:
    """The fields of a Trial that a run decides. `send` takes those that are known earlier."""
    watch_compiling()
    folder = cache_folder() / "files"
    try:
        data = json.loads(scenario)
        orders = Orders(**data.pop(ORDERS, {}))
        data = with_files(data, lambda path: str(folder / path))
        loaded = validated(data, Origin(""), folder, [])
        if orders.share:
            plan = plan_of_share(
                loaded.scenario, Share(**orders.share), orders.uplifts or {}, folder
            )
            return _run_share(plan, bool(orders.filmed), send)
        plan = make_plan(loaded)
        if orders.refined_with is not None:
            plan = refined_plan(plan, orders.refined_with)
        send(warnings=plan.warnings)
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


def _run_share(plan: Plan, filmed: bool, send: Callable[..., None]) -> dict[str, Any]:
    _, outcome = execute(plan, lambda _, part: send(progress=part), filmed=filmed)
    with tempfile.NamedTemporaryFile(prefix="pantolink-", delete=False) as file:
        path = Path(file.name)
    try:
        write_share(path, outcome)
    except OSError as error:
        path.unlink()
        return {"status": FAILED, "cause": f"{path} cannot be written: {error.strerror}"}
    return {"status": COMPLETED, FILE: str(path)}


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
    if railway.wear:
        yield from _single_values("wear", railway.wear)
    if vehicle := railway.vehicle:
        yield from _single_values("vehicle", vehicle)
        yield "vehicle.max_y_over_q", vehicle.max_y_over_q.value
        yield "vehicle.comfort", vehicle.worst_comfort


def _single_values(part: str, figures: object) -> Iterator[tuple[str, Any]]:
    for key, value in as_data(figures).items():
        if not isinstance(value, dict | list):
            yield f"{part}.{key}", value
