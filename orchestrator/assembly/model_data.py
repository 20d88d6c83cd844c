"""The input data of Pantolink's own models, from the sections of a scenario."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...fmus.vehicle import Vehicle
from ...models.catenary import hht
from ...models.catenary.contact_law import ContactLaw
from ...models.catenary.dynamics import Catenary, Strip
from ...models.catenary.kinematics import Kinematics
from ...models.catenary.resolution import longest_step
from ...models.vehicle import vertical
from ...models.vehicle.speed_profile import SpeedProfile
from ...models.vehicle.track import Irregularity
from ...models.wind.steady import Exposure
from ..scenario.schema import catenary, vehicle, wind
from ..scenario.schema.contact import Contact
from ..scenario.schema.scenario import RailwayScenario
from .line_data import erected_line

_COPPER_DENSITY = 8900.0
_GENTLE_ALPHA, _FIRM_ALPHA = -0.05, -0.3


def catenary_data(scenario: RailwayScenario, spec: catenary.Catenary, stations: int) -> Catenary:
    line, integrator = erected_line(spec), spec.integrator
    # A stiff contact rings at the step's own frequency unless the integrator damps that.
    alpha = _GENTLE_ALPHA if scenario.contact.law == "penalty" else _FIRM_ALPHA
    alpha = alpha if integrator.alpha is None else integrator.alpha
    damping = hht.Damping(spec.damping.alpha, spec.damping.beta)
    return Catenary(
        line=line if scenario.direction == "forward" else line.turned_round(),
        damping=damping,
        hht_alpha=alpha if integrator.method == "hht" else 0.0,
        max_step=integrator.max_step or longest_step(line.wave_speed, damping, scenario.speed),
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
    )


def speed_profile(scenario: RailwayScenario) -> SpeedProfile | None:
    points = [(point.position, point.speed) for point in scenario.speed_profile or ()]
    return SpeedProfile(*np.array(points).T.copy()) if points else None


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
    line = scenario.catenary
    diameters = list(map(_diameter, line.wires)) if isinstance(line, catenary.Catenary) else []
    coefficients = spec.wires.drag_coefficient, spec.wires.lift_coefficient
    widths = np.outer(np.repeat(diameters, stations), coefficients).astype(float)
    return Exposure(np.array(part_areas(scenario), dtype=float).reshape(-1, 2), widths)


def _diameter(spec: catenary.Wire) -> float:
    return spec.diameter or math.sqrt(4 * spec.mass / (math.pi * _COPPER_DENSITY))
