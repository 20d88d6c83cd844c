"""A scenario in a Python program: read it, change it, save it and run it."""

from __future__ import annotations

import copy
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError

if TYPE_CHECKING:
    from ..scenario.loading import Loaded
    from .result import Result


@dataclass(frozen=True)
class Case:
    """A scenario that has been read and checked. It never changes: `changed` gives another."""

    source: str | Path
    overrides: Mapping[str, object]
    loaded: Loaded = field(repr=False, compare=False)
    texts: dict[Path, bytes] = field(repr=False, compare=False)

    __iter__ = None  # or Python would try the keys 0, 1, 2

    def __getitem__(self, key: str) -> Any:
        """The value of a dotted key in SI, with presets and defaults filled in."""
        from ..scenario.origin import value_at

        return value_at(self.loaded.scenario.model_dump(mode="json", by_alias=True), key)

    def changed(self, overrides: Mapping[str, object]) -> Case:
        """With those dotted keys set, as --set does."""
        kept = {key: value for key, value in self.overrides.items() if key not in overrides}
        return _read(self.source, kept | dict(overrides), dict(self.texts))

    def run(
        self,
        out: str | Path | None = None,
        *,
        verify: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = None,
    ) -> Result:
        return run(
            self, out, verify=verify, workers=workers, scheduler=scheduler, progress=progress
        )

    def save(self, file: str | Path) -> None:
        """As a scenario file in SI, with its presets filled in."""
        from ..machine.staging import write_whole
        from ..results.folder import scenario_text

        try:
            write_whole(Path(file), scenario_text(self.loaded.scenario))
        except OSError as error:
            raise InputError(f"{file} cannot be written: {error.strerror}") from None


Source = str | Path | Case
Overrides = Mapping[str, object] | None
Progress = Callable[[str, float], None] | None

BUILDING = "Building the models"


def load(scenario: str | Path | Case, overrides: Mapping[str, object] | None = None) -> Case:
    """Read and check a scenario file, an SSP file or a shipped scenario."""
    if isinstance(scenario, Case):
        return scenario.changed(overrides) if overrides else scenario
    return _read(scenario, overrides or {}, {})


def run(
    scenario: Source,
    out: str | Path | None = None,
    overrides: Overrides = None,
    *,
    resume: bool = False,
    verify: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = None,
) -> Result:
    """Run a scenario file, an SSP file or a shipped scenario, and write its files into `out`.

    `overrides` maps dotted keys to values. `progress` gets a stage and its share done.
    `verify` repeats the run with half the element length and step, to find its numerical error.
    `workers` processes, or those of a Dask `scheduler`, run a route's stretches side by side.
    A run that fails or is interrupted writes what it has, and raises RunError with its warnings.
    If a file in `out` cannot be replaced, the result warns of it, and its `folder` is another.
    """
    began = time.perf_counter()
    check_workers(workers, scheduler)
    if resume and out is None:
        raise InputError("resume needs the folder `out`, which holds the checkpoint")
    with claimed_if_given(out, "report.html", "another run, or by a study"):
        case = load(scenario, overrides)
        if progress:
            progress(BUILDING, 0.0)

        from ..running.passes import silent
        from .whole_run import run_loaded

        folder = None if out is None else Path(out)
        progress = progress or silent
        result = run_loaded(
            case.loaded, Path(case.source), folder, resume, progress, began, workers, scheduler
        )
        if not verify:
            return result

        from ..scenario.text import keeping
        from .verifying import verified

        with keeping(dict(case.texts)):
            return verified(case.loaded, result, progress)


def check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and (workers < 1 or scheduler):
        raise InputError("--workers must be 1 or more, and cannot go with --scheduler")


def claimed_if_given(out: str | Path | None, name: str, rival: str) -> AbstractContextManager[None]:
    from ..machine.staging import claimed

    return nullcontext() if out is None else claimed(Path(out), name, rival)


def _read(source: str | Path, overrides: Mapping[str, object], texts: dict[Path, bytes]) -> Case:
    """`texts` are the files as they were when they were first read."""
    from ..scenario import loading
    from ..scenario.text import keeping

    plain = {key: _plain(value) for key, value in overrides.items()}
    with keeping(texts):
        return Case(source, plain, loading.load(source, plain), texts)


def _plain(value: Any) -> Any:
    """A copy without NumPy's arrays and numbers, or tuples."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else copy.copy(value)
