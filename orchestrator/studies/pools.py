"""Where trials run: in workers on this machine, or on those of a Dask cluster."""

import logging
import os
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from pathlib import Path
from queue import LifoQueue
from typing import Any, Protocol

from ...fmus.fingerprint import fingerprint
from ..errors import InputError, RunError
from .trial import CRASHED, FILE, Files, Job, unpack
from .worker import Worker

Answers = Iterator[tuple[Job, dict[str, Any]]]
# Hears while the pool waits how much is done of the jobs under way, by their numbers.
Watch = Callable[[dict[int, float]], None]

_CONNECTING = 20.0
# On Windows, Ctrl-C does not end a wait.
_HEARING_CTRL_C = 0.2
_here = threading.local()


class Pool(Protocol):
    """Runs jobs, and gives each one's answer as it ends."""

    @property
    def size(self) -> int:
        """How many it runs at once."""

    def run(self, jobs: Iterable[Job], watch: Watch | None = None) -> Answers:
        """In the order in which they finish. Only a few jobs are taken ahead."""

    def close(self) -> None: ...


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalPool:
    """Runs jobs in worker processes on this machine."""

    def __init__(self, count: int, files: Mapping[str, Files], time_limit: float) -> None:
        self._workers, self._idle = [Worker() for _ in range(count)], LifoQueue[Worker]()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads, self._files, self._time_limit = ThreadPoolExecutor(count), files, time_limit
        self.size, self._busy = count, dict[int, Worker]()

    def run(self, jobs: Iterable[Job], watch: Watch | None = None) -> Answers:
        jobs, running = iter(jobs), dict[Future[dict[str, Any]], Job]()
        while True:
            for job in islice(jobs, 2 * len(self._workers) - len(running)):
                unpack({name: self._files[name] for name in job.files})
                running[self._threads.submit(self._run, job)] = job
            if not running:
                return
            if watch:
                watch({number: worker.progress for number, worker in self._busy.copy().items()})
            for done in wait(running, _HEARING_CTRL_C, FIRST_COMPLETED).done:
                yield running.pop(done), done.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.close()

    def _run(self, job: Job) -> dict[str, Any]:
        worker = self._busy[job.number] = self._idle.get()
        try:
            return worker.run(job.scenario, self._time_limit)
        finally:
            self._busy.pop(job.number, None)
            self._idle.put(worker)


class DaskPool:
    """Runs jobs on a Dask cluster.

    Each thread of the cluster keeps a worker process of ours, as FMUs are not for threads.
    """

    def __init__(self, address: str, files: Mapping[str, Files], time_limit: float) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('--scheduler needs Dask: install Pantolink with ".[dask]"') from None
        try:
            self._client = distributed.Client(address, timeout=_CONNECTING, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler {address} cannot be reached: {error}") from None
        if not self._client.nthreads():
            logging.getLogger("pantolink").warning("Waiting for workers to join %s", address)
        self._files, self._time_limit, self._sent = files, time_limit, dict[tuple[str, ...], Any]()

    @property
    def size(self) -> int:
        return max(sum(self._client.nthreads().values()), 1)

    def run(self, jobs: Iterable[Job], watch: Watch | None = None) -> Answers:
        import distributed

        jobs, running, client = iter(jobs), dict[Any, Job](), self._client
        finished = distributed.as_completed(loop=client.loop)
        while True:
            room = 2 * self.size - len(running)
            for job in islice(jobs, max(room, 0)):
                # As a task, the files outlive the loss of every worker that held them.
                if job.files not in self._sent:
                    used = {name: self._files[name] for name in job.files}
                    self._sent[job.files] = client.submit(dict, used)
                given = job.scenario, self._sent[job.files], self._time_limit, fingerprint()
                running[future := client.submit(_on_cluster, *given, pure=False)] = job
                finished.add(future)
            if not running:
                return
            while watch and not finished.has_ready():
                watch({})
                time.sleep(_HEARING_CTRL_C)
            try:
                answer = (future := next(finished)).result()
            except distributed.KilledWorker:
                answer = {"status": CRASHED, "cause": "the Dask workers that took it all died"}
            except Exception as error:
                raise RunError(f"the cluster has failed: {error or type(error).__name__}") from None
            if FILE in answer:
                with tempfile.NamedTemporaryFile(prefix="pantolink-", delete=False) as file:
                    file.write(answer[FILE])
                answer[FILE] = file.name
            yield running.pop(future), answer

    def close(self) -> None:
        self._client.close()


def open_pool(
    workers: int | None, scheduler: str | None, files: Mapping[str, Files], time_limit: float
) -> Pool:
    if scheduler:
        return DaskPool(scheduler, files, time_limit)
    return LocalPool(workers or usable_cores(), files, time_limit)


def _on_cluster(
    scenario: str, files: dict[str, Files], limit: float, release: str
) -> dict[str, Any]:
    if release != fingerprint():
        raise RuntimeError("a worker has another release of Pantolink than this machine")
    unpack(files)
    if not hasattr(_here, "worker"):
        _here.worker = Worker()
    answer = dict(_here.worker.run(scenario, limit))
    if FILE in answer:
        path = Path(answer[FILE])
        answer[FILE] = path.read_bytes()
        path.unlink()
    return answer
