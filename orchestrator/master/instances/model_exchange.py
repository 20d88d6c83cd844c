"""An FMU without a solver, integrated by LSODA with its time and state events."""

import ctypes
import math
import struct
import warnings
from collections.abc import Callable, Mapping, Sequence
from ctypes import byref, c_bool, c_double, c_int, c_size_t

import numpy as np
from scipy.integrate import LSODA

from ..description import Description
from ..errors import InstanceError, SimulationEnded, StepDiscarded
from ..system import Floats
from ..variables import Value, Variable
from .base import Slot
from .binary import BinaryInstance
from .transfer import Transfer, pointer

_MAX_EVENTS_PER_STEP = 1000
_MAX_EVENT_ITERATIONS = 100
_TIME_RESOLUTION = 1e-13
_TOLERANCE = 1e-8
_MAX_DISCARDS = 12
_EVENT_FLAGS = "again", "finished", "nominals_changed", "states_changed", "has_next"


class _EventInfo2(ctypes.Structure):
    """fmi2EventInfo."""

    _fields_ = (*((name, c_int) for name in _EVENT_FLAGS), ("next_time", c_double))


class _EventInfo3(ctypes.Structure):
    """What fmi3UpdateDiscreteStates gives."""

    _fields_ = (*((name, c_bool) for name in _EVENT_FLAGS), ("next_time", c_double))


class ModelExchangeInstance(BinaryInstance):
    """A model exchange FMU, with a solver of ours.

    The solver sees each input as the master's polynomial, and starts afresh in every step.
    """

    def __init__(self, name: str, model: Description, tolerance: float | None) -> None:
        self._relative = tolerance or _TOLERANCE
        super().__init__(name, model, self._relative)
        self._state_count, self._indicator_count = model.state_count, model.indicator_count
        self._next_event = math.inf
        self._saved_times: dict[int, tuple[float, float]] = {}
        self._discard: StepDiscarded | None = None

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        super().bind(inputs, outputs)
        self._orders = np.array([slot.order for slot in inputs], dtype=int)
        # A derivative's slot lies `order` places after its value's.
        self._owners = np.arange(len(inputs)) - self._orders
        self._factorials = np.maximum(self._orders, 1)
        self._discrete = [i for i, slot in enumerate(inputs) if not slot.variable.is_continuous]
        self._discrete_inputs = np.full(len(self._discrete), np.nan)
        smooth = [slot if slot.variable.is_continuous else None for slot in inputs]
        self._smooth_inputs = np.zeros(len(inputs))
        self._smooth_writer = Transfer(self._library, smooth, self._smooth_inputs, "Set")

    def enter_initialisation(
        self, starts: Mapping[Variable, Value], start_time: float, stop_time: float
    ) -> None:
        self._time = start_time
        super().enter_initialisation(starts, start_time, stop_time)

    def exit_initialisation(self) -> None:
        if self._version == 3:
            self._call("GetNumberOfContinuousStates", byref(states := c_size_t()))
            self._call("GetNumberOfEventIndicators", byref(indicators := c_size_t()))
            self._state_count, self._indicator_count = states.value, indicators.value
        super().exit_initialisation()
        self._finish_event()
        self._read_nominals()
        self._reader.read()

    def set(self, values: Mapping[Variable, Value]) -> None:
        if self._initialised:
            self._event(lambda: self._library.set(values))
        else:
            super().set(values)

    def advance(self, time: float, step: float, final: bool = True) -> float:
        self._start, end = time, time + step
        resolution = _TIME_RESOLUTION * max(1.0, abs(end))
        # Rounding must not take it back behind an event at the last step's end.
        time = self._time if abs(self._time - time) < resolution else time
        self._set_time(time)
        if not np.array_equal(self._discrete_inputs, self.inputs[self._discrete]):
            self._discrete_inputs = self.inputs[self._discrete]
            self._event(self._writer.write)
        signs = self._signs()
        self._move_to(time, self._continuous_states())
        if (self._signs() != signs).any():  # an input has jumped across a threshold
            self._event()
        self._library.hush()
        for _ in range(_MAX_EVENTS_PER_STEP):
            if self._next_event <= time + resolution:
                self._event()
            elif time < end - resolution:
                time = self._integrate(time, min(end, self._next_event))
            else:
                self._reader.read()
                return 0.0
        raise InstanceError(f"it has more than {_MAX_EVENTS_PER_STEP} events in one step")

    def save(self, level: int) -> None:
        super().save(level)
        self._saved_times[level] = self._time, self._next_event

    def restore(self, level: int) -> None:
        super().restore(level)
        self._time, self._next_event = self._saved_times[level]
        self._discrete_inputs[:] = np.nan

    def serialise(self) -> bytes:
        return struct.pack("<d", self._next_event) + super().serialise()

    def deserialise(self, state: bytes) -> None:
        super().deserialise(state[8:])
        (self._next_event,) = struct.unpack_from("<d", state)
        self._discrete_inputs[:] = np.nan

    def _integrate(self, time: float, stop: float) -> float:
        """Go on to `stop` or through the first event before it, and return the time reached."""
        # LSODA needs at least one state, so a last one that stands still is added.
        states, signs = np.append(self._continuous_states(), 0.0), self._signs()
        solver, discards = self._solver(time, states, stop, math.inf), 0
        while solver.status == "running":
            with warnings.catch_warnings(action="ignore"):
                problem = solver.step()
            if discard := self._discard:
                # The FMU asks for a shorter step, from the last point that it took.
                self._discard, discards = None, discards + 1
                if discards > _MAX_DISCARDS:
                    raise discard
                solver = self._solver(time, states, stop, (stop - time) / 2**discards)
                continue
            if solver.status == "failed" or not np.isfinite(solver.y).all():
                raise InstanceError(f"its equations cannot be integrated: {problem or 'NaN'}")
            time, states = solver.t, solver.y.copy()
            self._move_to(time, states[:-1])
            if crossed := (self._signs() != signs).any():
                time = self._first_crossing(solver.dense_output(), solver.t_old, time, signs)
            if self._complete_step() or crossed:
                self._event()
                break
        return time

    def _solver(self, time: float, states: Floats, stop: float, longest: float) -> LSODA:
        relative, absolute = self._relative, self._relative * np.append(self._nominals, 1.0) / 1000
        return LSODA(
            self._rates, time, states, stop, rtol=relative, atol=absolute, max_step=longest
        )

    def _complete_step(self) -> bool:
        """Returns whether the FMU asks for an event."""
        boolean = self._library.boolean
        event, finished = boolean(), boolean()
        if self._library.model.capabilities.needs_completed_step:
            # Its flag speaks of the time reached, and a saved state lies before that.
            final = boolean(not self._states)
            self._call("CompletedIntegratorStep", final, byref(event), byref(finished))
        if finished:
            raise self._ended()
        return bool(event)

    def _first_crossing(
        self, states_at: Callable[[float], Floats], before: float, after: float, signs: Floats
    ) -> float:
        """Bisect, and leave the FMU just past the change of sign."""
        while after - before > _TIME_RESOLUTION * max(1.0, abs(after)):
            middle = (before + after) / 2
            self._move_to(middle, states_at(middle)[:-1])
            before, after = (before, middle) if (self._signs() != signs).any() else (middle, after)
        self._move_to(after, states_at(after)[:-1])
        return after

    def _rates(self, time: float, states: Floats) -> Floats:
        """After a discard they are zero, which lets the solver's step end."""
        name = "GetDerivatives" if self._version == 2 else "GetContinuousStateDerivatives"
        if not self._discard:
            try:
                self._move_to(time, states[:-1])
                return np.append(self._vector(name, self._state_count), 0.0)
            except StepDiscarded as discard:
                self._discard = discard
        return np.zeros(len(states))

    def _set_time(self, time: float) -> None:
        self._time = time
        self._call("SetTime", c_double(time))

    def _move_to(self, time: float, states: Floats) -> None:
        self._set_time(time)
        terms = self.inputs * (time - self._start) ** self._orders / self._factorials
        self._smooth_inputs[:] = np.bincount(self._owners, terms, len(terms))
        self._smooth_writer.write()
        if len(states):
            self._call("SetContinuousStates", pointer(states.copy()), c_size_t(len(states)))

    def _continuous_states(self) -> Floats:
        return self._vector("GetContinuousStates", self._state_count)

    def _signs(self) -> Floats:
        return (self._vector("GetEventIndicators", self._indicator_count) > 0.0).astype(float)

    def _read_nominals(self) -> None:
        nominals = np.abs(self._vector("GetNominalsOfContinuousStates", self._state_count))
        self._nominals = np.where(nominals > 0.0, nominals, 1.0)

    def _vector(self, getter: str, count: int) -> Floats:
        values = np.zeros(count)
        if count:
            self._call(getter, pointer(values), c_size_t(count))
        return values

    def _event(self, change: Callable[[], None] | None = None) -> None:
        self._call("EnterEventMode")
        if change is not None:
            change()
        if self._finish_event():
            self._read_nominals()

    def _finish_event(self) -> bool:
        """Returns whether the states' nominal values have changed."""
        renewed = False
        for _ in range(_MAX_EVENT_ITERATIONS):
            info = self._update_discrete_states()
            renewed |= bool(info.nominals_changed)
            if info.finished:
                raise self._ended()
            if not info.again:
                self._next_event = info.next_time if info.has_next else math.inf
                self._call("EnterContinuousTimeMode")
                return renewed
        raise InstanceError("its event iteration does not end")

    def _update_discrete_states(self) -> _EventInfo2 | _EventInfo3:
        if self._version == 2:
            self._call("NewDiscreteStates", byref(whole := _EventInfo2()))
            return whole
        info, names = _EventInfo3(), (*_EVENT_FLAGS, "next_time")
        places = (byref(info, getattr(_EventInfo3, name).offset) for name in names)
        self._call("UpdateDiscreteStates", *places)
        return info

    def _ended(self) -> SimulationEnded:
        self._reader.read()
        return SimulationEnded(self._library.log.explain(""), self._time)
