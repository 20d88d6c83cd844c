"""Draws an assessment's one verdict from its runs."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import replace
from importlib.metadata import version

from ...results.provenance import provenance
from ...results.summary import Provenance
from ...scenario.files import contents, digest, with_files
from ..trial import is_shortage
from . import judging
from .course import Course
from .findings import AssessmentFindings, LineFindings, Run
from .loading import LoadedAssessment

_MOST_NAMED = 3
# In metres, the last digit that is shown. One pantograph often lifts as much as the first of two.
_SAME_UPLIFT = 1e-4


def assess(course: Course, warnings: list[str]) -> AssessmentFindings:
    loaded, spec = course.loaded, course.loaded.spec
    runs = course.matrix()
    runs = course.verified(runs) if spec.verify else runs
    highest, search = course.highest_speed(runs)
    lines = [
        judging.line_findings(name, line, [r for r in runs if r.line == name], spec.design_speed)
        for name, line in loaded.lines.items()
    ]
    gaps = [*_too_few_types(course), *_unjudged_rooms(lines), *_unjudged_runs(runs)]
    passed = judging.together([*(line.passed for line in lines), None if gaps else True])
    trials = course.trials.values()
    warnings = [*warnings, *(gaps if passed is False else ()), *_higher_uplifts(lines, runs)]
    if short := sum(is_shortage(trial.cause) for trial in trials):
        warnings.append(
            f"{short} runs failed for lack of memory or disk space: repeat the command, with fewer "
            "--workers or more room, to run them again"
        )
    return AssessmentFindings(
        pantolink=version("pantolink"),
        name=spec.name,
        subject="pantograph" if lines[1:] else "line",
        supply=spec.supply,
        design_speed=spec.design_speed,
        passed=passed,
        reason="; ".join(gaps) if passed is None else "",
        s0=max((line.s0 for line in lines if line.s0 is not None), default=None),
        highest_speed=highest,
        worst=judging.worst_run(runs),
        lines=lines,
        runs=runs,
        search=search,
        verified=spec.verify,
        edited_limits=list(dict.fromkeys(edit for trial in trials for edit in trial.edits or ())),
        warnings=list(dict.fromkeys([*warnings, *_warnings_of_runs(runs, warnings)])),
        releases=sorted({trial.summary["pantolink"] for trial in trials if trial.summary}),
        provenance=_provenance(loaded),
        date=datetime.date.today().isoformat(),
    )


def _too_few_types(course: Course) -> Iterator[str]:
    """Two names for the same data are one type."""
    loaded, packer = course.loaded, course.packer
    alone = (run for run in loaded.arrangements([loaded.spec.design_speed]) if not run.spacing)
    if len({packer.job(0, {}, loaded.railway(run)).identity for run in alone}) < 2:
        if len(loaded.lines) > 1:
            yield "the lines are the same, and the TSI asks for two types of line"
        else:
            yield "one type of pantograph was run, and the TSI asks for two"


def _unjudged_rooms(lines: list[LineFindings]) -> Iterator[str]:
    for line in lines:
        of = f" of {line.name}" * bool(lines[1:])
        if line.s0 is None:
            yield f"no run of a pair at the design speed gives an uplift at a steady arm{of}"
        elif line.room is None:
            yield (
                f"uplift_room is not given, and the steady arms{of} need "
                f"{1e3 * line.factor * line.s0:.1f} mm ({line.factor:g} S0)"
            )


def _unjudged_runs(runs: list[Run]) -> Iterator[str]:
    open_runs = [run for run in runs if run.passed is None]
    for run in open_runs[:_MOST_NAMED]:
        yield f"in run {run.number}, with {run.label}, {run.reason}"
    if others := open_runs[_MOST_NAMED:]:
        yield f"{_numbers(others)} also without a verdict"


def _higher_uplifts(lines: list[LineFindings], runs: list[Run]) -> Iterator[str]:
    """S0 is taken at the design speed, but a close pair at a lower speed may lift the wire more."""
    for line in lines:
        run = max((r for r in runs if r.line == line.name), key=lambda r: r.uplift or 0.0)
        if line.s0 is None or run.uplift is None or run.uplift <= line.s0 + _SAME_UPLIFT:
            continue
        needed = line.factor * run.uplift
        is_short = line.room is not None and needed > line.room
        yield (
            f"in run {run.number}, with {run.label}, a steady arm rises by {1e3 * run.uplift:.1f} "
            f"mm, which is more than S0. The TSI takes S0 from pairs at the design speed"
            + f", but this uplift would need {1e3 * needed:.0f} mm, more than the room"
            * is_short
        )


def _warnings_of_runs(runs: list[Run], told: list[str]) -> Iterator[str]:
    """Those that differ only in their numbers count as one, in the words of the fastest run."""
    alike: dict[str, dict[int, str]] = {}
    for run in sorted(runs, key=lambda run: run.speed):
        for warning in run.warnings:
            if warning not in told and not warning.startswith("no verdict"):
                alike.setdefault(re.sub(r"[\d.]+", "", warning), {})[run.number] = warning
    for texts in alike.values():
        own = [run for run in runs if run.number in texts]
        where = "all runs" if len(own) == len(runs) else _numbers(own)
        like = "or the like, " * (len(set(texts.values())) > 1)
        yield f"{list(texts.values())[-1]} ({like}in {where})"


def _numbers(runs: list[Run]) -> str:
    return f"run{'s' * bool(runs[1:])} {', '.join(str(run.number) for run in runs)}"


def _provenance(loaded: LoadedAssessment) -> Provenance:
    """Of all the runs. `files` holds every file that was read, as it was read."""
    files = {str(path): digest({path.name: text}) for path, text in loaded.texts.items()}
    seeds: dict[str, int] = {}
    for run in loaded.arrangements([loaded.spec.design_speed]):
        scenario = loaded.railway(run)
        with_files(
            scenario.given_data(),
            lambda path: (
                files.get(str(path)) or files.setdefault(str(path), digest(contents(path)))
            ),
        )
        seeds |= (found := provenance(scenario, files)).seeds
    return replace(found, seeds=seeds, scenario="")
