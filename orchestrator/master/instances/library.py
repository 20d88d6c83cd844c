"""An FMU's shared library, with FMI 2 and FMI 3 behind the same calls.

fmpy's wrappers are not used. They change the working folder to load a library, refuse one that
lacks a function which is never called, and drop the status Warning.
"""

import contextlib
import ctypes
import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from ctypes import c_bool, c_char_p, c_double, c_int, c_size_t, c_uint, c_void_p
from typing import Any

from .. import platforms
from ..description import Description
from ..errors import InstanceError, SetupError, StepDiscarded
from ..variables import Value, Variable
from . import python_fmus
from .folder import Folder
from .log import DISCARD, ERROR, FATAL, OK, WARNING, Log

_STATUS_NAMES = {DISCARD: "Discard", ERROR: "Error", FATAL: "Fatal"}
_C_TYPES: dict[str, Any] = {
    "Real": c_double,
    "Float64": c_double,
    "Float32": ctypes.c_float,
    "Integer": c_int,
    "String": c_char_p,
    "Binary": c_void_p,
    **{
        f"{sign}Int{bits}": getattr(ctypes, f"c_{sign.lower()}int{bits}")
        for sign in ("", "U")
        for bits in (8, 16, 32, 64)
    },
}
# Logging everything would slow some FMUs down a hundredfold.
_MOST_CHATTER = 200


class Library:
    """One instance of an FMU. Functions go by their names without `fmi2` or `fmi3`."""

    def __init__(self, name: str, model: Description) -> None:
        self.name, self.model = name, model
        self.boolean: Any = c_int if model.version == 2 else c_bool
        self.log = Log(name, model)
        self.handle = c_void_p()
        self._dll: ctypes.CDLL | None = None
        self._worst_status = OK
        self._logs_all = False
        self._arrays: dict[int, list[Value]] = {}
        self._folder = Folder(model)
        try:
            if model.python_module:
                python_fmus.import_entry(model.python_module, self._folder.resources)
            self._load()
            self._instantiate()
            if self._folder.write_page:
                self._page_writer = ctypes.CFUNCTYPE(None, ctypes.c_int64)(self._write_page)
                self.call("pantolinkSetPageWriter", self._page_writer)
            if not model.python_module:
                self._logs_all = not model.problem_categories
                self._set_logging(True)
        except BaseException:
            self._worst_status = FATAL
            self.close(initialised=False)
            raise

    def function(self, name: str) -> Any:
        """The C function itself, for calls that are made at every step. `check` its status."""
        try:
            return getattr(self._dll, self._symbol(name))
        except AttributeError:
            raise InstanceError(f"its binary lacks {self._symbol(name)}") from None

    def has(self, name: str) -> bool:
        return hasattr(self._dll, self._symbol(name))

    def call(self, name: str, *arguments: object) -> None:
        if status := self.function(name)(self.handle, *arguments):
            self.check(name, status)

    def ask(self, name: str, *arguments: object) -> bool:
        """Call a function that the FMU may lack or decline, and say whether it answered."""
        try:
            status = self.function(name)(self.handle, *arguments)
        except InstanceError:
            return False
        if status == FATAL:
            self.check(name, status)
        return bool(status <= WARNING)

    def check(self, name: str, status: int) -> None:
        function = self._symbol(name)
        if status == WARNING:
            self.log.note_warning(function)
        elif status != OK:
            self._worst_status = max(self._worst_status, min(status, FATAL))
            answer = f"{function} returned {_STATUS_NAMES.get(status, f'the status {status}')}"
            if self.model.is_from_pantolink and status == ERROR:
                answer = self.log.explain("") or answer  # the model has said all
            raise (StepDiscarded if status == DISCARD else InstanceError)(self.log.explain(answer))

    def raise_logged_error(self) -> None:
        """A PythonFMU slave has no way to return an error, but by an exception that is fatal."""
        if self.model.python_module and self.log.worst >= ERROR:
            raise InstanceError(self.log.explain(""))

    def hush(self) -> None:
        """An FMU that has no log categories for its problems logs all, until it says too much."""
        if self._logs_all and self.log.chatter > _MOST_CHATTER:
            self._logs_all = False
            self._set_logging(False)

    def get(self, variables: Sequence[Variable]) -> list[Value]:
        by_type: dict[str, dict[int, int]] = defaultdict(dict)
        for variable in variables:
            by_type[variable.type][variable.reference] = variable.size
        read = {kind: self._read(kind, sizes) for kind, sizes in by_type.items()}
        return [read[v.type][v.reference][v.index] for v in variables]

    def set(self, values: Mapping[Variable, Value]) -> None:
        grouped: dict[tuple[str, int], list[Variable]] = defaultdict(list)
        for variable in values:
            grouped[variable.type, variable.reference].append(variable)
        # FMI 3 sets an array as a whole, and lets nothing be read between a write and a step.
        for (kind, reference), elements in grouped.items():
            if len(elements) < elements[0].size and reference not in self._arrays:
                self._arrays |= self._read(kind, {reference: elements[0].size})
        for elements in grouped.values():
            first = elements[0]
            array = self._arrays.get(first.reference) or [0] * first.size
            for variable in elements:
                array[variable.index] = values[variable]
            if first.size > 1:
                self._arrays[first.reference] = array
            try:
                self._write(first, array)
            except InstanceError as error:
                raise type(error)(f"setting {first.name}: {error}") from None

    def close(self, initialised: bool) -> None:
        """After Fatal the instance may be freed already, so it is never touched again."""
        if initialised and self._worst_status < ERROR:
            with contextlib.suppress(InstanceError, OSError):
                self.call("Terminate")
        if self.usable:
            with contextlib.suppress(InstanceError, OSError):
                self.function("FreeInstance")(self.handle)
        if self._dll is not None and self.model.python_module:
            python_fmus.finalise(self._dll)
        elif self._dll is not None and self.usable:
            platforms.unload_library(self._dll)
        self._worst_status, self._dll = FATAL, None
        if self.model.python_module:
            python_fmus.forget(self._folder.resources)
        self.log.close()
        self._folder.remove()

    @property
    def usable(self) -> bool:
        return self._worst_status < FATAL

    def _write_page(self, number: int) -> None:
        """No exception may pass through C. The FMU fails, as it finds no file."""
        assert self._folder.write_page
        try:
            self._folder.write_page(number)
        except BaseException as error:
            cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
            self.log.add(ERROR, f"its data cannot be written: {cause}".encode(errors="replace"))

    def _symbol(self, name: str) -> str:
        return name if name.startswith("pantolink") else f"fmi{self.model.version}{name}"

    def _read(self, kind: str, sizes: Mapping[int, int]) -> dict[int, list[Value]]:
        """The elements of each variable, given its reference and its size."""
        if kind in ("String", "Binary") and len(sizes) > 1:  # an FMU may reuse one buffer
            return {key: self._read(kind, {key: size})[key] for key, size in sizes.items()}
        count = sum(sizes.values())
        buffer, lengths = (_C_TYPES.get(kind, self.boolean) * count)(), (c_size_t * count)()
        self._transfer("Get", kind, list(sizes), buffer, lengths)
        values: list[Value] = buffer[:]
        if kind == "String":
            values = [(text or b"").decode(errors="replace") for text in buffer]
        elif kind == "Binary":
            values = [ctypes.string_at(at or 0, n) for at, n in zip(buffer, lengths, strict=True)]
        elif kind == "Boolean":
            values = list(map(bool, values))
        found, start = {}, 0
        for reference, size in sizes.items():
            found[reference], start = values[start : start + size], start + size
        return found

    def _write(self, variable: Variable, values: Sequence[Any]) -> None:
        kind, count = variable.type, len(values)
        if kind == "String":
            values = [text.encode() for text in values]
        element = c_char_p if variable.is_text else _C_TYPES.get(kind, self.boolean)
        lengths = (c_size_t * count)(*map(len, values)) if kind == "Binary" else None
        self._transfer("Set", kind, [variable.reference], (element * count)(*values), lengths)

    def _transfer(
        self, verb: str, kind: str, references: list[int], values: Any, lengths: object
    ) -> None:
        arguments: list[object] = [
            (c_uint * len(references))(*references),
            c_size_t(len(references)),
        ]
        arguments += [lengths, values] if kind == "Binary" else [values]
        self.call(verb + kind, *arguments, *[c_size_t(len(values))] * (self.model.version == 3))

    def _load(self) -> None:
        model = self.model
        folder = platforms.binary_folder(model.version, model.platforms)
        binary = f"binaries/{folder}/{model.identifier}{platforms.library_suffix()}"
        try:
            self._dll = platforms.load_library(self._folder.path / binary)
        except OSError as error:
            cause = str(error).replace(f"{self._folder.path}{os.sep}", "")
            raise SetupError(f"the binary of {model.path.name} does not load: {cause}") from None

    def _instantiate(self) -> None:
        model, resources, no = self.model, self._folder.resources, self.boolean(False)
        name, token = self.name.encode(), model.token.encode()
        stepping, is_python = model.interface == "co-simulation", bool(model.python_module)
        if model.version == 2:
            function = "Instantiate"
            location = platforms.resource_uri(resources, is_python).encode()
            arguments = [name, int(stepping), token, location, self.log.fmi2_callbacks()]
            arguments += [no, self.boolean(is_python)]
        else:
            function = "InstantiateCoSimulation" if stepping else "InstantiateModelExchange"
            arguments = [name, token, f"{resources}{os.sep}".encode(), no, no]
            # No event mode, no early return and no intermediate update.
            arguments += [no, no, None, c_size_t(0)] if stepping else []
            arguments += [None, self.log.fmi3_logger(), *[None] * stepping]
        instantiate = self.function(function)
        instantiate.restype = c_void_p
        self.handle = c_void_p(instantiate(*arguments))
        if not self.handle:
            needs = f"; it needs {model.tool or 'its tool'} to be installed"
            answer = f"fmi{model.version}{function} failed" + needs * model.capabilities.needs_tool
            raise InstanceError(self.log.explain(answer))

    def _set_logging(self, on: bool) -> None:
        names = [name.encode() for name in self.model.problem_categories]
        listed = (c_char_p * len(names))(*names)
        self.ask("SetDebugLogging", self.boolean(on), c_size_t(len(names)), listed)
