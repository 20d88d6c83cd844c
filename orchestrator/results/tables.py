"""A summary as a headline and tables of plain text, for the terminal and the report alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .summary import Summary
from .verdict import MEAN_FORCE_TOLERANCE


@dataclass(frozen=True)
class TextTable:
    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


def headline(summary: Summary) -> tuple[str, str]:
    """A sentence, and whether it is `good`, `bad` or `neutral` news."""
    if stop := summary.get("stop"):
        return f"Incomplete: {stop['message']}", "bad"
    verdict = summary.get("verdict")
    if not verdict or verdict["passed"] is None:
        return f"Completed {summary['end_time']:g} s", "neutral"
    if verdict["passed"]:
        doubt = ", but see the warnings" * bool(summary["warnings"])
        return f"Within all {len(verdict['checks'])} limits{doubt}", "good"
    missed = [f"{c['part']} {c['quantity']}" for c in verdict["checks"] if not c["passed"]]
    return f"Outside the limits: {', '.join(missed)}", "bad"


def tables(summary: Summary) -> list[TextTable]:
    return (
        _filled(_limits(summary), _forces(summary), _vehicle(summary))
        if "verdict" in summary
        else []
    )


def coupling_tables(summary: Summary) -> list[TextTable]:
    return _filled(_energies(summary), _pacing(summary))


def coupling_sentence(summary: Summary) -> str:
    coupling, timing = summary["coupling"], summary["timing"]
    steps = f"{coupling['steps']} steps"
    if coupling["step_control"] != "fixed" and coupling["steps"]:
        sizes = f"{1e3 * coupling['smallest_step']:.3g} to {1e3 * coupling['largest_step']:.3g} ms"
        steps += f" of {sizes} ({coupling['rejected_steps']} rejected)"
    estimate = coupling["error_estimate"]
    error = "unbounded" if estimate is None else f"{float(f'{100 * estimate:.2g}'):g}%"
    return (
        f"{coupling['scheme']}, {steps}, coupling error estimate {error}; "
        f"{timing['setup']:.1f} s of set-up and {timing['stepping']:.1f} s of stepping"
    )


def _filled(*candidates: TextTable) -> list[TextTable]:
    return [table for table in candidates if table.rows]


def _amount(value: float | None, unit: str) -> str:
    if value is None:
        return "-"
    return {"N": f"{value:.1f} N", "m": f"{1e3 * value:.1f} mm", "1": f"{value:.3f}"}.get(
        unit, f"{value:.3g} {unit}"
    )


def _limits(summary: Summary) -> TextTable:
    rows = []
    for check in summary["verdict"]["checks"]:
        low, high = (_amount(check[bound], check["unit"]) for bound in ("minimum", "maximum"))
        limit = f"{low} to {high}"
        if "-" in (low, high):
            limit = f"at most {high}" if low == "-" else f"above {low}"
        value, result = (
            _amount(check["value"], check["unit"]),
            "pass" if check["passed"] else "FAIL",
        )
        if check["passed"] and check["value"] > (check["maximum"] or math.inf):
            limit += f" (+{MEAN_FORCE_TOLERANCE:g})" * (value != high)
        rows.append((f"{check['part']}: {check['quantity']}", value, limit, result))
    title = f"Limits (EN 50367) at {3.6 * summary['speed']:.4g} km/h"
    return TextTable(title, ("", "value", "limit", "result"), rows)


def _forces(summary: Summary) -> TextTable:
    rows = [
        (
            name,
            *(_amount(figures[key], "N") for key in ("mean", "std", "max", "min")),
            _amount(figures["contact_loss_percent"], "%"),
            _amount(figures["uplift_force"], "N"),
        )
        for name, figures in summary["pantographs"].items()
        if figures["mean"] is not None
    ]
    first, last = summary["analysis_spans"]
    return TextTable(
        f"Contact force, 0-20 Hz, spans {first} to {last}",
        ("", "mean", "deviation", "max", "min", "contact loss", "uplift force"),
        rows,
    )


def _vehicle(summary: Summary) -> TextTable:
    rows = []
    if figures := summary.get("vehicle"):
        critical, comfort = figures["critical_speed"], figures["comfort"]
        rows += [
            ("wheel load Q", f"{figures['min_q'] / 1e3:.1f} to {figures['max_q'] / 1e3:.1f} kN"),
            ("largest lateral force Y", f"{figures['max_y'] / 1e3:.1f} kN"),
            ("largest Y/Q over 2 m", f"{figures['max_y_over_q']['value']:.2f}"),
            ("equivalent conicity at 3 mm", f"{figures['equivalent_conicity']:.3f}"),
            ("linear critical speed", f"{3.6 * critical:.0f} km/h" if critical else "none found"),
            ("comfort index, worst place", f"{max(place['index'] for place in comfort):.2f}"),
        ]
        if deck := figures.get("bridge"):
            rows += [
                ("bridge: lowest frequency", _amount(deck["frequencies"][0], "Hz")),
                ("bridge: deflection", f"{1e3 * deck['max_deflection']:.2f} mm"),
                ("bridge: acceleration", _amount(deck["max_acceleration"], "m/s²")),
            ]
    return TextTable("Vehicle, over the whole run", ("", "value"), rows)


def _energies(summary: Summary) -> TextTable:
    rows = [
        (name, _amount(energy["created"], "J"), _amount(energy["exchanged"], "J"))
        for name, energy in summary["coupling"]["interfaces"].items()
    ]
    return TextTable("Energy at the interfaces", ("", "created by the coupling", "exchanged"), rows)


def _pacing(summary: Summary) -> TextTable:
    rows = []
    if paced := summary.get("real_time"):
        times = (f"{1e3 * paced[key]:.3g} ms" for key in ("median", "percentile_99_9", "worst"))
        rows.append(("step time", *times, "{missed_deadlines} of {steps}".format(**paced)))
    return TextTable("Real time", ("", "median", "99.9%", "worst", "missed deadlines"), rows)
