"""What a multibody vehicle adds to the summary: wheel forces, comfort, hunting and the bridge."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...models.vehicle.contact_table import equivalent_conicity
from ...models.vehicle.spatial import SpatialTrain
from ...models.vehicle.stability import Stability
from ..master.system import Floats
from ..parts.probes import RunningGearSignals
from .comfort import Comfort, comfort
from .plain_data import optional

# EN 14363 averages over 2 m of track, and allows this much.
_SLIDING_LENGTH, _HIGHEST_Y_OVER_Q = 2.0, 0.8


@dataclass(frozen=True)
class WheelPeak:
    """The highest value at any wheel, with that wheel and the time."""

    value: float
    wheel: str
    time: float


@dataclass(frozen=True)
class WheelLift:
    """When a wheel first left the rail, and for how long in all."""

    wheel: str
    time: float
    duration: float


@dataclass(frozen=True)
class BridgeFigures:
    """A bridge's natural frequencies, and its largest motion under the train."""

    frequencies: list[float]
    max_deflection: float
    max_acceleration: float


@dataclass(frozen=True)
class VehicleFigures:
    """What a multibody vehicle did over the whole run. Y is a lateral force and Q a wheel load."""

    max_y: float
    max_q: float
    min_q: float
    max_y_over_q: WheelPeak
    wheel_lifts: list[WheelLift]
    comfort: list[Comfort]
    equivalent_conicity: float
    critical_speed: float | None
    bridge: BridgeFigures | None = optional()

    @property
    def worst_comfort(self) -> float:
        return max(place.index for place in self.comfort)


def sliding_mean(position: Floats, values: Floats) -> Floats:
    """Over the last 2 m, or as much of that as has been run."""
    if not (np.diff(position) > 0).all():
        return values
    areas = np.diff(position) * (values[1:] + values[:-1]) / 2
    total, behind = np.r_[0.0, areas.cumsum()], np.maximum(position - _SLIDING_LENGTH, position[0])
    means = (total - np.interp(behind, position, total))[1:] / (position - behind)[1:]
    return np.r_[values[0], means]


def vehicle_figures(
    train: SpatialTrain, gear: RunningGearSignals, position: Floats
) -> VehicleFigures:
    time, bridge = gear.time, None
    ratios = np.array([sliding_mean(position, row) for row in gear.wheel_yq])
    worst, when = np.unravel_index(ratios.argmax(), ratios.shape)
    floors = zip(gear.floor_ax, gear.floor_ay, gear.floor_az, strict=True)
    lifts = [
        WheelLift(train.wheel_name(wheel), float(time[up][0]), float(np.gradient(time)[up].sum()))
        for wheel, up in enumerate(gear.wheel_q_min <= 0.0)
        if up.any()
    ]
    if train.bridge:
        peaks = (float(np.abs(motion).max()) for motion in (gear.bridge_z, gear.bridge_az))
        bridge = BridgeFigures(train.bridge.frequencies.tolist(), *peaks)
    return VehicleFigures(
        max_y=float(np.abs(gear.wheel_y).max()),
        max_q=float(gear.wheel_q_max.max()),
        min_q=float(gear.wheel_q_min.min()),
        max_y_over_q=WheelPeak(
            float(ratios.max()), train.wheel_name(int(worst)), float(time[when])
        ),
        wheel_lifts=sorted(lifts, key=lambda lift: lift.time),
        comfort=[comfort(time, *floor) for floor in floors],
        equivalent_conicity=equivalent_conicity(train.contact),
        critical_speed=Stability(train).critical_speed(),
        bridge=bridge,
    )


def vehicle_warnings(figures: VehicleFigures, speed: float) -> Iterator[str]:
    if figures.wheel_lifts:
        first, *later = figures.wheel_lifts
        others = f", and {len(later)} other wheels later" * bool(later)
        yield f"wheel lift: {first.wheel} left the rail at t = {first.time:.6g} s{others}"
    if (worst := figures.max_y_over_q).value > _HIGHEST_Y_OVER_Q:
        yield (
            f"Y/Q reaches {worst.value:.2f} over 2 m on {worst.wheel} at "
            f"t = {worst.time:.6g} s; above {_HIGHEST_Y_OVER_Q} a flange may climb"
        )
    if (critical := figures.critical_speed) and speed > critical:
        yield f"the vehicle hunts above about {3.6 * critical:.0f} km/h"
