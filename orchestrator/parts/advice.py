"""Warnings about a railway scenario that can run, but may not say what the user expects."""

import math
from collections.abc import Iterator

import numpy as np

from ...models.catenary.contact.track_frame import track_centre
from ...models.catenary.dynamics.resolution import longest_step
from ...models.catenary.statics.design_checks import furthest_tension
from ...models.catenary.structure.assembly import bar_tensions
from ...models.catenary.structure.line import WIRE_NAMES, Line
from ...models.catenary.structure.network import X, Y, Z
from ...models.numerics.hht import Damping
from ..scenario.force_filter import CUTOFF
from ..scenario.origin import Origin
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.contact import STIFF_CONTACT_STEP
from ..scenario.schema.pantograph import Lumped
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.wind import Wind, WireCoefficients
from .catenary.line import line_design

_STEEPEST_ARM = math.radians(35)
_SHARE_OF_WAVE_SPEED = 0.7
_SOFTEST_CONTACT = 5e3
_STIFF_CONTACT_ELEMENT = 0.5
_SAMPLES_PER_PERIOD = 10
_NOTABLE_FORCE = 15.0
_FURTHEST_OFF_CENTRE = 0.5
_DEEPEST_AT_ARM = 0.05
# Between fixed ends a change of temperature is meant to change the tension.
_TENSION_MISS, _THERMAL_MISS = 0.1, 0.5
# The standard prescribes this shipped case without damping.
_UNDAMPED_STANDARD = "en50318-2002.yaml"


def advise(scenario: RailwayScenario, line: Line | None, origin: Origin) -> Iterator[str]:
    first, last = scenario.analysis_spans
    if first == 1 or last == scenario.catenary.spans:
        yield "the analysis includes an end span, where pantographs enter and leave the line"
    if line is not None and isinstance(scenario.catenary, Catenary):
        yield from _resolution(scenario, scenario.catenary, _critical_speed(scenario, line))
        yield from _damping(scenario.catenary, origin)
        yield from _base_springs(scenario, line)
        if scenario.catenary.dimensions == 2 and scenario.wind and scenario.wind.stations_per_span:
            yield "the planar line does not move sideways in the wind"
        if (
            isinstance(air := scenario.wind, Wind)
            and not air.stations_per_span
            and air.wires != WireCoefficients()
        ):
            yield "`wind.wires` has no effect, since `wind.stations_per_span` is 0"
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
    if line is not None and isinstance(scenario.catenary, Catenary):
        yield from advise_on_line(scenario.catenary, line)


def _critical_speed(scenario: RailwayScenario, line: Line) -> float:
    """Of the slowest wave that fits a span. Only in a bar does bending add much to the tension."""
    tensions, masses = line.tensions(0)
    bending = line.network.cables.bending_stiffness[line.wires[0]].min()
    buckling = bending * (math.pi / max(scenario.catenary.span_lengths)) ** 2
    return float(np.sqrt(((tensions + buckling) / masses).min()))


def _damping(spec: Catenary, origin: Origin) -> Iterator[str]:
    places = {
        origin.place(("catenary", "damping", key)).partition(":")[0] for key in ("alpha", "beta")
    }
    if not (spec.damping.alpha or spec.damping.beta) and places != {_UNDAMPED_STANDARD}:
        yield (
            "the wires have no damping, so their waves never die away, which overstates the "
            "forces, most of all on a trailing pantograph; the 2015 benchmark has "
            "`damping: {alpha: 0.0125, beta: 1e-4}`"
        )


def _tensions(spec: Catenary, line: Line) -> Iterator[str]:
    design = line_design(spec)
    is_meant = design.fixed_ends and design.temperature_change
    for kind, wire in enumerate(design.wires):
        found = furthest_tension(design, line, kind)
        if abs(found / wire.tension - 1) > (_THERMAL_MISS if is_meant else _TENSION_MISS):
            cause = "its ends are `fixed`" if design.fixed_ends else "its fittings take a part"
            yield (
                f"the {WIRE_NAMES[kind]} stands at {found / 1e3:.3g} kN, not at its `tension` of "
                f"{wire.tension / 1e3:.3g} kN, since {cause}"
            )


def _resolution(scenario: RailwayScenario, spec: Catenary, waves: float) -> Iterator[str]:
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
    coupling = scenario.coupling
    needed = longest_step(waves, Damping(**spec.damping.model_dump()), scenario.speed)
    if min(spec.integrator.max_step or 0.0, coupling.step) > 2 * needed:
        yield f"`integrator.max_step` is too long for 20 Hz, whose waves need {1e3 * needed:.2g} ms"
    if coupling.step_control.method == "fixed" and coupling.step * CUTOFF > 1 / _SAMPLES_PER_PERIOD:
        yield "`coupling.step` is too long for 20 Hz, which needs 5 ms or less"


def _base_springs(scenario: RailwayScenario, line: Line) -> Iterator[str]:
    height = np.abs(line.network.coordinates[line.steady_arm_nodes, Z]).max(initial=0.0)
    for name, pantograph in scenario.pantographs.items():
        spring = pantograph.model.springs[-1] if isinstance(pantograph.model, Lumped) else 0.0
        if isinstance(spring, float) and spring * height > _NOTABLE_FORCE:
            yield (
                f"the wire is up to {height:.2g} m from its nominal height, where the lowest "
                f"spring of {name} changes its force by about {spring * height:.0f} N"
            )


def advise_on_line(spec: Catenary, line: Line) -> Iterator[str]:
    yield from _tensions(spec, line)
    coordinates, bars = line.network.coordinates, line.network.bars
    ends = coordinates[bars.nodes[line.arms], Z]
    slopes = np.arcsin(np.minimum(abs(ends[:, 1] - ends[:, 0]) / bars.length[line.arms], 1.0))
    depth = -ends[:, 0].min(initial=0.0)
    if depth > _DEEPEST_AT_ARM and not (spec.layout or spec.defects or spec.temperature_change):
        yield f"the wire hangs {depth:.2g} m low at the steady arms, which carry too little"
    if slopes.max(initial=0.0) > _STEEPEST_ARM:
        yield (
            f"a steady arm slopes by {math.degrees(slopes.max()):.0f} degrees at mast "
            f"{slopes.argmax() + 1} to carry the wire, which makes a hard spot; consider more "
            "stagger, or `steady_arm: {level: true}`"
        )
    wire = coordinates[np.concatenate(line.chains(0))]
    aside = np.abs(wire[:, Y] - track_centre(line.track, wire[:, X]))
    if aside.max() > _FURTHEST_OFF_CENTRE:
        x = wire[aside.argmax(), X]
        yield f"the wire lies {aside.max():.2f} m off centre at {x:.0f} m, and may leave the strip"
    if len(slack := line.dropper_labels[bar_tensions(line.network)[bars.slackens] == 0.0]):
        span, number = slack[0] + 1
        yield f"{len(slack)} of the droppers hang slack at rest, such as {number} of span {span}"
