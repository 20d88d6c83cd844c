"""The plots of a multibody vehicle, its bridge, and an unsteady wind."""

from collections.abc import Iterator

import numpy as np

from ..master.system import Floats
from ..parts.probes import PantographSignals, RunningGearSignals
from ..results.vehicle import sliding_mean
from .plotting import Plot, add_line, colour, new_figure


def _plot(title: str, caption: str, unit: str, time: Floats, curves: dict[str, Floats]) -> Plot:
    figure = new_figure("time [s]", unit, 260)
    for index, (name, values) in enumerate(curves.items()):
        add_line(figure, name, time, values, colour(index), width=1.2)
    return Plot(title, caption, figure)


def vehicle_plots(
    gear: RunningGearSignals, roof: PantographSignals, pantograph: str
) -> Iterator[Plot]:
    time, loads = gear.time, gear.wheel_q_min
    if not len(loads) or roof.base_y is None:
        return
    sway = {f"roof at {pantograph}": 1e3 * roof.base_y}
    shifts = gear.wheel_shift
    for number in dict.fromkeys([0, len(shifts) // 2 - 1]):
        sway[f"wheelset {number + 1}"] = 500 * (shifts[2 * number] - shifts[2 * number + 1])
    yield _plot("Sway", "To the left of the track's centre.", "sway [mm]", time, sway)
    forces = {
        "highest Q": gear.wheel_q_max.max(axis=0) / 1e3,
        "lowest Q": loads.min(axis=0) / 1e3,
        "highest Y": gear.wheel_y.max(axis=0) / 1e3,
    }
    caption = "Over all wheels. Q presses on the rail, and Y pushes it outwards."
    yield _plot("Wheel forces", caption, "force [kN]", time, forces)
    ratios = np.array([sliding_mean(roof.position, row) for row in gear.wheel_yq])
    sides = {"left wheels": ratios[::2].max(axis=0), "right wheels": ratios[1::2].max(axis=0)}
    yield _plot("Y/Q", "The highest of each side, averaged over 2 m.", "Y/Q", time, sides)
    floor = {"lateral": gear.floor_ay[0], "vertical": gear.floor_az[0]}
    caption = "Unweighted, on the floor over the first bogie."
    yield _plot("Ride", caption, "acceleration [m/s²]", time, floor)
    if len(deck := gear.bridge_z):
        points = {f"point {number}": 1e3 * z for number, z in enumerate(deck[:6], start=1)}
        caption = "In the middle of each span, or where the deck of your modes is softest."
        yield _plot("Bridge", caption, "height [mm]", time, points)


def wind_plots(own: PantographSignals, pantograph: str) -> Iterator[Plot]:
    given = {"forward": own.wind_vx, "to the left": own.wind_vy, "upward": own.wind_vz}
    if curves := {name: values for name, values in given.items() if values is not None}:
        caption = f"Over the ground, where {pantograph} is."
        yield _plot("Wind", caption, "velocity [m/s]", own.time, curves)
