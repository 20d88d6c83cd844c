"""The slave of a Python FMU, called without the FMU's binary."""

import inspect
from collections.abc import Mapping, Sequence
from typing import Any

from ..description import Description
from ..errors import InstanceError
from ..variables import Value, Variable
from . import python_fmus
from .base import Instance, Slot
from .folder import Folder
from .log import ERROR


class DirectInstance(Instance):
    """For platforms without a binary, and for debugging. Its slots must be real variables."""

    def __init__(self, name: str, model: Description) -> None:
        self._folder = Folder(model.path)
        module = python_fmus.import_entry(model.python_module, self._folder.resources)
        classes = [kind for kind in vars(module).values() if inspect.isclass(kind)]
        entry: Any = max(classes, key=lambda kind: len(kind.__mro__))
        self._slave = entry(instance_name=name, resources=str(self._folder.resources))
        self._states: dict[int, Any] = {}

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        super().bind(inputs, outputs)
        self._written = [slot.variable.reference for slot in inputs]
        self._read = [slot.variable.reference for slot in outputs]

    def enter_initialisation(
        self, starts: Mapping[Variable, Value], start_time: float, stop_time: float
    ) -> None:
        self.set(starts)
        self._slave.setup_experiment(start_time, stop_time, None)
        self._slave.enter_initialization_mode()

    def evaluate(self) -> None:
        self._slave.set_real(self._written, self.inputs.tolist())
        self._read_outputs()

    def exit_initialisation(self) -> None:
        self._slave.exit_initialization_mode()
        self._read_outputs()

    def advance(self, time: float, step: float, final: bool = True) -> float:
        self._slave.set_real(self._written, self.inputs.tolist())
        stepped = self._slave.do_step(time, step)
        self._read_outputs()
        if not stepped:
            raise InstanceError("it discarded the step")
        return 0.0

    def get(self, variables: Sequence[Variable]) -> list[Value]:
        return [getattr(self._slave, f"get_{v.type.lower()}")([v.reference])[0] for v in variables]

    def set(self, values: Mapping[Variable, Value]) -> None:
        for variable, value in values.items():
            getattr(self._slave, f"set_{variable.type.lower()}")([variable.reference], [value])

    def save(self, level: int) -> None:
        self._states[level] = self._slave._get_fmu_state()

    def restore(self, level: int) -> None:
        self._slave._set_fmu_state(self._states[level])

    def serialise(self) -> bytes:
        return bytes(self._slave._fmu_state_to_bytes(self._slave._get_fmu_state()))

    def deserialise(self, state: bytes) -> None:
        self._slave._set_fmu_state(self._slave._fmu_state_from_bytes(state))
        self._read_outputs()

    def close(self) -> None:
        python_fmus.forget(self._folder.resources)
        self._folder.remove()

    def _read_outputs(self) -> None:
        self.outputs[:] = self._slave.get_real(self._read)
        for message in self._slave.log_queue:
            if message.status >= ERROR:
                raise InstanceError(message.msg.replace("%%", "%"))
