"""The figures of runs and records on the stretch that they share."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...master import spool
from ...master.system import Floats, Signal
from ...parts.route import Route
from ...scenario.files import split_sheet
from ...scenario.force_filter import DEFAULT_FILTER, Filter
from ...scenario.notices import collecting
from ..force_record import ForceRecord
from ..plain_data import optional
from ..reading import read_result
from ..route.places import distance
from ..run_record import RunRecord
from ..signals_file import FILTERED_FORCE
from ..statistics import Moments, Tally
from ..stretches import Section
from ..summary import Summary, read_summary
from ..verdict import EARLIER_RULES
from .measured import doubts, read_measured

Move = Callable[[Floats], Floats]


@dataclass(frozen=True, kw_only=True)
class ComparedForce(Moments):
    """One force on the shared stretch, and how it follows the first, where that was sampled."""

    rms_difference: float
    correlation: float | None
    bands: dict[str, Moments]


@dataclass(frozen=True)
class ComparisonFigures:
    """What `compare` returns. `origins` are by the name of a measured record.

    `section` is along the first run's travel, and `chainage` gives its ends if that is on a route.
    """

    section: Section
    filter: Filter
    origins: dict[str, float]
    forces: dict[str, ComparedForce]
    warnings: list[str]
    chainage: list[float] | None = optional()


@dataclass(frozen=True)
class Comparison:
    """Runs and measured records that are laid side by side. Plain systems have no `records`.

    `moves` turn each run's positions into those of the first run.
    """

    runs: dict[str, RunRecord]
    summaries: dict[str, Summary]
    records: list[ForceRecord]
    section: Section
    origins: dict[str, float]
    warnings: list[str]
    moves: dict[str, Move]

    @property
    def masts(self) -> list[float]:
        """Of the first railway run."""
        return next(run.railway.masts for run in self.summaries.values() if run.railway)

    @property
    def route(self) -> Route | None:
        """Of the first run that has a force here, whose positions the records have."""
        return _first_route(self.summaries)

    def figures(self) -> ComparisonFigures:
        forces = {record.name: self._against_first(record) for record in self.records}
        filter = self.records[0].filter if self.records else DEFAULT_FILTER
        chainage = [route.chainage(x) for x in self.section] if (route := self.route) else None
        return ComparisonFigures(
            self.section, filter, self.origins, forces, self.warnings, chainage
        )

    def _against_first(self, record: ForceRecord) -> ComparedForce:
        first, section = self.records[0], self.section
        references, followed, differences = Tally(), Tally(), Tally()
        step = 1 if record.places[-1] >= record.places[0] else -1
        for places, reference in first.even_samples.on(section, first.filtered):
            own = spool.interpolated(places, record.places[::step], record.filtered[::step])
            references.add(reference)
            followed.add(own)
            differences.add(own - reference)
        spread = followed.std * references.std
        covariance = (followed.std**2 + references.std**2 - differences.std**2) / 2
        return ComparedForce(
            **vars(record.tally(section).moments()),
            rms_difference=float(np.hypot(differences.mean, differences.std)),
            correlation=covariance / spread if spread else None,
            bands=record.by_band(section),
        )


def gather(sources: Sequence[str | Path | RunRecord], origin: float | None) -> Comparison:
    files = [Path(x) for x in sources if not isinstance(x, RunRecord) and _is_record(Path(x))]
    results = [
        x if isinstance(x, RunRecord) else read_result(Path(x), writable=False)
        for x in sources
        if isinstance(x, RunRecord) or Path(x) not in files
    ]
    if not results:
        raise InputError("give at least one folder that holds a run's result")
    runs = dict(zip(_labels(results), results, strict=True))
    summaries = {label: _summary(label, run) for label, run in runs.items()}
    records, sections, warnings = [], [], []
    moves: dict[str, Move] = {}
    filters = [x.railway.filter if x.railway else DEFAULT_FILTER for x in summaries.values()]
    if len(set(filters)) > 1:
        warnings.append(f"the runs' filters differ: all forces here have the {filters[0]} one")
    for label, summary in summaries.items():
        if (railway := summary.railway) is None:
            continue
        if railway.verdict.is_earlier:
            warnings.append(f"{label} was {EARLIER_RULES}")
        if every := runs[label].thinned_to:
            warnings.append(
                f"{label} has a row only every {every:g} s, so its peaks may be missed here, and "
                "its spectrum is that of the filtered force. Its own summary is from every step"
            )
        move = moves[label] = _mover(label, railway.scheduled, _first_route(summaries), warnings)
        for name, figures in railway.pantographs.items():
            if figures.mean is not None and railway.speed:
                title = f"{label}, {name}" if len(railway.pantographs) > 1 else label
                quantity = FILTERED_FORCE if every else "contact_force"
                columns = "time", Signal(name, "position"), Signal(name, quantity)
                time, position, force = (runs[label].signals[str(x)] for x in columns)
                position = spool.derived(move, position)
                records.append(ForceRecord(title, time, position, force, filters[0], bool(every)))
                first, last = railway.analysis_spans
                ends = move(np.array([railway.masts[first - 1], railway.masts[last]]))
                sections.append((float(ends.min()), float(ends.max())))
            else:
                warnings.append(
                    f"{label} is left out of the forces: {name} missed its analysis spans"
                )
    if not records:
        if files:
            raise InputError(f"{files[0]} has no run beside it that reached its analysis spans")
        return Comparison(runs, summaries, [], (0.0, 0.0), {}, warnings, moves)
    section, origins = _shared(records, sections), {}
    for path in files:
        with collecting(warnings):
            record, origins[path.name] = read_measured(path, origin, records[0], section)
        if any(record.name == other.name for other in records):
            raise InputError(f"{path} has the name of another run or record: rename it")
        records.append(replace(record, filter=filters[0]))
        warnings += doubts(record, records[0], section)
    return Comparison(
        runs, summaries, records, _shared(records, [section]), origins, warnings, moves
    )


def _first_route(summaries: dict[str, Summary]) -> Route | None:
    railways = (x.railway for x in summaries.values() if x.railway and x.railway.speed)
    reached = (x for x in railways if any(own.mean is not None for own in x.pantographs.values()))
    return next((railway.scheduled for railway in reached), None)


def _mover(label: str, own: Route | None, first: Route | None, warnings: list[str]) -> Move:
    """Gives the positions along the first route that have the same chainage."""
    if not (own and first):
        if own or first:
            warnings.append(f"{label} is compared by its position, as not all runs have a chainage")
        return lambda position: position
    # Distances differ from chainages by the jumps before them, so a shared mast ties the two.
    shift = 0.0
    if own.stationing != first.stationing:
        places = {first.chainage(x): distance(first, x) for x in first.masts}
        shifts = [
            places[at] - distance(own, x) for x in own.masts if (at := own.chainage(x)) in places
        ]
        if not shifts or np.ptp(shifts) > 0.01:
            raise InputError(f"the chainage of {label} has other jumps than that of the first run")
        shift = shifts[0]
    own_sign, sign = (-1 if route.is_backward else 1 for route in (own, first))
    gap = distance(own, 0.0) + shift - distance(first, 0.0)
    return lambda position: sign * (gap + own_sign * position)


def _summary(label: str, run: RunRecord) -> Summary:
    try:
        return read_summary(run.summary)
    except (TypeError, ValueError, AttributeError):
        raise InputError(
            f"the summary.json of {label} is no longer as the run wrote it: repeat the run"
        ) from None


def _is_record(path: Path) -> bool:
    path, _ = split_sheet(path)
    return path.is_file() or (path.suffix.lower() in (".csv", ".xlsx") and not path.is_dir())


def _shared(records: list[ForceRecord], sections: list[Section]) -> Section:
    ranges = np.array([*sections, *(np.sort(record.places[[0, -1]]) for record in records)])
    section = float(ranges[:, 0].max()), float(ranges[:, 1].min())
    if any(record.tally(section).count < 2 for record in records):
        names = ", ".join(record.name for record in records)
        raise InputError(f"{names} share no stretch of their analysis spans")
    return section


def _labels(results: list[RunRecord]) -> list[str]:
    """What tells the folders apart, or else the scenarios' names."""
    folders = [result.folder.resolve() for result in results if result.folder]
    above = os.path.commonpath([folder.parent for folder in folders]) if folders else ""
    names = [
        result.folder.resolve().relative_to(above).as_posix()
        if result.folder
        else result.summary["name"]
        for result in results
    ]
    return [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]
