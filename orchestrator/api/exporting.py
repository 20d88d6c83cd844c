"""Writes a plan's own FMUs with their data, and the system as an SSP file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ...fmus.core_slave import CoreSlave
from ...fmus.export import Particulars, export_fmu
from ...fmus.native.building import INSTALL, BuildError, compiler
from ...fmus.native.export import Native, export_native
from ...fmus.native.merged import export_merged
from ...fmus.native.platforms import DEFAULT, HOST, PLATFORMS, Platform, find_platform
from ..errors import InputError, RunError, with_warnings
from ..machine.cache import cached_with_kernels
from ..machine.staging import staged
from ..master import archive
from ..master.description import Description, describe
from ..master.errors import SetupError, SimulationError
from ..master.simulation import Simulation
from ..master.system import Table
from ..parts.backends import why_not_native
from ..parts.plan import Plan
from ..running.binaries import with_binaries
from ..running.calibration import Calibration
from ..running.passes import Progress, execute
from ..scenario.origin import Problem
from ..scenario.ssp.document import DESCRIPTION
from ..scenario.ssp.writing import TOOL, omissions, write_ssp
from .merging import check_mergeable, merger_of, without_vehicle

_SSP = "system.ssp"
_MERGED = "overhead.fmu"


def native_options(
    native: bool, fmi: int, names: Sequence[str] | None, merge: bool
) -> Native | None:
    """Checks them before anything is run, and that there is a linker for each platform."""
    if fmi not in (2, 3):
        raise InputError(f"--fmi is {fmi!r}, but must be 2 or 3")
    if not native:
        for option, is_given in ("--merge", merge), ("--platform", names), ("--fmi 3", fmi != 2):
            if is_given:
                raise InputError(f"{option} needs --native")
        return None
    platforms: dict[str, Platform] = {}
    for name in [names] if isinstance(names, str) else names or DEFAULT:
        if (platform := find_platform(name)) is None:
            known = ", ".join([*PLATFORMS, HOST])
            raise InputError(f"--platform is {name!r}, but must be one of {known}")
        if compiler(platform) is None:
            raise InputError(f"--native cannot link for {name} here: {INSTALL}")
        if platforms.setdefault(platform.folder(3), platform) != platform:
            raise InputError(
                f"--platform {HOST} and {platform.folder(2)} would be one file: give one"
            )
    return Native(int(fmi), list(platforms.values()), cached_with_kernels)


def export_plan(
    plan: Plan, folder: Path, progress: Progress, native: Native | None = None
) -> tuple[list[Path], list[str]]:
    own = [name for name, part in plan.parts.items() if part.built_from]
    if native:
        _check_native(plan)
    names, warnings = [f"{name}.fmu" for name in own], _untested(native)
    if tables := [c.name for c in plan.system.components if isinstance(c.model, Table)]:
        warnings.append(f"no {_SSP} is written, since SSP cannot hold the table {tables[0]}")
    else:
        names.append(_SSP)
        warnings += [
            f"{_SSP} is without {what}, which SSP cannot hold: its results will differ"
            for what in omissions(plan.system, plan.coupling)
        ]
    plan = _prepared(plan, [folder / name for name in names], progress)
    inputs = _inputs_at_start(plan) if own else {}
    with _writing(folder, names, progress) as new:
        _write(plan, inputs, own, new, native, with_ssp=_SSP in names)
    return [folder / name for name in names], plan.warnings + warnings


def export_overhead(
    plan: Plan, folder: Path, progress: Progress, native: Native
) -> tuple[list[Path], list[str]]:
    """One FMU of all but the vehicle."""
    warnings = check_mergeable(plan) + _untested(native)
    plan = without_vehicle(_prepared(plan, [folder / _MERGED], progress))
    plan = with_binaries(plan)
    merger = merger_of(plan, _inputs_at_start(plan))
    description = f"pantographs and overhead line of {plan.scenario.name!r}, exported by Pantolink"
    step = min([plan.coupling.step, *(c.step for c in plan.system.components if c.step)])
    with _writing(folder, [_MERGED], progress) as new:
        particulars = Particulars({}, description, plan.system.duration, step)
        export_merged(merger, particulars, new / _MERGED, native)
    return [folder / _MERGED], list(dict.fromkeys(plan.warnings + warnings))


def _untested(native: Native | None) -> list[str]:
    return [
        f"the binaries for {platform.folder(3)} are untested"
        for platform in (native.platforms if native else ())
        if not platform.is_tested
    ]


def _check_native(plan: Plan) -> None:
    for part in plan.parts.values():
        if part.built_from and (obstacle := why_not_native(part.built_from)):
            raise plan.origin.error([Problem(part.key, f"{obstacle}: export it without --native")])


def _prepared(plan: Plan, files: list[Path], progress: Progress) -> Plan:
    """With its uplift forces calibrated, once it is known that the files may be written."""
    for file in files:
        _check_replaceable(file)
    if Calibration.start(plan).targets:
        plan, outcome = execute(plan, progress)
        if outcome.stop:
            with with_warnings(outcome.warnings):
                raise RunError(f"the uplift could not be calibrated: {outcome.stop.message}")
    progress("Writing the FMUs", 0.0)
    return with_binaries(plan)


@contextmanager
def _writing(folder: Path, names: list[str], progress: Progress) -> Iterator[Path]:
    try:
        with staged(folder, names) as new:
            yield new
            progress("Writing the FMUs", 1.0)
    except BuildError as error:
        raise RunError(str(error)) from None
    except OSError as error:
        raise InputError(f"--out {folder} cannot be written to: {error.strerror}") from None


def _write(
    plan: Plan,
    inputs: dict[str, dict[str, float]],
    own: list[str],
    folder: Path,
    native: Native | None,
    with_ssp: bool,
) -> None:
    sources = {
        c.name: c.model.path for c in plan.system.components if isinstance(c.model, Description)
    }
    for name in own:
        part = plan.parts[name]
        assert part.built_from is not None
        settings = {key: x for key, x in part.component.starts.items() if isinstance(x, float)}
        variants = {f"{name}.fmu": inputs[name] | settings}
        if with_ssp and "start_force[1]" in part.variables:
            # Other masters pass values round a loop at the start, which diverges in this one.
            resting = {
                key.replace("contact_", "start_"): force
                for key, force in inputs[name].items()
                if key.startswith("contact_force[")
            }
            variants[f"{name}.in-system.fmu"] = inputs[name] | settings | resting
        for file, starts in variants.items():
            sources[name] = folder / file
            description = f"{name} of {plan.scenario.name!r}, exported by Pantolink"
            timing = plan.system.duration, part.component.step or plan.coupling.step
            model, particulars = part.built_from, Particulars(starts, description, *timing)
            if native:
                assert issubclass(model.slave, CoreSlave)
                export_native(model.slave, model.data, particulars, folder / file, native)
            else:
                export_fmu(model.slave, model.data, particulars, folder / file)
    if with_ssp:
        write_ssp(folder / _SSP, plan.system, plan.coupling, sources, baked=own)


def _inputs_at_start(plan: Plan) -> dict[str, dict[str, float]]:
    """As start values, they let each FMU rest in the coupled equilibrium when it runs alone."""
    try:
        with Simulation(plan.system, plan.coupling) as simulation:
            simulation.initialise()
            return simulation.inputs()
    except SetupError as error:
        raise plan.origin.error([plan.problem(error)]) from None
    except SimulationError as error:
        raise RunError(str(error)) from None


def _check_replaceable(path: Path) -> None:
    if not path.exists():
        return
    try:
        if path.suffix == ".ssp":
            replaceable = f'generationTool="{TOOL}"'.encode() in archive.read_member(
                path, DESCRIPTION
            )
        else:
            replaceable = describe(path).is_from_pantolink
    except SetupError:
        replaceable = False
    if not replaceable:
        raise InputError(
            f"--out {path.parent} holds a {path.name} that Pantolink did not export, "
            "and the export would replace it: choose another folder"
        )
