"""Repeats a finished run more finely, and adds what that shows to its result."""

import json
from dataclasses import replace

from ..errors import CommandError, RunError
from ..machine.interrupts import uninterrupted
from ..machine.staging import staged
from ..parts.plan import make_plan
from ..reports.numerical_error_text import amended_page
from ..results.folder import REPORT, SUMMARY
from ..results.numerical_error import (
    HALVED,
    Verification,
    decided,
    differences,
    figure_differences,
    signal_differences,
)
from ..results.plain_data import as_data
from ..results.summarising import summarise
from ..results.summary import read_summary
from ..running.passes import Progress, execute
from ..running.refining import refined_plan
from ..scenario.loading import Loaded
from ..scenario.schema.scenario import RailwayScenario
from .result import Result


def verified(loaded: Loaded, result: Result, progress: Progress) -> Result:
    try:
        summary = result.summary | _findings(loaded, result, progress)
    except CommandError as error:
        kept = f"\nThe result in {result.folder} is that of the first run, and is not verified"
        raise RunError(
            f"the run with {HALVED} did not finish: {error.message}" + kept * bool(result.folder)
        ) from None
    if folder := result.folder:
        try:
            with uninterrupted(), staged(folder, (REPORT, SUMMARY)) as new:
                page = amended_page((folder / REPORT).read_text("utf-8"), summary)
                (new / REPORT).write_text(page, "utf-8", "replace")
                (new / SUMMARY).write_text(json.dumps(summary, indent=2) + "\n", "utf-8")
        except OSError as error:
            cause = f"the numerical error cannot be written to {folder}: {error.strerror}"
            raise RunError(cause) from None
    return replace(result, summary=summary)


def _findings(loaded: Loaded, result: Result, progress: Progress) -> dict[str, object]:
    """The keys that the summary gains or changes."""
    first, scenario, uplifts = read_summary(result.summary).railway, loaded.scenario, {}
    if first and isinstance(scenario, RailwayScenario):
        uplifts = {
            name: own.uplift_force
            for name, own in first.pantographs.items()
            if scenario.target_force(name) and own.uplift_force is not None
        }
    progress(f"Repeating with {HALVED}", 0.0)
    plan, outcome = execute(
        refined_plan(make_plan(loaded), uplifts),
        lambda _, share: progress(f"Repeating with {HALVED}", share),
    )
    if outcome.stop:
        raise RunError(outcome.stop.message)
    if not (first and (second := summarise(plan, outcome).railway)):
        found = signal_differences(result.signals, outcome.signals.by_name(), result.units)
        return {"verification": as_data(Verification(checks=[], figures=found))}
    verdict = first.verdict
    checks = differences(verdict.checks, second.verdict.checks, calibrated=uplifts)
    if decided(verdict.checks, checks) is None:
        rules = {check.name for check in verdict.rules}
        doubts = ", ".join(own.name for own in checks if own.undecided and own.name in rules)
        reason = f"undecided, as the margin is within the numerical error ({doubts})"
        verdict = replace(verdict, passed=None, reason=reason)
    verification = Verification(checks=checks, figures=figure_differences(first, second))
    return {"verdict": as_data(verdict), "verification": as_data(verification)}
