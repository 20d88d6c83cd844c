"""An FMU in a process of its own, so that its crash or hang ends with a message."""

import contextlib
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import IO, Any, NamedTuple

import numpy as np

from .. import platforms
from ..description import Description
from ..errors import InstanceError
from ..system import Component
from ..variables import Value, Variable
from .base import Instance, Slot
from .folder import Folder

# Starting Python is not the FMU's doing, so it does not count against the FMU's limit.
_START_LIMIT = 120.0
_CLOSE_LIMIT = 5.0


class Reply(NamedTuple):
    """The worker's answer to a call."""

    failure: Exception | None
    result: Any
    outputs: bytes
    warnings: dict[str, int]


def pump(stream: IO[bytes], messages: "queue.SimpleQueue[Any]") -> None:
    """Pass on every pickled message, and None when the stream ends."""
    with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(stream))
    messages.put(None)


class IsolatedInstance(Instance):
    """Sends each call to `worker`. The files are unpacked here, as a crash would leave them."""

    def __init__(self, component: Component, model: Description) -> None:
        self._limit = component.time_limit
        self._warnings: dict[str, int] = {}
        self._folder = Folder(model)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Ctrl-C is for the master, which then stops in good order.
            **platforms.own_process_group(),
        )
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(
            target=pump, args=(self._process.stdout, self._replies), daemon=True
        ).start()
        super().bind([], [])
        try:
            self._reply("start", _START_LIMIT)
            unpacked = replace(model, path=self._folder.path)
            self._ask("instantiate", replace(component, model=unpacked, isolate=False))
        except BaseException:
            self._stop()
            raise

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        self._ask("bind", inputs, outputs)
        super().bind(inputs, outputs)

    def enter_initialisation(
        self, starts: Mapping[Variable, Value], start_time: float, stop_time: float
    ) -> None:
        self._ask("enter_initialisation", starts, start_time, stop_time)

    def evaluate(self) -> None:
        self._ask("evaluate")

    def exit_initialisation(self) -> None:
        self._ask("exit_initialisation")

    def advance(self, time: float, step: float, final: bool = True) -> float:
        return float(self._ask("advance", time, step, final))

    def warnings(self) -> dict[str, int]:
        return self._warnings

    def get(self, variables: Sequence[Variable]) -> list[Value]:
        return list(self._ask("get", variables))

    def set(self, values: Mapping[Variable, Value]) -> None:
        self._ask("set", values)

    def save(self, level: int) -> None:
        self._ask("save", level)

    def restore(self, level: int) -> None:
        self._ask("restore", level)

    def serialise(self) -> bytes:
        return bytes(self._ask("serialise"))

    def deserialise(self, state: bytes) -> None:
        self._ask("deserialise", state)

    def close(self) -> None:
        if self._process.poll() is None:
            self._limit = _CLOSE_LIMIT
            with contextlib.suppress(InstanceError):
                self._ask("close")
        self._stop()

    def _ask(self, method: str, *arguments: object) -> Any:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # a dead process shows in the reply
            self._process.stdin.write(pickle.dumps((method, arguments, self.inputs.tobytes())))
            self._process.stdin.flush()
        reply = Reply(*self._reply(method, self._limit))
        self._warnings = reply.warnings
        if reply.outputs and len(self.outputs):
            self.outputs[:] = np.frombuffer(reply.outputs)
        if reply.failure:
            raise reply.failure
        return reply.result

    def _reply(self, method: str, limit: float) -> Any:
        action = "a step" if method == "advance" else f"the call to {method.replace('_', ' ')}"
        try:
            reply = self._replies.get(timeout=limit)
        except queue.Empty:
            self._stop()
            raise InstanceError(
                f"it hangs: {action} took longer than its time_limit of {limit:g} s"
            ) from None
        if reply is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_CLOSE_LIMIT)
            self._stop()
            how = platforms.exit_cause(self._process.returncode)
            raise InstanceError(f"its process crashed during {action} ({how})")
        return reply

    def _stop(self) -> None:
        self._process.kill()
        self._process.wait()
        if self._process.stdin is not None:
            with contextlib.suppress(OSError):
                self._process.stdin.close()
        self._folder.remove()
