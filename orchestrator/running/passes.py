"""Steps a plan to its end, as often as calibration needs."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import with_warnings
from ..machine.interrupts import stop_requests
from ..master.checkpoint import Checkpoint
from ..master.diagnostics import Diagnostics
from ..master.errors import SetupError, SimulationError
from ..master.observers import Observer, SignalLog
from ..master.recorded_faults import recorded_faults
from ..master.simulation import Simulation
from ..parts.plan import Plan
from ..results.observers import observers_for
from ..results.outcome import Outcome
from ..results.summary import Stop, Timing
from .binaries import with_binaries, with_current_states
from .calibration import Calibration
from .checkpoints import CheckpointFile
from .coarsening import coarse_plan
from .inputs import with_copied_fmus
from .pacing import Pacer

Progress = Callable[[str, float], None]
# Makes a pass elsewhere, from the plan, its uplifts, its observers, a stage's name and the request
# to stop.
Delegate = Callable[[Plan, dict[str, float], list[Observer], str, threading.Event], Outcome]

_REPORTS_PER_PASS = 200


def silent(stage: str, share: float) -> None:
    """A Progress that shows nothing."""


def execute(
    plan: Plan,
    progress: Progress = silent,
    checkpoints: CheckpointFile | None = None,
    resume: bool = False,
    *,
    filmed: bool = False,
    real_time: bool = False,
    delegate: Delegate | None = None,
) -> tuple[Plan, Outcome]:
    """Returns the plan with its final uplifts, and the last pass with the timing of all."""
    checkpoint, calibration = None, Calibration.start(plan)
    began = time.perf_counter()
    with with_warnings(plan.warnings):
        plan = with_binaries(plan)
    if resume and checkpoints:
        checkpoint, calibration = checkpoints.read()
        checkpoint = with_current_states(plan, checkpoint)
    wants_coarse = calibration.is_coarse if checkpoint else bool(calibration.targets)
    if coarse := coarse_plan(plan) if wants_coarse else None:
        coarse, calibration.is_coarse = with_binaries(coarse), True
    setup, earlier, runs = time.perf_counter() - began, 0.0, 0
    # Only the last pass keeps to the clock, so it follows the calibration.
    paced = real_time and calibration.is_done
    given = plan
    with (
        with_warnings(given.warnings),
        stop_requests() as stop_requested,
        with_copied_fmus(given) as fine,
    ):
        while True:
            uplifts, coarse = dict(calibration.uplifts), coarse if calibration.is_coarse else None
            plan, pacer = (coarse or fine).with_uplifts(uplifts), Pacer() if paced else None
            attempt = _Pass(plan, calibration, progress, checkpoints, stop_requested, pacer)
            observers = list(observers_for(plan, filmed and not (paced or coarse)))
            if delegate:
                outcome = delegate(plan, uplifts, observers, attempt.stage, stop_requested)
            else:
                outcome = attempt.run(observers, checkpoint)
            setup, checkpoint, runs = setup + outcome.timing.setup, None, runs + 1
            # Whether the scenario itself fails, only its own plan can tell.
            if coarse and outcome.stop and outcome.stop.reason == "interrupted":
                misses = {}
                break
            with with_warnings(outcome.warnings):
                misses = {} if outcome.stop else calibration.misses(plan, outcome)
            if paced or not calibration.improve(misses):
                if paced or outcome.stop or not real_time:
                    break
                paced = calibration.is_done = True
            earlier += outcome.timing.stepping
    timing = replace(outcome.timing, setup=setup, calibration=earlier, runs=runs)
    outcome = replace(outcome, timing=timing)
    warnings = given.warnings + calibration.warnings(misses)
    if coarse:
        given = replace(coarse, scenario=given.scenario)
        warnings.append("the signals are of a calibration's search, on a coarser mesh and step")
    return replace(given.with_uplifts(uplifts), warnings=warnings), outcome


@dataclass
class _Pass:
    """One run from start to end, of which a calibration needs several."""

    plan: Plan
    calibration: Calibration
    progress: Progress
    checkpoints: CheckpointFile | None
    stop_requested: threading.Event
    pacer: Pacer | None
    _has_ended: bool = False
    _warnings: dict[str, str] = field(default_factory=dict)

    @property
    def stage(self) -> str:
        if self.calibration.targets and not self.pacer:
            return f"Calibrating the uplift, run {self.calibration.passes}"
        return "Running"

    def run(self, observers: list[Observer], checkpoint: Checkpoint | None) -> Outcome:
        plan, began = self.plan, time.perf_counter()
        folder = self.checkpoints.path.parent if self.checkpoints else None
        log = SignalLog(plan.system.columns, folder)
        if self.checkpoints:
            self.checkpoints.begin_pass(checkpoint)
        simulation, stepping_began = None, None
        self.progress("Starting the FMUs", 0.0)
        try:
            with Simulation(plan.system, plan.coupling, [log, *observers]) as simulation:
                simulation.initialise()
                if checkpoint:
                    simulation.resume(checkpoint)
                stepping_began = time.perf_counter()
                stop = self._step(simulation)
        except SetupError as error:
            raise plan.origin.error([plan.problem(error)]) from None
        except SimulationError as error:
            stop = Stop("failed", str(error))
        except OSError as error:
            stop = Stop("failed", f"{error.filename or 'a file'}: {error.strerror}")
        except MemoryError:
            stop = Stop("failed", "the run is out of memory")
        except KeyboardInterrupt:
            stop = None if self._has_ended else Stop("interrupted", "the run was interrupted")
        ended = time.perf_counter()
        signals, stepping_began = log.signals(), stepping_began or ended
        warnings = simulation.warnings() if simulation else []
        warnings += self._warnings.values()
        if refusal := log.spool.refusal:
            warnings.append(f"the disk refused signals ({refusal.strerror}), so memory held them")
        return Outcome(
            signals=signals,
            observers=[log, *observers],
            diagnostics=simulation.diagnostics() if simulation else Diagnostics(),
            stop=stop,
            timing=Timing(setup=stepping_began - began, stepping=ended - stepping_began),
            real_time=self.pacer.figures() if self.pacer else None,
            warnings=[*warnings, *recorded_faults(plan.system, signals)],
        )

    def _step(self, simulation: Simulation) -> Stop | None:
        duration, checkpoints, stage = self.plan.system.duration, self.checkpoints, self.stage
        every = checkpoints.every if checkpoints else np.inf
        next_report, next_checkpoint = 0.0, simulation.time + every
        for now in self.pacer.paced(simulation.steps(True)) if self.pacer else simulation.steps():
            if next_report <= now < duration:
                self.progress(stage, now / duration)
                next_report = now + duration / _REPORTS_PER_PASS
            if self.stop_requested.is_set() and now < duration:
                message = f"the run was interrupted at t = {self.plan.system.start_time + now:g} s"
                if checkpoints and checkpoints.possible and self._save(checkpoints, simulation):
                    message += "; repeat the command with --resume to go on"
                return Stop("interrupted", message)
            if checkpoints and now >= next_checkpoint * (1 - 1e-12):
                self._save(checkpoints, simulation)
                next_checkpoint = now + every
        self._has_ended = True
        self.progress(stage, 1.0)
        return None

    def _save(self, checkpoints: CheckpointFile, simulation: Simulation) -> bool:
        """A checkpoint that cannot be written must not cost the run that it was to protect."""
        try:
            checkpoints.write(simulation, self.calibration)
        except OSError as error:
            cause = str(error.strerror)
            warning = f"the checkpoint at t = {simulation.time:g} s could not be written: {cause}"
            self._warnings.setdefault(cause, warning)
            return False
        return True
