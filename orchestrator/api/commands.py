"""The public functions besides `run`. Each imports what it needs, so that `--help` is quick."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError, RunError, with_warnings
from .case import BUILDING, Case, Overrides, Progress, Source, check_workers, claimed_if_given, load
from .result import Result

if TYPE_CHECKING:
    from ...models.catenary.statics.parametric import ParametricLine
    from ...models.catenary.statics.parametric_response import ParametricResponse
    from ..parts.plan import Plan


def read_result(folder: str | Path) -> Result:
    """What a run has written there."""
    from ..results import reading

    return Result(**vars(reading.read_result(Path(folder))))


def compare(
    sources: Sequence[str | Path | Result],
    out: str | Path | None = None,
    *,
    origin: float | str = 0.0,
) -> dict[str, Any]:
    """Hold runs and measured CSV records against the first run. With `out`, write the page.

    `origin` is the records' position at the line's start, or `auto` to find it by correlation.
    """
    from ..results.comparison.figures import gather
    from ..results.plain_data import as_data
    from ..scenario.tables.chainage import chainage

    try:
        start = None if origin == "auto" else chainage(origin)
    except ValueError as error:
        raise InputError(f"--origin {error}; or write auto") from None
    sources = [sources] if isinstance(sources, str) else sources
    if out is None:
        return dict(as_data(gather(sources, start).figures()))

    from ..machine.interrupts import uninterrupted
    from ..machine.staging import claimed
    from ..reports.comparison_page import write_page

    page = Path(out)
    with claimed(page.parent, page.name, "another command", page):
        comparison = gather(sources, start)
        figures = comparison.figures()
        with uninterrupted():
            write_page(page, comparison, figures)
    return dict(as_data(figures))


def check(scenario: Source, overrides: Overrides = None) -> dict[str, Any]:
    """Do all that precedes a run, shape finding included, and say what the run would be.

    A route's `findings` list by mast what is wrong or doubtful. With an error among them, it is
    not `ready`.
    """
    loaded = load(scenario, overrides).loaded

    from ..machine.compiling import watch_compiling
    from .checking import check_loaded

    watch_compiling()
    return check_loaded(loaded)


def statics(
    scenario: Source,
    out: str | Path | None = None,
    overrides: Overrides = None,
    *,
    force: float = 100.0,
    modes: int = 20,
) -> dict[str, Any]:
    """The line at rest, as statics.json has it. With `out`, write that, the tables and the page.

    `force` is that under which the elasticity is found.
    """
    if not (1 <= force <= 2000 and 1 <= modes <= 200):
        raise InputError(
            f"--force must be from 1 to 2000 and --modes from 1 to 200, not {force:g} and {modes}"
        )
    from ...models.errors import ModelError
    from ..machine.compiling import watch_compiling
    from ..reports.statics_files import write_statics
    from ..results.statics import line_statics
    from ..scenario.notices import collecting

    watch_compiling()
    with claimed_if_given(out, "statics.json", "another `statics`"):
        loaded = load(scenario, overrides).loaded
        warnings = list(loaded.warnings)
        try:
            with loaded.origin.reporting(), collecting(warnings):
                found = line_statics(loaded.scenario, force, modes)
            found.summary["warnings"] = warnings + found.summary["warnings"]
        except ModelError as error:
            raise RunError(f"{loaded.origin.file}: {error}") from None
        if out is not None:
            write_statics(Path(out), found)
    return found.summary


def export(
    scenario: Source,
    out: str | Path,
    overrides: Overrides = None,
    *,
    native: bool = False,
    fmi: int = 2,
    platforms: Sequence[str] | None = None,
    merge: bool = False,
    progress: Progress = None,
) -> dict[str, Any]:
    """Write the scenario's own FMUs with its data inside, and the whole system as an SSP file.

    `native` FMUs need no Python. They are of that version of FMI, with a binary for each platform.
    `merge` writes one such FMU instead, overhead.fmu, of the pantographs, the line and the wind.
    """
    with claimed_if_given(out, "system.ssp", "another export"):
        plan = _plan(load(scenario, overrides), progress)

        from ..running.passes import silent
        from .exporting import export_overhead, export_plan, native_options

        options = native_options(native, fmi, platforms, merge)
        with with_warnings(plan.warnings):
            if merge and options:
                files, warnings = export_overhead(plan, Path(out), progress or silent, options)
            else:
                files, warnings = export_plan(plan, Path(out), progress or silent, options)
    return {"files": files, "warnings": warnings}


def inspect(fmu: str | Path, role: str | None = None) -> str:
    """An FMU's capabilities and variables, and a port mapping for `role` to start from."""
    from .inspection.text import inspection

    return inspection(Path(fmu), role)


def identify(model: str | Path, out: str | Path, masses: int = 3, force: float = 150.0) -> float:
    """Write a lumped preset that responds as the multibody `model` does, pressing with `force`.

    `model` may also be a table of measured apparent mass. Returns the RMS relative error of the
    frequency response. Warnings stand at the head of the file.
    """
    from ..machine.compiling import watch_compiling
    from .identifying import write_identified

    watch_compiling()
    return write_identified(str(model), Path(out), masses, force)


def study(
    file: str | Path,
    out: str | Path,
    overrides: Overrides = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = None,
) -> dict[str, Any]:
    """Run or resume a study file or a shipped study in `out`, and return what study.json holds.

    Trials run in `workers` processes, by default one for each core, or on a Dask `scheduler`.
    """
    check_workers(workers, scheduler)
    from ..machine.compiling import watch_compiling
    from ..running.passes import silent
    from .whole_study import run_study

    watch_compiling()
    with claimed_if_given(out, "report.html", "a study that is running, or by a run"):
        return run_study(file, Path(out), overrides or {}, workers, scheduler, progress or silent)


def assess(
    file: str | Path,
    out: str | Path,
    overrides: Overrides = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = None,
) -> dict[str, Any]:
    """Run or resume an assessment in `out`, and return what assessment.json holds.

    It runs in `workers` processes, by default one for each core, or on a Dask `scheduler`.
    """
    check_workers(workers, scheduler)
    from ..machine.compiling import watch_compiling
    from ..running.passes import silent
    from .whole_assessment import run_assessment

    watch_compiling()
    with claimed_if_given(out, "report.html", "a study or an assessment, or by a run"):
        given = overrides or {}
        return run_assessment(file, Path(out), given, workers, scheduler, progress or silent)


def parametric_line(file: str | Path) -> ParametricLine:
    """The model that a `parametric` study has written."""
    from ..studies.parametric import read_parametric

    return read_parametric(Path(file))


def parametric_passage(file: str | Path) -> ParametricResponse:
    """The dynamic model that a `parametric` study with `dynamic` has written."""
    from ..studies.parametric import read_response

    return read_response(Path(file))


def init(file: str | Path, *, study: bool = False, route: bool = False) -> list[Path]:
    """Write a commented scenario or study, and its JSON Schema beside it.

    With `route`, also write the workbook of masts that the scenario names.
    """
    if study and route:
        raise InputError("--study and --route cannot go together: choose one")
    from .starting import write_route, write_template

    return write_route(Path(file)) if route else write_template(Path(file), study)


def presets(search: str = "") -> dict[str, dict[str, str]]:
    """The shipped scenarios, presets and wires: by kind and name, what each is.

    With `search`, those of that kind, or whose name or description has each of its words.
    """
    from .catalogue import listing

    return listing(search)


def _plan(case: Case, progress: Progress) -> Plan:
    if progress:
        progress(BUILDING, 0.0)

    from ..machine.compiling import watch_compiling
    from ..parts.plan import make_plan

    watch_compiling()
    return make_plan(case.loaded, is_exported=True)
