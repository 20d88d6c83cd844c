"""An FMU without a solver, integrated by LSODA with its time and state events."""

import ctypes
import math
import struct
import warnings
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.integrate import LSODA

from ..description import Description
from ..errors import InstanceError
from ..system import Floats
from ..variables import Value, Variable
from .base import Slot
from .binary import BinaryInstance, Transfer

_MAX_EVENTS_PER_STEP = 1000
_MAX_EVENT_ITERATIONS = 100
_TIME_RESOLUTION = 1e-13


class ModelExchangeInstance(BinaryInstance):
    """The solver sees each input as the master's polynomial, and starts afresh in every step."""

    def __init__(self, name: str, model: Description, tolerance: float) -> None:
        super().__init__(name, model)
        self._tolerance = tolerance
        self._counts = model.state_count, model.indicator_count
        self._next_event = math.inf
        self._saved_events: dict[int, float] = {}

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        super().bind(inputs, outputs)
        self._orders = np.array([slot.order for slot in inputs], dtype=int)
        # A derivative's slot lies `order` places after its value's.
        self._owners = np.arange(len(inputs)) - self._orders
        self._factorials = np.maximum(self._orders, 1)
        self._discrete = [i for i, slot in enumerate(inputs) if not slot.variable.is_continuous]
        self._discrete_inputs = np.full(len(self._discrete), np.nan)
        smooth = [
            slot if slot.variable.is_continuous else slot._replace(order=1) for slot in inputs
        ]
        self._smooth_inputs = np.zeros(len(inputs))
        self._smooth_writer = Transfer(self._library, smooth, self._smooth_inputs, "Set")

    def exit_initialisation(self) -> None:
        super().exit_initialisation()
        if self._version == 3:
            fmu = self._fmu
            self._counts = (
                self._call(fmu.getNumberOfContinuousStates),
                self._call(fmu.getNumberOfEventIndicators),
            )
        self._finish_event()
        self._nominals = np.abs(self._vector(self._fmu.getNominalsOfContinuousStates, 0))
        self._reader.read()

    def set(self, values: Mapping[Variable, Value]) -> None:
        if self._initialised:
            self._event(lambda: self._library.set(values))
        else:
            self._library.set(values)

    def advance(self, time: float, step: float) -> None:
        self._start, end = time, time + step
        self._call(self._fmu.setTime, time)
        if not np.array_equal(self._discrete_inputs, self.inputs[self._discrete]):
            self._discrete_inputs = self.inputs[self._discrete]
            self._event(self._writer.write)
        signs = self._signs()
        self._move_to(time, self._vector(self._fmu.getContinuousStates, 0))
        if (self._signs() != signs).any():  # an input has jumped across a threshold
            self._event()
        for _ in range(_MAX_EVENTS_PER_STEP):
            resolution = _TIME_RESOLUTION * max(1.0, end)
            if self._next_event <= time + resolution:
                self._event()
            elif time < end - resolution:
                time = self._integrate(time, min(end, self._next_event))
            else:
                self._reader.read()
                return
        raise InstanceError(f"it has more than {_MAX_EVENTS_PER_STEP} events in one step")

    def save(self, level: int) -> None:
        super().save(level)
        self._saved_events[level] = self._next_event

    def restore(self, level: int) -> None:
        super().restore(level)
        self._next_event = self._saved_events[level]
        self._discrete_inputs[:] = np.nan

    def serialise(self) -> bytes:
        return struct.pack("<d", self._next_event) + super().serialise()

    def deserialise(self, state: bytes) -> None:
        super().deserialise(state[8:])
        (self._next_event,) = struct.unpack_from("<d", state)
        self._discrete_inputs[:] = np.nan

    def _integrate(self, time: float, stop: float) -> float:
        """Go on to `stop` or through the first event before it, and return the time reached."""
        count = self._counts[0]
        # LSODA needs at least one state, so a last one that stands still is added.
        states = np.append(self._vector(self._fmu.getContinuousStates, 0), 0.0)
        absolute = self._tolerance * np.append(np.where(self._nominals, self._nominals, 1.0), 1.0)
        solver = LSODA(self._rates, time, states, stop, rtol=self._tolerance, atol=absolute / 1000)
        signs = self._signs()
        while solver.status == "running":
            with warnings.catch_warnings(action="ignore"):
                problem = solver.step()
            if solver.status == "failed" or not np.isfinite(solver.y).all():
                raise InstanceError(f"its equations cannot be integrated: {problem or 'NaN'}")
            time = solver.t
            self._move_to(time, solver.y[:count])
            if crossed := (self._signs() != signs).any():
                time = self._first_crossing(solver.dense_output(), solver.t_old, time, signs)
            step_event, finished = self._call(self._fmu.completedIntegratorStep, not self._states)
            if finished:
                raise InstanceError("it asks to end the simulation")
            if crossed or step_event:
                self._event()
                break
        return time

    def _first_crossing(
        self, states_at: Callable[[float], Floats], before: float, after: float, signs: Floats
    ) -> float:
        """Bisect, and leave the FMU just past the change of sign."""
        while after - before > _TIME_RESOLUTION * max(1.0, after):
            middle = (before + after) / 2
            self._move_to(middle, states_at(middle)[:-1])
            before, after = (before, middle) if (self._signs() != signs).any() else (middle, after)
        self._move_to(after, states_at(after)[:-1])
        return after

    def _rates(self, time: float, states: Floats) -> Floats:
        fmu = self._fmu
        self._move_to(time, states[:-1])
        getter = fmu.getDerivatives if self._version == 2 else fmu.getContinuousStateDerivatives
        return np.append(self._vector(getter, 0), 0.0)

    def _move_to(self, time: float, states: Floats) -> None:
        self._call(self._fmu.setTime, time)
        terms = self.inputs * (time - self._start) ** self._orders / self._factorials
        self._smooth_inputs[:] = np.bincount(self._owners, terms, len(terms))
        self._smooth_writer.write()
        if len(states):
            self._call(self._fmu.setContinuousStates, _pointer(states.copy()), len(states))

    def _signs(self) -> Floats:
        return (self._vector(self._fmu.getEventIndicators, 1) > 0.0).astype(float)

    def _vector(self, getter: Callable[..., object], kind: int) -> Floats:
        """One value per state for `kind` 0, or per event indicator for 1."""
        values = np.zeros(self._counts[kind])
        if len(values):
            self._call(getter, _pointer(values), len(values))
        return values

    def _event(self, change: Callable[[], None] | None = None) -> None:
        self._call(self._fmu.enterEventMode)
        if change is not None:
            change()
        self._finish_event()

    def _finish_event(self) -> None:
        fmu = self._fmu
        update = fmu.newDiscreteStates if self._version == 2 else fmu.updateDiscreteStates
        for _ in range(_MAX_EVENT_ITERATIONS):
            again, finished, _, _, has_next, next_time = self._call(update)
            if finished:
                raise InstanceError("it asks to end the simulation")
            if not again:
                self._next_event = next_time if has_next else math.inf
                self._call(fmu.enterContinuousTimeMode)
                return
        raise InstanceError("its event iteration does not end")


def _pointer(values: Floats) -> object:
    return values.ctypes.data_as(ctypes.POINTER(ctypes.c_double))
