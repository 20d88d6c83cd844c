"""The plots of a multibody vehicle, its bridge, and an unsteady wind."""

from collections.abc import Iterator

from ..master.system import Floats
from ..results.vehicle import sliding_mean, stacked
from .plotting import Plot, add_line, colour, new_figure


def _plot(title: str, caption: str, unit: str, time: Floats, curves: dict[str, Floats]) -> Plot:
    figure = new_figure("time [s]", unit, 260)
    for index, (name, values) in enumerate(curves.items()):
        add_line(figure, name, time, values, colour(index), width=1.2)
    return Plot(title, caption, figure)


def vehicle_plots(signals: dict[str, Floats], pantograph: str) -> Iterator[Plot]:
    time, loads = signals["time"], stacked(signals, "wheel_q_min")
    if not len(loads):
        return
    sway = {f"roof at {pantograph}": 1e3 * signals[f"{pantograph}.base_y"]}
    shifts = stacked(signals, "wheel_shift")
    for number in dict.fromkeys([0, len(shifts) // 2 - 1]):
        sway[f"wheelset {number + 1}"] = 500 * (shifts[2 * number] - shifts[2 * number + 1])
    yield _plot("Sway", "To the left of the track's centre.", "sway [mm]", time, sway)
    forces = {
        "highest Q": stacked(signals, "wheel_q_max").max(axis=0) / 1e3,
        "lowest Q": loads.min(axis=0) / 1e3,
        "highest Y": stacked(signals, "wheel_y").max(axis=0) / 1e3,
    }
    caption = "Over all wheels. Q presses on the rail, and Y pushes it outwards."
    yield _plot("Wheel forces", caption, "force [kN]", time, forces)
    position, ratios = signals[f"{pantograph}.position"], stacked(signals, "wheel_yq")
    for row in ratios:
        row[:] = sliding_mean(position, row)
    sides = {"left wheels": ratios[::2].max(axis=0), "right wheels": ratios[1::2].max(axis=0)}
    yield _plot("Y/Q", "The highest of each side, averaged over 2 m.", "Y/Q", time, sides)
    floor = {
        name: stacked(signals, f"floor_a{axis}")[0]
        for name, axis in (("lateral", "y"), ("vertical", "z"))
    }
    caption = "Unweighted, on the floor over the first bogie."
    yield _plot("Ride", caption, "acceleration [m/s²]", time, floor)
    if len(deck := stacked(signals, "bridge_z")):
        points = {f"point {number}": 1e3 * z for number, z in enumerate(deck[:6], start=1)}
        caption = "In the middle of each span, or where the deck of your modes is softest."
        yield _plot("Bridge", caption, "height [mm]", time, points)


def wind_plots(signals: dict[str, Floats], pantograph: str) -> Iterator[Plot]:
    if f"{pantograph}.wind_vy" in signals:
        names = {"x": "forward", "y": "to the left", "z": "upward"}
        curves = {name: signals[f"{pantograph}.wind_v{axis}"] for axis, name in names.items()}
        caption = f"Over the ground, where {pantograph} is."
        yield _plot("Wind", caption, "velocity [m/s]", signals["time"], curves)
