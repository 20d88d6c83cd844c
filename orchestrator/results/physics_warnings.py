"""Warnings that only a run's signals can give, also where the run has failed."""

import math
from collections.abc import Iterator

import numpy as np

from ...models.catenary.contact.track_frame import wire_heights, wire_points
from ...models.catenary.structure.assembly import bar_geometry
from ...models.catenary.structure.line import Line
from ...models.catenary.structure.network import Y, Z
from ...models.numerics.arrays import Floats
from ..master import spool
from ..parts.pantograph_advice import resting_stops
from ..parts.plan import Plan
from ..parts.probes import PantographSignals
from ..parts.route import Route
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.wind import Wind
from .outcome import Outcome
from .stretches import Positions
from .uplifts import mast_rises

# The linear model moves an arm's end along a tangent, which is then 3% of its length off the arc.
_WIDEST_SWING = 0.25
# It also leaves out the stretch that a deflection gives a wire between fixed ends.
_MOST_STRETCH = 0.05
_STEEPEST_COSINE = 0.05


def physics_warnings(plan: Plan, scenario: RailwayScenario, outcome: Outcome) -> Iterator[str]:
    if len(outcome.signals.time) < 2:
        return
    yield from _stops(plan, scenario, outcome)
    spec = scenario.catenary
    if plan.line is None or not isinstance(spec, Catenary) or spec.dynamics != "linear":
        return
    motions = [_Motion(plan.line, scenario, outcome, name) for name in scenario.pantographs]
    causes = [
        *_swing(plan.line, plan.route, scenario, outcome, motions),
        *_stretch(scenario, spec, motions),
    ]
    if causes:
        is_dewired = outcome.stop and "dewirement" in outcome.stop.message
        doubt = "The dewirement may not be real" if is_dewired else "The results are in doubt"
        yield (
            f"the motion leaves the linear model's range: {', and '.join(causes)}. {doubt}: "
            "check with `catenary.dynamics: nonlinear`"
        )


def _stops(plan: Plan, scenario: RailwayScenario, outcome: Outcome) -> Iterator[str]:
    """A wind, an actuator or the wire's height may press a pantograph onto a stop after all."""
    for name in scenario.pantographs:
        own = PantographSignals.of(outcome.signals, name)
        durations, sums, count = spool.derived(np.gradient, own.time, reach=1), np.zeros(4), 0
        signals = durations, own.contact_force, own.head_z, own.base_z
        for _, weights, *values in Positions(own.position).on(scenario.analysis_range, *signals):
            sums += [weights.sum(), *(weights @ x for x in values)]
            count += len(weights)
        if count < 2:
            continue
        force, head, base = (sums[1:] / sums[0]).tolist()
        if math.isfinite(force + head - base):
            for warning in resting_stops(scenario, plan.parts[name], force, head - base):
                if not any(told.startswith(warning.partition(":")[0]) for told in plan.warnings):
                    yield warning


class _Motion:
    """How far the wire has moved from its rest, where a pantograph's first strip meets it."""

    def __init__(self, line: Line, scenario: RailwayScenario, outcome: Outcome, name: str) -> None:
        own = PantographSignals.of(outcome.signals, name)
        assert own.wire_y is not None and own.wire_z is not None
        ahead = scenario.pantographs[name].model.strip_positions[0]
        self.aside, self.in_spans, self.at_masts = 0.0, 0.0, np.zeros(len(line.masts) - 2)
        first, last = line.running_masts[[0, -1]]  # beyond them, a rigid wire stands in
        for position, y, z in spool.blocks(own.position, own.wire_y, own.wire_z, shared=1):
            x = position + ahead
            on_line = (x >= first) & (x <= last) & np.isfinite(y + z)
            if on_line.any():
                self._take(line, x[on_line], y[on_line], z[on_line])

    def _take(self, line: Line, x: Floats, y: Floats, z: Floats) -> None:
        # Under several wires, the point may lie anywhere between them.
        left, right = np.full(len(x), -np.inf), np.full(len(x), np.inf)
        for run in line.runs_over(x.min(), x.max()):
            under = (x >= run.supports.x[0]) & (x <= run.supports.x[-1])
            for wire in run.contact_wires:
                rest = wire_points(run, wire, x[under])[:, Y]
                left[under], right[under] = (
                    np.maximum(left[under], rest),
                    np.minimum(right[under], rest),
                )
        self.aside = max(self.aside, float(np.maximum(y - left, right - y).max()))
        self.at_masts = np.maximum(self.at_masts, self._rises(line, x, z, line.masts[1:-1]))
        # In an end span the strip runs partly under a rigid wire.
        rises = self._rises(line, x, z, (line.masts[1:-2] + line.masts[2:-1]) / 2)
        self.in_spans = float(rises.max(initial=self.in_spans))

    @staticmethod
    def _rises(line: Line, x: Floats, z: Floats, places: Floats) -> Floats:
        rises = np.zeros(len(places))
        passed = (places >= x.min(initial=np.inf)) & (places <= x.max(initial=-np.inf))
        if passed.any():
            rest = wire_heights(line, places[passed])
            rises[passed] = np.abs(np.interp(places[passed], x, z) - rest)
        return rises


def _swing(
    line: Line,
    route: Route | None,
    scenario: RailwayScenario,
    outcome: Outcome,
    motions: list[_Motion],
) -> Iterator[str]:
    # For each inner mast, of the arm in running there; one that has none never swings.
    lengths, sines = np.full(len(line.masts) - 2, np.inf), np.zeros(len(line.masts) - 2)
    for run in line.runs:
        counted = run.is_watched[run.arms.supports]
        bars, masts = run.arms.bars[counted], run.supports.masts[run.arms.supports[counted]] - 1
        reach, directions = bar_geometry(run.network)
        lengths[masts], sines[masts] = reach[bars], np.abs(directions[bars, 1, Z])
    if not np.isfinite(lengths).any():
        return
    rises = np.max([motion.at_masts for motion in motions], axis=0)
    uplifts = mast_rises(scenario, outcome)
    for arm in range(len(rises)):
        if uplift := uplifts.get(arm + 1):
            rises[arm] = max(rises[arm], -uplift.lowest, uplift.highest)
    swings = rises / lengths / np.sqrt(np.maximum(1 - sines**2, _STEEPEST_COSINE**2))
    worst = int(swings.argmax())
    slope = f"slopes by {math.degrees(math.asin(min(sines[worst], 1.0))):.0f} degrees"
    is_named = route and route.is_scheduled
    place = route.mast_text(worst + 1) if route and is_named else f"{line.masts[worst + 1]:g} m"
    if swings[worst] > _WIDEST_SWING:
        yield (
            f"the wire moves by {1e3 * rises[worst]:.0f} mm at the steady arm at "
            f"{place}, which {slope} and swings by "
            f"{math.degrees(swings[worst]):.0f} more"
        )
    aside = max(motion.aside for motion in motions)
    if not _is_blown(scenario) and aside > _WIDEST_SWING * lengths[np.isfinite(lengths)].max():
        yield f"the arms throw the wire {aside:.2f} m sideways without any wind"


def _stretch(scenario: RailwayScenario, spec: Catenary, motions: list[_Motion]) -> Iterator[str]:
    """A half sine of height a is (pi a / 2)^2 / span longer than its chord."""
    if spec.ends != "fixed" or not spec.conductors[0].tension:
        return
    wire, span = spec.conductors[0], max(spec.span_lengths)
    aside = max(motion.aside for motion in motions) * _is_blown(scenario)
    rise = max(motion.in_spans for motion in motions)
    # The wind bows every span, and a pantograph only its own.
    squares = aside**2 + rise**2 * len(motions) / spec.spans
    if (share := wire.EA * (math.pi / 2 / span) ** 2 * squares / wire.tension) > _MOST_STRETCH:
        yield (
            f"a deflection of {max(aside, rise):.2f} m between `fixed` ends would add about "
            f"{share:.0%} to the contact wire's tension"
        )


def _is_blown(scenario: RailwayScenario) -> bool:
    """An event or a connection may raise a wind that starts at 0."""
    air = scenario.wind
    if (
        isinstance(air, Wind)
        and air.is_steady
        and not (air.speed or scenario.events or scenario.connections)
    ):
        return False
    return bool(air and air.stations_per_span)
