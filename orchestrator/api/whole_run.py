"""A run from its plan to its files."""

import hashlib
import time
from dataclasses import replace
from pathlib import Path

from ..errors import RunError, with_warnings
from ..machine.compiling import watch_compiling
from ..machine.interrupts import stop_requests, uninterrupted
from ..master.observers import SignalLog
from ..parts.plan import Plan
from ..results import folder as files
from ..results.outcome import Outcome
from ..results.plain_data import as_data
from ..results.provenance import provenance
from ..results.route.places import Names
from ..results.summarising import summarise
from ..results.summary import Summary
from ..results.thinning import thinning_warnings, written_signals
from ..running.checkpoints import CheckpointFile
from ..running.inputs import changed_files, plan_with_digests
from ..running.passes import Progress, execute
from ..scenario.loading import Loaded
from ..scenario.schema.scenario import RailwayScenario
from .result import Result

_NO_REPORT = "<!doctype html><title>No report</title><p>The report could not be drawn.</p>"


def run_loaded(
    loaded: Loaded,
    source: Path,
    folder: Path | None,
    resume: bool,
    progress: Progress,
    began: float,
) -> Result:
    """`began` is the performance counter's reading at the command's start."""
    watch_compiling()
    plan, digests = plan_with_digests(loaded)
    scenario, checkpoints = plan.scenario, None
    if folder:
        files.prepare(folder, source, scenario, files.ROUTE_FILES if _has_names(plan) else ())
        checkpoints = CheckpointFile(plan, folder, digests)
    planning = time.perf_counter() - began
    modes = {"filmed": bool(folder), "real_time": scenario.real_time}
    with stop_requests():
        plan, outcome = execute(plan, progress, checkpoints, resume, **modes)
        with uninterrupted():
            summary = replace(
                summarise(plan, outcome),
                timing=replace(outcome.timing, setup=outcome.timing.setup + planning),
                provenance=provenance(scenario, digests),
            )
            summary.warnings.extend(
                f"{path} has changed since the run read it, so a repeated run may differ"
                for path in changed_files(scenario, digests)
            )
            summary.warnings.extend(thinning_warnings(scenario))
            with with_warnings(summary.warnings):
                if folder:
                    folder, summary = _write(folder, plan, outcome, summary)
                if summary.stop:
                    where = f"\nThe signals so far are in {folder}, marked incomplete."
                    raise RunError(summary.stop.message + (where if folder else ""))
            if checkpoints:
                checkpoints.discard()
    kept = outcome.observer(SignalLog).signals(writable=True)
    signals, units = kept.by_name(), kept.units_by_name()
    return Result(as_data(summary), signals, folder, units, files.resolved_data(scenario))


def _has_names(plan: Plan) -> bool:
    scenario, route = plan.scenario, plan.route
    return bool(isinstance(scenario, RailwayScenario) and route and Names.of(scenario, route))


def _write(folder: Path, plan: Plan, outcome: Outcome, summary: Summary) -> tuple[Path, Summary]:
    """The signals are kept even if the page fails, as it may for lack of memory."""
    signals, tables = written_signals(plan.scenario, outcome.signals), dict[str, bytes]()
    try:
        from ..reports.run_page import render
        from ..results.route_tables import route_files

        if (tables := route_files(plan, outcome, summary)) and summary.provenance:
            digests = {name: hashlib.sha256(own).hexdigest() for name, own in tables.items()}
            summary = replace(summary, provenance=replace(summary.provenance, tables=digests))
        page = render(plan, outcome, summary)
    except Exception as error:
        folder = files.write(folder, plan.scenario, signals, summary, _NO_REPORT, tables)
        raise RunError(
            f"the report could not be drawn ({type(error).__name__}: {error}). "
            f"The signals and the summary are in {folder}"
        ) from error
    return files.write(folder, plan.scenario, signals, summary, page, tables), summary
