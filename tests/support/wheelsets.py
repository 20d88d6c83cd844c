"""One wheelset on its own: held as in the Manchester contact benchmark, or rolling freely."""

import csv
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from pantolink.models.multibody.design import Body, Mechanism
from pantolink.models.numerics.core import Runner
from pantolink.models.track import irregularity as track
from pantolink.models.vehicle import contact_table, profiles, wheel_rail
from pantolink.models.vehicle.kinds import Vehicle
from pantolink.models.vehicle.points import Points
from pantolink.models.vehicle.spatial import SpatialTrain
from pantolink.models.vehicle.suspension import suspend

MANCHESTER = Path(__file__).parents[3] / "shared/data/wheel-rail"
RADIUS, HALF_GAUGE, LOAD = 0.46, 0.75, 10e3


def table(wheel=None, rail=None):
    wheel = profiles.s1002() if wheel is None else wheel
    rail = profiles.inclined(profiles.uic60(), 1 / 40) if rail is None else rail
    pair = contact_table.WheelOnRail(wheel, rail, RADIUS, 2 * HALF_GAUGE, 1.435)
    return contact_table.tabulate(pair, LOAD)


def manchester_rows():
    """Of the right wheel, in CONTACT's axes: y to the right and z down."""
    with (MANCHESTER / "manchester-a22.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row.pop("wheel") == "right"]
    return [{key: float(value) for key, value in row.items()} for row in rows]


def held(contact, rightward, yaw):
    """The roll and the right wheel's row, with 10 kN on each wheel and no torque, at 2 m/s."""
    wheels, x = np.zeros((2, wheel_rail.WHEEL_COLUMNS)), np.array([0.0, 0.0, 2 / RADIUS])

    def misses(x):
        pose, rail = np.array([0, -rightward, x[0], x[1], 0, -yaw]), np.zeros(5)
        motion = (2.0, 0.0, 0.0), (0.0, x[2], 0.0)
        torques = [
            wheel_rail.wheel_forces(contact.rows, 0.3, side, 0.0, pose, *motion, rail, row)[1][1]
            for side, row in zip((1.0, -1.0), wheels, strict=True)
        ]
        return *(wheels[:, wheel_rail.DOWNWARD] - LOAD), sum(torques)

    moves = np.array([[0.5, 0.5 / HALF_GAUGE, 0], [0.5, -0.5 / HALF_GAUGE, 0], [0, 0, 20]])
    for _ in range(15):
        for i, move in enumerate(moves):
            x += move * brentq(lambda s: misses(x + s * move)[i], -0.02, 0.02, xtol=1e-13)  # noqa: B023
    misses(x)
    return x[1], wheels[1]


def klingel_wavelength(conicity):
    """Of a free coned wheelset that is let go 1 mm off centre at 3 m/s."""
    body = Body("wheelset", 1800.0, (0.0, 0.0, RADIUS), np.diag([1100.0, 110.0, 1100.0]))
    nowhere = Points(np.zeros(0, int), np.zeros(0, int), np.zeros((0, 3)))
    train = SpatialTrain(
        suspend(Mechanism((body,), ()), {}, [0], HALF_GAUGE),
        ("it",),
        contact := table(profiles.conical(conicity)),
        0.3,
        np.zeros(1),
        *[nowhere] * 3,
        track.Irregularity((0.0,) * 4, 0, 3.0, 150.0),
    )
    runner, speed, step = Runner(Vehicle(None, spatial=train).blueprint()), 3.0, 0.01
    runner.ports.settings[:], model = (0.0, speed), runner.model.dynamics
    runner.settle()
    model.motion[0, [1, 3]] += 1e-3, 1e-3 * conicity / HALF_GAUGE
    sway = []
    for _ in range(1200):
        runner.advance(step)
        sway.append(model.motion[0, 1])
    sway = np.array(sway)
    before = np.flatnonzero(sway[:-1] * sway[1:] < 0)
    crossings = (before + sway[before] / (sway[before] - sway[before + 1])) * step * speed
    lever, radius = contact.centred[[contact_table.PLACE, contact_table.RADIUS]]
    return 2 * np.diff(crossings).mean(), 2 * np.pi * np.sqrt(radius * lever / conicity)
