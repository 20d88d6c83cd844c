"""Runs a route in stretches, side by side on the workers that also run studies."""

import math
import shutil
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import asdict, replace
from itertools import takewhile
from pathlib import Path

from ..errors import RunError
from ..master.observers import Observer
from ..parts.plan import Plan
from ..results.outcome import Outcome
from ..results.summary import Stop, Timing
from ..running.joining import join
from ..running.passes import Progress
from ..running.share_file import ShareFile, is_finished_share
from ..running.splitting import Share, shared_scenario, split
from .pools import Pool, open_pool
from .trial import COMPLETED, FILE, Job, Orders, Packer

FOLDER = "checkpoint-stretches"
_DIGITS = 24
_FILES = "[0-9a-f]" * _DIGITS + ".zip"


class SplitRun:
    """Makes each pass of a run from stretches. Those in `folder` already are not run again."""

    def __init__(
        self, pool: Pool, packer: Packer, folder: Path, progress: Progress, has_out: bool
    ) -> None:
        self._pool, self._packer, self._folder = pool, packer, folder
        self._progress, self._has_out = progress, has_out

    def __call__(
        self,
        plan: Plan,
        uplifts: dict[str, float],
        observers: list[Observer],
        stage: str,
        stop_requested: threading.Event,
    ) -> Outcome:
        began, shares = time.perf_counter(), split(plan, self._pool.size)
        scenario, orders = shared_scenario(plan), Orders(uplifts=uplifts, filmed=self._has_out)
        jobs = [
            self._packer.job(n, {}, scenario, replace(orders, share=asdict(own)))
            for n, own in enumerate(shares)
        ]
        done = {job.number for job in jobs if is_finished_share(self._path(job))}
        try:
            stop = self._run(jobs, shares, done, stage, stop_requested)
        except KeyboardInterrupt:
            message = f"the run was interrupted, with {len(done)} of {len(jobs)} stretches done"
            resuming = "; repeat the command with --resume to go on"
            stop = Stop("interrupted", message + resuming * bool(done and self._has_out))
        except OSError as error:
            stop = Stop("failed", f"{error.filename or 'a file'}: {error.strerror}")
        unbroken = takewhile(lambda job: job.number in done, jobs)
        files = [(shares[job.number], ShareFile(self._path(job))) for job in unbroken]
        outcome = join(plan, files, observers, self._folder.parent)
        setup = min(outcome.timing.setup, elapsed := time.perf_counter() - began)
        timing = Timing(setup, elapsed - setup, stretches=len(jobs))
        return replace(outcome, stop=outcome.stop or stop, timing=timing)

    def _run(
        self,
        jobs: list[Job],
        shares: list[Share],
        done: set[int],
        stage: str,
        stop_requested: threading.Event,
    ) -> Stop | None:
        """Adds to `done` each job whose file has come. None after one that stopped is awaited."""
        stop, needed = None, len(jobs)

        def watch(under_way: dict[int, float]) -> None:
            if stop_requested.is_set():
                raise KeyboardInterrupt
            parts = under_way | dict.fromkeys(done, 1.0)
            covered = sum(part * shares[number].duration for number, part in parts.items())
            self._progress(stage, covered / sum(own.duration for own in shares))

        waiting = (job for job in jobs if job.number not in done and job.number < needed)
        for job, answer in self._pool.run(waiting, watch):
            if answer["status"] == COMPLETED:
                shutil.move(answer[FILE], self._path(job))
                done.add(job.number)
                if ShareFile(self._path(job)).notes.stop:
                    needed = min(needed, job.number + 1)
            elif job.number < needed:
                cause = f"stretch {job.number + 1} of {len(jobs)} failed: {answer['cause']}"
                stop, needed = Stop("failed", cause), job.number
            if done >= set(range(needed)):
                break
        self._progress(stage, 1.0)
        return stop

    def _path(self, job: Job) -> Path:
        return self._folder / f"{job.identity[:_DIGITS]}.zip"


@contextmanager
def split_run(
    workers: int | None, scheduler: str | None, out: Path | None, resume: bool, progress: Progress
) -> Iterator[SplitRun]:
    """Finished stretches stay in `out` until `discard_stretches`."""
    packer = Packer()
    with ExitStack() as stack:
        pool = stack.enter_context(closing(open_pool(workers, scheduler, packer.files, math.inf)))
        try:
            parent = out or Path(stack.enter_context(tempfile.TemporaryDirectory()))
            (parent / FOLDER).mkdir(exist_ok=True)
        except OSError as error:
            raise RunError(f"{error.filename} cannot be written: {error.strerror}") from None
        if not resume:
            _empty(parent / FOLDER)
        yield SplitRun(pool, packer, parent / FOLDER, progress, out is not None)


def has_stretches(out: Path) -> bool:
    return any((out / FOLDER).glob(_FILES))


def discard_stretches(out: Path) -> None:
    _empty(out / FOLDER)
    with suppress(OSError):
        (out / FOLDER).rmdir()


def _empty(folder: Path) -> None:
    for path in folder.glob(_FILES):
        with suppress(OSError):
            path.unlink()
