"""One component within a run: its instance, its own time, and its part of the shared buffers."""

from collections.abc import Callable
from typing import TypeVar

from . import exchange
from .clock import Clock
from .errors import InstanceError, SetupError, SimulationError
from .instances import instantiate
from .layout import Layout
from .system import Component, Floats, Table

Result = TypeVar("Result")


class Member:
    """`tick` is the time that the instance has reached, which may be ahead of the others'."""

    def __init__(
        self,
        component: Component,
        number: int,
        layout: Layout,
        history: tuple[Floats, Floats],
        clock: Clock,
    ) -> None:
        self.component = component
        self.is_table = isinstance(component.model, Table)
        self.tick = 0
        self._clock = clock
        self._own_step = clock.ticks(component.step) if component.step else 0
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
        except InstanceError as error:
            raise self._failure(error, self._clock.seconds(self.tick)) from None

    def evaluate(self) -> None:
        """During initialisation: take the present inputs and give the outputs."""
        inputs = self.instance.inputs
        exchange.write_inputs(self._links, self._times, self._values, 0.0, 0.0, inputs)
        self.guarded(self.instance.evaluate)

    def advance(self, target: int, barrier: int) -> bool:
        """Reach `target`, or with a longer step of its own pass it, but never `barrier`.

        Returns whether it stepped. The others see nothing of that until `publish`.
        """
        start, own = self.tick, self._own_step
        if start >= target:
            return False
        if own > target - start:
            target = min(start + own, barrier)
        parts = -((start - target) // own) if own else 1
        instance, per_second = self.instance, self._clock.per_second
        for part in range(1, parts + 1):
            end = start + (target - start) * part // parts
            time = self.tick / per_second
            exchange.write_inputs(
                self._links, self._times, self._values, time, end / per_second, instance.inputs
            )
            try:
                instance.advance(time, (end - self.tick) / per_second)
            except InstanceError as error:
                raise self._failure(error, time) from None
            self.tick = end
        return True

    def publish(self) -> None:
        time, outputs = self.tick / self._clock.per_second, self.instance.outputs
        bad = exchange.store_outputs(
            self._signals, self._own_times, self._own_values, time, outputs
        )
        if bad >= 0:
            value = str(outputs[bad]).replace("nan", "NaN")
            raise self._failure(f"its output {self._signal_ports[bad].variable} is {value}", time)

    def _failure(self, cause: object, time: float) -> SimulationError:
        return SimulationError(f"{self.component.name} failed at t = {time:.9g} s: {cause}")
