"""One component within a run: its instance, its own time, and its part of the shared buffers."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, TypeVar

from . import exchange
from .clock import Clock
from .description import Description
from .errors import (
    EndedError,
    InstanceError,
    SetupError,
    SimulationEnded,
    SimulationError,
    StepDiscarded,
    StepTooLongError,
)
from .instances import instantiate
from .layout import Layout
from .own_steps import OwnSteps
from .replay import Step, replay
from .system import Component, Floats, Table
from .variables import Value, Variable

Result = TypeVar("Result")
Settings = Mapping[Variable, Value]

# An FMU that sums its own steps drifts from the true time by far less than this share of a step.
_DRIFT = 1e-4
_MOST_EXTRA_STEPS = 100_000
_FORGETFUL = (
    "it keeps a step only if noSetFMUStatePriorToCurrentPoint is true, "
    "so that flag was set even where the master then went back"
)


class _Saved(NamedTuple):
    """What the master keeps beside an FMU's saved state."""

    tick: int
    lead: int
    wanted: Settings
    given: Settings
    ended: str
    steps: int


class Member:
    """Steps one instance.

    `tick` is its communication point, which may be ahead of the others'. Its outputs belong to
    `tick + lead`, since a solver with fixed steps can stop short of that point or run past it.
    `ended` says so if the FMU has ended the simulation.
    """

    def __init__(
        self,
        component: Component,
        number: int,
        layout: Layout,
        history: tuple[Floats, Floats],
        clock: Clock,
        own_steps: OwnSteps,
    ) -> None:
        self.component, model = component, component.model
        self.is_table = isinstance(model, Table)
        self.own_steps = own_steps
        self.tick = self.lead = 0
        self.ended = ""
        self.remarks: dict[str, int] = {}
        self._clock = clock
        self._wanted: Settings = {}
        self._given: Settings = self._wanted
        self._saved: dict[int, _Saved] = {}
        # PythonFMU never passes the flag on, and a table has no use for it.
        is_stepped = isinstance(model, Description) and model.interface == "co-simulation"
        self._heeds_flag = is_stepped and component.is_compiled
        self._steps: list[Step] = []
        signals = slice(*layout.first_signal[number : number + 2])
        self._links = layout.links[slice(*layout.first_link[number : number + 2])]
        self._signals = layout.signals[signals]
        self._signal_ports = layout.signal_ports[signals]
        self._times, self._values = history
        self._own_times, self._own_values = self._times[number], self._values[signals]
        try:
            self.instance = self.guarded(lambda: instantiate(component))
        except SetupError as error:
            raise SetupError(error.cause, component.name, "fmu") from None

    def guarded(self, action: Callable[[], Result]) -> Result:
        try:
            return action()
        except (InstanceError, OSError) as error:
            raise self._failure(error, self.tick) from None

    def set(self, values: Settings) -> bool:
        """They reach the FMU with its next inputs, as nothing may be read from it in between.

        Returns whether any of them is new.
        """
        if is_new := any(self._wanted.get(key) != value for key, value in values.items()):
            self._wanted = {**self._wanted, **values}
        return is_new

    def evaluate(self) -> None:
        """During initialisation: take the present inputs and give the outputs."""
        inputs = self.instance.inputs
        exchange.write_inputs(self._links, self._times, self._values, 0.0, 0.0, inputs)
        self.guarded(self._give_settings)
        self.guarded(self.instance.evaluate)

    def advance(self, target: int, barrier: int) -> bool:
        """Reach `target`, and return whether that took a step.

        The others see nothing of it until `publish`.
        """
        start, own_steps = self.tick, self.own_steps
        if start + self.lead >= target:
            return False
        if start < target and (own_steps.own or own_steps.grain):
            for end in own_steps.ends(start, target, barrier):
                self._step(end)
        elif start < target:
            self._step(target)
        if self.lead:
            self._catch_up(target)
        return True

    def publish(self) -> None:
        tick, outputs = self.tick + self.lead, self.instance.outputs
        bad = exchange.store_outputs(
            self._signals, self._own_times, self._own_values, tick / self._clock.per_second, outputs
        )
        if bad >= 0:
            value = str(outputs[bad]).replace("nan", "NaN")
            raise self._failure(f"its output {self._signal_ports[bad].variable} is {value}", tick)

    def steps_plainly(self, start: int, size: int) -> bool:
        """Whether each communication step of that size from `start` is just one step of its own."""
        return (
            self.tick == start
            and not (self.lead or self.ended)
            and self._wanted is self._given
            and not size % (self.own_steps.grain or 1)
            and self.own_steps.own in (0, size)
        )

    def note_saved(self, level: int) -> None:
        self._saved[level] = _Saved(
            self.tick, self.lead, self._wanted, self._given, self.ended, len(self._steps)
        )

    def rewind(self, level: int) -> None:
        saved = self._saved[level]
        if self.tick != saved.tick:
            self.guarded(partial(self.instance.restore, level))
        self.tick, self.lead, self._wanted, self._given, self.ended, steps = saved
        del self._steps[steps:]
        self._saved = {key: kept for key, kept in self._saved.items() if kept.tick <= self.tick}

    def confirm(self) -> bool:
        """The master will go back no more. Returns whether that has changed the outputs."""
        steps, saved, self._steps, self._saved = self._steps, self._saved, [], {}
        if len(steps) < 2 or self.ended:
            return False
        level = min(saved, key=lambda level: saved[level].steps)
        steps = steps[saved[level].steps :]
        if len(steps) < 2 or self.guarded(partial(replay, self.instance, level, steps)):
            return False
        self._heeds_flag, self.remarks[_FORGETFUL] = False, 1
        self.publish()
        return True

    def _give_settings(self) -> Settings:
        new = {key: x for key, x in self._wanted.items() if self._given.get(key) != x}
        if new:
            self.instance.set(new)
        self._given = self._wanted
        return new

    def _step(self, end: int) -> None:
        if self.ended:
            raise EndedError(self.ended)
        start, clock, instance = self.tick, self._clock, self.instance
        per_second, settings, final = clock.per_second, self._given, True
        time, size = (clock.origin + start) / per_second, (end - start) / per_second
        exchange.write_inputs(
            self._links,
            self._times,
            self._values,
            start / per_second,
            end / per_second,
            instance.inputs,
        )
        self.tick = end
        try:
            settings = {} if self._wanted is settings else self._give_settings()
            if self._heeds_flag and self._saved:
                final = all(saved.tick == start for saved in self._saved.values())
                self._steps.append(Step(time, size, instance.inputs.copy(), settings))
            lead = instance.advance(time, size, final)
        except SimulationEnded as ending:
            failure, lead = self._failure(ending, start), 0.0
            if ending.time is None or ending.time < time + size * (1 - _DRIFT):
                raise failure from None
            self.ended = str(failure)
        except (InstanceError, OSError) as error:
            raise self._failure(error, start) from None
        self.lead = round(lead * per_second) if lead and abs(lead) > _DRIFT * size else 0

    def _catch_up(self, target: int) -> None:
        """Step on until the FMU's own time has reached `target`, as far as the run's end allows."""
        for _ in range(_MOST_EXTRA_STEPS):
            if self.tick + self.lead >= target - _DRIFT * self.own_steps.extra:
                # Within its drift of the target, it counts as there.
                self.lead = max(self.lead, target - self.tick)
                return
            if self.tick >= self.own_steps.last:
                break
            self._step(min(self.tick + self.own_steps.extra, self.own_steps.last))
        reached = self._clock.time(self.tick + self.lead)
        if self.tick + self.lead <= 0 or self.tick < self.own_steps.last:
            raise self._failure(f"it says that its time still is {reached:.9g} s", self.tick)
        self.remarks[
            f"its solver stopped at t = {reached:.9g} s, and later rows hold that state"
        ] = 1

    def _failure(self, cause: object, tick: int) -> SimulationError:
        name, time = self.component.name, self._clock.time(tick)
        if isinstance(cause, SimulationEnded):
            time, words = time if cause.time is None else cause.time, str(cause)
            return EndedError(
                f"{name} ended the simulation at t = {time:.9g} s" + f": {words}" * bool(words)
            )
        if isinstance(cause, OSError) and cause.errno is None:  # as ctypes tells of it on Windows
            cause = f"it crashed ({cause}). Give it `isolate: true`"
        kind = StepTooLongError if isinstance(cause, StepDiscarded) else SimulationError
        return kind(f"{name} failed at t = {time:.9g} s: {cause}")
