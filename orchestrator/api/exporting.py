"""Writes a plan's own FMUs with their data, and the system as an SSP file."""

from pathlib import Path

from ...fmus.export import export_fmu
from ..errors import InputError, RunError, with_warnings
from ..machine.staging import staged
from ..master import archive
from ..master.description import Description, describe
from ..master.errors import SetupError, SimulationError
from ..master.simulation import Simulation
from ..master.system import Table
from ..parts.plan import Plan
from ..running.calibration import Calibration
from ..running.passes import Progress, execute
from ..scenario.ssp.document import DESCRIPTION
from ..scenario.ssp.writing import TOOL, omissions, write_ssp

_SSP = "system.ssp"


def export_plan(plan: Plan, folder: Path, progress: Progress) -> tuple[list[Path], list[str]]:
    own = [name for name, part in plan.parts.items() if part.built_from]
    names, warnings = [f"{name}.fmu" for name in own], []
    if tables := [c.name for c in plan.system.components if isinstance(c.model, Table)]:
        warnings.append(f"no {_SSP} is written, since SSP cannot hold the table {tables[0]}")
    else:
        names.append(_SSP)
        warnings += [
            f"{_SSP} is without {what}, which SSP cannot hold: its results will differ"
            for what in omissions(plan.system, plan.coupling)
        ]
    for name in names:
        _check_replaceable(folder / name)
    if Calibration.start(plan).targets:
        plan, outcome = execute(plan, progress)
        if outcome.stop:
            with with_warnings(outcome.warnings):
                raise RunError(f"the uplift could not be calibrated: {outcome.stop.message}")
    progress("Writing the FMUs", 0.0)
    inputs = _inputs_at_start(plan) if own else {}
    try:
        with staged(folder, names) as new:
            _write(plan, inputs, own, new, with_ssp=not tables)
            progress("Writing the FMUs", 1.0)
    except OSError as error:
        raise InputError(f"--out {folder} cannot be written to: {error.strerror}") from None
    return [folder / name for name in names], plan.warnings + warnings


def _write(
    plan: Plan, inputs: dict[str, dict[str, float]], own: list[str], folder: Path, with_ssp: bool
) -> None:
    sources = {
        c.name: c.model.path for c in plan.system.components if isinstance(c.model, Description)
    }
    for name in own:
        part = plan.parts[name]
        assert part.built_from is not None
        settings = {key: x for key, x in part.component.starts.items() if isinstance(x, float)}
        variants = {f"{name}.fmu": inputs[name] | settings}
        if "start_force[1]" in part.variables:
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
            model = part.built_from
            export_fmu(model.slave, model.data, starts, folder / file, description, *timing)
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
