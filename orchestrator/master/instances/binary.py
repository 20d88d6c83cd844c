"""What co-simulation and model exchange share: moving values, and saving state."""

import contextlib
import ctypes
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..description import Description
from ..errors import InstanceError
from ..system import Floats
from ..variables import Value, Variable
from .base import Instance, Slot
from .library import WARNING, Library


class Transfer:
    """Moves the values of `slots` between an FMU and an array.

    Plain doubles go in one call with prepared arguments; fmpy's own getters and setters build
    their arrays anew each time, which costs more than the step of a small FMU.
    """

    def __init__(self, library: Library, slots: Sequence[Slot], array: Floats, verb: str) -> None:
        self._library, self._array = library, array
        values = {place: slot.variable for place, slot in enumerate(slots) if slot.order == 0}
        doubles = {
            place: variable
            for place, variable in values.items()
            if variable.type in ("Real", "Float64") and variable.size == 1
        }
        self._others = {place: v for place, v in values.items() if place not in doubles}
        self._places = None if len(doubles) == len(slots) else np.array(list(doubles), dtype=int)
        self._buffer = array if self._places is None else np.zeros(len(doubles))
        count = ctypes.c_size_t(len(doubles))
        references = (ctypes.c_uint * len(doubles))(*(v.reference for v in doubles.values()))
        pointer = self._buffer.ctypes.data_as(ctypes.POINTER(ctypes.c_double))
        fmi3 = library.model.version == 3
        self._name = f"fmi3{verb}Float64" if fmi3 else f"fmi2{verb}Real"
        self._function = library.fmu.dll[self._name] if doubles else None
        component = ctypes.c_void_p(library.fmu.component)
        self._arguments = (component, references, count, pointer, count)[: 4 + fmi3]

        rates = {place: slot for place, slot in enumerate(slots) if slot.order}
        self.rate_places = list(rates)
        self.rate_references = [slot.variable.reference for slot in rates.values()]
        self.rate_orders = [slot.order for slot in rates.values()]

    def write(self) -> None:
        if self._places is not None:
            self._buffer[:] = self._array[self._places]
        self._call()
        if self._others:
            others = self._others.items()
            self._library.set({v: v.from_signal(self._array.item(place)) for place, v in others})

    def read(self) -> None:
        self._call()
        if self._places is not None:
            self._array[self._places] = self._buffer
        if self._others:
            self._array[list(self._others)] = self._library.get(list(self._others.values()))

    def _call(self) -> None:
        if self._function is not None and (status := self._function(*self._arguments)) > WARNING:
            raise self._library.failure(self._name, status)


class BinaryInstance(Instance):
    def __init__(self, name: str, model: Description) -> None:
        self._library = Library(name, model)
        self._fmu, self._call = self._library.fmu, self._library.call
        self._version, self._component = model.version, ctypes.c_void_p(self._fmu.component)
        self._states: dict[int, Any] = {}
        self._initialised = False

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        super().bind(inputs, outputs)
        self._writer = Transfer(self._library, inputs, self.inputs, "Set")
        self._reader = Transfer(self._library, outputs, self.outputs, "Get")

    def enter_initialisation(self, starts: Mapping[Variable, Value], stop_time: float) -> None:
        self._library.enter_initialisation(starts, stop_time)

    def evaluate(self) -> None:
        self._writer.write()
        self._reader.read()
        self._library.raise_logged_error()

    def exit_initialisation(self) -> None:
        self._call(self._fmu.exitInitializationMode)
        self._initialised = True
        self._library.raise_logged_error()

    def get(self, variables: Sequence[Variable]) -> list[Value]:
        return self._library.get(variables)

    def set(self, values: Mapping[Variable, Value]) -> None:
        self._library.set(values)

    def save(self, level: int) -> None:
        # FMI lets a handle be reused, but PythonFMU then leaks the state behind it.
        if level in self._states:
            self._on_state("Free", ctypes.byref(self._states.pop(level)))
        self._on_state("Get", ctypes.byref(state := ctypes.c_void_p()))
        self._states[level] = state

    def restore(self, level: int) -> None:
        self._on_state("Set", self._states[level])

    def _on_state(self, verb: str, handle: object) -> None:
        """Without fmpy's wrapper, which would double the cost of repeating a small step."""
        name = f"fmi2{verb}FMUstate" if self._version == 2 else f"fmi3{verb}FMUState"
        if (status := getattr(self._fmu.dll, name)(self._component, handle)) > WARNING:
            raise self._library.failure(name, status)

    def serialise(self) -> bytes:
        state = self._call(self._fmu.getFMUState)
        serialised = self._call(self._fmu.serializeFMUState, state)
        self._call(self._fmu.freeFMUState, state)
        return bytes(serialised)

    def deserialise(self, state: bytes) -> None:
        handle = self._call(self._fmu.deserializeFMUState, state)
        self._call(self._fmu.setFMUState, handle)
        self._call(self._fmu.freeFMUState, handle)
        self._library.raise_logged_error()

    def close(self) -> None:
        while self._states and self._library.usable:
            with contextlib.suppress(InstanceError):
                self._call(self._fmu.freeFMUState, self._states.popitem()[1])
        self._library.close(self._initialised)
