"""The input data of the catenary FMU, from the sections of a scenario."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ....models.catenary.contact.law import ContactLaw
from ....models.catenary.dynamics.kinematics import Kinematics
from ....models.catenary.dynamics.plain import Catenary, Strip
from ....models.catenary.dynamics.reach import MARGIN, Reach
from ....models.catenary.dynamics.resolution import longest_step
from ....models.catenary.structure.line import Line
from ....models.numerics import bdf2, hht
from ...scenario.schema import catenary
from ...scenario.schema.contact import Contact
from ...scenario.schema.scenario import RailwayScenario
from .line import erected_line
from .route.erection import stored_line

_GENTLE_ALPHA, _FIRM_ALPHA = -0.05, -0.3
# In N/m.
_STIFF_DROPPER = 1e7


def catenary_data(
    scenario: RailwayScenario, spec: catenary.Catenary, stations: int, reach: Reach | None = None
) -> Catenary:
    """With a `reach`, the line has only the wire runs that the train needs, and they are stored."""
    is_backward, integrator = scenario.direction == "backward", spec.integrator
    if reach:
        # A line hands strips over to a rigid wire in its end spans, which they must not reach.
        margin = max(*spec.span_lengths, spec.transition or 0.0) + MARGIN
        stretch = reach.prepared[0] - margin, reach.prepared[1] + margin
        line = erected_line(spec, partial(stored_line, is_backward=is_backward, stretch=stretch))
    else:
        line = erected_line(spec).turned_round() if is_backward else erected_line(spec)
    damping = hht.Damping(spec.damping.alpha, spec.damping.beta)
    is_bdf2 = integrator.method == "bdf2"
    resolving = min(
        longest_step(run.wave_speed(), run.damping or damping, scenario.speed) for run in line.runs
    )
    return Catenary(
        line=line,
        damping=damping,
        hht_alpha=hht_alpha(scenario, spec, line),
        max_step=integrator.max_step or resolving * (bdf2.STEP_SHARE if is_bdf2 else 1.0),
        contact=_contact_law(scenario.contact),
        strips=tuple(_strips(scenario)),
        wind_stations=stations,
        kinematics=Kinematics(
            nonlinear=spec.dynamics == "nonlinear",
            lateral=spec.dimensions == 3,
            stretching=spec.stretches,
            axial=spec.stretches and spec.small_terms.axial_motion is not False,
        ),
        transition=spec.transition,
        speed=0.0 if integrator.max_step else scenario.speed,
        by_wire=bool(scenario.wear),
        is_gauged=bool(scenario.wear and scenario.wear.fatigue),
        counted_within=scenario.wear.counted_within if scenario.wear else None,
        is_bdf2=is_bdf2,
        reach=reach,
    )


def hht_alpha(scenario: RailwayScenario, spec: catenary.Catenary, line: Line) -> float:
    """A stiff contact or dropper rings at the step's own frequency unless HHT damps that."""
    if spec.integrator.method != "hht":
        return 0.0
    if spec.integrator.alpha is not None:
        return spec.integrator.alpha
    is_stiff = scenario.contact.law != "penalty" or has_stiff_droppers(line)
    return _FIRM_ALPHA if is_stiff else _GENTLE_ALPHA


def has_stiff_droppers(line: Line) -> bool:
    """Rigid ones count, since their bars are stiffer still."""
    bars = (run.network.bars for run in line.runs)
    return any((own.stiffness[own.slackens] >= _STIFF_DROPPER).any() for own in bars)


def viewed_stretch(scenario: RailwayScenario, duration: float) -> tuple[float, float]:
    """Two spans for the animation: amid the analysis spans, as far as the train gets there."""
    masts, reached = scenario.masts, scenario.start_position + scenario.speed * duration
    wanted = sum(scenario.analysis_range) / 2
    if not scenario.start_position <= wanted <= reached:
        wanted = (scenario.start_position + reached) / 2
    middle = min(range(len(masts)), key=lambda mast: abs(masts[mast] - wanted))
    middle = max(min(middle, len(masts) - 2), 1)
    return masts[middle - 1], masts[min(middle + 1, len(masts) - 1)]


def is_spatial(scenario: RailwayScenario, name: str) -> bool:
    """Whether this pantograph's contact is found in three dimensions."""
    contact = scenario.contact
    by_need = scenario.pantographs[name].model.is_spatial or contact.friction > 0
    return by_need if contact.spatial is None else contact.spatial


def _strips(scenario: RailwayScenario) -> Iterator[Strip]:
    for name, pantograph in scenario.pantographs.items():
        lengths = pantograph.model.strip_lengths
        for number, length in enumerate(lengths, start=1):
            label = f"strip {number} of {name}" if lengths[1:] else name
            yield Strip(
                label,
                length,
                pantograph.model.strip_positions[number - 1],
                is_spatial(scenario, name),
            )


def _contact_law(spec: Contact) -> ContactLaw:
    law = ContactLaw(
        spec.stiffness, damping=spec.damping, friction=spec.friction, spread=spec.spread
    )
    if spec.law == "hertz":
        return replace(law, **spec.hertz.model_dump())
    return replace(law, stiffness=math.inf) if spec.law == "rigid" else law
