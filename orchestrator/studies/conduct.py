"""A study from its file to its report."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..assembly.line_data import erected_line
from ..assembly.plan import make_plan
from ..at_rest.figures import dropper_table
from ..at_rest.files import table_text
from ..errors import InputError, RunError
from ..report.study_page import render
from ..results.folder import scenario_text
from ..running.passes import Progress
from ..scenario.schema.catenary import Catenary
from . import folder as files
from . import statistics
from .loading import LoadedStudy, load_study
from .optimisation import Optimisation
from .parametric import parametric_study
from .pools import DaskPool, LocalPool, usable_cores
from .runner import Request, Runner
from .sampling import Changes, drawn, sweep_points
from .schema import Study
from .store import FORMAT, Store, open_store
from .trial import COMPLETED, Packer, Trial

# What may change without changing any trial that is done.
_FREE_KEYS = {"name", "scenario", "set", "accuracy", "confidence", "time_limit"}
_VALUES_CHECKED = 200
_ERRORS = "catenary.defects.installation"


def conduct(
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
        _check(loaded, points)
        search = Optimisation(loaded) if study.optimise else None
    count = study.optimise.runs if study.optimise else len(points) * (study.trials or 1)
    files.prepare(folder)
    summary: dict[str, Any] = {"format": FORMAT, "pantolink": version("pantolink")}
    summary |= {"name": study.name, "seed": study.seed}
    with open_store(folder) as store:
        store.claim(_identity(loaded, packer, points[0]))
        if study.parametric:
            with loaded.origin.reporting():
                summary["parametric"], model = parametric_study(loaded, progress)
            files.write(folder / files.PARAMETRIC, model)
        else:
            pool = (
                DaskPool(scheduler, packer.files, study.time_limit)
                if scheduler
                else LocalPool(workers or usable_cores(), packer.files, study.time_limit)
            )
            watch = _Watch(store, folder, count, search, progress)
            with closing(pool):
                runner = Runner(loaded, store, pool, packer, watch.hear, watch.export)
                try:
                    if search:
                        summary["optimisation"] = search.solve(runner)
                    else:
                        runner.run(_requests(loaded, points))
                except KeyboardInterrupt:
                    raise RunError(
                        "the study was interrupted: repeat the command to go on"
                    ) from None
                finally:
                    watch.export()
            progress("Running trials", 1.0)
            summary |= {"nominal": watch.nominal.values} if watch.nominal else {}
        trials = list(store.trials(count))
    summary |= _findings(loaded, points, trials)
    if search:
        _write_optimum(loaded, summary["optimisation"], folder)
    files.write(folder / files.REPORT, render(loaded, points, trials, summary))
    files.write(folder / files.SUMMARY, json.dumps(summary, indent=2) + "\n")
    return summary


class _Watch:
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
        progress("Running trials", 0.0)

    def hear(self, trial: Trial) -> None:
        self.nominal = self.nominal if trial.number else trial
        self._done += (max(trial.runs, 1) if self._search else 1) * bool(trial.number)
        if self._search:
            self._search.trials[trial.number] = trial
        self._progress("Running trials", min(self._done / self._count, 0.999))

    def export(self) -> None:
        table = files.trial_table(lambda: self._store.trials(self._count))
        files.write(self._folder / files.TABLE, table)


def _check(loaded: LoadedStudy, points: list[Changes]) -> None:
    """A misspelt key or a wrong unit would fail every trial, so it is refused now.

    A drawn value may fall out of bounds by chance, so a few draws are allowed to.
    """
    study, refusals = loaded.study, []
    for draw in range(5 if study.random else 1):
        try:
            loaded.scenario(points[0] | drawn(study, draw))
        except InputError as error:
            refusals.append(error)
    if len(refusals) == (5 if study.random else 1):
        raise refusals[0]
    for key in study.sweep:
        values = list({repr(point[key]): point[key] for point in points}.values())
        for value in [*values[:_VALUES_CHECKED], values[-1]]:
            loaded.scenario(points[0] | {key: value})
    if not study.sweep:
        try:
            make_plan(loaded.scenario({}))
        except InputError as error:
            raise loaded.blamed(error) from None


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
    return {_ERRORS: None} if any(key.startswith(_ERRORS) for key in study.random) else {}


def _findings(loaded: LoadedStudy, points: list[Changes], trials: list[Trial]) -> dict[str, Any]:
    study, failed = loaded.study, [trial for trial in trials if trial.status != COMPLETED]
    warned = Counter(warning for trial in trials for warning in trial.warnings)
    findings: dict[str, Any] = {
        "trials": len(trials),
        "failures": [{"trial": trial.number, "cause": trial.cause} for trial in failed],
        "warnings": [f"{text} ({count} of the trials)" for text, count in warned.most_common(5)],
    }
    by_point = [trials[index :: len(points)] for index in range(len(points))]
    if study.random and not study.optimise:
        findings["monte_carlo"] = [
            {"with": point} | statistics.monte_carlo(own, study)
            for point, own in zip(points, by_point, strict=True)
        ]
    if "speed" in study.sweep and all(isinstance(t.inputs["speed"], float) for t in trials):
        findings["speeds"] = list(statistics.highest_speeds(points, by_point))
    return findings


def _write_optimum(loaded: LoadedStudy, found: dict[str, Any], folder: Path) -> None:
    scenario = loaded.scenario(found["design"] | _without_errors(loaded.study)).scenario
    files.write(folder / files.OPTIMUM, scenario_text(scenario))
    if isinstance(line := getattr(scenario, "catenary", None), Catenary):
        files.write(folder / files.DROPPERS, table_text(dropper_table(erected_line(line))))
