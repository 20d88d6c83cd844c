"""The input data of the vehicle FMU, from its section of a scenario."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....models.errors import DesignError
from ....models.numerics.arrays import Floats
from ....models.track.irregularity import Irregularity
from ....models.track.speed_profile import SpeedProfile
from ....models.vehicle import contact_table, vertical
from ....models.vehicle.curving import Curving
from ....models.vehicle.kinds import Vehicle
from ....models.vehicle.points import Points
from ....models.vehicle.spatial import SpatialTrain
from ....models.vehicle.suspension import suspend
from ...scenario.origin import Problem, within
from ...scenario.schema import vehicle
from ...scenario.schema.multibody import Multibody
from ...scenario.schema.rail_vehicle import RailVehicle
from ...scenario.schema.scenario import RailwayScenario
from ...scenario.units import quantity
from ..catenary.alignment import travelled_alignment
from ..records import Placing
from . import track as track_data
from .running_gear import running_gear

_MOST_BODIES = 120


def speed_profile(scenario: RailwayScenario) -> SpeedProfile | None:
    points = sorted(
        (scenario.position_of(p.position), p.speed) for p in scenario.speed_profile or ()
    )
    return SpeedProfile(*np.array(points).T.copy()) if points else None


def vehicle_data(scenario: RailwayScenario, duration: float) -> Vehicle:
    return replace(_vehicle(scenario, duration), curving=curving(scenario))


def _placing(scenario: RailwayScenario) -> Placing:
    return scenario.position_of if scenario.schedule else None


def curving(scenario: RailwayScenario) -> Curving | None:
    """Only a mechanism has the bodies that the acceleration of its base acts on."""
    pantographs, track = scenario.pantographs.values(), travelled_alignment(scenario)
    has_mechanism = any(isinstance(p.model, Multibody) for p in pantographs)
    if track is None or not has_mechanism or not scenario.feels_curves:
        return None
    height = scenario.vehicle.roof_level if isinstance(scenario.vehicle, RailVehicle) else 0.0
    return Curving(track.splines(), np.array([p.offset for p in pantographs]), height)


def _vehicle(scenario: RailwayScenario, duration: float) -> Vehicle:
    spec, profile = scenario.vehicle, speed_profile(scenario)
    offsets = [pantograph.offset for pantograph in scenario.pantographs.values()]
    if not isinstance(spec, RailVehicle | vehicle.Vehicle):
        return Vehicle(None, profile)
    start = scenario.start_position
    end = profile.reached(start, duration) if profile else start + _travelled(scenario, duration)

    def laid(given: Irregularity, wheels: Floats) -> Irregularity:
        first, last = float(start + wheels.min()), float(end + wheels.max())
        return track_data.under_wheels(spec.track, given, first, last, bool(scenario.schedule))

    if isinstance(spec, RailVehicle):
        with within("vehicle"):
            train = _spatial(scenario, spec, offsets)
        wheels = np.add.outer(train.places, train.suspension.centres[train.suspension.wheelsets, 0])
        return Vehicle(None, profile, replace(train, irregularity=laid(train.irregularity, wheels)))
    cars = vertical_train(spec, offsets, _placing(scenario))
    return Vehicle(
        replace(cars, irregularity=laid(cars.irregularity, vertical.axles(cars))), profile
    )


def _travelled(scenario: RailwayScenario, duration: float) -> float:
    changes = [e for e in scenario.events if e.set == "vehicle.train_speed" and e.time < duration]
    speed, distance = scenario.speed, scenario.speed * duration
    for event in sorted(changes, key=lambda event: event.time):
        with suppress(ValueError):  # the event's own check names the fault
            new = quantity(event.to, "m/s")
            speed, distance = new, distance + (new - speed) * (duration - event.time)
    return distance


def vertical_train(
    spec: vehicle.Vehicle, offsets: list[float], placing: Placing = None
) -> vertical.Train:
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
    return vertical.Train(car, track_data.irregularity(spec.track, placing), tuple(offsets))


def place_copies(spec: RailVehicle, offsets: list[float]) -> tuple[list[float], list[int]]:
    """The origin of each copy of the vehicle, and each pantograph's copy."""
    places: list[float] = []
    copies = [0] * len(offsets)
    ends = [car.centre[0] + end * car.length / 2 for car in spec.cars.values() for end in (1, -1)]
    for pantograph in np.argsort(offsets):
        if not places or spec.car_at(-offsets[pantograph] - places[-1]) is None:
            # Coupled on behind, if its usual place would put it into the one ahead.
            usual = -offsets[pantograph] - spec.pantograph_position
            places.append(min([usual, *(place - np.ptp(ends) for place in places[-1:])]))
        copies[pantograph] = len(places) - 1
    return places, copies


def _spatial(scenario: RailwayScenario, spec: RailVehicle, offsets: list[float]) -> SpatialTrain:
    gear, pair = running_gear(spec), track_data.wheel_on_rail(spec)
    if len(gear.bodies) > _MOST_BODIES:
        raise Problem((), f"has {len(gear.bodies)} bodies; the limit is {_MOST_BODIES}")
    try:
        suspension = suspend(gear.mechanism, gear.series, gear.wheelsets, pair.running_circles / 2)
        table = contact_table.tabulate(pair, suspension.wheel_loads.mean())
    except DesignError as error:
        raise Problem(error.field, error.cause) from None
    places, copies = place_copies(spec, offsets)
    cars, roofs, sails, floors = list(spec.cars), [], [], []
    for offset, copy in zip(offsets, copies, strict=True):
        x = -offset - places[copy]
        car = spec.car_at(x) or spec.car_at(spec.pantograph_position)
        roofs.append((copy, cars.index(car or ""), x, spec.roof_level))
    for copy, (number, (name, body)) in (
        (copy, entry) for copy in range(len(places)) for entry in enumerate(spec.cars.items())
    ):
        middle = body.centre[0]
        sails += [(copy, number, middle, 0.0)] * bool(body.aerodynamics)
        over = [bogie.position for bogie in spec.bogies.values() if name in bogie.cars] or [middle]
        floors += [(copy, number, x, body.floor_height) for x in (max(over), middle, min(over))]
    names = [gear.bodies[body].name.partition(".")[0] for body in gear.wheelsets] * len(places)
    return SpatialTrain(
        suspension,
        tuple(f"wheelset {number} (bogie {name})" for number, name in enumerate(names, start=1)),
        table,
        spec.track.friction,
        np.array(places),
        _points(roofs),
        _points(sails),
        _points(floors),
        track_data.irregularity(spec.track, _placing(scenario)),
        track_data.rail_support(spec.track.support),
        curves.splines() if (curves := travelled_alignment(scenario)) else None,
        track_data.bridge_data(scenario, spec.track.bridge) if spec.track.bridge else None,
    )


def _points(rows: list[tuple[int, int, float, float]]) -> Points:
    """Each row is the copy, the body, x and z."""
    copies, bodies, x, z = np.array(rows, dtype=float).reshape(-1, 4).T
    return Points(copies.astype(int), bodies.astype(int), np.column_stack([x, 0 * x, z]))
