"""The slave of a Python FMU, called as the FMU's binary would call it."""

import contextlib
import inspect
import traceback
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..description import Description
from ..errors import InstanceError, SimulationEnded
from ..variables import Value, Variable
from . import python_fmus
from .base import Instance, Slot
from .folder import Folder
from .log import ERROR, WARNING


class _Slots:
    """Slots split into the reals, which go in one call, and the others, by their places."""

    def __init__(self, slots: Sequence[Slot]) -> None:
        if any(slot.order for slot in slots):
            raise InstanceError("it declares derivatives, which PythonFMU cannot pass")
        variables = dict(enumerate(slot.variable for slot in slots))
        self.others = {place: v for place, v in variables.items() if not v.is_real}
        reals = [place for place in variables if place not in self.others]
        self.references = [variables[place].reference for place in reals]
        self.places = np.array(reals, dtype=int) if self.others else slice(None)


class DirectInstance(Instance):
    """An FMU made by PythonFMU, where its binary cannot load or a debugger is to see its code."""

    def __init__(self, name: str, model: Description) -> None:
        self._folder = Folder(model)
        self._states: dict[int, Any] = {}
        self._warnings, self._errors = Counter[str](), list[str]()
        self._log: list[Any] = []
        self._must_terminate = False
        resources = self._folder.resources
        try:
            kind = python_fmus.slave_class(python_fmus.import_entry(model.python_module, resources))
            self._slave = self._call(
                lambda: kind(instance_name=name, resources=str(resources), logger=0, visible=0)
            )
            self._log = self._slave._get_log_queue()
        except BaseException:
            self.close()
            raise

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        super().bind(inputs, outputs)
        self._written, self._read = _Slots(inputs), _Slots(outputs)

    def enter_initialisation(
        self, starts: Mapping[Variable, Value], start_time: float, stop_time: float
    ) -> None:
        inputs = {v: x for v, x in starts.items() if v.causality == "input"}
        self._call(self._set_up, start_time, stop_time)
        self.set({v: x for v, x in starts.items() if v not in inputs})
        self._call(self._slave.enter_initialization_mode)
        self.set(inputs)

    def evaluate(self) -> None:
        self._call(self._write_inputs)
        self._call(self._read_outputs)
        self._raise_logged_error()

    def exit_initialisation(self) -> None:
        self._call(self._slave.exit_initialization_mode)
        self._raise_logged_error()
        self._must_terminate = True
        self._call(self._read_outputs)

    def advance(self, time: float, step: float, final: bool = True) -> float:
        if not self._call(self._step, time, step):
            self._raise_logged_error()
            self._call(self._read_outputs)
            raise SimulationEnded("", time)
        return 0.0

    def get(self, variables: Sequence[Variable]) -> list[Value]:
        return [self._call(self._get, variable) for variable in variables]

    def set(self, values: Mapping[Variable, Value]) -> None:
        for variable, value in values.items():
            try:
                self._call(self._set, variable, value)
            except InstanceError as error:
                raise InstanceError(f"setting {variable.name}: {error}") from None

    def save(self, level: int) -> None:
        self._states[level] = self._call(self._slave._get_fmu_state)

    def restore(self, level: int) -> None:
        self._errors.clear()
        self._call(self._slave._set_fmu_state, self._states[level])

    def serialise(self) -> bytes:
        state = self._call(self._slave._get_fmu_state)
        return bytes(self._call(type(self._slave)._fmu_state_to_bytes, state))

    def deserialise(self, state: bytes) -> None:
        self._errors.clear()
        read = self._call(type(self._slave)._fmu_state_from_bytes, state)
        self._call(self._slave._set_fmu_state, read)
        self._raise_logged_error()
        self._call(self._read_outputs)

    def warnings(self) -> dict[str, int]:
        return dict(self._warnings)

    def close(self) -> None:
        if self._must_terminate:
            self._must_terminate = False
            with contextlib.suppress(InstanceError):
                self._call(self._slave.terminate)
        python_fmus.forget(self._folder.resources)
        self._folder.remove()

    def _set_up(self, start_time: float, stop_time: float) -> None:
        set_up = self._slave.setup_experiment
        if len(inspect.signature(set_up).parameters) == 1:  # as before PythonFMU 0.7
            set_up(start_time)
        else:
            set_up(start_time, stop_time, None)

    def _step(self, time: float, step: float) -> bool:
        self._write_inputs()
        stepped = bool(self._slave.do_step(float(time), float(step)))
        if stepped:
            self._read_outputs()
        return stepped

    def _write_inputs(self) -> None:
        slots = self._written
        if slots.references:
            self._slave.set_real(slots.references, self.inputs[slots.places].tolist())
        for place, variable in slots.others.items():
            self._set(variable, variable.from_signal(self.inputs.item(place)))

    def _read_outputs(self) -> None:
        slots = self._read
        if slots.references:
            self.outputs[slots.places] = self._slave.get_real(slots.references)
        for place, variable in slots.others.items():
            self.outputs[place] = self._get(variable)

    def _get(self, variable: Variable) -> Value:
        return getattr(self._slave, f"get_{variable.type.lower()}")([variable.reference])[0]

    def _set(self, variable: Variable, value: Value) -> None:
        typed = variable.coerce(value)
        getattr(self._slave, f"set_{variable.type.lower()}")([variable.reference], [typed])

    def _call(self, function: Callable[..., Any], *arguments: object) -> Any:
        try:
            return function(*arguments)
        except (Exception, SystemExit) as error:
            self._must_terminate = False
            raise InstanceError(self._described(error)) from None
        finally:
            if self._log:
                self._take_log()

    def _take_log(self) -> None:
        for message in self._log:
            # A host of the binary reads the message as a printf format.
            text = " ".join(str(message.msg).replace("%%", "%").split())
            if message.status >= ERROR:
                self._errors = [*self._errors[-4:], text]
            elif message.status >= WARNING:
                self._warnings[text] += 1
        self._log.clear()

    def _raise_logged_error(self) -> None:
        """A slave has no other way to give a cause, but by an exception that is fatal."""
        if self._errors:
            raise InstanceError("; ".join(dict.fromkeys(self._errors)))

    def _described(self, error: BaseException) -> str:
        """With the last line of the FMU's own code that it passed."""
        places = [
            f" ({Path(frame.filename).name}, line {frame.lineno})"
            for frame in traceback.extract_tb(error.__traceback__)
            if Path(frame.filename).is_relative_to(self._folder.resources)
        ]
        return f"{type(error).__name__}: {error}" + "".join(places[-1:])
