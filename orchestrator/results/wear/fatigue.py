"""The droppers and the half spans of the analysed stretch, with what each has borne."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....models.catenary.dynamics.gauges import LEAST_TENSION, half_spans, is_gauged
from ....models.catenary.structure.line import Line
from ...parts.catenary.line import line_design
from ...scenario.schema.catenary import Catenary
from ...scenario.schema.scenario import RailwayScenario
from ..observers.fatigue import Fatigue
from ..stretches import Section, within


@dataclass(frozen=True)
class LoadedDropper:
    """A dropper with its `number` in its span, and its force at rest.

    `masts` are its wire run's before and after it, by rising chainage.
    """

    wire_run: str
    masts: tuple[str, str]
    number: int
    position: float
    force: float
    slackenings: int
    peak_force: float
    compression: float


@dataclass(frozen=True)
class BentWire:
    """The highest strain in the half span whose middle is at `middle`, and its `position`."""

    wire_run: str
    middle: float
    position: float
    strain: float


def loaded_droppers(
    fatigue: Fatigue, line: Line, passed: Section, is_backward: bool
) -> Iterator[LoadedDropper]:
    rows, step = iter(fatigue.found["droppers"].tolist()), -1 if is_backward else 1
    for run in line.runs:
        is_first, supports = run.droppers.is_first, run.supports
        x, forces = run.dropper_x[is_first], np.bincount(run.droppers.owners, run.dropper_forces)
        afters = supports.x.searchsorted(x).clip(1, len(supports.x) - 1)
        own = x, afters, run.droppers.numbers[is_first], forces, within(x, passed)
        for place, after, number, force, counts in zip(*(v.tolist() for v in own), strict=True):
            slackenings, peak, compression = next(rows)
            if counts and np.isfinite(peak):
                low, high = map(str, supports.names[after - 1 : after + 1][::step])
                found = int(slackenings), max(peak, force), compression
                yield LoadedDropper(run.name, (low, high), number + 1, place, force, *found)


def bent_wires(
    fatigue: Fatigue, line: Line, passed: Section, scenario: RailwayScenario
) -> Iterator[BentWire]:
    """The strain is the curvature times half the diameter, which is taken without any ice."""
    assert isinstance(scenario.catenary, Catenary)
    designs = {design.name: design for design in line_design(scenario.catenary).runs}
    rows = zip(fatigue.x["bending"].tolist(), fatigue.found["bending"].tolist(), strict=True)
    for run in line.runs:
        design = designs[run.name]
        radius, ends = design.equipment.contact_wire.diameter / 2, within(half_spans(run), passed)
        for counts in ends[:-1] * ends[1:] * is_gauged(run):
            middle, (curvature, x) = next(rows)
            if counts and curvature > 0.0:
                yield BentWire(run.name, middle, x, radius * curvature)


def fatigue_warnings(line: Line, speed: float) -> Iterator[str]:
    if any(not (run.is_rail or is_gauged(run)) for run in line.runs):
        yield "the bending strain is not known of a contact wire without both EI and tension"
    slowest = min((run.wave_speed() for run in line.runs if is_gauged(run)), default=np.inf)
    if speed**2 > (1 - LEAST_TENSION) * slowest**2:
        yield (
            f"the train is near or above the wire's wave speed of {3.6 * slowest:.0f} km/h, "
            "where the figures of bending strain do not hold"
        )
    if any(run.has_rigid_droppers for run in line.runs):
        yield (
            "a rigid dropper is jerked taut within one step, so its peak force and the strain at "
            "its clamp grow as the step shortens: give the droppers their real stiffness"
        )
