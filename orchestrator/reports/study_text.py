"""A study's findings as a headline and tables of plain text, for the terminal and the report."""

import json
from collections.abc import Collection, Iterator
from typing import Any

from ..results.verdict import EARLIER_RULES
from ..studies.findings import FailingSpeed, Findings, MonteCarlo
from .summary_text import TextTable
from .wear_text import WEAR_FIGURES, Shown

# By the end of its column's name in trials.csv.
_MAIN = {
    "std_ratio": Shown(1.0, "deviation / mean", "Deviation over mean force"),
    "mean": Shown(1.0, "N", "Mean force"),
    "max": Shown(1.0, "N", "Maximum force"),
    "contact_loss_percent": Shown(1.0, "%", "Contact loss"),
    "max_uplift": Shown(1e3, "mm", "Steady arm uplift"),
    "max_span_slope": Shown(1e3, "mm/m", "Steepest span"),
    "max_slope_change": Shown(1e3, "mm/m", "Largest change of slope"),
    "max_y_over_q": Shown(1.0, "Y/Q", "Largest Y/Q"),
    "comfort": Shown(1.0, "index", "Comfort"),
}
_MOST_ROWS, _MOST_FIGURES = 20, 16


def main_figures(names: Collection[str]) -> list[tuple[str, float, str]]:
    """Name, scale and unit. A plain system has only its signals' last values."""
    if last := sorted(name for name in names if name.endswith(".last")):
        return [(name, 1.0, "") for name in last[:_MOST_FIGURES]]
    listed = [
        (name, scale, unit)
        for end, (scale, unit, _) in _MAIN.items()
        for name in sorted(names)
        if name.endswith(f".{end}")
    ]
    worn = [(f"wear.{end}", own.scale, own.unit) for end, own in WEAR_FIGURES.items()]
    return listed[:_MOST_FIGURES] + [own for own in worn if own[0] in names]


def figure_title(name: str) -> str:
    part, _, end = name.rpartition(".")
    if part == "wear" and end in WEAR_FIGURES:
        return WEAR_FIGURES[end].title
    return f"{_MAIN[end].title} ({part})" if end in _MAIN else name


def label(changes: dict[str, Any]) -> str:
    texts = (x if isinstance(x, str) else json.dumps(x) for x in changes.values())
    return ", ".join(f"{key.rpartition('.')[2]} {x}" for key, x in zip(changes, texts, strict=True))


def headline(findings: Findings) -> tuple[str, str]:
    """A few sentences, and whether they are `good`, `bad` or `neutral` news."""
    text, news = _answer(findings)
    if count := findings.without_verdict:
        text += f". {count} of {findings.trials} trials have no verdict"
    if edits := findings.edited_limits:
        text += f". The limits are edited: {', '.join(edits)}"
    if count := findings.judged_earlier:
        text += f". {count} of {findings.trials} trials were {EARLIER_RULES}"
    return text, news


def _answer(findings: Findings) -> tuple[str, str]:
    count, failed = findings.trials, len(findings.failures)
    if findings.passage:
        runs = findings.passage.checks
        if not (errors := [run.error for run in runs if not run.failure]):
            return f"The dynamic model holds for none of {len(runs)} random sets of lengths", "bad"
        share = f"{len(errors)} of {len(runs)} random sets of lengths"
        within = f"within {max(errors):.2g} N (RMS) of direct runs"
        return f"The dynamic model holds for {share}, {within}", "neutral"
    if findings.parametric:
        error, solves = 1e3 * max(findings.parametric.errors), len(findings.parametric.errors)
        return f"The model is within {error:.2g} mm of {solves} direct solves", "neutral"
    if found := findings.optimisation:
        if not found.admissible:
            return f"No admissible design was found in {found.runs} runs", "bad"
        if not found.design:
            return f"No better design was found in {found.runs} runs", "neutral"
        is_within = all(case.passed is not False for case in found.optimum)
        change = f"{'falls' if found.reduction >= 0 else 'rises'} by {abs(found.reduction):.1%}"
        but = ", but a limit is broken" * (not is_within)
        if goal := found.goal:
            values = f"from {goal.reference:.4g} to {goal.optimum:.4g}"
            text = f"{goal.figure} goes {values}, after {found.runs} runs{but}"
            return text, "good" if is_within else "bad"
        news = "good" if is_within and found.reduction > 0 else "bad"
        return f"The deviation {change}, after {found.runs} runs{but}", news
    if failed == count:
        return f"All {count} trials failed", "bad"
    aside = f"; {failed} of {count} trials failed" * bool(failed)
    if speeds := findings.speeds:
        best = max(speeds, key=lambda row: row.highest or 0.0)
        if best.highest is None:
            return f"No speed meets the limits{aside}. {_stopped(best.limited_by)}", "bad"
        which = f" with {label(best.with_)}" * bool(best.with_)
        text = f"The limits are met at {_speed(best.highest)}{which}{aside}"
        text += f". {_stopped(best.limited_by)}"
        if best.up_to != best.highest:
            text += f". A lower speed fails too. {_stopped(best.first_failure)}"
        return text, "good"
    cases = findings.monte_carlo or []
    if len(cases) == 1 and (broken := cases[0].limits.get("any limit")):
        judged = count - failed - findings.without_verdict
        text = f"{broken.chance:.0%} of {judged} trials break a limit{aside}"
        return text, "bad" if broken.chance or failed else "good"
    return f"{count - failed} trials completed{aside}", "neutral"


def tables(findings: Findings) -> list[TextTable]:
    found = [_speeds(findings), *_optimisation(findings)]
    for case in (findings.monte_carlo or [])[:_MOST_ROWS]:
        found += _monte_carlo(case, findings.nominal or {})
    failures = [(str(item.trial), item.cause) for item in findings.failures[:_MOST_ROWS]]
    found.append(TextTable("Trials that failed; trials.csv has all", ("trial", "cause"), failures))
    return [table for table in found if table.rows]


def _speed(value: float | None) -> str:
    return "none" if value is None else f"{3.6 * value:.4g} km/h"


def _stopped(obstacle: FailingSpeed | None) -> str:
    if obstacle is None:
        return "No higher speed was tried"
    return f"Not met at {_speed(obstacle.speed)} ({', '.join(obstacle.limits)})"


def _speeds(findings: Findings) -> TextTable:
    rows = [
        (
            label(row.with_),
            _speed(row.highest),
            _speed(row.up_to),
            _stopped(row.limited_by),
        )
        for row in findings.speeds or []
    ]
    return TextTable(
        "Speeds that meet the limits",
        ("", "highest", "with all below it", "what sets the highest"),
        rows,
    )


def _monte_carlo(case: MonteCarlo, nominal: dict[str, Any]) -> Iterator[TextTable]:
    which, rows, needs = f" with {label(case.with_)}" * bool(case.with_), [], []
    for name, scale, unit in main_figures(case.figures):
        figures = case.figures[name]

        def shown(value: Any, scale: float = scale) -> str:
            if isinstance(value, list):
                return " to ".join(map(shown, value))
            return "-" if value is None else f"{scale * value:.4g}"

        title = name if " " in unit or not unit else f"{name} [{unit}]"
        rows.append(
            (title, *map(shown, (nominal.get(name), figures.mean, figures.std, figures.coverage)))
        )
        if known := figures.bootstrap:
            counts = (str(count or "-") for count in (known.trials_for_mean, known.trials_for_std))
            needs.append((title, shown(known.mean_interval), shown(known.std_interval), *counts))
    yield TextTable(
        f"Over {case.trials} trials{which}",
        ("", "nominal", "mean", "deviation", "coverage"),
        rows,
    )
    header = "", "mean", "deviation", "trials for the mean", "for the deviation"
    yield TextTable("Bootstrap intervals, and the trials for the accuracy asked", header, needs)
    chances = [
        (
            name + " (guidance)" * item.guidance,
            f"{item.chance:.1%}",
            "{:.1%} to {:.1%}".format(*item.interval),
        )
        for name, item in case.limits.items()
    ]
    yield TextTable("The chance of breaking a limit", ("", "chance", "interval"), chances)


def _optimisation(findings: Findings) -> Iterator[TextTable]:
    if found := findings.optimisation:
        rows = [
            (
                f"{name} {case.trial}",
                _speed(case.speed),
                *(f"{force:.1f} N" for force in (case.mean, case.std, case.max, case.min)),
                f"{1e3 * (case.max_uplift or 0):.1f} mm",
                {True: "pass", False: "FAIL", None: "no verdict"}[case.passed],
            )
            for name, cases in (("reference", found.reference), ("optimum", found.optimum))
            for case in cases[:_MOST_ROWS]
        ]
        header = "trial", "speed", "mean", "deviation", "max", "min", "uplift", "limits"
        yield TextTable("Confirmed on the scenario's own model", header, rows)
        design = [(key, json.dumps(value).strip('"')) for key, value in found.design.items()]
        yield TextTable("The design, which optimised.yaml runs", ("key", "value"), design)
