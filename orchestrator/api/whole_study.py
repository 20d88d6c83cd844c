"""A study from its file to its report."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..errors import RunError
from ..machine.interrupts import uninterrupted
from ..machine.staging import FileInUseError
from ..parts.catenary.line import erected_line
from ..reports.study_page import render
from ..results.folder import scenario_text
from ..results.plain_data import as_data, from_data
from ..results.statics import dropper_table
from ..results.table_files import table_text
from ..running.passes import Progress
from ..scenario.schema.catenary import Catenary
from ..studies import folder as files
from ..studies import statistics
from ..studies.checking import check_study
from ..studies.findings import Failure, Findings, Optimum, ParametricAccuracy
from ..studies.loading import LoadedStudy, load_study
from ..studies.optimisation import ERRORS, Optimisation
from ..studies.parametric import parametric_study
from ..studies.parametric_passage import doubts
from ..studies.pools import open_pool
from ..studies.runner import Request, Runner
from ..studies.sampling import Changes, drawn, sweep_points
from ..studies.schema import Study
from ..studies.store import FORMAT, Store, open_store
from ..studies.trial import COMPLETED, Packer, Trial, is_shortage
from ..studies.worker import has_more_time

# What may change without changing any trial that is done.
_FREE_KEYS = {"name", "scenario", "set", "accuracy", "confidence", "time_limit"}
_MOST_WARNINGS = 5


def run_study(
    source: str | Path,
    folder: Path,
    overrides: Mapping[str, object],
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
) -> dict[str, Any]:
    loaded = load_study(source, overrides)
    study, packer = loaded.study, Packer()
    progress("Checking the study", 0.0)
    with loaded.origin.reporting():
        points = sweep_points(study)
        warnings = check_study(loaded, points)
        search = Optimisation(loaded) if study.optimise else None
    count = study.optimise.runs if study.optimise else len(points) * (study.trials or 1)
    files.prepare(folder)
    found = Findings(
        format=FORMAT, pantolink=version("pantolink"), name=study.name, seed=study.seed
    )
    with open_store(folder) as store:
        store.claim(_identity(loaded, packer, points[0]), (folder / files.SUMMARY).exists())
        if not search:  # whose later designs hang on the earlier results
            store.forget(partial(has_more_time, study.time_limit))
        if study.parametric:
            with loaded.origin.reporting():
                accuracy, found.passage, model = parametric_study(loaded, progress)
            found.parametric = from_data(ParametricAccuracy, accuracy)
            warnings += doubts(found.passage) if found.passage else ()
            files.write(folder / files.PARAMETRIC, model)
        else:
            pool = open_pool(workers, scheduler, packer.files, study.time_limit)
            watch = _StudyProgress(store, folder, count, search, progress)
            on_new_course = partial(files.set_optimum_aside, folder) if search else None
            with closing(pool):
                runner = Runner(
                    loaded, store, pool, packer, watch.hear, watch.export, points[0], on_new_course
                )
                try:
                    if search:
                        found.optimisation = search.solve(runner)
                    else:
                        runner.run(_requests(loaded, points))
                except KeyboardInterrupt:
                    raise RunError(
                        "the study was interrupted: repeat the command to go on"
                    ) from None
                finally:
                    watch.export()
            found.nominal = watch.nominal.values if watch.nominal else None
            warnings += watch.warnings
        trials = list(store.trials(count))
    with uninterrupted():
        if not study.parametric:
            progress("Running trials", 1.0)
        if short := sum(is_shortage(trial.cause) for trial in trials):
            warnings.append(
                f"{short} of {len(trials)} trials failed for lack of memory or disk space: repeat "
                "the command, with fewer --workers or more room, to run them again"
            )
        _add_statistics(found, study, points, trials)
        if found.optimisation:
            _write_optimum(loaded, found.optimisation, folder)
        chosen = [case.trial for case in found.optimisation.optimum] if found.optimisation else []
        found.warnings = warnings + _warnings(
            [t for t in trials if not chosen or t.number in chosen]
        )
        summary: dict[str, Any] = as_data(found)
        files.write(folder / files.REPORT, render(loaded, points, trials, found))
        files.write(folder / files.SUMMARY, json.dumps(summary, indent=2) + "\n")
    return summary


class _StudyProgress:
    """Hears of each trial, and keeps the progress and trials.csv up to date."""

    def __init__(
        self,
        store: Store,
        folder: Path,
        count: int,
        search: Optimisation | None,
        progress: Progress,
    ) -> None:
        self._store, self._folder, self._count = store, folder, count
        self._search, self._progress, self._done = search, progress, 0
        self.nominal: Trial | None = None
        self.warnings: list[str] = []
        progress("Running trials", 0.0)

    def hear(self, trial: Trial) -> None:
        self.nominal = self.nominal if trial.number else trial
        self._done += (max(trial.runs, 1) if self._search else 1) * bool(trial.number)
        if self._search:
            self._search.trials[trial.number] = trial
        self._progress("Running trials", min(self._done / self._count, 0.999))

    def export(self) -> None:
        """The study goes on while the user looks at its table."""
        table = files.trial_table(lambda: self._store.trials(self._count))
        try:
            files.write(self._folder / files.TABLE, table)
            self.warnings = []
        except FileInUseError as error:
            self.warnings = [str(error)]


def _identity(loaded: LoadedStudy, packer: Packer, first: Changes) -> str:
    """More `trials` add to a Monte Carlo study, as each depends on its own number alone."""
    study = loaded.study
    free = _FREE_KEYS | (set() if study.optimise else {"trials"})
    keys = study.model_dump_json(exclude=free, exclude_defaults=True)
    scenario = packer.job(0, {}, loaded.scenario(first).scenario).identity
    return hashlib.sha256((keys + scenario).encode()).hexdigest()


def _requests(loaded: LoadedStudy, points: list[Changes]) -> Iterator[Request]:
    """Every point of a sweep meets the same draws, so that their differences are not chance."""
    study = loaded.study
    for draw in range(study.trials or 1):
        for index, point in enumerate(points):
            yield Request(draw * len(points) + index + 1, point | drawn(study, draw), {}, {})
    if study.random and not study.sweep:
        yield Request(0, {}, _without_errors(study), {})


def _without_errors(study: Study) -> Changes:
    return {ERRORS: None} if any(key.startswith(ERRORS) for key in study.random) else {}


def _add_statistics(
    found: Findings, study: Study, points: list[Changes], trials: list[Trial]
) -> None:
    found.trials = len(trials)
    found.failures = [
        Failure(t.number, t.cause, t.warnings or None) for t in trials if t.status != COMPLETED
    ]
    found.edited_limits = list(dict.fromkeys(x for trial in trials for x in trial.edits or ()))
    found.judged_earlier = sum(trial.is_earlier for trial in trials)
    found.without_verdict = sum(trial.lacks_verdict for trial in trials)
    by_point = statistics.by_point(points, trials)
    if study.random and not study.optimise:
        found.monte_carlo = [
            statistics.monte_carlo(point, own, study)
            for point, own in zip(points, by_point, strict=True)
        ]
    is_judged = "speed" in study.sweep and any(trial.checks for trial in trials)
    if is_judged and all(isinstance(trial.inputs["speed"], float) for trial in trials):
        found.speeds = list(statistics.highest_speeds(points, by_point))


def _warnings(trials: list[Trial]) -> list[str]:
    """Those that differ only in their numbers count as one."""
    alike: dict[str, list[str]] = {}
    for warning in (warning for trial in trials for warning in trial.warnings):
        alike.setdefault(re.sub(r"[\d.]+", "", warning), []).append(warning)
    commonest = sorted(alike.values(), key=len, reverse=True)[:_MOST_WARNINGS]
    return [
        f"{texts[0]} (or the like, in {len(texts)} of {len(trials)} trials)" for texts in commonest
    ]


def _write_optimum(loaded: LoadedStudy, found: Optimum, folder: Path) -> None:
    """A folder has one study and so one optimum, which the user may have edited since."""
    scenario = loaded.scenario(found.design | found.held | _without_errors(loaded.study)).scenario
    if not (folder / files.OPTIMUM).exists():
        files.write(folder / files.OPTIMUM, scenario_text(scenario))
    line = getattr(scenario, "catenary", None)
    if isinstance(line, Catenary) and not (folder / files.DROPPERS).exists():
        files.write(folder / files.DROPPERS, table_text(dropper_table(erected_line(line))))
