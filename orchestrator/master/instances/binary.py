"""What co-simulation and model exchange share: initialisation, moving values, and saving state."""

import contextlib
import ctypes
from collections.abc import Mapping, Sequence
from ctypes import byref, c_double, c_size_t, c_void_p

from ..description import Description
from ..errors import InstanceError
from ..variables import Value, Variable
from .base import Instance, Slot
from .library import Library
from .transfer import Transfer

# What Pantolink's native FMUs have in place of getting and setting a state, for a single step.
_RETAKING = {"Get": "pantolinkMarkStep", "Set": "pantolinkRewindStep"}


class BinaryInstance(Instance):
    """An FMU whose shared library is loaded into this process. `tolerance` is passed on to it."""

    def __init__(self, name: str, model: Description, tolerance: float | None) -> None:
        self._library = Library(name, model)
        self._call, self._version = self._library.call, model.version
        self._tolerance = tolerance
        self._state = "FMUstate" if model.version == 2 else "FMUState"
        self._states: dict[int, c_void_p] = {}
        self._retaken_level: int | None = None
        self._initialised = False

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        super().bind(inputs, outputs)
        self._writer = Transfer(self._library, inputs, self.inputs, "Set")
        self._reader = Transfer(self._library, outputs, self.outputs, "Get")
        # FMI 2 lets only outputs and initial unknowns be read in initialisation mode (4.2.4).
        early = [slot if slot.variable.readable_at_start else None for slot in outputs]
        self._early_reader = Transfer(self._library, early, self.outputs, "Get")
        self._hidden = {
            place: slot.variable
            for place, slot in enumerate(outputs)
            if not early[place] and not slot.order
        }

    def enter_initialisation(
        self, starts: Mapping[Variable, Value], start_time: float, stop_time: float
    ) -> None:
        library, self._starts, self._start_time = self._library, dict(starts), start_time
        structural = {v: x for v, x in starts.items() if v.causality == "structuralParameter"}
        if structural:
            self._call("EnterConfigurationMode")
            library.set(structural)
            self._call("ExitConfigurationMode")
        # An FMU may hold the stop time against a float sum of the last step's start and size.
        stop_time += 1e-12 * max(abs(start_time), abs(stop_time))
        experiment = (
            library.boolean(self._tolerance is not None),
            c_double(self._tolerance or 0.0),
            c_double(start_time),
            library.boolean(True),
            c_double(stop_time),
        )
        if self._version == 2:
            self._call("SetupExperiment", *experiment)
        # Only now, since some FMUs reset their parameters when the experiment is set up.
        inputs = {v: x for v, x in starts.items() if v.causality == "input"}
        library.set({v: x for v, x in starts.items() if v not in structural and v not in inputs})
        self._call("EnterInitializationMode", *experiment * (self._version == 3))
        library.set(inputs)

    def evaluate(self) -> None:
        self._writer.write()
        self._early_reader.read()
        for place, variable in self._hidden.items():
            self.outputs[place] = self._at_start(variable)
        self._library.raise_logged_error()

    def exit_initialisation(self) -> None:
        self._call("ExitInitializationMode")
        self._initialised = True
        self._library.raise_logged_error()

    def get(self, variables: Sequence[Variable]) -> list[Value]:
        if self._initialised:
            return self._library.get(variables)
        return [
            self._library.get([v])[0] if v.readable_at_start else self._at_start(v)
            for v in variables
        ]

    def set(self, values: Mapping[Variable, Value]) -> None:
        if not self._initialised:
            self._starts |= values
        self._library.set(values)

    def warnings(self) -> dict[str, int]:
        return self._library.log.counts

    def expect_retakes(self, level: int) -> None:
        if self._library.has(_RETAKING["Get"]):
            self._retaken_level = level

    def state_function(self, verb: str, level: int) -> str:
        is_retaken = level == self._retaken_level and verb in _RETAKING
        return _RETAKING[verb] if is_retaken else verb + self._state

    def save(self, level: int) -> None:
        # FMI lets a handle be reused, but PythonFMU then leaks the state behind it.
        state = self._states.setdefault(level, c_void_p())
        self._free(state)
        self._call(self.state_function("Get", level), byref(state))

    def check_state_call(self, verb: str, status: int) -> None:
        self._library.check(verb + self._state, status)

    def restore(self, level: int) -> None:
        self._call(self.state_function("Set", level), self._states[level])

    def serialise(self) -> bytes:
        state, size = self._get_state(), c_size_t()
        self._call(f"Serialized{self._state}Size", state, byref(size))
        self._call("Serialize" + self._state, state, data := (ctypes.c_char * size.value)(), size)
        self._free(state)
        return data.raw

    def deserialise(self, state: bytes) -> None:
        name = "DeSerialize" if self._version == 2 else "Deserialize"
        self._call(name + self._state, state, c_size_t(len(state)), byref(handle := c_void_p()))
        self._call("Set" + self._state, handle)
        self._free(handle)
        self._library.raise_logged_error()

    def close(self) -> None:
        while self._states and self._library.usable:
            with contextlib.suppress(InstanceError, OSError):
                self._free(self._states.popitem()[1])
        self._library.close(self._initialised)

    def _get_state(self) -> c_void_p:
        self._call("Get" + self._state, byref(state := c_void_p()))
        return state

    def _free(self, state: c_void_p) -> None:
        try:
            if state:
                self._call("Free" + self._state, byref(state))
        finally:
            state.value = None

    def _at_start(self, variable: Variable) -> Value:
        """What it, or an alias of it, was set to or starts from."""
        for known in (*self._starts, *self._library.model.variables.values()):
            is_same = (known.type, known.reference) == (variable.type, variable.reference)
            if is_same and (known in self._starts or known.start is not None):
                return self._starts.get(known, known.start_value)
        return variable.start_value
