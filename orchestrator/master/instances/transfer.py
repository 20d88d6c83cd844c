"""Moves the values of bound variables between an FMU and an array."""

import ctypes
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..system import Floats
from .base import Slot
from .library import Library

_SET_RATES = "SetRealInputDerivatives"


class Transfer:
    """Gets or sets, as `verb` says, those `slots` that are not None.

    Plain doubles go in one call with prepared arguments, as building those would cost more than
    the step of a small FMU.
    """

    def __init__(
        self, library: Library, slots: Sequence[Slot | None], array: Floats, verb: str
    ) -> None:
        self._library, self._array = library, array
        bound = {place: slot for place, slot in enumerate(slots) if slot}
        values = {place: slot.variable for place, slot in bound.items() if slot.order == 0}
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
        fmi3 = library.model.version == 3
        self._name = f"{verb}Float64" if fmi3 else f"{verb}Real"
        self._function = library.function(self._name) if doubles else None
        self._arguments = (library.handle, references, count, pointer(self._buffer), count)
        self._arguments = self._arguments[: 4 + fmi3]  # type: ignore[assignment]

        self._rate_slots = {place: slot for place, slot in bound.items() if slot.order}
        self._highest = max((slot.order for slot in self._rate_slots.values()), default=0)
        self.has_rates = bool(self._rate_slots)
        self._bind_rates()

    @property
    def is_plain(self) -> bool:
        """Whether one call moves the whole array."""
        return self._places is None

    def addresses(self) -> tuple[int, int, int, int]:
        """Of that call's function, references and values, and then their number."""
        given = self._function, self._arguments[1], self._arguments[3]
        function, references, values = map(address, given)
        return function, references, values, len(self._buffer)

    def check(self, status: int) -> None:
        self._library.check(self._name, status)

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

    def write_with_rates(self, step: float) -> None:
        """FMI 2 does not say which orders an FMU takes, and OpenModelica's refuse the second.

        A derivative that the FMU refuses is folded into the one below, as its mean over the step.
        """
        array = self._array
        while True:
            given = array.copy() if self._refused else array
            for place, order in self._refused:
                array[place - 1] += array[place] * step / (order + 1)
            self.write()
            self._rates[:] = array[self._rate_places]
            array[:] = given
            if not self._highest or self._library.ask(_SET_RATES, *self._rate_arguments):
                return
            self._library.log.explain("")
            self._highest -= 1
            self._bind_rates()

    def read_rates(self) -> None:
        """Those that the FMU does not give are NaN, and the master then takes differences."""
        name = "GetRealOutputDerivatives" if self._name == "GetReal" else "GetOutputDerivatives"
        given = self._library.ask(name, *self._rate_arguments)
        self._array[self._rate_places] = self._rates if given else np.nan

    def _bind_rates(self) -> None:
        slots = self._rate_slots
        taken = {place: slot for place, slot in slots.items() if slot.order <= self._highest}
        # A derivative's slot follows that of the order below it.
        self._refused = [(place, slots[place].order) for place in slots if place not in taken][::-1]
        self._rate_places, self._rates = list(taken), np.zeros(len(taken))
        count = ctypes.c_size_t(len(taken))
        self._rate_arguments = (
            (ctypes.c_uint * len(taken))(*(slot.variable.reference for slot in taken.values())),
            count,
            (ctypes.c_int * len(taken))(*(slot.order for slot in taken.values())),
            pointer(self._rates),
            *[count] * (self._library.model.version == 3),
        )

    def _call(self) -> None:
        if self._function is not None and (status := self._function(*self._arguments)):
            self._library.check(self._name, status)


def address(target: Any) -> int:
    """Of a C function or array, or of what a pointer points to."""
    return ctypes.cast(target, ctypes.c_void_p).value or 0


def pointer(values: Floats) -> object:
    return values.ctypes.data_as(ctypes.POINTER(ctypes.c_double))
