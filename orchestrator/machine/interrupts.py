"""Turns Ctrl-C, Ctrl-Break, SIGTERM and a closed terminal into a request to stop after the step."""

import logging
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_SIGNALS = "SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"
# Nested uses share one request, so that no signal falls between them.
_requested: ContextVar[threading.Event] = ContextVar("requested")


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """An exception inside a Python FMU is fatal to it, so only a second signal raises one."""
    if (shared := _requested.get(None)) is not None:
        yield shared
        return
    token = _requested.set(requested := threading.Event())

    def on_signal() -> None:
        if requested.is_set():
            raise KeyboardInterrupt
        requested.set()

    try:
        with _handling(on_signal):
            yield requested
    finally:
        _requested.reset(token)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """For the last moments of a command, in which stopping would lose all its work."""
    requested = threading.Event()
    with _handling(requested.set):
        yield
    if requested.is_set():
        logging.getLogger("pantolink").warning("The work was over, so its files are written.")


@contextmanager
def _handling(on_signal: Callable[[], None]) -> Iterator[None]:
    numbers = [getattr(signal, name) for name in _SIGNALS if _may_handle(name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    previous = {number: signal.signal(number, lambda *_: on_signal()) for number in numbers}
    try:
        yield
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
