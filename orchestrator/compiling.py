"""Says, once in a process, that kernels are being compiled."""

import logging
from functools import cache

from numba.core import event


class _Announcer(event.Listener):  # type: ignore[misc]
    """numba tells of a compilation only when its cache has failed to supply the kernel."""

    announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and started.data["dispatcher"].__module__.startswith("pantolink"):
            self.announced = True
            logging.getLogger("pantolink").warning(
                "Compiling kernels for this machine. That takes a minute or two, and only once."
            )

    def on_end(self, ended: event.Event) -> None:
        pass


@cache
def announce_compiling() -> None:
    event.register("numba:compile", _Announcer())
