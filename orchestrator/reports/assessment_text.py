"""An assessment as sentences and tables, for the terminal and the report alike."""

from collections.abc import Iterator

from ..results.criteria import MEAN_FORCE, UPLIFT_ROOM
from ..results.numerical_error import HALVED
from ..results.verdict import CheckResult
from ..studies.assessment.findings import AssessmentFindings, LineFindings, Run, WorstCheck
from ..studies.assessment.judging import MEAN_FORCE_REACH
from .numerical_error_text import fine_amount
from .summary_text import TextTable, amount
from .verdict_text import _place

SUPPLIES = {"ac": "AC", "dc-3kv": "3 kV DC", "dc-1.5kv": "1.5 kV DC"}
STANDING = (
    "This {subject} is assessed by the criteria of the TSI: the energy TSI, Regulation (EU) "
    "1301/2014, 4.2.11 to 4.2.13, in the manner of {clause}. That rule asks for a simulation tool "
    "validated to EN 50318:2018, which Pantolink is not yet, and for a measurement. So this is not "
    "a TSI assessment."
)
_CLAUSES = {"line": "its 6.1.4.1", "pantograph": "Regulation (EU) 1302/2014, 6.1.3.7"}


def standing(found: AssessmentFindings) -> str:
    return STANDING.format(subject=found.subject, clause=_CLAUSES[found.subject])


def km_h(speed: float) -> str:
    return f"{3.6 * speed:.4g} km/h"


def headline(found: AssessmentFindings) -> tuple[str, str]:
    """A few sentences, and whether they are `good`, `bad` or `neutral` news."""
    at = f"at {km_h(found.design_speed)}"
    limits = "by edited limits " * bool(found.edited_limits)
    if found.passed:
        first = f"The {found.subject} passes {limits}{at}"
        first += ", but see the warnings" * bool(found.warnings)
    elif found.passed is None:
        is_open = any(own.passed is None for line in found.lines for own in line.criteria)
        first = f"{'Undecided' if is_open else 'No verdict'} {at}: {found.reason}"
    else:
        first = f"The {found.subject} fails {limits}{at}: {', '.join(_failures(found))}"
    others = [f"Edited: {', '.join(found.edited_limits)}"] * bool(found.edited_limits)
    others += ["The numerical error was not estimated"] * (not found.verified)
    news = {True: "good", False: "bad", None: "neutral"}[found.passed]
    return ". ".join([first, *others]) + ".", news


def _failures(found: AssessmentFindings) -> Iterator[str]:
    for line in found.lines:
        on = f" on {line.name}" * bool(found.lines[1:])
        broken = (x.check for x in line.criteria if x.passed is False)
        yield from (x.quantity + on for x in broken if x.standing == "rule")
    for run in [run for run in found.runs if run.passed is False and not run.checks][:1]:
        yield f"{run.reason} (run {run.number})"


def _label(found: AssessmentFindings, run: Run) -> str:
    return run.label + f", on {run.line}" * bool(found.lines[1:])


def overview(found: AssessmentFindings) -> TextTable:
    rows = [
        ("line" + "s" * bool(found.lines[1:]), ", ".join(line.name for line in found.lines)),
        ("pantographs", ", ".join(dict.fromkeys(run.model for run in found.runs))),
        ("supply and design speed", f"{SUPPLIES[found.supply]}, {km_h(found.design_speed)}"),
    ]
    for line in found.lines:
        rows.append(("S0" + f" on {line.name}" * bool(found.lines[1:]), _uplift(line)))
    if worst := found.worst:
        rows.append(("worst, to be measured", f"{_label(found, worst)} (run {worst.number})"))
    rows.append(("highest speed that passes", _highest_speed(found)))
    return TextTable("Findings", ("", ""), rows)


def _uplift(line: LineFindings) -> str:
    if line.s0 is None:
        return "not found"
    room = "the room is not given" if line.room is None else f"the room is {amount(line.room, 'm')}"
    return (
        f"{amount(line.s0, 'm')} (run {line.s0_run}); {line.factor:g} S0 is "
        f"{amount(line.factor * line.s0, 'm')}, and {room}"
    )


def _highest_speed(found: AssessmentFindings) -> str:
    speeds = sorted({run.speed for run in found.runs + found.search})
    if (highest := found.highest_speed) is None:
        return f"none of those that were run, from {km_h(speeds[0])}"
    above = [speed for speed in speeds if speed > highest * (1 + 1e-9)]
    text = f"{km_h(highest)}; " + (
        f"{km_h(above[0])} does not" if above else "none above the design speed was run"
    )
    is_partial = any(line.room is None or line.s0 is None for line in found.lines)
    return text + " (the room for uplift is not judged)" * is_partial


def criteria_tables(found: AssessmentFindings, in_full: bool) -> Iterator[TextTable]:
    """A terminal has no room for the clauses, which `in_full` adds with the places."""
    for line in found.lines:
        rows = []
        for own in sorted(line.criteria, key=lambda own: own.check.standing != "rule"):
            check, is_set = own.check, own.check.quantity == MEAN_FORCE.quantity
            name = f"room for uplift, {line.factor:g} S0" if _is_room(check) else check.quantity
            clause = f"{check.source} ({'EDITED' if check.edit else check.mark})"
            where = f"run {own.run}" + f", {check.part}" * (check.part != "catenary")
            where += f", {_place(check)}" if check.place and in_full else ""
            margin = "set" if is_set and check.passed else amount(check.margin, check.unit)
            figures = amount(check.value, check.unit), _limit(check), margin
            error = "-" if is_set else amount(own.difference, check.unit)
            rows.append((name, *[clause] * in_full, *figures, error, where, _result(own)))
        header = "criterion", *["clause (mark)"] * in_full, "value", "limit", "margin", "error"
        runs = [run for run in found.runs if run.line == line.name]
        omitted = {x.quantity: x.reason for run in runs for x in run.not_judged}
        notes = " ".join(f"Not judged: {name}, as {why}." for name, why in omitted.items())
        title = "Criteria" + f" on {line.name}" * bool(found.lines[1:])
        yield TextTable(title, (*header, "least margin in", "result"), rows, notes)


def _is_room(check: CheckResult) -> bool:
    return check.quantity == UPLIFT_ROOM.quantity


def _limit(check: CheckResult) -> str:
    low, high = (amount(bound, check.unit) for bound in (check.minimum, check.maximum))
    if check.quantity == MEAN_FORCE.quantity:
        return f"{high} ± {MEAN_FORCE_REACH:g}"
    return f"max {high}" if check.minimum is None else f"over {low}"


def _result(own: WorstCheck) -> str:
    if own.check.standing == "rule":
        return _word(own.passed, "undecided")
    return {True: "within", False: "beyond", None: "undecided"}[own.passed]


def _word(passed: bool | None, otherwise: str) -> str:
    return {True: "pass", False: "FAIL", None: otherwise}[passed]


def run_result(run: Run) -> str:
    return _word(run.passed, "no verdict" if run.differences is None else "undecided")


def runs_table(found: AssessmentFindings, runs: list[Run], title: str) -> TextTable:
    """A row for each pantograph of each run."""
    rows, by_line = [], bool(found.lines[1:])
    for run in runs:
        pair = "alone" if run.spacing is None else f"{run.spacing:g} m"
        given = str(run.number), run.line if by_line else run.model, f"{3.6 * run.speed:.4g}", pair
        outcome = _bare(run.uplift, 1e3), run_result(run)
        for index, (name, own) in enumerate(run.pantographs.items()):
            ratio = own.std / own.mean if own.std is not None and own.mean else None
            forces = _bare(own.mean), _bare(ratio, digits=3), _bare(own.max), _bare(own.min)
            figures = name, *forces, _bare(own.contact_loss_percent, digits=2)
            rows.append((*[""] * 4, *figures, "", "") if index else (*given, *figures, *outcome))
        if not run.pantographs:
            rows.append((*given, *["-"] * 6, *outcome))
    header = "run", "line" if by_line else "type", "km/h", "spacing", "", "mean, N"
    more = "dev. / mean", "max, N", "min, N", "loss, %", "uplift, mm", "result"
    notes = " ".join(f"Run {run.number}: {run.reason}." for run in runs if run.reason)
    return TextTable(title, header + more, rows, notes)


def _bare(value: float | None, scale: float = 1.0, digits: int = 1) -> str:
    return "-" if value is None else f"{scale * value:z.{digits}f}"


def error_table(found: AssessmentFindings) -> TextTable:
    """For each repeated run and binding criterion, the pantograph that has the least margin."""
    rows = []
    for run in found.runs:
        rules = {x.quantity for x in run.checks if x.standing == "rule"} - {MEAN_FORCE.quantity}
        ordered = sorted(run.differences or (), key=lambda x: (x.undecided, -(x.margin or 0.0)))
        least = {own.quantity: own for own in ordered if own.quantity in rules}
        shown = [own for own in run.differences or () if least.get(own.quantity) is own]
        for index, own in enumerate(shown):
            figures = (amount(x, own.unit) for x in (own.value, own.refined))
            sizes = (fine_amount(x, own.unit) for x in (own.difference, own.margin))
            result = "undecided" if own.undecided else "decided"
            rows.append((str(run.number) * (not index), own.name, *figures, *sizes, result))
    caption = (
        f"The deciding runs were repeated with {HALVED}, at the same uplift forces. A margin "
        "smaller than the difference is undecided. This does not cover errors of the model or of "
        "its inputs."
    )
    header = "run", "criterion", "value", "repeated", "difference", "margin", "result"
    return TextTable("Numerical error", header, rows, caption)
