"""Says that kernels are being compiled, and shares that work among processes."""

import gc
import importlib
import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher

from ...fmus.kernel_cache import guard_kernel_cache
from ...models.numerics.machine_code import COMPILE, TURN, MachineCode, machine_code
from ...models.numerics.record_types import record_type
from ..master.platforms import own_process_group

_registering = threading.Lock()


class _Announcer(event.Listener):  # type: ignore[misc]
    """A compilation is told of only when the cache has failed to supply the kernel."""

    announced = False

    def on_start(self, started: event.Event) -> None:
        module = started.data["dispatcher"].__module__ or ""
        if not self.announced and module.startswith("pantolink"):
            self.announced = True
            logging.getLogger("pantolink").warning(
                "Compiling the kernels that this scenario needs, in up to two minutes. "
                "Later runs reuse them."
            )

    def on_end(self, ended: event.Event) -> None:
        pass


class _Turns(event.Listener):  # type: ignore[misc]
    """Lets one process at a time compile a kernel. One that has waited finds it in the cache.

    Two could else give two signatures one file name. Callers lock before the kernels that they
    call, so no two wait for each other. numba's own lock keeps other threads out.
    """

    def __init__(self) -> None:
        self._held: list[ExitStack] = []

    def on_start(self, started: event.Event) -> None:
        self._held.append(stack := ExitStack())
        # Compiling makes millions of objects that live long, which the collector would walk often.
        stack.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(500_000)
        if stem := started.data:
            with suppress(OSError):
                lock = FileLock(f"{stem}.lock", mode=0o666)
                stack.enter_context(lock.acquire(poll_interval=0.02))

    def on_end(self, ended: event.Event) -> None:
        self._held.pop().close()


def watch_compiling() -> None:
    # Two threads could else register a lock each, and the second would wait for the first.
    with _registering:
        _register()


@contextmanager
def compiling_beside(codes: Sequence[MachineCode]) -> Iterator[None]:
    """The block asks for all in their order, while a second process compiles from the other end.

    That one begins with the master's loop and the C wrapper, which the run needs too.
    """
    missing = [code for code in dict.fromkeys(codes) if not code.is_compiled]
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if len(missing) < 2 or cores < 2:
        yield
        return
    wanted = [(code.entry.__module__, code.entry.__name__, code.kind.layout) for code in missing]
    command = [sys.executable, "-P", "-c", f"import {__name__} as own; own._compile_given()"]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, **own_process_group()
    ) as second:
        assert second.stdin
        try:
            with suppress(OSError), second.stdin:  # whatever it leaves undone, the block does
                second.stdin.write(pickle.dumps(wanted[:0:-1]))
            yield
        finally:
            second.kill()


def _compile_given() -> None:
    from ...fmus.native.building import wrapper_object
    from ...fmus.native.platforms import HOST, find_platform
    from ..master.fixed_loop import compile_loop
    from .cache import cached_with_kernels

    watch_compiling()
    compile_loop()
    if platform := find_platform(HOST):
        wrapper_object(platform, cached_with_kernels)
    for module, name, layout in pickle.load(sys.stdin.buffer):
        entry = getattr(importlib.import_module(module), name)
        machine_code(entry, record_type(layout)).host_object()


@cache
def _register() -> None:
    guard_kernel_cache()
    announcer, compile_ = _Announcer(), Dispatcher.compile
    for kind in "numba:compile", COMPILE:
        event.register(kind, announcer)
    event.register(TURN, _Turns())

    def compile_in_turn(kernel: Any, signature: object) -> Any:
        module = kernel.__module__ or ""
        folder = kernel.stats.cache_path if module.startswith("pantolink") else None
        stem = folder and Path(folder, f"{module.rpartition('.')[2]}.{kernel.__name__}")
        with global_compiler_lock, event.trigger_event(TURN, stem):
            return compile_(kernel, signature)

    Dispatcher.compile = compile_in_turn  # type: ignore[method-assign, assignment]
