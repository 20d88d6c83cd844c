"""What a multibody vehicle adds to the summary: wheel forces, comfort, hunting and the bridge."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...models.vehicle.contact_table import equivalent_conicity
from ...models.vehicle.spatial import SpatialTrain
from ...models.vehicle.stability import Stability
from ..master.system import Floats
from .comfort import comfort

# EN 14363 averages over 2 m of track, and allows this much.
_SLIDING_LENGTH, _HIGHEST_Y_OVER_Q = 2.0, 0.8


def stacked(signals: dict[str, Floats], name: str) -> Floats:
    """A row for each of vehicle.NAME[1], [2] and so on."""
    rows = [values for key, values in signals.items() if key.startswith(f"vehicle.{name}[")]
    return np.array(rows).reshape(len(rows), len(signals["time"]))


def sliding_mean(position: Floats, values: Floats) -> Floats:
    """Over the last 2 m, or as much of that as has been run."""
    if not (np.diff(position) > 0).all():
        return values
    areas = np.diff(position) * (values[1:] + values[:-1]) / 2
    total, behind = np.r_[0.0, areas.cumsum()], np.maximum(position - _SLIDING_LENGTH, position[0])
    means = (total - np.interp(behind, position, total))[1:] / (position - behind)[1:]
    return np.r_[values[0], means]


def vehicle_summary(
    train: SpatialTrain, signals: dict[str, Floats], position: Floats
) -> dict[str, Any]:
    time, loads = signals["time"], stacked(signals, "wheel_q_min")
    ratios = np.array([sliding_mean(position, row) for row in stacked(signals, "wheel_yq")])
    worst, when = np.unravel_index(ratios.argmax(), ratios.shape)
    floors = zip(*(stacked(signals, f"floor_a{axis}") for axis in "xyz"), strict=True)
    lifts = sorted(
        (float(time[lifted.argmax()]), wheel, float(np.gradient(time)[lifted].sum()))
        for wheel, lifted in enumerate(loads <= 0.0)
        if lifted.any()
    )
    summary = {
        "max_y": float(np.abs(stacked(signals, "wheel_y")).max()),
        "max_q": float(stacked(signals, "wheel_q_max").max()),
        "min_q": float(loads.min()),
        "max_y_over_q": {
            "value": float(ratios.max()),
            "wheel": train.wheel_name(int(worst)),
            "time": float(time[when]),
        },
        "wheel_lifts": [
            {"wheel": train.wheel_name(wheel), "time": first, "duration": duration}
            for first, wheel, duration in lifts
        ],
        "comfort": [comfort(time, dict(zip("xyz", floor, strict=True))) for floor in floors],
        "equivalent_conicity": equivalent_conicity(train.contact),
        "critical_speed": Stability(train).critical_speed(),
    }
    if train.bridge:
        summary["bridge"] = {
            "frequencies": train.bridge.frequencies.tolist(),
            "max_deflection": float(np.abs(stacked(signals, "bridge_z")).max()),
            "max_acceleration": float(np.abs(stacked(signals, "bridge_az")).max()),
        }
    return summary


def vehicle_warnings(summary: dict[str, Any], speed: float) -> Iterator[str]:
    if lifts := summary["wheel_lifts"]:
        others = f", and {len(lifts) - 1} other wheels later" * (len(lifts) > 1)
        yield "wheel lift: {wheel} left the rail at t = {time:.6g} s".format(**lifts[0]) + others
    if (worst := summary["max_y_over_q"])["value"] > _HIGHEST_Y_OVER_Q:
        yield (
            f"Y/Q reaches {worst['value']:.2f} over 2 m on {worst['wheel']} at "
            f"t = {worst['time']:.6g} s; above {_HIGHEST_Y_OVER_Q} a flange may climb"
        )
    if (critical := summary["critical_speed"]) and speed > critical:
        yield f"the vehicle hunts above about {3.6 * critical:.0f} km/h"
