"""Gets trials: from the store where they are done, and else from the pool."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

from ..errors import InputError
from ..scenario.origin import parse_key
from .loading import LoadedStudy
from .pools import Pool
from .sampling import Changes
from .store import Store
from .trial import FAILED, Job, Packer, Trial

_EXPORT_EVERY = 5.0


@dataclass(frozen=True)
class Request:
    """`shown` are the inputs to record, and `unshown` further changes. `labels` only describe."""

    number: int
    shown: Changes
    unshown: Changes
    labels: Changes


@dataclass
class Runner:
    """`on_trial` hears of each trial, new or stored. `export` is called now and then."""

    loaded: LoadedStudy
    store: Store
    pool: Pool
    packer: Packer
    on_trial: Callable[[Trial], None]
    export: Callable[[], None]
    _warm: bool = False
    _next_export: float = 0.0

    def run(self, requests: Iterable[Request]) -> None:
        jobs = self._jobs(requests)
        if not self._warm and (first := next(jobs, None)):
            # Alone, so that one worker compiles whatever is new, and the others find it done.
            self._take(self.pool.run([first]))
            self._warm = True
        self._take(self.pool.run(jobs))

    def _take(self, answers: Iterable[tuple[Job, dict[str, Any]]]) -> None:
        for job, answer in answers:
            self.store.add(trial := Trial(job.number, job.inputs, **answer), job.identity)
            self.on_trial(trial)
            if (began := time.monotonic()) > self._next_export:
                self.export()
                self._next_export = began + max(_EXPORT_EVERY, 100 * (time.monotonic() - began))

    def _jobs(self, requests: Iterable[Request]) -> Iterator[Job]:
        for request in requests:
            number, refusal = request.number, ""
            try:
                scenario = self.loaded.scenario(request.unshown | request.shown).scenario
                data = scenario.model_dump(mode="json", by_alias=True)
                inputs = {key: _in_si(data, key, x) for key, x in request.shown.items()}
                job = self.packer.job(number, request.labels | inputs, scenario)
            except InputError as error:
                job, refusal = Job(number, request.labels | request.shown, ""), str(error)
            if (trial := self.store.find(number, job.identity)) is None and refusal:
                self.store.add(trial := Trial(number, job.inputs, FAILED, refusal), job.identity)
            if trial:
                self.on_trial(trial)
            else:
                yield job


def _in_si(data: Any, key: str, given: object) -> object:
    """The number that the scenario has made of a quantity, or else what was given."""
    try:
        value = reduce(lambda holder, part: holder[part], parse_key(key), data)
    except (KeyError, IndexError, TypeError):
        return given
    return value if isinstance(value, int | float) else given
