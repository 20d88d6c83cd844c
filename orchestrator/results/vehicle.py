"""What a multibody vehicle adds to the summary: wheel forces, comfort, hunting and the bridge."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...models.vehicle.contact_table import equivalent_conicity
from ...models.vehicle.spatial import SpatialTrain
from ...models.vehicle.stability import Stability
from ..master import spool
from ..master.observers import Signals, numbered
from ..master.system import Floats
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


def gear_columns(signals: Signals, quantity: str) -> list[Floats]:
    """That field of `RunningGearSignals` for each wheel or watched point, without a copy."""
    return list(numbered(signals.columns, "vehicle", quantity).values())


def sliding_mean(position: Floats, values: Floats) -> Floats:
    """Over the last 2 m, or as much of that as has been run."""
    integral, reached = spool.Spool(), 0.0
    integral.append(np.zeros(1))
    for x, y in spool.blocks(position, values, shared=1):
        if not (np.diff(x) > 0).all():
            return values
        integral.append(sums := reached + (np.diff(x) * (y[1:] + y[:-1]) / 2).cumsum())
        reached = sums[-1]
    total = integral.array()

    def means(x: Floats, y: Floats, sums: Floats) -> Floats:
        behind = np.maximum(x - _SLIDING_LENGTH, position[0])
        areas = sums - spool.interpolated(behind, position, total)
        return np.divide(areas, x - behind, out=y.copy(), where=x > behind)

    return spool.derived(means, position, values, total)


def _peak(time: Floats, values: Floats, wheel: str) -> WheelPeak:
    peaks = [(y.max(), t[y.argmax()]) for t, y in spool.blocks(time, values)]
    value, when = peaks[int(np.argmax([value for value, _ in peaks]))]
    return WheelPeak(float(value), wheel, float(when))


def _lifts(train: SpatialTrain, signals: Signals) -> Iterator[WheelLift]:
    durations = spool.derived(np.gradient, signals.time, reach=1)
    for wheel, loads in enumerate(gear_columns(signals, "wheel_q_min")):
        spells = [
            (float(time[up][0]), float(lasting[up].sum()))
            for time, lasting, load in spool.blocks(signals.time, durations, loads)
            if (up := load <= 0.0).any()
        ]
        if spells:
            yield WheelLift(train.wheel_name(wheel), spells[0][0], sum(x for _, x in spells))


def vehicle_figures(train: SpatialTrain, signals: Signals, position: Floats) -> VehicleFigures:
    def extents(quantity: str) -> Floats:
        return np.array([spool.extent(column) for column in gear_columns(signals, quantity)])

    time, bridge = signals.time, None
    ratios = [
        _peak(time, sliding_mean(position, ratio), train.wheel_name(wheel))
        for wheel, ratio in enumerate(gear_columns(signals, "wheel_yq"))
    ]
    floors = zip(*(gear_columns(signals, f"floor_a{axis}") for axis in "xyz"), strict=True)
    if train.bridge:
        peaks = (float(np.abs(extents(motion)).max()) for motion in ("bridge_z", "bridge_az"))
        bridge = BridgeFigures(train.bridge.frequencies.tolist(), *peaks)
    return VehicleFigures(
        max_y=float(np.abs(extents("wheel_y")).max()),
        max_q=float(extents("wheel_q_max").max()),
        min_q=float(extents("wheel_q_min").min()),
        max_y_over_q=ratios[int(np.argmax([peak.value for peak in ratios]))],
        wheel_lifts=sorted(_lifts(train, signals), key=lambda lift: lift.time),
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
