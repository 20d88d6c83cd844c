"""Judges the runs of an assessment, each by itself and all together."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...results import criteria
from ...results.numerical_error import HALVED, decided, differences, is_within
from ...results.summary import read_summary
from ...results.verdict import Check, CheckResult
from ..trial import COMPLETED, Trial
from .findings import LineFindings, Run, WorstCheck
from .loading import Line
from .matrix import Arrangement, in_km_h

# A run aims at the upper limit of the mean force, and counts if it comes this close, in N.
MEAN_FORCE_REACH = 0.5
# A criterion that uses less than this share of its limit decides nothing.
_NEAR = 0.6
_MEAN, _ROOM = criteria.MEAN_FORCE.quantity, criteria.UPLIFT_ROOM.quantity
_BY_THE_TSI = criteria.STD_RATIO.quantity, _ROOM
_ACCIDENTS = "dewirement", "derailment"


def room_factor(line: Line) -> float:
    """TSI ENE 4.2.12."""
    return 1.5 if line.has_stop else 2.0


def judged(number: int, given: Arrangement, trial: Trial, line: Line, gives_s0: bool) -> Run:
    """A dewirement fails a run. Any other early end leaves it without a verdict."""
    run = Run(number=number, **vars(given), passed=None, warnings=trial.warnings)
    if trial.status != COMPLETED or trial.summary is None:
        is_accident = any(word in trial.cause for word in _ACCIDENTS)
        return replace(run, passed=False if is_accident else None, reason=trial.cause)
    railway = read_summary(trial.summary).railway
    assert railway
    verdict, run.pantographs = railway.verdict, railway.pantographs
    run.checks = [_within_reach(check) for check in verdict.checks if check.quantity != _ROOM]
    run.not_judged = [own for own in verdict.not_judged if own.quantity != _ROOM]
    run.uplift, run.reason = railway.catenary.max_uplift, verdict.reason
    places = (x.place for x in verdict.checks if x.quantity == criteria.UPLIFT.quantity)
    run.uplift_place = next(places, None)
    # The run itself has judged the room at any arm that has a stop.
    rooms = [room_check(run, line), *(x for x in verdict.checks if x.quantity == _ROOM)]
    if gives_s0 and any(rooms):
        run.checks.append(min(filter(None, rooms), key=lambda x: (x.passed, x.margin or 0.0)))
    if missed := [x.part for x in run.checks if x.quantity == _MEAN and not x.passed]:
        run.reason = f"the mean force of {' and '.join(missed)} could not be set to its upper limit"
    elif not all(check.passed for check in _rules(run)):
        run.passed, run.reason = False, ""
    elif not run.reason:
        run.passed = True
    return run


def _within_reach(check: CheckResult) -> CheckResult:
    if check.quantity != _MEAN or check.value is None or check.maximum is None:
        return check
    return replace(check, passed=abs(check.value - check.maximum) <= MEAN_FORCE_REACH)


def room_check(run: Run, line: Line) -> CheckResult | None:
    if run.uplift is None or line.room is None:
        return None
    needed = room_factor(line) * run.uplift
    return Check(
        "catenary", criteria.UPLIFT_ROOM, needed, None, line.room, run.uplift_place
    ).result()


def with_refined(run: Run, refined: Run) -> Run:
    """A run whose repetition does not finish is undecided."""
    if not refined.checks:
        reason = f"with {HALVED} it did not finish: {refined.reason}"
        return replace(run, differences=[], passed=None, reason=reason)
    found = differences(run.checks, refined.checks, calibrated=run.pantographs)
    if run.passed is None or (passed := decided(run.checks, found)) is not None:
        return replace(run, differences=found, passed=run.passed and passed)
    rules = {check.name for check in _rules(run)}
    doubts = ", ".join(own.name for own in found if own.undecided and own.name in rules)
    reason = f"the margin is within the numerical error ({doubts})"
    return replace(run, differences=found, passed=None, reason=reason)


def _rules(run: Run) -> list[CheckResult]:
    """Those whose figures are found. The mean force is set."""
    return [x for x in run.checks if x.standing == "rule" and x.quantity != _MEAN]


def share_used(run: Run, check: CheckResult) -> float:
    """Of the way to the limit, from zero or, for a lowest force, down from the mean."""
    if check.value is None:
        return math.inf
    if check.maximum is not None:
        return check.value / check.maximum if check.maximum else 0.0 if check.passed else math.inf
    own = run.pantographs.get(check.part)
    if own is None or own.mean is None or check.minimum is None or own.mean <= check.minimum:
        return 0.0 if check.passed else math.inf
    return (own.mean - check.value) / (own.mean - check.minimum)


def worst_run(runs: list[Run]) -> Run | None:
    """A failed run before the others; then the one that uses most of a limit of TSI ENE 4.2.12."""

    def badness(run: Run) -> tuple[bool, float]:
        shares = [share_used(run, x) for x in run.checks if x.quantity in _BY_THE_TSI]
        return run.passed is False, max(shares, default=math.inf if run.passed is False else 0.0)

    return max(
        (run for run in runs if run.checks or run.passed is False), key=badness, default=None
    )


def _least_margins(runs: Iterable[Run]) -> Iterator[tuple[Run, CheckResult]]:
    """For each criterion. Of margins that are equal, the fastest run's is taken."""
    found: dict[str, list[tuple[Run, CheckResult]]] = {}
    for run in runs:
        for check in run.checks:
            found.setdefault(check.quantity, []).append((run, check))

    def slack(pair: tuple[Run, CheckResult]) -> tuple[bool, float, float]:
        run, check = pair
        margin = -math.inf if check.margin is None else round(check.margin, 9)
        return check.passed, margin * (check.quantity != _MEAN), -run.speed

    return (min(own, key=slack) for own in found.values())


def s0_run(runs: Iterable[Run], speed: float) -> Run | None:
    """The pair at that speed which lifts a steady arm most."""
    pairs = (run for run in runs if run.spacing and in_km_h(run.speed) == in_km_h(speed))
    return max(
        (r for r in pairs if r.uplift is not None), key=lambda r: r.uplift or 0, default=None
    )


def deciding_runs(runs: list[Run], design_speed: float) -> list[Run]:
    """Those of one line that are still to be repeated.

    First come the runs that give S0 and the least margins. Then comes any run with a margin below
    the largest difference that has been found for its criterion.
    """
    chosen = [s0_run(runs, design_speed), worst_run(runs)]
    for run, check in _least_margins(runs):
        if check in _rules(run) and (
            check.quantity in _BY_THE_TSI or share_used(run, check) > _NEAR
        ):
            chosen.append(run)
    largest: dict[str, float] = {}
    for own in (own for run in runs for own in run.differences or ()):
        largest[own.quantity] = max(largest.get(own.quantity, 0.0), own.difference or 0.0)
    chosen += [r for r in runs if any(is_within(x, largest.get(x.quantity)) for x in _rules(r))]
    numbers = {run.number for run in chosen if run and run.checks and run.differences is None}
    return [run for run in runs if run.number in numbers]


def together(verdicts: Iterable[bool | None]) -> bool | None:
    found = set(verdicts)
    return False if False in found else None if None in found else True


def line_findings(name: str, line: Line, runs: list[Run], design_speed: float) -> LineFindings:
    worst = []
    for run, check in _least_margins(runs):
        own = run.difference(check)
        verdicts = (
            None if (found := other.difference(x)) and found.undecided else x.passed
            for other in runs
            for x in other.checks
            if x.quantity == check.quantity
        )
        difference = own.difference if own else None
        worst.append(
            WorstCheck(
                run=run.number, check=check, difference=difference, passed=together(verdicts)
            )
        )
    highest = s0_run(runs, design_speed)
    has_room = any(own.check.quantity == _ROOM for own in worst)
    return LineFindings(
        name=name,
        passed=together([*(run.passed for run in runs), has_room or None]),
        s0=highest.uplift if highest else None,
        s0_run=highest.number if highest else None,
        factor=room_factor(line),
        room=line.room,
        criteria=worst,
    )


def passes_at(speed: float, runs: list[Run], lines: dict[str, Line]) -> bool:
    """Whether every run at that speed passes, with room for the uplift of each pair."""
    own = [run for run in runs if in_km_h(run.speed) == in_km_h(speed)]
    rooms = (room_check(run, lines[run.line]) for run in own if run.spacing)
    return all(run.passed for run in own) and all(room.passed for room in rooms if room)
