"""Joins the shares of a run into the outcome of one pass, and checks that they fit together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..master import spool
from ..master.diagnostics import Diagnostics, InterfaceEnergy, StepCounts
from ..master.observers import Observer, SignalLog, Signals
from ..master.system import Floats
from ..parts.plan import Plan
from ..parts.probes import LAST_SLACK_X, SLACK_EVENTS, PantographSignals
from ..results.outcome import Outcome
from ..results.summary import Stop, Timing
from ..scenario.schema.scenario import RailwayScenario
from .share_file import Notes, ShareFile
from .splitting import Share

# Two shares are compared over the seconds before their join, and may differ by this part of the
# mean force in the force's mean or standard deviation.
_COMPARED, _AGREEMENT = 2.0, 0.01


def join(
    plan: Plan,
    shares: Sequence[tuple[Share, ShareFile]],
    observers: list[Observer],
    folder: Path | None,
) -> Outcome:
    """`shares` follow each other from the start. The first that stopped early ends the run."""
    log, stop, warnings = SignalLog(plan.system.columns, folder), None, []
    used: list[Notes] = []
    for share, file in shares:
        notes, so_far = file.notes, log.signals()
        assert notes.columns == list(map(str, so_far.units))
        seam, is_past_seam = _Seam(so_far, share.kept_from), False
        for rows in filter(len, map(seam.continued, file.blocks())):
            is_past_seam = True
            for observer in log, *observers:
                observer.take(Signals(so_far.units, rows))
        stop, used = notes.stop, [*used, notes]
        warnings += notes.warnings
        if stop and len(so_far.time) and not is_past_seam:
            advice = "A stretch met this while it ran in, so one pass may not: use one worker"
            stop = Stop(stop.reason, f"{stop.message}. {advice}")
        else:
            warnings += seam.doubts(plan)
        for observer in (own for own in observers if own.looks):
            observer.join(file.state(observer.name), *share.bounds)
        if stop:
            break
    return Outcome(
        signals=log.signals(),
        observers=[log, *observers],
        diagnostics=_added([notes.diagnostics for notes in used]),
        stop=stop,
        timing=Timing(max((notes.timing.setup for notes in used), default=0.0), 0.0),
        real_time=None,
        warnings=list(dict.fromkeys(warnings)),
    )


class _Seam:
    """Where the signals so far end, and those of the next share take over."""

    def __init__(self, so_far: Signals, time: float) -> None:
        first = spool.index_of(so_far.time, time - _COMPARED)
        self._before = Signals(so_far.units, spool.piece(so_far.rows, first, len(so_far.rows)))
        self._time = time if len(so_far.rows) else -np.inf
        self._run_in = np.zeros((0, so_far.rows.shape[1]))

    def continued(self, rows: Floats) -> Floats:
        """Those of the share's rows that count, with the slack droppers counted on."""
        is_early, units = rows[:, 0] <= self._time, self._before.units
        near = rows[is_early & (rows[:, 0] >= self._time - _COMPARED)]
        self._run_in, rows = np.concatenate([self._run_in, near]), rows[~is_early]
        if len(self._run_in) and {SLACK_EVENTS, LAST_SLACK_X} <= units.keys():
            own, before = Signals(units, rows).columns, self._before.columns
            since = own[SLACK_EVENTS] - Signals(units, self._run_in).columns[SLACK_EVENTS][-1]
            own[LAST_SLACK_X][since == 0] = before[LAST_SLACK_X][-1]
            own[SLACK_EVENTS][:] = before[SLACK_EVENTS][-1] + since
        return rows

    def doubts(self, plan: Plan) -> Iterator[str]:
        assert isinstance(plan.scenario, RailwayScenario) and plan.route
        both = self._before, replace(self._before, rows=self._run_in)
        for name in plan.scenario.pantographs if len(self._run_in) > 1 else ():
            ended, begun = (PantographSignals.of(signals, name) for signals in both)
            one, other = _moments(ended), _moments(begun)
            if (gap := np.abs(one - other).max()) > _AGREEMENT * one[0]:
                yield (
                    f"two stretches differ by {gap:.1f} N in the mean or the deviation of the "
                    f"force of {name} where they join, at "
                    f"{plan.route.place_text(float(ended.position[-1]))}: "
                    "one worker gives the figures of an unbroken run"
                )


def _moments(signals: PantographSignals) -> Floats:
    force, durations = signals.contact_force, np.gradient(signals.time)
    mean = np.average(force, weights=durations)
    return np.array([mean, np.sqrt(np.average((force - mean) ** 2, weights=durations))])


def _added(parts: list[Diagnostics]) -> Diagnostics:
    """The steps of the run-ins count, and the error is that of the worst share."""
    if not parts:
        return Diagnostics()
    counts, worst = [own.counts for own in parts], max(parts, key=lambda own: own.error_estimate)
    energies = {
        name: [own.interfaces[name] for own in parts if name in own.interfaces]
        for name in parts[0].interfaces
    }
    return replace(
        worst,
        counts=StepCounts(
            sum(own.steps for own in counts),
            sum(own.rejected_steps for own in counts),
            sum(own.forced_steps for own in counts),
            min(own.smallest_step for own in counts),
            max(own.largest_step for own in counts),
        ),
        iterations=sum(own.iterations for own in parts),
        interfaces={
            name: InterfaceEnergy(sum(x.created for x in own), sum(x.exchanged for x in own))
            for name, own in energies.items()
        },
    )
