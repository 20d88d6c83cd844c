"""The plots of a multibody vehicle, its bridge, and an unsteady wind."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..master import spool
from ..master.observers import Signals
from ..master.system import Floats
from ..parts.probes import PantographSignals
from ..results.vehicle import gear_columns, sliding_mean
from .plotting import Plot, add_line, colour, new_figure


def _plot(
    title: str, caption: str, unit: str, time: Floats, curves: dict[str, Floats], scale: float = 1
) -> Plot:
    figure = new_figure("time [s]", unit, 260)
    for index, (name, values) in enumerate(curves.items()):
        add_line(figure, name, time, values, colour(index), width=1.2, scale=scale)
    return Plot(title, caption, figure)


def _envelope(choose: np.ufunc, columns: list[Floats]) -> Floats:
    return spool.derived(lambda *own: choose.reduce(own), *columns)


def vehicle_plots(signals: Signals, roof: PantographSignals, pantograph: str) -> Iterator[Plot]:
    time, gear = signals.time, partial(gear_columns, signals)
    if not (shifts := gear("wheel_shift")) or roof.base_y is None:
        return
    sway = {f"roof at {pantograph}": roof.base_y}
    for number in dict.fromkeys([0, len(shifts) // 2 - 1]):
        wheels = shifts[2 * number : 2 * number + 2]
        sway[f"wheelset {number + 1}"] = spool.derived(lambda a, b: (a - b) / 2, *wheels)
    yield _plot("Sway", "To the left of the track's centre.", "sway [mm]", time, sway, 1e3)
    forces = {
        "highest Q": _envelope(np.maximum, gear("wheel_q_max")),
        "lowest Q": _envelope(np.minimum, gear("wheel_q_min")),
        "highest Y": _envelope(np.maximum, gear("wheel_y")),
    }
    caption = "Over all wheels. Q presses on the rail, and Y pushes it outwards."
    yield _plot("Wheel forces", caption, "force [kN]", time, forces, 1e-3)
    ratios = [sliding_mean(roof.position, ratio) for ratio in gear("wheel_yq")]
    sides = {
        "left wheels": _envelope(np.maximum, ratios[::2]),
        "right wheels": _envelope(np.maximum, ratios[1::2]),
    }
    yield _plot("Y/Q", "The highest of each side, averaged over 2 m.", "Y/Q", time, sides)
    floor = {"lateral": gear("floor_ay")[0], "vertical": gear("floor_az")[0]}
    caption = "Unweighted, on the floor over the first bogie."
    yield _plot("Ride", caption, "acceleration [m/s²]", time, floor)
    if deck := gear("bridge_z"):
        points = {f"point {number}": z for number, z in enumerate(deck[:6], start=1)}
        caption = "In the middle of each span, or where the deck of your modes is softest."
        yield _plot("Bridge", caption, "height [mm]", time, points, 1e3)


def wind_plots(own: PantographSignals, pantograph: str) -> Iterator[Plot]:
    given = {"forward": own.wind_vx, "to the left": own.wind_vy, "upward": own.wind_vz}
    if curves := {name: values for name, values in given.items() if values is not None}:
        caption = f"Over the ground, where {pantograph} is."
        yield _plot("Wind", caption, "velocity [m/s]", own.time, curves)
