"""Says that kernels are being compiled, and lets one process at a time use their cache."""

import logging
import os
import threading
from functools import cache
from pathlib import Path

from filelock import FileLock
from numba.core import event

from ...fmus.kernel_cache import guard_kernel_cache
from ...models.numerics.compiled import cache_root

_registering = threading.Lock()


class _Announcer(event.Listener):  # type: ignore[misc]
    """numba tells of a compilation only when its cache has failed to supply the kernel."""

    announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and started.data["dispatcher"].__module__.startswith("pantolink"):
            self.announced = True
            logging.getLogger("pantolink").warning(
                "Compiling the kernels that this scenario needs, in up to two minutes. "
                "Later runs reuse them."
            )

    def on_end(self, ended: event.Event) -> None:
        pass


class _Turns(event.Listener):  # type: ignore[misc]
    """Extends numba's lock over processes, which could else give two kernels one file name.

    A process that has waited finds the kernel in the cache.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._renew()
        # A file lock belongs to the process that made it.
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._renew)

    def on_start(self, started: event.Event) -> None:
        self._lock.acquire(poll_interval=0.005)

    def on_end(self, ended: event.Event) -> None:
        self._lock.release()

    def _renew(self) -> None:
        self._lock = FileLock(self._path, mode=0o666)


def watch_compiling() -> None:
    # Two threads could else register a lock each, and the second would wait for the first.
    with _registering:
        _register()


@cache
def _register() -> None:
    guard_kernel_cache()
    event.register("numba:compile", _Announcer())
    if root := cache_root():
        event.register("numba:compiler_lock", _Turns(root / "kernels.lock"))
