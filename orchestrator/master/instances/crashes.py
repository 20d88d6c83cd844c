"""Names the FMU that takes the whole process down, by a crash or by calling exit().

Nothing is spent on this until it happens. The handler is Python code in a damaged process, so it
only writes one message and leaves.
"""

import atexit
import ctypes
import os
import signal
import sys
from functools import cache
from typing import Any

from .library import Library

_SIGNALS = "SIGSEGV", "SIGBUS", "SIGILL", "SIGFPE", "SIGABRT"
_STACK_BYTES = 1 << 20
_SA_ONSTACK = 0x08000000
_SECONDS_TO_SPEAK = 5
_MASTER = str(__package__).rpartition(".")[0]

_Pointer = ctypes.c_void_p
_Handler = ctypes.CFUNCTYPE(None, ctypes.c_int)


class _Action(ctypes.Structure):
    """Linux's struct sigaction. It is also large enough to keep that of another system."""

    _fields_ = (
        ("handler", _Pointer),
        ("mask", ctypes.c_char * 128),
        ("flags", ctypes.c_int),
        ("restorer", _Pointer),
    )


class _Stack(ctypes.Structure):
    """Linux's stack_t."""

    _fields_ = ("memory", _Pointer), ("flags", ctypes.c_int), ("size", ctypes.c_size_t)


@cache
def watch_for_crashes() -> Any:
    """Once, before any FMU is loaded, so that one with handlers of its own keeps them.

    On Windows, ctypes turns a crash into an OSError instead. The result is cached to keep it alive.
    """
    if os.name != "posix":
        return None
    libc = ctypes.CDLL(None)
    earlier = {getattr(signal, name): _Action() for name in _SIGNALS}

    def on_signal(number: int) -> None:
        libc.alarm(_SECONDS_TO_SPEAK)  # in case the crash has left a lock taken
        _leave_if_in_fmu(f"crashed ({signal.strsignal(number)})")
        libc.alarm(0)
        libc.sigaction(number, ctypes.byref(earlier[number]), None)
        libc["raise"](number)

    handler, stack = _Handler(on_signal), ctypes.create_string_buffer(_STACK_BYTES)
    if sys.platform == "linux":  # a stack of its own, for an FMU that has overrun the usual one
        libc.sigaltstack(ctypes.byref(_Stack(ctypes.addressof(stack), 0, len(stack))), None)
    for number, action in earlier.items():
        libc.sigaction(number, None, ctypes.byref(action))
        if sys.platform == "linux":
            ours = _Action(ctypes.cast(handler, _Pointer), b"", _SA_ONSTACK)
            libc.sigaction(number, ctypes.byref(ours), None)
        else:
            libc.signal(number, handler)

    on_exit = _Handler(lambda _: _leave_if_in_fmu("ended the process by calling exit()"))
    if hasattr(libc, "__cxa_atexit"):
        libc["__cxa_atexit"](on_exit, None, stack)
        # This runs and removes the handler while there still is an interpreter.
        atexit.register(libc["__cxa_finalize"], stack)
    return handler, on_exit, stack


def _leave_if_in_fmu(what: str) -> None:
    if name := _fmu_being_called():
        message = (
            f"error: the FMU of {name} {what}, so the run is lost. The fault lies in the FMU. "
            f"Give {name} `isolate: true`, and a run keeps its results up to such a fault\n"
        )
        os.write(2, message.encode(errors="replace"))
        os._exit(1)


def _fmu_being_called() -> str:
    """The thread that crashed comes first; it may also be one that the FMU has started."""
    frame: Any
    for frame in (sys._getframe(), *sys._current_frames().values()):
        while frame is not None:
            if str(frame.f_globals.get("__package__")).startswith(_MASTER):
                caller = frame.f_locals.get("self")
                library = getattr(caller, "_library", caller)
                if isinstance(library, Library):
                    return library.name
            frame = frame.f_back
    return ""
