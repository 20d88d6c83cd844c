"""The FMI side that every model shares: variables, initialisation, failures and state."""

import ctypes
import io
import json
import logging
import math
from abc import abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from pythonfmu import DefaultExperiment, Fmi2Slave
from pythonfmu.enums import Fmi2Status

from ..models.errors import ModelError
from ..models.numerics.arrays import Floats, Indices
from . import ports
from .data import decode
from .kernel_cache import guard_kernel_cache

Data = TypeVar("Data")

MANIFEST = "manifest.json"
DATA_FILE = "data.json"


class _FatalError(Exception):
    """A failure on its way out through the binary, which logs its repr."""

    def __repr__(self) -> str:
        return str(self)


class ModelSlave(Fmi2Slave, Generic[Data]):  # type: ignore[misc]
    """A model behind PythonFMU's binary, which can answer only OK, Discard or Fatal.

    A failure is logged. From then on outputs are NaN and every step is discarded. The binary
    marks a discarded step as a regular end, so unless the host is known to read the log, the step
    that fails answers Fatal, and so does terminating after a failure outside a step.
    """

    log_is_read = False
    model_name: ClassVar[str]
    data_kind: type[Data]
    # Those that it reads. It writes the last.
    state_formats: ClassVar[tuple[int, ...]] = (1,)

    @staticmethod
    @abstractmethod
    def layout(data: Data) -> dict[str, int]:
        """The counts that decide which variables exist. Data with equal counts share one FMU."""

    @staticmethod
    @abstractmethod
    def declare(layout: dict[str, int]) -> dict[str, ports.Group]:
        """The variables. Each group appears under its key in `self.ports`."""

    @classmethod
    def parameters(cls, data: Data) -> list[ports.Port]:
        """The data that an export lets its host change. They follow the declared variables."""
        return []

    @abstractmethod
    def load(self, data: Data) -> list[Floats]:
        """Build the model, and return the arrays that hold its state."""

    @abstractmethod
    def settle(self) -> None:
        """Rest in equilibrium with the inputs, and write the outputs."""

    @abstractmethod
    def advance(self, step: float) -> None:
        """Take a step, and write the outputs."""

    def observe(self) -> None:
        """Write the local variables, which come last. It is called only when one is read."""

    def save_model(self) -> list[Floats]:
        """Arrays that nothing will write to."""
        return [part.copy() for part in self._model_state or []]

    def restore_model(self, saved: list[Floats]) -> None:
        for target, part in zip(self._model_state or [], saved, strict=True):
            target[...] = part

    @classmethod
    def read_data(cls, text: str) -> Any:
        """The model's data, also from the form that an earlier release gave it."""
        return decode(cls.data_kind, text)

    def upgrade_state(self, saved: list[Floats]) -> list[Floats] | None:
        """Today's form of the model's state from an earlier release's, if it is one."""
        return None

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        guard_kernel_cache()
        manifest = json.loads(Path(self.resources, MANIFEST).read_text(encoding="utf-8"))
        self.modelName = self.model_name
        self.guid = manifest["guid"]
        self.description = manifest["description"]
        self.license = "MIT"
        self.default_experiment = DefaultExperiment(0.0, *manifest["experiment"])
        self._layout = manifest["layout"]
        groups = self.declare(self._layout)
        self._parameters = [ports.fixed(*row) for row in manifest["parameters"]]
        self._variables = ports.listed(groups, self._parameters, manifest["starts"])
        self._values = np.array([variable.start for variable in self._variables], dtype=float)
        ends = np.cumsum([math.prod(group.shape) for group in groups.values()])
        self.ports = {
            key: part.reshape(group.shape)
            for (key, group), part in zip(
                groups.items(), np.split(self._values, ends)[:-1], strict=True
            )
        }
        causalities = [variable.causality for variable in self._variables]
        self._first_local = [*causalities, "local"].index("local")
        self._data = self._cause = ""
        self._model_state: list[Floats] | None = None
        self._initialising = self._unsettled = self._failed = False
        self._read, self._written = _Selection(), _Selection()

    def to_xml(self, model_options: dict[str, str] | None = None) -> Element:
        root: Element = super().to_xml({"canGetAndSetFMUstate": True, "canSerializeFMUstate": True})
        ports.describe(root, self._variables)
        data = SubElement(
            root[-2],
            "ScalarVariable",
            name="data",
            valueReference=str(len(self._variables)),
            description="The model's data as JSON; if empty, the data stored in the FMU",
            causality="parameter",
            variability="fixed",
        )
        SubElement(data, "String", start="")
        return root

    def enter_initialization_mode(self) -> None:
        self._initialising = self._unsettled = True

    def exit_initialization_mode(self) -> None:
        self._settle_if_needed()
        self._initialising = False

    def do_step(self, current_time: float, step_size: float) -> bool:
        if step_size > 0.0 and not self._failed:
            self._guarded(self.advance, step_size)
            self._answer_fatal_if_failed()
        return not self._failed

    def terminate(self) -> None:
        self._answer_fatal_if_failed()

    def get_real(self, vrs: list[int]) -> list[float]:
        if self._unsettled:
            self._settle_if_needed()
        if not self._failed:
            try:
                places = self._read.of(vrs)
                if self._read.highest >= self._first_local and self._model_state:
                    self._guarded(self.observe)
                return self._values[places].tolist()
            except IndexError:
                self._fail(f"one of the value references {vrs} is not a real variable")
        return [math.nan] * len(vrs)

    def set_real(self, vrs: list[int], values: list[float]) -> None:
        try:
            places = self._written.of(vrs)
            if self._initialising and self._values[places].tolist() != values:
                self._unsettled = True
            self._values[places] = values
        except IndexError:
            self._fail(f"one of the value references {vrs} is not a real variable")

    def get_string(self, vrs: list[int]) -> list[str]:
        return [self._data] * len(vrs)

    def set_string(self, vrs: list[int], values: list[str]) -> None:
        for value in values:
            if value != self._data:
                self._data, self._model_state, self._unsettled = value, None, self._initialising

    def _refuse_type(self, vrs: list[int], values: object = None) -> list[int]:
        if vrs:
            self._fail("this FMU has no integer or boolean variables")
        return [0] * len(vrs)

    get_integer = get_boolean = set_integer = set_boolean = _refuse_type

    def _get_fmu_state(self) -> list[Floats]:
        self._settle_if_needed()
        header = np.array((self.state_formats[-1], self._initialising, self._failed), dtype=float)
        return [header, self._values.copy(), *(self.save_model() if self._model_state else [])]

    def _set_fmu_state(self, state: list[Floats]) -> None:
        self._failed = False
        self._guarded(self._restore, state)

    @staticmethod
    def _fmu_state_to_bytes(state: list[Floats]) -> bytes:
        stream = io.BytesIO()
        for part in state:
            np.save(stream, part)
        return stream.getvalue()

    @staticmethod
    def _fmu_state_from_bytes(state: bytes) -> list[Floats]:
        stream, parts = io.BytesIO(state), []
        try:
            while stream.tell() < len(state):
                parts.append(np.load(stream))
        except Exception:
            return []
        return parts

    def _restore(self, state: list[Floats]) -> None:
        if len(state) < 2 or state[0].size < 3 or state[0].item(0) not in self.state_formats:
            raise ModelError(
                f"the saved state is damaged or not of format {self.state_formats[-1]}"
            )
        header, values, *saved = state
        arrays: list[Floats] | None = saved
        if saved and [part.shape for part in saved] != [part.shape for part in self._loaded()]:
            arrays = self.upgrade_state(saved)
        # A state may be without the model's parameters, which then stay as they are.
        lengths = len(self._values), len(self._values) - len(self._parameters)
        if arrays is None or values.ndim != 1 or len(values) not in lengths:
            raise ModelError("the saved state belongs to another model")
        self._values[: len(values)] = values
        if arrays:
            self.restore_model(arrays)
        self._unsettled = self._initialising = bool(header.item(1))
        self._failed = bool(header.item(2))

    def _loaded(self) -> list[Floats]:
        if self._model_state is None:
            stored = Path(self.resources, DATA_FILE)
            if not self._data and not stored.exists():
                raise ModelError("the parameter 'data' is empty, and the FMU holds no data")
            data = self.read_data(self._data or stored.read_text(encoding="utf-8"))
            if self.layout(data) != self._layout:
                raise ModelError(
                    f"the data needs the variables {self.layout(data)}, not {self._layout}"
                )
            self._model_state = self.load(data)
        return self._model_state

    def _settle_if_needed(self) -> None:
        if self._unsettled:
            self._unsettled = False
            self._guarded(self._loaded)
            self._guarded(self.settle)

    def _guarded(self, action: Callable[..., object], *arguments: object) -> None:
        if self._failed:
            return
        try:
            action(*arguments)
        except ModelError as error:
            self._fail(str(error))
        except BaseException as error:  # Ctrl-C in a Python host arrives here too
            self._fail(f"{type(error).__name__}: {error}")

    def _fail(self, message: str) -> None:
        self._failed = True
        # The host reads the message as a printf format.
        self._cause = message.replace("%", "%%")
        self.log(self._cause, Fmi2Status.error)
        if not self.log_is_read:  # as the binary passes nothing on while logging is off
            logging.getLogger("pantolink").error("%s: %s", self.instance_name, message)

    def _answer_fatal_if_failed(self) -> None:
        """The only way for an exception to leave a slave."""
        if self._failed and not self.log_is_read:
            # The binary cannot read the log while an exception is pending.
            self.log_queue.clear()
            # It drops its references to these now, and again when the instance is freed.
            for held in self, type(self), self.log_queue:
                ctypes.pythonapi.Py_IncRef(ctypes.py_object(held))
            raise _FatalError(self._cause or "the saved state is that of a model that had failed")


class _Selection:
    """A master asks for the same references every step; comparing is cheaper than converting."""

    def __init__(self) -> None:
        self._references: list[int] = []
        self._indices = np.zeros(0, dtype=np.intp)
        self.highest = -1

    def of(self, references: list[int]) -> Indices:
        if references != self._references:
            self._references, self._indices = references, np.array(references, dtype=np.intp)
            self.highest = max(references, default=-1)
        return self._indices
