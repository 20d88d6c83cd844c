"""A run of a system from start to end."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, chdir, suppress
from dataclasses import asdict
from functools import partial
from typing import Self

import numpy as np

from .checkpoint import Checkpoint
from .clock import Clock
from .diagnostics import Diagnostics, StepCounts, diagnose
from .ensemble import Ensemble
from .errors import EndedError, SetupError, SimulationError, StepTooLongError
from .estimators import ESTIMATORS
from .fixed_loop import FixedLoop
from .initialisation import initialise
from .observers import Observer, SignalLog, Signals
from .recorder import BLOCK_ROWS, Recorder
from .schemes import SCHEMES
from .step_sizes import StepSizes
from .stepper import Stepper
from .system import Coupling, System
from .variables import Value

# In a whole run, so that its progress shows.
_FEWEST_YIELDS = 200


class Simulation:
    """Loads the FMUs, and frees them when its `with` block ends.

    Call `initialise`, then iterate over `steps`. Whatever stops it, the observers have seen
    every step so far once the block has ended.
    """

    def __init__(
        self, system: System, coupling: Coupling, observers: Sequence[Observer] = ()
    ) -> None:
        steps = [step for c in system.components for step in (c.step, c.grain) if step]
        events = sorted(system.events, key=lambda event: event.time)
        times = coupling.step, system.duration, *steps, *(event.time for event in events)
        self._clock = clock = Clock(times, system.start_time)
        self._end = clock.ticks(system.duration)
        due = ((clock.ticks(event.time) - clock.origin, event) for event in events)
        self._events = deque((tick, event) for tick, event in due if tick < self._end)
        self._tick, self._observers = 0, observers
        self._counts = StepCounts()
        self._ending = ""
        self._told_earlier: dict[str, dict[str, int]] = {}
        with ExitStack() as stack:
            with suppress(OSError):
                stack.enter_context(chdir("."))  # some FMUs change the working folder
            self._ensemble = Ensemble(system, coupling, clock, stack)
            self._recorder = Recorder(self._ensemble, observers)
            scheme = SCHEMES[coupling.scheme](self._ensemble, coupling)
            self._stepper = Stepper(self._ensemble, scheme, self._recorder)
            self._estimator = ESTIMATORS[coupling.step_control.method](
                self._stepper, coupling.extrapolation
            )
            self._sizes = StepSizes(coupling, clock.ticks(coupling.step), self._estimator.order)
            members, needs = self._ensemble.members, coupling.step_control.needs
            self._loop = None if needs.variable_step else FixedLoop.of(self._stepper)
            self._stack = stack.pop_all()
        self._rejects = needs.rollback
        # Any step control can shorten a step that an FMU discards, if all can be taken back.
        self._retries = needs.rollback or (
            needs.variable_step
            and any(member.component.is_compiled for member in members)
            and all(member.component.model.capabilities.rollback for member in members)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._stack:
            self._recorder.hand_over()

    @property
    def time(self) -> float:
        """Since the start."""
        return self._clock.seconds(self._tick)

    def initialise(self) -> None:
        initialise(self._ensemble)
        self._recorder.record(0)

    def steps(self, singly: bool = False) -> Iterator[float]:
        """Yields the time after each accepted step, or unless `singly` after a few of them."""
        most = 1 if singly else max(self._end // self._sizes.size // _FEWEST_YIELDS, 1)
        recorder, due = self._recorder, self._let_observers_look(-np.inf)
        while self._tick < self._end:
            self._apply_events(self._tick + 1)
            barrier = self._events[0][0] if self._events else self._end
            try:
                if not self._take_fixed_steps(barrier, due, most):
                    self._take_step(barrier)
            except EndedError as ending:
                if self._sizes.next_stop(self._tick, self._end) < self._end:
                    raise
                self._ending = f"{ending}, within the last step"
                break
            if recorder.count >= BLOCK_ROWS:
                recorder.hand_over()
            if (now := self.time) >= due:
                due = self._let_observers_look(now)
            yield now
        if divergence := self.diagnostics().divergence():
            raise SimulationError(divergence)

    def _let_observers_look(self, now: float) -> float:
        """Returns when the next of them is due."""
        for observer in self._observers:
            if now >= observer.due:
                observer.look(now, self.read)
        return min((observer.due for observer in self._observers), default=np.inf)

    def read(self, component: str, names: list[str]) -> list[Value]:
        """The present values of a component's variables, between two steps."""
        member = self._ensemble.member(component)
        variables = member.component.model.variables
        return member.guarded(partial(member.instance.get, [variables[name] for name in names]))

    def inputs(self) -> dict[str, dict[str, float]]:
        """By component, the values that its connected inputs were last given."""
        return {
            member.component.name: {
                slot.variable.name: value
                for slot, value in zip(slots, member.instance.inputs.tolist(), strict=True)
                if slot.order == 0
            }
            for member, slots in zip(
                self._ensemble.members, self._ensemble.layout.inputs, strict=True
            )
        }

    def diagnostics(self) -> Diagnostics:
        return diagnose(self._ensemble, self._counts, self._stepper.scheme.sweeps)

    def warnings(self) -> list[str]:
        """What the FMUs have said, each text once, and what has been noticed of them."""
        members = self._ensemble.members
        found = [
            f"{name}: {text}" + f" ({count} times)" * (count > 1)
            for name, counts in self._told().items()
            for text, count in counts.items()
        ]
        found += [self._ending] if self._ending else []
        found += [member.ended for member in members if member.ended and self._tick == self._end]
        return found

    def checkpoint(self) -> Checkpoint:
        members = self._ensemble.members
        position = {
            "ticks_per_second": self._clock.per_second,
            "tick": self._tick,
            "member_ticks": [member.tick for member in members],
            "member_leads": [member.lead for member in members],
            "warnings": self._told(),
            "ladder": [self._sizes.rung, self._sizes.recent],
            "counts": asdict(self._counts),
            "sweeps": self._stepper.scheme.sweeps,
        }
        states = [member.guarded(member.instance.serialise) for member in members]
        self._recorder.hand_over()
        observed = {observer.name: observer.state() for observer in self._observers}
        return Checkpoint(position, self._stepper.buffers, states, observed)

    def resume(self, checkpoint: Checkpoint) -> None:
        """Go on from a checkpoint of the same system. Call it after `initialise`."""
        position, buffers = checkpoint.position, self._stepper.buffers
        members = self._ensemble.members
        if position["ticks_per_second"] != self._clock.per_second or (
            [buffer.shape for buffer in checkpoint.buffers] != [buffer.shape for buffer in buffers]
        ):
            raise SetupError("cannot resume this checkpoint, which belongs to another system")
        self._tick = position["tick"]
        # An FMU's state need not include the parameters that events have changed.
        self._apply_events(self._tick)
        for member, tick, state in zip(
            members, position["member_ticks"], checkpoint.states, strict=True
        ):
            member.tick = tick
            member.guarded(partial(member.instance.deserialise, state))
        for member, lead in zip(members, position.get("member_leads", ()), strict=False):
            member.lead = lead
        self._told_earlier = position.get("warnings", {})
        for buffer, saved in zip(buffers, checkpoint.buffers, strict=True):
            buffer[...] = saved
        self._sizes.rung, self._sizes.recent = position["ladder"]
        self._counts = StepCounts(**position["counts"])
        self._stepper.scheme.sweeps = position["sweeps"]
        self._recorder.count = 0
        for observer in self._observers:
            if observer.name in checkpoint.observers:
                observer.restore(checkpoint.observers[observer.name])
            elif log := checkpoint.observers.get(SignalLog.name):
                # It is newer than the checkpoint, and catches up on the signals so far.
                for block in Signals(self._ensemble.system.columns, log["rows"]).blocks():
                    observer.take(block)

    def _apply_events(self, before: int) -> None:
        while self._events and self._events[0][0] < before:
            tick, event = self._events.popleft()
            self._ensemble.apply(event, tick)

    def _told(self) -> dict[str, dict[str, int]]:
        return {
            name: dict(
                Counter(self._told_earlier.get(name, {}))
                + Counter(member.instance.warnings() | member.remarks)
            )
            for member in self._ensemble.members
            for name in [member.component.name]
        }

    def _take_fixed_steps(self, barrier: int, due: float, most: int) -> bool:
        """In compiled code, until an observer is `due`. Returns whether any could be taken."""
        loop, start, size = self._loop, self._tick, self._sizes.size
        # The last step before a barrier may have another size.
        most = min(most, (barrier - start) // size - 1)
        if loop is None or most < 1 or start % size:
            return False
        seconds = self._clock.seconds(size)
        most = int(min(most, max((due - self.time) // seconds, 1))) if due < np.inf else most
        if taken := loop.take(start, size, most):
            self._count(start + taken * size, taken)
        if loop.is_amid_a_step:
            end = self._tick + size
            try:
                loop.finish_step(self._tick, end, barrier)
            except StepTooLongError as refusal:
                raise SimulationError(f"{refusal}. {self._remedy()}") from None
            self._stepper.confirm(end)
            self._count(end)
        return self._tick > start

    def _count(self, end: int, steps: int = 1) -> None:
        """That many equal steps have led to `end`."""
        counts, size = self._counts, self._clock.seconds((end - self._tick) // steps)
        counts.steps += steps
        counts.smallest_step = min(counts.smallest_step, size)
        counts.largest_step = max(counts.largest_step, size)
        self._tick = end

    def _take_step(self, barrier: int) -> None:
        sizes, estimator, stepper = self._sizes, self._estimator, self._stepper
        counts, start = self._counts, self._tick
        if self._retries:
            stepper.save()
        while True:
            end = sizes.next_stop(start, barrier)
            at_bottom = sizes.at_bottom
            may_reject = self._rejects and not at_bottom
            try:
                error = estimator.attempt(start, end, barrier)
            except StepTooLongError as refusal:
                if at_bottom or not self._retries:
                    raise SimulationError(f"{refusal}. {self._remedy()}") from None
                error, may_reject = np.inf, True
            tolerable = sizes.judge(error, end - start)
            if tolerable or not may_reject:
                break
            counts.rejected_steps += 1
            stepper.restore()
        stepper.confirm(end)
        counts.forced_steps += at_bottom and not tolerable
        self._count(end)

    def _remedy(self) -> str:
        if self._retries:
            return "That was the shortest step allowed: lower `coupling.step_control.min_step`"
        return "A shorter `coupling.step` may help"
