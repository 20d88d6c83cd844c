"""A run from its plan to its files."""

import hashlib
import time
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, RunError, with_warnings
from ..machine.compiling import watch_compiling
from ..machine.interrupts import stop_requests, uninterrupted
from ..master.observers import SignalLog
from ..parts.plan import Plan, make_plan
from ..results import folder as files
from ..results.outcome import Outcome
from ..results.plain_data import as_data
from ..results.provenance import provenance
from ..results.route.places import Names
from ..results.summarising import summarise
from ..results.summary import Summary
from ..results.thinning import thinning_warnings, written_signals
from ..results.wear.survey import Survey
from ..running.checkpoints import CheckpointFile
from ..running.inputs import changed_files, plan_with_digests
from ..running.passes import Progress, execute
from ..running.splitting import obstacle
from ..scenario.loading import Loaded
from ..scenario.schema.scenario import RailwayScenario
from ..studies.split_run import discard_stretches, has_stretches, split_run
from .result import Result

_NO_REPORT = "<!doctype html><title>No report</title><p>The report could not be drawn.</p>"


def run_loaded(
    loaded: Loaded,
    source: Path,
    folder: Path | None,
    resume: bool,
    progress: Progress,
    began: float,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """`began` is the performance counter's reading at the command's start."""
    watch_compiling()
    plan, digests = plan_with_digests(loaded)
    scenario, checkpoints = plan.scenario, None
    if folder:
        files.prepare(folder, source, scenario, _table_names(plan))
        checkpoints = CheckpointFile(plan, folder, digests)
    planning = time.perf_counter() - began
    modes = {"filmed": bool(folder), "real_time": scenario.real_time}
    is_split = bool(scheduler) or (workers or 1) > 1
    if is_split and (cause := obstacle(plan)):
        warning = f"the run was made in one pass and not split among workers: {cause}"
        plan, is_split = replace(plan, warnings=[*plan.warnings, warning]), False
    if resume and checkpoints:
        _refuse_change_of_kind(checkpoints.path, is_split)
        if not is_split and checkpoints.predates_curving():
            plan = _plan_without_curving(loaded)
            checkpoints = CheckpointFile(plan, checkpoints.path.parent, digests)
    with stop_requests():
        if is_split:
            with split_run(workers, scheduler, folder, resume, progress) as delegate:
                plan, outcome = execute(plan, progress, filmed=bool(folder), delegate=delegate)
        else:
            plan, outcome = execute(plan, progress, checkpoints, resume, delegate=None, **modes)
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
                discard_stretches(checkpoints.path.parent)
    kept = outcome.observer(SignalLog).signals(writable=True)
    signals, units = kept.by_name(), kept.units_by_name()
    return Result(as_data(summary), signals, folder, units, files.resolved_data(scenario))


def _refuse_change_of_kind(checkpoint: Path, is_split: bool) -> None:
    """A split run goes on from its finished stretches, and one pass from its checkpoint."""
    out = checkpoint.parent
    if is_split and not has_stretches(out):
        advice = "leave out --workers and --scheduler" if checkpoint.exists() else "start afresh"
        raise InputError(f"--resume: {out} holds no finished stretch of a split run: {advice}")
    if not is_split and has_stretches(out) and not checkpoint.exists():
        raise InputError(f"--resume: the run in {out} was split: give the same --workers again")


def _table_names(plan: Plan) -> tuple[str, ...]:
    scenario, route = plan.scenario, plan.route
    if not (isinstance(scenario, RailwayScenario) and route):
        return ()
    has_names, has_wear = bool(Names.of(scenario, route)), bool(scenario.wear)
    return files.ROUTE_FILES * has_names + files.WEAR_FILES * has_wear


def _plan_without_curving(loaded: Loaded) -> Plan:
    assert isinstance(loaded.scenario, RailwayScenario)
    plan = make_plan(replace(loaded, scenario=loaded.scenario.without_curving()))
    warning = (
        "the checkpoint is from a release in which curves did not act on the pantographs, and the "
        "run has gone on in that way: start afresh to include them"
    )
    return replace(plan, warnings=[*plan.warnings, warning])


def _write(folder: Path, plan: Plan, outcome: Outcome, summary: Summary) -> tuple[Path, Summary]:
    """The signals are kept even if the page fails, as it may for lack of memory."""
    signals, tables = written_signals(plan.scenario, outcome.signals), dict[str, bytes]()
    try:
        from ..reports.run_page import render
        from ..results.route_tables import route_files
        from ..results.wear.tables import wear_files

        tables = route_files(plan, outcome, summary)
        tables |= wear_files(survey) if (survey := Survey.of(plan, outcome)) else {}
        if tables and summary.provenance:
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
