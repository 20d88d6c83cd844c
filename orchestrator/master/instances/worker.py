"""The process that runs an isolated FMU: calls arrive on standard input, as pickles."""

import io
import os
import pickle
import queue
import sys
import threading
from typing import Any

import fmpy  # noqa: F401
import numpy as np

from ..errors import InstanceError, SetupError
from . import co_simulation, instantiate, model_exchange  # noqa: F401  (ahead of any time limit)
from .isolated import Reply, pump


def serve() -> None:
    # The FMU may print or read, so the real streams are moved out of its reach.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno(), 1)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        pump(requests, calls)
        os._exit(0)  # the master is gone, perhaps while the FMU hangs

    def reply(failure: Exception | None = None, result: object = None) -> None:
        outputs = instance.outputs.tobytes() if hasattr(instance, "outputs") else b""
        warnings = instance.warnings() if instance else {}
        replies.write(pickle.dumps(tuple(Reply(failure, result, outputs, warnings))))
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    instance: Any = None
    reply()
    while (call := calls.get()) is not None:
        method, arguments, inputs = call
        try:
            if instance is None:
                instance = instantiate(*arguments)
                reply()
                continue
            if inputs:
                instance.inputs[:] = np.frombuffer(inputs)
            reply(result=getattr(instance, method)(*arguments))
        except (InstanceError, SetupError) as error:
            reply(error)
        except OSError as error:  # as ctypes tells of a crash on Windows
            reply(InstanceError(f"it crashed ({error})"))


if __name__ == "__main__":
    serve()
