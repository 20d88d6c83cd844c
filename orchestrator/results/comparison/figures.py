"""The figures of runs and records on the stretch that they share."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...scenario.files import split_sheet
from ...scenario.force_filter import DEFAULT_FILTER
from ...scenario.notices import collecting
from ..force_record import ForceRecord, Section, moments
from ..reading import read_result
from ..run_record import RunRecord
from ..stored_verdict import EARLIER_RULES, is_earlier
from .measured import doubts, read_measured


@dataclass(frozen=True)
class Comparison:
    """Plain systems have no `records`. `origins` are by the name of a measured one."""

    runs: dict[str, RunRecord]
    records: list[ForceRecord]
    section: Section
    origins: dict[str, float]
    warnings: list[str]

    @property
    def masts(self) -> list[float]:
        """Of the first railway run."""
        return next(run.summary["masts"] for run in self.runs.values() if "masts" in run.summary)

    def figures(self) -> dict[str, Any]:
        """Each force is also held against the first, where that was sampled."""
        forces = {}
        for record in self.records:
            first = self.records[0]
            reference = first.inside(self.section)
            own = np.interp(
                first.inside(self.section, first.places), record.places, record.filtered
            )
            spread = own.std() * reference.std()
            forces[record.name] = moments(record.inside(self.section)) | {
                "rms_difference": float(np.sqrt(np.mean((own - reference) ** 2))),
                "correlation": float(np.cov(own, reference, ddof=0)[0, 1] / spread)
                if spread
                else None,
                "bands": record.by_band(self.section),
            }
        return {
            "section": list(self.section),
            "filter": self.records[0].filter if self.records else DEFAULT_FILTER,
            "origins": self.origins,
            "forces": forces,
            "warnings": self.warnings,
        }


def gather(sources: Sequence[str | Path | RunRecord], origin: float | None) -> Comparison:
    files = [Path(x) for x in sources if not isinstance(x, RunRecord) and _is_record(Path(x))]
    results = [
        x if isinstance(x, RunRecord) else read_result(Path(x))
        for x in sources
        if isinstance(x, RunRecord) or Path(x) not in files
    ]
    if not results:
        raise InputError("give at least one folder that holds a run's result")
    runs = dict(zip(_labels(results), results, strict=True))
    records, sections, warnings = [], [], []
    filters = [run.summary.get("filter", DEFAULT_FILTER) for run in results]
    if len(set(filters)) > 1:
        warnings.append(f"the runs' filters differ: all forces here have the {filters[0]} one")
    for label, run in runs.items():
        if is_earlier(run.summary):
            warnings.append(f"{label} was {EARLIER_RULES}")
        pantographs = run.summary.get("pantographs", {})
        for name, figures in pantographs.items():
            if figures["mean"] is not None and run.summary["speed"]:
                title = f"{label}, {name}" if len(pantographs) > 1 else label
                records.append(ForceRecord.of(run.signals, name, title, filters[0]))
                first, last = run.summary["analysis_spans"]
                sections.append((run.summary["masts"][first - 1], run.summary["masts"][last]))
            else:
                warnings.append(
                    f"{label} is left out of the forces: {name} missed its analysis spans"
                )
    if not records:
        if files:
            raise InputError(f"{files[0]} has no run beside it that reached its analysis spans")
        return Comparison(runs, [], (0.0, 0.0), {}, warnings)
    section, origins = _shared(records, sections), {}
    for path in files:
        with collecting(warnings):
            record, origins[path.name] = read_measured(path, origin, records[0], section)
        if any(record.name == other.name for other in records):
            raise InputError(f"{path} has the name of another run or record: rename it")
        records.append(replace(record, filter=filters[0]))
        warnings += doubts(record, records[0], section)
    return Comparison(runs, records, _shared(records, [section]), origins, warnings)


def _is_record(path: Path) -> bool:
    path, _ = split_sheet(path)
    return path.is_file() or (path.suffix.lower() in (".csv", ".xlsx") and not path.is_dir())


def _shared(records: list[ForceRecord], sections: list[Section]) -> Section:
    ranges = np.array([*sections, *(record.places[[0, -1]] for record in records)])
    section = float(ranges[:, 0].max()), float(ranges[:, 1].min())
    if any(len(record.inside(section)) < 2 for record in records):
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
