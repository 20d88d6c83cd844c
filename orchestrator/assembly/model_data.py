"""The input data of Pantolink's own models, from the sections of a scenario."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...fmus.vehicle import Vehicle
from ...models.catenary import design, hht
from ...models.catenary.contact_law import ContactLaw
from ...models.catenary.dynamics import Catenary, Strip
from ...models.catenary.resolution import longest_step
from ...models.catenary.simple import build_line
from ...models.errors import DesignError
from ...models.vehicle import vertical
from ...models.vehicle.track import Irregularity
from ...models.wind.steady import Exposure
from ..scenario.origin import Problem, within
from ..scenario.schema import catenary, vehicle, wind
from ..scenario.schema.contact import Contact
from ..scenario.schema.scenario import RailwayScenario

_COPPER_DENSITY = 8900.0
_GENTLE_ALPHA, _FIRM_ALPHA = -0.05, -0.3


def line_design(spec: catenary.Catenary) -> design.LineDesign:
    droppers, arm = spec.droppers, spec.steady_arm
    return design.LineDesign(
        spans=spec.spans,
        span_length=spec.span_length,
        encumbrance=spec.encumbrance,
        stagger=spec.stagger,
        contact_wire=_wire(spec.contact_wire),
        messenger=_wire(spec.messenger),
        droppers=design.Droppers(
            tuple(droppers.positions),
            _sag(droppers),
            droppers.EA,
            droppers.stiffness,
            droppers.mass,
            droppers.contact_clamp,
            droppers.messenger_clamp,
        ),
        # Without stagger nothing pulls sideways, and an arm that carried weight would hang plumb.
        steady_arm=design.SteadyArm(
            arm.length, arm.mass, arm.EA, spec.stagger == 0 if arm.level is None else arm.level
        ),
        element_length=spec.element_length,
        support=design.Support(**spec.support.model_dump()) if spec.support else None,
        fixed_ends=spec.ends == "fixed",
    )


def catenary_data(scenario: RailwayScenario, spec: catenary.Catenary, stations: int) -> Catenary:
    line, integrator = line_design(spec), spec.integrator
    with within("catenary"):
        try:
            strung = build_line(line)
        except DesignError as error:
            by_presag = error.field == "droppers.sag" and spec.droppers.presag is not None
            raise Problem("droppers.presag" if by_presag else error.field, error.cause) from None
    # A stiff contact rings at the step's own frequency unless the integrator damps that.
    alpha = _GENTLE_ALPHA if scenario.contact.law == "penalty" else _FIRM_ALPHA
    alpha = alpha if integrator.alpha is None else integrator.alpha
    damping = hht.Damping(spec.damping.alpha, spec.damping.beta)
    return Catenary(
        line=strung,
        damping=damping,
        hht_alpha=alpha if integrator.method == "hht" else 0.0,
        max_step=integrator.max_step or longest_step(line.contact_wire, damping, scenario.speed),
        contact=_contact_law(scenario.contact),
        strips=tuple(_strips(scenario)),
        wind_stations=stations,
    )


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


def vehicle_data(spec: vehicle.Vehicle, offsets: list[float]) -> Vehicle:
    car = vertical.Car(
        body=vertical.Body(**spec.body.model_dump()),
        bogie=vertical.Body(**spec.bogie.model_dump()),
        primary=vertical.Suspension(**spec.primary.model_dump()),
        secondary=vertical.Suspension(**spec.secondary.model_dump()),
        bogie_spacing=spec.bogie_spacing,
        wheelbase=spec.wheelbase,
        length=spec.length,
        roof_height=spec.roof_height,
        pantograph_position=spec.pantograph_position,
    )
    track = spec.track
    irregularity = Irregularity(
        track.irregularity, track.seed, track.shortest_wavelength, track.longest_wavelength
    )
    return Vehicle(vertical.Train(car, irregularity, tuple(offsets)))


def part_areas(scenario: RailwayScenario) -> list[tuple[float, float]]:
    """Drag and lift area of every part of every pantograph that has aerodynamics."""
    return [areas for p in scenario.pantographs.values() for areas in p.model.part_areas]


def wind_data(scenario: RailwayScenario, spec: wind.Wind, stations: int) -> Exposure:
    line, diameters = scenario.catenary, []
    if isinstance(line, catenary.Catenary):
        diameters = [_diameter(line.contact_wire), _diameter(line.messenger)]
    coefficients = spec.wires.drag_coefficient, spec.wires.lift_coefficient
    widths = np.outer(np.repeat(diameters, stations), coefficients).astype(float)
    return Exposure(np.array(part_areas(scenario), dtype=float).reshape(-1, 2), widths)


def _wire(spec: catenary.Wire) -> design.Wire:
    return design.Wire(spec.tension, spec.mass, spec.EA, spec.EI)


def _diameter(spec: catenary.Wire) -> float:
    return spec.diameter or math.sqrt(4 * spec.mass / (math.pi * _COPPER_DENSITY))


def _sag(spec: catenary.Droppers) -> tuple[float, ...]:
    """Pre-sag is a parabola from the first dropper to the last."""
    if not spec.presag:
        return tuple(spec.sag or [0.0] * len(spec.positions))
    first, last = spec.positions[0], spec.positions[-1]
    return tuple(
        4 * spec.presag * (x - first) * (last - x) / (last - first) ** 2 for x in spec.positions
    )
