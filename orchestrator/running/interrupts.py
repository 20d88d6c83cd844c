"""Turns Ctrl-C, SIGTERM and a closed terminal into a request to stop at the end of the step."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNALS = "SIGINT", "SIGTERM", "SIGHUP"


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """An exception inside a Python FMU is fatal to it, so only a second signal raises one."""
    requested = threading.Event()

    def on_signal(*_: object) -> None:
        if requested.is_set():
            raise KeyboardInterrupt
        requested.set()

    numbers = [getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)]
    if signal.getsignal(numbers[-1]) == signal.SIG_IGN:  # as under nohup
        numbers.pop()
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    previous = {number: signal.signal(number, on_signal) for number in numbers}
    try:
        yield requested
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
