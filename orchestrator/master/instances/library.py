"""An FMU's shared library through fmpy, with FMI 2 and FMI 3 behind the same calls."""

import ctypes
import itertools
from collections import defaultdict, deque
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from ..description import Description
from ..errors import InstanceError, SetupError
from ..variables import Value, Variable
from . import python_fmus
from .folder import Folder

WARNING, DISCARD, ERROR, FATAL = range(1, 5)
_STATUS_NAMES = {DISCARD: "Discard", ERROR: "Error", FATAL: "Fatal"}

_logs: dict[int, "deque[tuple[int, str]]"] = {}
_log_numbers = itertools.count(1)


def platform_folder(version: int) -> str:
    import fmpy

    if version == 3:
        return str(fmpy.platform_tuple)
    # In FMI 2, linux64 means x86-64.
    on_arm_linux = fmpy.platform_tuple == "aarch64-linux"
    return str(fmpy.platform_tuple if on_arm_linux else fmpy.platform)


def check_platform(name: str, model: Description) -> None:
    needed = platform_folder(model.version)
    if needed not in model.platforms:
        offered = f"for {', '.join(model.platforms)} only" if model.platforms else "for no platform"
        raise SetupError(
            f"{model.path.name} has binaries {offered}, and this machine needs {needed}. "
            "Export it for this platform",
            name,
            "fmu",
        )


class Library:
    """One instance of an FMU. `fmu` is fmpy's wrapper, to be used through `call`."""

    def __init__(self, name: str, model: Description) -> None:
        self.model = model
        self.fmu: Any = None
        self._worst_status = 0
        self._log_number = next(_log_numbers)
        self._folder = Folder(model.path)
        self.log = _logs[self._log_number] = deque(maxlen=5)
        try:
            if model.python_module:
                python_fmus.import_entry(model.python_module, self._folder.resources)
            self.call(self._instantiate, name)
        except BaseException:
            self._worst_status = FATAL
            self.close(initialised=False)
            raise

    def call(self, function: Callable[..., Any], *arguments: object) -> Any:
        try:
            return function(*arguments)
        except InstanceError:
            raise
        except Exception as error:  # fmpy raises bare exceptions
            if hasattr(error, "status"):
                raise self.failure(getattr(error, "function", ""), error.status) from None
            raise InstanceError(self._with_log(str(error))) from None

    def failure(self, function: str, status: int) -> InstanceError:
        self._worst_status = max(self._worst_status, status)
        answer = _STATUS_NAMES.get(status, f"the status {status}")
        return InstanceError(self._with_log(f"{function} returned {answer}"))

    def raise_logged_error(self) -> None:
        """A PythonFMU slave has no way to return an error, but by an exception that is fatal."""
        if self.model.python_module and any(status >= ERROR for status, _ in self.log):
            raise InstanceError(self._with_log(""))

    def get(self, variables: Sequence[Variable]) -> list[Value]:
        if variables and all(v.type == "Real" for v in variables):
            return list(self.call(self.fmu.getReal, [v.reference for v in variables]))
        read = {(v.type, v.reference): v for v in variables}
        arrays = {key: self._read(variable) for key, variable in read.items()}
        return [arrays[v.type, v.reference][v.index] for v in variables]

    def set(self, values: Mapping[Variable, Value]) -> None:
        grouped: dict[tuple[str, int], dict[Variable, Value]] = defaultdict(dict)
        for variable, value in values.items():
            grouped[variable.type, variable.reference][variable] = value
        for (kind, reference), elements in grouped.items():
            first = next(iter(elements))
            # FMI 3 sets an array as a whole.
            blank: list[Value] = [0] * first.size
            array = self._read(first) if len(elements) < first.size else blank
            for variable, value in elements.items():
                array[variable.index] = value
            try:
                self.call(getattr(self.fmu, "set" + kind), [reference], array)
            except InstanceError as error:
                raise InstanceError(f"setting {first.name}: {error}") from None

    def enter_initialisation(self, starts: Mapping[Variable, Value], stop_time: float) -> None:
        structural = {v: x for v, x in starts.items() if v.causality == "structuralParameter"}
        if structural:
            self.call(self.fmu.enterConfigurationMode)
            self.set(structural)
            self.call(self.fmu.exitConfigurationMode)
        # An FMU may hold the stop time against a float sum of the last step's start and size.
        stop_time *= 1 + 1e-12
        inputs = {v: x for v, x in starts.items() if v.causality == "input"}
        self.set({v: x for v, x in starts.items() if v not in structural and v not in inputs})
        if self.model.version == 2:
            self.call(self.fmu.setupExperiment, None, 0.0, stop_time)
            self.call(self.fmu.enterInitializationMode)
        else:
            self.call(self.fmu.enterInitializationMode, None, 0.0, stop_time)
        self.set(inputs)

    def close(self, initialised: bool) -> None:
        """After Fatal the instance may be freed already, so it is never touched again."""
        if self._worst_status < FATAL:
            try:
                if initialised and self._worst_status < ERROR:
                    self.call(self.fmu.terminate)
            except InstanceError:
                pass
        if self._worst_status < FATAL:
            getattr(self.fmu, f"fmi{self.model.version}FreeInstance")(self.fmu.component)
            if not self.model.python_module:
                self.fmu.freeLibrary()
        if self.model.python_module and self.fmu is not None:
            python_fmus.finalise(self.fmu.dll)
        self._worst_status = FATAL
        if self.model.python_module:
            python_fmus.forget(self._folder.resources)
        _logs.pop(self._log_number, None)
        self._folder.remove()

    @property
    def usable(self) -> bool:
        return self._worst_status < FATAL

    def _read(self, variable: Variable) -> list[Value]:
        count = (variable.size,) if self.model.version == 3 else ()
        values = self.call(getattr(self.fmu, "get" + variable.type), [variable.reference], *count)
        if variable.type == "String":
            return [x.decode(errors="replace") if isinstance(x, bytes) else x or "" for x in values]
        return [x or b"" for x in values] if variable.type == "Binary" else list(values)

    def _with_log(self, answer: str) -> str:
        logged = "; ".join(dict.fromkeys(" ".join(text.split()) for _, text in self.log))
        return f"{logged} ({answer})" if logged and answer else logged or answer

    def _instantiate(self, name: str) -> None:
        from fmpy import fmi2, fmi3, sharedLibraryExtension

        model, stepping = self.model, self.model.interface == "co-simulation"
        arguments = {
            "guid": model.token,
            "modelIdentifier": model.identifier,
            "unzipDirectory": str(self._folder.path),
            "instanceName": name,
        }
        if model.version == 3:
            self.fmu = (fmi3.FMU3Slave if stepping else fmi3.FMU3Model)(**arguments)
            number = self._log_number
            self.fmu.instantiate(logMessage=lambda _, status, __, text: _log(number, status, text))
        else:
            binary = f"binaries/{platform_folder(2)}/{model.identifier}{sharedLibraryExtension}"
            wrapper = fmi2.FMU2Slave if stepping else fmi2.FMU2Model
            self.fmu = wrapper(libraryPath=str(self._folder.path / binary), **arguments)
            self._instantiate_fmi2(name, stepping)
        if model.problem_categories and not model.python_module:
            # Logging everything would slow some FMUs down a hundredfold.
            self.fmu.setDebugLogging(True, model.problem_categories)

    def _instantiate_fmi2(self, name: str, stepping: bool) -> None:
        fmu, resources, is_python = self.fmu, self._folder.resources, bool(self.model.python_module)
        # PythonFMU decodes no escape but %20, and crashes on the folder that it then cannot find.
        unescaped = "file:///" + resources.as_posix().lstrip("/")
        location = unescaped if is_python else resources.as_uri()
        template = _fmi2_callbacks()[0]
        fmu.callbacks = type(template).from_buffer_copy(template)
        fmu.callbacks.componentEnvironment = self._log_number
        fmu.component = fmu.fmi2Instantiate(
            name.encode(),
            int(stepping),
            self.model.token.encode(),
            location.encode(),
            ctypes.byref(fmu.callbacks),
            False,
            is_python,
        )
        if not fmu.component:
            raise InstanceError(self._with_log("fmi2Instantiate failed"))


def _log(number: int, status: int, text: bytes | None) -> None:
    if status >= WARNING and number in _logs:
        _logs[number].append((status, (text or b"").decode(errors="replace")))


@cache
def _fmi2_callbacks() -> tuple[Any, Any]:
    """fmpy's native proxy fills in printf arguments, and has one target for the whole process."""
    from fmpy import calloc, fmi1, fmi2, free

    def logger(number: int, instance: bytes, status: int, category: bytes, text: bytes) -> None:
        if number:
            _log(number, status, text)
        else:  # an FMU that the user runs through fmpy itself
            fmi1.printLogMessage(number, instance, status, category, text)

    target = fmi2.fmi2CallbackLoggerTYPE(logger)
    callbacks = fmi2.fmi2CallbackFunctions(
        target, fmi2.fmi2CallbackAllocateMemoryTYPE(calloc), fmi2.fmi2CallbackFreeMemoryTYPE(free)
    )
    try:
        from fmpy.logging import addLoggerProxy
    except OSError:  # no proxy for this platform: messages keep their % marks
        return callbacks, target
    addLoggerProxy(ctypes.byref(callbacks))
    return callbacks, target
