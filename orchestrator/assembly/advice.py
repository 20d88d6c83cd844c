"""Warnings about a railway scenario that can run, but may not say what the user expects."""

import math
from collections.abc import Iterator

import numpy as np

from ...models.catenary.line import Line
from ...models.catenary.network import Z
from ..results.statistics import CUTOFF
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.contact import STIFF_CONTACT_STEP
from ..scenario.schema.scenario import RailwayScenario

_STEEPEST_ARM = math.radians(35)
_SHARE_OF_WAVE_SPEED = 0.7
_SOFTEST_CONTACT = 5e3
_STIFF_CONTACT_ELEMENT = 0.5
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
        wire = scenario.catenary.contact_wire
        wave_speed = math.sqrt(wire.tension / wire.mass)
        if scenario.speed > _SHARE_OF_WAVE_SPEED * wave_speed:
            yield (
                f"the speed is {scenario.speed / wave_speed:.0%} of the contact wire's wave speed "
                f"of {3.6 * wave_speed:.0f} km/h; designs stay below {_SHARE_OF_WAVE_SPEED:.0%}"
            )
        shortest_wave = (wave_speed - scenario.speed) / CUTOFF
        if 0 < shortest_wave < scenario.catenary.element_length:
            yield (
                f"the elements are too long for 20 Hz, whose waves are {shortest_wave:.2g} m long "
                "ahead of the pantograph: shorten `element_length`"
            )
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
        depth = -line.network.coordinates[line.steady_arm_nodes, Z].min(initial=0.0)
        if depth > _DEEPEST_AT_ARM:
            yield (
                f"the wire hangs {depth:.2g} m low at the steady arms, "
                "which are level and carry nothing"
            )
    if line is not None and (slope := _steepest_arm(line)) > _STEEPEST_ARM:
        yield (
            f"a steady arm slopes by {math.degrees(slope):.0f} degrees to carry the wire, which "
            "makes a hard spot; consider more stagger, or `steady_arm: {level: true}`"
        )


def _steepest_arm(line: Line) -> float:
    bars = line.network.bars
    arms = np.isin(bars.nodes[:, 0], line.steady_arm_nodes) & ~bars.slackens
    rise = np.diff(line.network.coordinates[bars.nodes[arms], Z], axis=1).ravel()
    return math.asin(min(np.abs(rise / bars.length[arms]).max(initial=0.0), 1.0))
