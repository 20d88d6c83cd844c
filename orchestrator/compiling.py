"""Says that kernels are being compiled, and lets one process at a time use their cache."""

import logging
from functools import cache

from filelock import BaseFileLock, FileLock
from numba.core import event

from ..models.compiled import cache_root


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

    def __init__(self, lock: BaseFileLock) -> None:
        self._lock = lock

    def on_start(self, started: event.Event) -> None:
        self._lock.acquire(poll_interval=0.005)

    def on_end(self, ended: event.Event) -> None:
        self._lock.release()


@cache
def watch_compiling() -> None:
    event.register("numba:compile", _Announcer())
    if root := cache_root():
        event.register("numba:compiler_lock", _Turns(FileLock(root / "kernels.lock", mode=0o666)))
