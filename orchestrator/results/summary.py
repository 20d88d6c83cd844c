"""The content of summary.json."""

import math
from dataclasses import asdict, fields
from importlib.metadata import version
from typing import Any

import numpy as np

from ...models.catenary.structure.assembly import bar_tensions
from ...models.catenary.structure.line import Line
from ...models.catenary.structure.network import Z
from ..master.diagnostics import Counts, Diagnostics
from ..parts.plan import Plan
from ..scenario.schema.scenario import RailwayScenario
from .line_checks import gradient_checks, uplift_checks
from .outcome import Outcome
from .passage import SAME_SPEED, Passage
from .physics_warnings import physics_warnings
from .statistics import ForceStatistics, force_statistics, within
from .vehicle import vehicle_summary, vehicle_warnings
from .verdict import Finding, Verdict, judge

FORMAT = 1

Summary = dict[str, Any]


def summarise(plan: Plan, outcome: Outcome, timing: dict[str, float]) -> Summary:
    scenario, stop, time = plan.scenario, outcome.stop, outcome.signals["time"]
    diagnostics = outcome.diagnostics or Diagnostics(Counts(), 0, 0.0, "", {})
    summary: Summary = {
        "format": FORMAT,
        "status": "incomplete" if stop else "completed",
        **({"stop": asdict(stop)} if stop else {}),
        "name": scenario.name,
        "pantolink": version("pantolink"),
        "end_time": float(time[-1]) if len(time) else 0.0,
    }
    warnings = plan.warnings + outcome.warnings + diagnostics.warnings()
    if isinstance(scenario, RailwayScenario):
        passages = [Passage(scenario, outcome.signals, name) for name in scenario.pantographs]
        summary |= _railway(plan, scenario, outcome, passages)
        if summary["verdict"]["checks"]:
            warnings += [warning for passage in passages for warning in passage.warnings()]
        if plan.train and len(time) > 1:
            position = outcome.signals[f"{next(iter(scenario.pantographs))}.position"]
            summary["vehicle"] = vehicle_summary(plan.train, outcome.signals, position)
            warnings += vehicle_warnings(
                summary["vehicle"], (np.diff(position) / np.diff(time)).max()
            )
        warnings += physics_warnings(plan, scenario, outcome)
        if not stop:
            warnings += _coverage(scenario, outcome)
        warnings += [
            f"{name} does not touch the wire: look at its uplift and its end stops"
            for name, figures in summary["pantographs"].items()
            if (figures["contact_loss_percent"] or 0.0) > 99.0
        ]
        if summary["speed"] != scenario.speed and not scenario.speed_profile:
            warnings.append(
                f"the train ran through the analysis spans at {3.6 * summary['speed']:.4g} km/h, "
                f"not at the scenario's {3.6 * scenario.speed:.4g} km/h; the limits follow that"
            )
    counts = {
        name: value if math.isfinite(value) else None
        for name, value in asdict(diagnostics.counts).items()
    }
    summary["coupling"] = {
        "scheme": plan.coupling.scheme,
        "step_control": plan.coupling.step_control.method,
        **counts,
        "own_steps": {c.name: own for c in plan.system.components if (own := c.step or c.grain)},
        "iterations": diagnostics.iterations,
        "error_estimate": diagnostics.error_estimate,
        "worst_connection": diagnostics.worst_connection,
        "interfaces": {name: asdict(energy) for name, energy in diagnostics.interfaces.items()},
    }
    if paced := outcome.real_time:
        summary["real_time"] = paced
        if paced["missed_deadlines"]:
            warnings.append(
                "{missed_deadlines} of {steps} steps missed their deadline".format(**paced)
            )
    return _finite(summary | {"timing": timing, "warnings": warnings})


def pantograph_statistics(
    scenario: RailwayScenario, outcome: Outcome, name: str
) -> ForceStatistics | None:
    signals = outcome.signals
    return force_statistics(
        signals["time"],
        signals[f"{name}.position"],
        signals[f"{name}.contact_force"],
        scenario.analysis_range,
        scenario.analysis.filter,
    )


def _railway(
    plan: Plan, scenario: RailwayScenario, outcome: Outcome, passages: list[Passage]
) -> Summary:
    signals = outcome.signals
    forces = {name: pantograph_statistics(scenario, outcome, name) for name in scenario.pantographs}
    uplifts = {
        name.removeprefix("catenary.uplift[")[:-1]: float(values.max())
        for name, values in signals.items()
        if name.startswith("catenary.uplift[") and len(values)
    }
    first, last = scenario.analysis_spans
    uplifts = {arm: value for arm, value in uplifts.items() if first - 1 <= int(arm) <= last}
    slack = signals.get("catenary.slack_events", np.zeros(0))
    highest = max(uplifts.values(), default=None)
    catenary = {
        "dofs": plan.line.network.dof_count if plan.line else None,
        "max_uplift": highest,
        "uplifts": uplifts,
        "slack_events": int(slack[-1]) if len(slack) else None,
        **(_at_rest(plan.line, first, last) if plan.line else {}),
        "dropper_lengths": _dropper_lengths(plan, scenario),
    }
    return {
        "speed": _speed(scenario, outcome),
        "analysis_spans": [first, last],
        "filter": scenario.analysis.filter,
        "masts": scenario.masts,
        "pantographs": {x.name: _pantograph(plan, x, forces[x.name]) for x in passages},
        "catenary": catenary,
        "verdict": _verdict(plan, outcome, passages, forces, uplifts).as_data(),
    }


def _verdict(
    plan: Plan,
    outcome: Outcome,
    passages: list[Passage],
    forces: dict[str, ForceStatistics | None],
    uplifts: dict[str, float],
) -> Verdict:
    scenario = passages[0].scenario
    if outcome.stop:
        return Verdict(scenario.limits, obstacle="the run is incomplete")
    findings: list[Finding] = []
    for passage in passages:
        if (force := forces[passage.name]) is None or _coverage(scenario, outcome):
            obstacle = "not every pantograph ran through the analysis spans"
            return Verdict(scenario.limits, obstacle=obstacle)
        findings += passage.findings(force)
    findings += uplift_checks(scenario.limits, scenario.masts, uplifts)
    speeds = np.max([passage.span_speeds() for passage in passages], axis=0).tolist()
    findings += gradient_checks(scenario, plan.line, scenario.analysis_spans[0], speeds)
    return judge(scenario.limits, findings)


def _pantograph(plan: Plan, passage: Passage, statistics: ForceStatistics | None) -> Summary:
    scenario, record, part = passage.scenario, passage.record, plan.parts[passage.name]
    figures = (
        asdict(statistics) if statistics else dict.fromkeys(f.name for f in fields(ForceStatistics))
    )
    uplift = None
    if (port := part.port("uplift_force", "parameter")) and port.variable in part.component.starts:
        uplift = port.scale * float(part.component.starts[port.variable]) + port.offset
    return figures | {
        "vertical_range": passage.vertical_range and passage.vertical_range.value,
        "lateral_offset": passage.lateral_offset and passage.lateral_offset.value,
        "uplift_force": uplift,
        "bands": record.by_band(scenario.analysis_range) if statistics else {},
        "spans": record.by_span(scenario.masts, *scenario.analysis_spans) if statistics else {},
    }


def _speed(scenario: RailwayScenario, outcome: Outcome) -> float:
    """The scenario's, unless an event or a foreign vehicle has made the train run at another."""
    position = outcome.signals[f"{next(iter(scenario.pantographs))}.position"]
    inside = within(position, scenario.analysis_range) > 0
    if inside.sum() < 2:
        return scenario.speed
    mean = float(np.ptp(position[inside]) / np.ptp(outcome.signals["time"][inside]))
    return scenario.speed if math.isclose(mean, scenario.speed, rel_tol=SAME_SPEED) else mean


def _at_rest(line: Line, first: int, last: int) -> Summary:
    """A span's slope is between its steady arms; `first` and `last` are the spans that count."""
    network, chains = line.network, line.chains(0)
    held = [chains[0][0], *line.steady_arm_nodes, chains[-1][-1]]
    slopes = (np.diff(network.coordinates[held, Z]) / np.diff(line.masts))[first - 1 : last]
    return {
        "max_span_slope": float(np.abs(slopes).max()),
        "max_slope_change": float(np.abs(np.diff(slopes)).max(initial=0.0)),
        "slack_at_rest": slack_at_rest(line),
    }


def slack_at_rest(line: Line) -> int:
    return int((bar_tensions(line.network)[line.network.bars.slackens] == 0.0).sum())


def _dropper_lengths(plan: Plan, scenario: RailwayScenario) -> list[list[float]] | None:
    if plan.line is None:
        return None
    lengths, spans = plan.line.dropper_lengths.round(6), plan.line.dropper_labels[:, 0]
    return [lengths[spans == span].tolist() for span in range(scenario.catenary.spans)]


def _coverage(scenario: RailwayScenario, outcome: Outcome) -> list[str]:
    start, end = scenario.analysis_range
    positions = {name: outcome.signals[f"{name}.position"] for name in scenario.pantographs}
    return [
        f"{name} ran from {x[0]:.6g} m to {x[-1]:.6g} m, which does not cover the analysis spans "
        f"from {start:g} m to {end:g} m, so there is no verdict"
        for name, x in positions.items()
        if x[0] > start + 1e-6 or x[-1] < end - 1e-6
    ]


def _finite(value: Any) -> Any:
    """JSON has no infinity, and a run that diverged may have some."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
