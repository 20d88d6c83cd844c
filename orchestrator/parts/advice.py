"""Warnings about a railway scenario that can run, but may not say what the user expects."""

from collections.abc import Iterator

import numpy as np

from ...models.catenary.dynamics.resolution import longest_step
from ...models.catenary.structure.line import Line
from ...models.constants import GRAVITY
from ...models.numerics.bdf2 import STEP_SHARE
from ...models.numerics.hht import Damping
from ..scenario.force_filter import CUTOFF
from ..scenario.origin import Origin
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.contact import STIFF_CONTACT_STEP
from ..scenario.schema.pantograph import Lumped
from ..scenario.schema.rail_vehicle import RailVehicle
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.wind import Wind, WireCoefficients
from .catenary.advice import advise_on_line
from .catenary.alignment import travelled_alignment
from .catenary.fmu_data import has_stiff_droppers, hht_alpha
from .route import Route
from .wind import air_of

_SHARE_OF_WAVE_SPEED = 0.7
_SOFTEST_CONTACT = 5e3
_STIFF_CONTACT_ELEMENT = 0.5
_WEAKEST_ALPHA = -0.2
_SAMPLES_PER_PERIOD = 10
_NOTABLE_FORCE = 15.0
_NOTABLE_WEIGHT = 5.0
# In m/s2.
_NOTABLE_JOLT = 0.3
# The standard prescribes this shipped case without damping.
_UNDAMPED_STANDARD = "en50318-2002.yaml"


def advise(
    scenario: RailwayScenario, line: Line | None, route: Route, origin: Origin
) -> Iterator[str]:
    first, last = scenario.analysis_spans
    count = scenario.catenary.spans
    entry, end = scenario.schedule.running if scenario.schedule else (0, count)
    if route.is_backward:
        entry, end = count - end, count - entry
    if scenario.schedule and scenario.start_position > scenario.analysis_range[0]:
        place = route.place_text(scenario.start_position)
        yield f"the train starts at {place}, which is within the analysed stretch"
    if first <= entry + 1 or last >= end:
        yield "the analysis includes an end span, where pantographs enter and leave the line"
    if line is not None and isinstance(scenario.catenary, Catenary):
        yield from _resolution(scenario, scenario.catenary, line.wave_speed(with_bending=True))
        yield from _damping(scenario.catenary, origin)
        yield from _ringing(scenario, scenario.catenary, line)
        yield from _curving(scenario, route)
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
    if not isinstance(air_of(scenario), Wind) and scenario.tunnels:
        has_factor = any(tunnel.airspeed_factor != 1 for tunnel in scenario.tunnels)
        if scenario.wind or has_factor:
            cause = "a foreign wind" if scenario.wind else "a train without aerodynamic loads"
            yield f"`tunnels` have no effect on {cause}"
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
        yield from advise_on_line(scenario.catenary, line, route)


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


def _ringing(scenario: RailwayScenario, spec: Catenary, line: Line) -> Iterator[str]:
    alpha = hht_alpha(scenario, spec, line)
    if has_stiff_droppers(line) and spec.integrator.method != "bdf2" and alpha > _WEAKEST_ALPHA:
        yield (
            "droppers this stiff chatter with so little numerical damping, which overstates their "
            "slackenings and can overstate the forces: leave `integrator.method` and "
            "`integrator.alpha` out, or use `bdf2`"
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
    needed *= STEP_SHARE if spec.integrator.method == "bdf2" else 1.0
    if min(spec.integrator.max_step or 0.0, coupling.step) > 2 * needed:
        yield f"`integrator.max_step` is too long for 20 Hz, whose waves need {1e3 * needed:.2g} ms"
    if (
        not coupling.step_control.varies_the_step
        and coupling.step * CUTOFF > 1 / _SAMPLES_PER_PERIOD
    ):
        yield "`coupling.step` is too long for 20 Hz, which needs 5 ms or less"


def _base_springs(scenario: RailwayScenario, line: Line) -> Iterator[str]:
    height = np.abs(line.heights_at_masts()[1:-1]).max(initial=0.0)
    for name, pantograph in scenario.pantographs.items():
        spring = pantograph.model.springs[-1] if isinstance(pantograph.model, Lumped) else 0.0
        if isinstance(spring, float) and spring * height > _NOTABLE_FORCE:
            yield (
                f"the wire is up to {height:.2g} m from its nominal height, where the lowest "
                f"spring of {name} changes its force by about {spring * height:.0f} N"
            )


def _curving(scenario: RailwayScenario, route: Route) -> Iterator[str]:
    """What the alignment does that the models leave out, or that a real track would not do."""
    if (track := travelled_alignment(scenario)) is None:
        return
    inwards = scenario.speed**2 * track.curvature
    steps = np.abs(np.diff(inwards)) * (np.diff(track.chainage) == 0)
    if isinstance(scenario.vehicle, RailVehicle) and steps.max(initial=0.0) > _NOTABLE_JOLT:
        advice = ": give that row of the layout `transition: true`" * (not route.is_scheduled)
        place = route.place_text(track.chainage[steps.argmax()])
        yield (
            f"the curvature changes abruptly at {place}, "
            f"which jolts the vehicle by {steps.max():.1f} m/s2{advice}"
        )
    heavier = np.abs(inwards * track.roll + GRAVITY * track.roll**2 / 2).max()
    for name, pantograph in scenario.pantographs.items():
        weight = (
            heavier * np.sum(pantograph.model.masses) if isinstance(pantograph.model, Lumped) else 0
        )
        if weight > _NOTABLE_WEIGHT:
            yield (
                f"the canted curve changes the weight of {name} by about {weight:.0f} N, which a "
                "lumped pantograph does not feel"
            )
