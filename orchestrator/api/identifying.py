"""Writes the lumped equivalent of a multibody pantograph as a preset file."""

from pathlib import Path

from ...models.errors import DesignError
from ...models.pantograph.identification import identify
from ..errors import InputError
from ..machine.staging import write_whole
from ..parts.pantograph.fmu_data import pantograph_data
from ..scenario.loading import load_pantograph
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
    chain, positions = found.pantograph, spec.strip_positions
    strips = f"count: {len(positions)}, length: {min(spec.strip_lengths):g}"
    if positions[1:]:
        strips += (
            f", spacing: {max((max(positions) - min(positions)) / len(positions[1:]), 1e-3):g}"
        )
    lists = {
        "masses": chain.masses,
        "springs": [link.stiffness for link in chain.links],
        "dampers": [link.extension_damping for link in chain.links],
    }
    *upper, lowest = lists["springs"]
    pressing = 1 / (1 + lowest * sum(1 / spring for spring in upper))
    lines = [
        f"{_OPENING} from {Path(source).name!r} at {force:g} N, within {found.error:.1%} (RMS).",
        "# It has none of that model's friction, end stops and aerodynamics.",
        f"# At the wire's nominal height it presses with {pressing:.1%} of `uplift_force`.",
        "format: 1",
        "kind: lumped",
        *(f"{key}: [{', '.join(f'{x:.5g}' for x in values)}]" for key, values in lists.items()),
        f"strips: {{{strips}}}",
    ]
    if roll := chain.roll:
        lines.append(
            f"roll: {{inertia: {roll.inertia:.5g}, spring_spacing: {roll.spring_spacing:.5g}}}"
        )
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        write_whole(out, "\n".join(lines) + "\n")
    except OSError as error:
        raise InputError(f"--out {out} cannot be written: {error.strerror}") from None
    return found.error
