"""Writes the lumped equivalent of a multibody or a measured pantograph as a preset file."""

from pathlib import Path

from ...models.errors import DesignError
from ...models.pantograph.identification import POOR_FIT, Identified, fit_chain, identify
from ..errors import InputError
from ..machine.staging import write_whole
from ..parts.pantograph.apparent_mass import is_table, read_apparent_mass
from ..parts.pantograph.fmu_data import pantograph_data
from ..scenario.loading import load_pantograph
from ..scenario.notices import collecting, warn
from ..scenario.origin import Problem, within
from ..scenario.schema.multibody import Multibody

_OPENING = "# Identified by Pantolink"


def write_identified(source: str, out: Path, masses: int, force: float) -> float:
    if masses not in (2, 3) or not 0 <= force <= 1e4:
        raise InputError(
            f"--masses must be 2 or 3 and --force from 0 to 10000, not {masses} and {force:g}"
        )
    if out.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"--out {out} must end in .yaml, for a scenario to take it as a preset")
    if out.exists() and not (out.is_file() and out.read_bytes().startswith(_OPENING.encode())):
        raise InputError(
            f"--out {out} exists and was not written by `identify`: choose another name"
        )
    with collecting(doubts := list[str]()):
        found, notes, keys = (
            _of_measurement(Path(source), masses)
            if is_table(source)
            else _of_mechanism(source, masses, force)
        )
        _warn_of_fit(found)
    for doubt in doubts:
        warn(doubt)
    lines = [*notes, *(f"# Warning: {' '.join(x.split())}" for x in doubts), *_chain(found), *keys]
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        write_whole(out, "\n".join(lines) + "\n")
    except OSError as error:
        raise InputError(f"--out {out} cannot be written: {error.strerror}") from None
    return found.error


def _of_measurement(path: Path, masses: int) -> tuple[Identified, list[str], list[str]]:
    """The fit, the file's opening comments, and its keys besides the chain's."""
    response = read_apparent_mass(path)
    found, band = fit_chain(response, masses), response.frequencies
    notes = [
        f"{_OPENING} from {path.name!r}, within {found.error:.1%} (RMS) "
        f"from {band.min():g} to {band.max():g} Hz.",
        "# Friction counts as damping at the test's amplitude. It has no aerodynamics.",
    ]
    return found, notes, []


def _of_mechanism(
    source: str, masses: int, force: float
) -> tuple[Identified, list[str], list[str]]:
    spec, origin = load_pantograph(source)
    if not isinstance(spec, Multibody):
        raise InputError(
            f"{source} is not of the kind `multibody`, so there is nothing to identify"
        )
    with origin.reporting(), within("model"):
        mechanism = pantograph_data(spec).articulated
        assert mechanism is not None
        try:
            found = identify(mechanism, masses, force)
        except DesignError as error:
            raise Problem(error.field, error.cause) from None
    positions = spec.strip_positions
    strips = f"count: {len(positions)}, length: {min(spec.strip_lengths):g}"
    if positions[1:]:
        strips += (
            f", spacing: {max((max(positions) - min(positions)) / len(positions[1:]), 1e-3):g}"
        )
    keys = [f"strips: {{{strips}}}"]
    if roll := found.pantograph.roll:
        keys.append(
            f"roll: {{inertia: {roll.inertia:.5g}, spring_spacing: {roll.spring_spacing:.5g}}}"
        )
    notes = [
        f"{_OPENING} from {Path(source).name!r} at {force:g} N, within {found.error:.1%} (RMS).",
        "# It has none of that model's friction, end stops and aerodynamics.",
    ]
    return found, notes, keys


def _warn_of_fit(found: Identified) -> None:
    if found.is_split:
        warn(
            "the response shows only two masses, so the frame's is cut into halves on a stiff "
            "spring: --masses 2 does as well"
        )
    if found.at_bounds:
        warn(f"the fit holds {', '.join(found.at_bounds)} at the bound of what a pantograph has")
    if found.error > POOR_FIT:
        warn(
            f"the fit is {found.error:.0%} off, so {len(found.pantograph.masses)} masses do not "
            "describe this response"
        )


def _chain(found: Identified) -> list[str]:
    chain = found.pantograph
    lists = {
        "masses": chain.masses,
        "springs": [link.stiffness for link in chain.links],
        "dampers": [link.extension_damping for link in chain.links],
    }
    *upper, lowest = lists["springs"]
    pressing = 1 / (1 + lowest * sum(1 / spring for spring in upper))
    return [
        f"# At the wire's nominal height it presses with {pressing:.1%} of `uplift_force`.",
        "format: 1",
        "kind: lumped",
        *(f"{key}: [{', '.join(f'{x:.5g}' for x in values)}]" for key, values in lists.items()),
    ]
