"""The wind's core: its ports, and the entry point that turns the weather into loads."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats, Indices
from ..numerics.block import span
from ..numerics.compiled import inner_kernel
from ..numerics.core import ADVANCE, DONE, Blueprint, Core
from ..numerics.linear_algebra import copy
from .field import WindField, blow, make_field
from .loads import Coefficients, Exposure, car_loads, part_loads, wire_loads
from .tunnels import Tunnels, make_tunnels, shelter

WIND_SPEED, YAW, DENSITY = range(3)
DISTANCE, SPEED = range(2)


@dataclass
class Ports:
    """The mean wind, how the train and each exposed thing move, and the load on each.

    `air` is the wind over the ground at each pantograph.
    """

    settings: Floats
    travel: Floats
    part_velocity: Floats
    wire_velocity: Floats
    car_velocity: Floats
    on_parts: Floats
    on_wires: Floats
    on_cars: Floats
    air: Floats


class Wind(NamedTuple):
    """A wind field with what it acts on, as in `Exposure`. Its only state is the time."""

    field: WindField
    time: Floats
    carriers: Indices
    parts: Coefficients
    wires: Coefficients
    bodies: Floats
    cars: Coefficients
    tunnels: Tunnels


def wind_blueprint(exposure: Exposure) -> Blueprint[Ports, Wind]:
    parts, cars = len(exposure.carriers), len(exposure.bodies)
    stations = exposure.ports * len(exposure.wires.values)
    ports = Ports(
        settings=np.zeros(3),
        travel=np.zeros(2),
        part_velocity=np.zeros((parts, 3)),
        wire_velocity=np.zeros((stations, 2)),
        car_velocity=np.zeros((cars, 2)),
        on_parts=np.zeros((parts, 3)),
        on_wires=np.zeros((stations, 2)),
        on_cars=np.zeros((cars, 5)),
        air=np.zeros((len(exposure.pantographs), 3)),
    )
    wind = Wind(
        make_field(exposure.weather, exposure.stations, exposure.points, exposure.relay),
        np.full(1, float(exposure.weather.start_time)),
        exposure.carriers.astype(np.int64),
        exposure.parts,
        exposure.wires,
        exposure.bodies,
        exposure.cars,
        make_tunnels(exposure.weather.track, exposure.stations),
    )
    return Blueprint(run, ports, wind, span([wind.time]))


@inner_kernel
def run(core: Core[Ports, Wind], action: int, step: float) -> int:
    """The entry point of the wind."""
    wind, ports, step = core.model, core.ports, step if action == ADVANCE else 0.0
    field, settings, roofs = wind.field, ports.settings, len(ports.air)
    density, speed = settings[DENSITY], ports.travel[SPEED]
    wind.time[0] += step
    distance = ports.travel[DISTANCE] + speed * step
    blow(field, wind.time[0], distance, settings[WIND_SPEED], settings[YAW])
    shelter(wind.tunnels, field, distance, speed)
    for roof in range(roofs):
        copy(field.at_points[roof], ports.air[roof])
    air, parts, wires, cars = field.at_points, wind.parts, wind.wires, wind.cars
    own, loads = ports.part_velocity, ports.on_parts
    part_loads(density, speed, air, wind.carriers, parts.angles, parts.values, own, loads)
    own, loads = ports.wire_velocity, ports.on_wires
    wire_loads(density, field.at_stations, wires.angles, wires.values, own, loads)
    own, loads = ports.car_velocity, ports.on_cars
    car_loads(density, speed, air[roofs:], wind.bodies, cars.angles, cars.values, own, loads)
    return DONE
