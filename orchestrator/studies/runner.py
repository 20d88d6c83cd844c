"""Gets trials: from the store where they are done, and else from the pool."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from ..errors import InputError, RunError
from ..scenario.loading import Loaded
from ..scenario.origin import value_at
from .pools import Pool
from .sampling import Changes
from .store import Store
from .trial import FAILED, Job, Orders, Packer, Trial, is_shortage

_EXPORT_EVERY = 5.0


class Scenarios(Protocol):
    """Gives the scenario of each trial. `source` is the file that they come from."""

    @property
    def source(self) -> str: ...

    def scenario(self, changes: Mapping[str, object]) -> Loaded: ...


@dataclass(frozen=True)
class Request:
    """A trial that a study asks for.

    `shown` are the inputs to record, and `unshown` further changes. `labels` only describe.
    """

    number: int
    shown: Changes
    unshown: Changes
    labels: Changes
    orders: Orders | None = None


@dataclass
class Runner:
    """Gets trials from the store, or else has the pool run them.

    `on_trial` hears of each trial, new or stored. `export` is called now and then.

    `first` are changes that gave a scenario when the study began.
    `on_new_course` is for a search, whose later requests hang on the earlier results. It is called
    when a failed trial ends otherwise at another try. The later generations are then forgotten.
    """

    loaded: Scenarios
    store: Store
    pool: Pool
    packer: Packer
    on_trial: Callable[[Trial], None]
    export: Callable[[], None]
    first: Changes
    on_new_course: Callable[[], None] | None = None
    _last: int = 0
    _warm: bool = False
    _next_export: float = 0.0

    def __post_init__(self) -> None:
        self._began_as = self._first_identity()

    def run(self, requests: Iterable[Request]) -> None:
        if self.on_new_course:
            requests = list(requests)
            self._last = max((request.number for request in requests), default=self._last)
        jobs = self._jobs(requests)
        if not self._warm and (first := next(jobs, None)):
            # Alone, so that one worker compiles whatever is new, and the others find it done.
            self._take(self.pool.run([first]))
            self._warm = True
        self._take(self.pool.run(jobs))

    def _take(self, answers: Iterable[tuple[Job, dict[str, Any]]]) -> None:
        for job, answer in answers:
            trial, forget_after = Trial(job.number, job.inputs, **answer), None
            earlier = self.store.find(job.number, job.identity)
            is_news = earlier and (earlier.values, earlier.runs) != (trial.values, trial.runs)
            if is_news and self.on_new_course:
                self.on_new_course()
                forget_after = self._last
            self.store.add(trial, job.identity, forget_after)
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
                job = self.packer.job(number, request.labels | inputs, scenario, request.orders)
            except InputError as error:
                if is_shortage(str(error)):
                    raise RunError(f"{error}\nRepeat the command to go on") from None
                job, refusal = Job(number, request.labels | request.shown, ""), str(error)
            # Text is kept as it was first read, but a file may vanish, and an SSP file is not text.
            is_doubtful = refusal or self.loaded.source.lower().endswith(".ssp")
            if is_doubtful and self._first_identity() != self._began_as:
                raise RunError(
                    f"{self.loaded.source} or one of its files has changed or gone since the study "
                    "began: put it back, and repeat the command to go on"
                )
            if (trial := self.store.find(number, job.identity)) is None and refusal:
                self.store.add(trial := Trial(number, job.inputs, FAILED, refusal), job.identity)
            if trial and (refusal or not trial.deserves_another_try):
                self.on_trial(trial)
            else:
                yield job

    def _first_identity(self) -> str:
        try:
            return self.packer.job(0, {}, self.loaded.scenario(self.first).scenario).identity
        except InputError:
            return ""


def _in_si(data: Any, key: str, given: object) -> object:
    """The number that the scenario has made of a quantity, or else what was given."""
    try:
        value = value_at(data, key)
    except KeyError:
        return given
    return value if isinstance(value, int | float) else given
