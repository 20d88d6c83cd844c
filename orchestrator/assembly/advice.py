"""Warnings about a railway scenario that can run, but may not say what the user expects."""

import math
from collections.abc import Iterator

import numpy as np

from ...models.catenary.assembly import bar_tensions
from ...models.catenary.line import Line
from ...models.catenary.network import Z
from ...models.catenary.resolution import wave_speed
from ..results.statistics import CUTOFF
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.contact import STIFF_CONTACT_STEP
from ..scenario.schema.scenario import RailwayScenario
from .model_data import resolving_step

_STEEPEST_ARM = math.radians(35)
_SHARE_OF_WAVE_SPEED = 0.7
_SOFTEST_CONTACT = 5e3
_STIFF_CONTACT_ELEMENT = 0.5
_SAMPLES_PER_PERIOD = 10
_DEEPEST_AT_ARM = 0.05


def advise(scenario: RailwayScenario, line: Line | None) -> Iterator[str]:
    first, last = scenario.analysis_spans
    if first == 1 or last == scenario.catenary.spans:
        yield "the analysis includes an end span, where pantographs enter and leave the line"
    if scenario.wind:
        for name, pantograph in scenario.pantographs.items():
            if not pantograph.model.part_areas:
                yield f"{name} has no `aerodynamics`, so the wind does not act on it"
    if isinstance(scenario.catenary, Catenary):
        yield from _resolution(scenario, scenario.catenary)
        if scenario.catenary.dimensions == 2 and scenario.wind and scenario.wind.stations_per_span:
            yield "the planar line does not move sideways in the wind"
    elif scenario.wind:
        yield "the wind does not act on the wires of a foreign catenary"
    if scenario.contact.law == "penalty" and scenario.contact.stiffness < _SOFTEST_CONTACT:
        yield (
            f"the contact's stiffness of {scenario.contact.stiffness:g} N/m is so soft that it "
            "smooths the force; 50 kN/m is usual"
        )
    if scenario.contact.law != "penalty" and (
        scenario.coupling.step > STIFF_CONTACT_STEP
        or getattr(scenario.catenary, "element_length", 0.0) > _STIFF_CONTACT_ELEMENT
    ):
        yield (
            f"{scenario.contact.law} contact chatters with steps over 0.25 ms or elements over "
            "0.5 m: the raw force and the contact loss are not to be trusted"
        )
    if line is not None:
        yield from advise_on_line(scenario.catenary, line)


def _resolution(scenario: RailwayScenario, spec: Catenary) -> Iterator[str]:
    waves = wave_speed(spec.contact_wire.tension, spec.contact_wire.mass)
    if scenario.speed > _SHARE_OF_WAVE_SPEED * waves:
        yield (
            f"the speed is {scenario.speed / waves:.0%} of the contact wire's wave speed "
            f"of {3.6 * waves:.0f} km/h; designs stay below {_SHARE_OF_WAVE_SPEED:.0%}"
        )
    if 0 < (shortest_wave := (waves - scenario.speed) / CUTOFF) < spec.element_length:
        yield (
            f"the elements are too long for 20 Hz, whose waves are {shortest_wave:.2g} m long "
            "ahead of the pantograph: shorten `element_length`"
        )
    coupling, needed = scenario.coupling, resolving_step(spec, scenario.speed)
    if min(spec.integrator.max_step or 0.0, coupling.step) > 2 * needed:
        yield f"`integrator.max_step` is too long for 20 Hz, whose waves need {1e3 * needed:.2g} ms"
    if coupling.step_control.method == "fixed" and coupling.step * CUTOFF > 1 / _SAMPLES_PER_PERIOD:
        yield "`coupling.step` is too long for 20 Hz, which needs 5 ms or less"


def advise_on_line(spec: object, line: Line) -> Iterator[str]:
    coordinates, bars = line.network.coordinates, line.network.bars
    ends = coordinates[bars.nodes[line.arms], Z]
    slopes = np.arcsin(np.minimum(abs(ends[:, 1] - ends[:, 0]) / bars.length[line.arms], 1.0))
    depth = -ends[:, 0].min(initial=0.0)
    if (
        depth > _DEEPEST_AT_ARM
        and isinstance(spec, Catenary)
        and not (spec.layout or spec.defects or spec.temperature_change)
    ):
        yield f"the wire hangs {depth:.2g} m low at the steady arms, which carry too little"
    if slopes.max(initial=0.0) > _STEEPEST_ARM:
        yield (
            f"a steady arm slopes by {math.degrees(slopes.max()):.0f} degrees at mast "
            f"{slopes.argmax() + 1} to carry the wire, which makes a hard spot; consider more "
            "stagger, or `steady_arm: {level: true}`"
        )
    if len(slack := line.dropper_labels[bar_tensions(line.network)[bars.slackens] == 0.0]):
        span, number = slack[0] + 1
        yield f"{len(slack)} of the droppers hang slack at rest, such as {number} of span {span}"
