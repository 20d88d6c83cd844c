"""Turns Ctrl-C, Ctrl-Break, SIGTERM and a closed terminal into a request to stop after the step."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNALS = "SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """An exception inside a Python FMU is fatal to it, so only a second signal raises one."""
    requested = threading.Event()

    def on_signal(*_: object) -> None:
        if requested.is_set():
            raise KeyboardInterrupt
        requested.set()

    numbers = [getattr(signal, name) for name in _SIGNALS if _may_handle(name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    previous = {number: signal.signal(number, on_signal) for number in numbers}
    try:
        yield requested
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _may_handle(name: str) -> bool:
    if not hasattr(signal, name):
        return False
    handler = signal.getsignal(getattr(signal, name))
    # None is the handler of a program that embeds Python, and could not be put back.
    under_nohup = name == "SIGHUP" and handler == signal.SIG_IGN
    return handler is not None and not under_nohup
