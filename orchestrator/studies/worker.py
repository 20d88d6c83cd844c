"""A process that runs trials, so that an FMU which crashes or hangs takes only its trial along."""

import contextlib
import gc
import importlib
import io
import json
import os
import subprocess
import sys
import threading
from queue import SimpleQueue
from typing import Any

from ..master.platforms import exit_cause, own_process_group
from .trial import CRASHED, FAILED, Trial, is_shortage

TOO_LATE = "it took over the time_limit of"
# Some FMUs leak, or fail after about a thousand instances.
_TRIALS_PER_PROCESS = 250
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def has_more_time(time_limit: float, trial: Trial) -> bool:
    """Whether the trial ran out of a time that was not this limit."""
    return trial.cause.startswith(TOO_LATE) and trial.cause != f"{TOO_LATE} {time_limit:g} s"


class Worker:
    """A process that runs trials, one at a time.

    For one thread at a time. Its process starts when it is needed. `progress` is the part of
    its present run that is done, if that tells.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._trials, self._closed, self.progress = 0, False, 0.0

    def run(self, scenario: str, time_limit: float) -> dict[str, Any]:
        """A crash is tried once more, since its cause may lie in an earlier trial or outside."""
        answer = self._ask(scenario, time_limit)
        again = answer["status"] == CRASHED and not self._closed
        return self._ask(scenario, time_limit) if again else answer

    def close(self) -> None:
        self._closed = True
        self._stop()

    def _ask(self, scenario: str, time_limit: float) -> dict[str, Any]:
        if self._trials >= _TRIALS_PER_PROCESS:
            self._stop()
        if self._process is None:
            self._trials, self._process = (
                0,
                subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                    env=os.environ | _ONE_THREAD,
                    **own_process_group(),  # Ctrl-C is for the study to answer
                ),
            )
        process, late, self._trials = self._process, threading.Event(), self._trials + 1
        assert process.stdin and process.stdout

        def give_up() -> None:
            late.set()
            process.kill()

        (timer := threading.Timer(min(time_limit, threading.TIMEOUT_MAX), give_up)).start()
        answer: dict[str, Any] = {}
        try:
            print(scenario, file=process.stdin, flush=True)
            # It comes in parts, so that the warnings outlive a crash.
            while "status" not in answer:
                answer |= json.loads(process.stdout.readline())
                self.progress = answer.pop("progress", 0.0)
            if is_shortage(answer.get("cause", "")):
                self._stop()  # which frees its memory, and any library that is half loaded
            return answer
        except (OSError, ValueError):
            status = process.wait()
            self._stop()
            if late.is_set():
                return answer | {"status": FAILED, "cause": f"{TOO_LATE} {time_limit:g} s"}
            return answer | {"status": CRASHED, "cause": f"its process ended: {exit_cause(status)}"}
        finally:
            timer.cancel()

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            for stream in filter(None, (process.stdin, process.stdout)):
                with contextlib.suppress(OSError):
                    stream.close()


def _serve() -> None:
    gc.set_threshold(200_000)
    # What an FMU prints must not reach the pipe.
    answers, requests = os.fdopen(os.dup(1), "w"), SimpleQueue[str]()
    os.dup2(2, 1)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # On Windows, a library whose start-up looks at standard input hangs while a thread reads
    # from that (numpy#24290). So the pipe gets another descriptor, and NumPy is loaded first.
    pipe = os.fdopen(os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    importlib.import_module("numpy")

    def listen() -> None:
        for line in pipe:
            requests.put(line)
        os._exit(0)  # the study has gone

    def send(**part: object) -> None:
        print(json.dumps(part), file=answers, flush=True)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            # Only this process needs the models, and a failure to load them is a trial's.
            from .trial_run import run_trial

            answer = run_trial(requests.get(), send)
        except Exception as error:
            answer = {"status": FAILED, "cause": f"{type(error).__name__}: {error}"}
        send(**answer)
        gc.collect()
        gc.freeze()


if __name__ == "__main__":
    _serve()
