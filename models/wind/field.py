"""The air's velocity over the ground, at the wires' stations and at points of the train."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.compiled import inner_kernel, kernel_part
from ..numerics.splines import spline_at
from ..track import alignment
from .turbulence import COMPONENTS, Turbulence, Waves

# Turbulence is evaluated on tiles of a fixed lattice, and is linear in between.
_SPACING, _CELLS, _TICKS, _TICKS_PER_PERIOD = 0.5, 32, 24, 8
# Columns of a gust. One without a duration never ends, and one without a length is everywhere.
START, DURATION, CENTRE, LENGTH, GUST_SPEED, GUST_COLUMNS = range(6)
_STATION_SAMPLES = np.linspace(-1.0, 1.0, 201)


@dataclass(frozen=True)
class Weather:
    """`record` has the rows time and the velocity along x, y and z. It replaces the mean.

    On a canted `track` the train leans, and so meets a crosswind partly from above or below.
    """

    gusts: Floats
    turbulence: Turbulence | None = None
    record: Floats | None = None
    track: alignment.TrackSplines | None = None


@kernel_part
def _bump(share: float) -> float:
    return math.sin(math.pi * share) ** 2 if 0.0 < share < 1.0 else 0.0


@kernel_part
def _in_time(gust: Floats, time: float) -> float:
    return _bump((time - gust[START]) / gust[DURATION]) if gust[DURATION] else 1.0


@inner_kernel
def _in_space(gust: Floats, x: float) -> float:
    return _bump((x - gust[CENTRE]) / gust[LENGTH] + 0.5) if gust[LENGTH] else 1.0


@kernel_part
def _compose(mean: Floats, gust: float, eddy: tuple[float, float, float], air: Floats) -> None:
    """`mean` is speed, yaw and the upward velocity; `eddy` is in shares of that speed."""
    along, across = mean[0] * (1.0 + eddy[0]) + gust, mean[0] * eddy[1]
    cosine, sine = math.cos(mean[1]), math.sin(mean[1])
    air[0], air[1] = -along * cosine + across * sine, -along * sine - across * cosine
    air[2] = mean[2] + mean[0] * eddy[2]


@kernel_part
def _between(values: Floats, place: int, tick: float) -> tuple[float, float, float]:
    if not values.shape[1]:
        return 0.0, 0.0, 0.0
    first = int(tick)
    late = tick - first
    return (
        (1.0 - late) * values[0, place, first] + late * values[0, place, first + 1],
        (1.0 - late) * values[1, place, first] + late * values[1, place, first + 1],
        (1.0 - late) * values[2, place, first] + late * values[2, place, first + 1],
    )


@inner_kernel
def _at_stations(
    mean: Floats,
    gusts: Floats,
    reach: Floats,
    time: float,
    eddies: Floats,
    tick: float,
    air: Floats,
) -> None:
    for station in range(len(air)):
        gust = 0.0
        for i in range(len(gusts)):
            gust += gusts[i, GUST_SPEED] * _in_time(gusts[i], time) * reach[i, station]
        _compose(mean, gust, _between(eddies, station, tick), air[station])


@inner_kernel
def _at_points(
    mean: Floats,
    gusts: Floats,
    time: float,
    distance: float,
    ahead: Floats,
    eddies: Floats,
    origin: float,
    tick: float,
    air: Floats,
) -> None:
    for point in range(len(air)):
        x, gust = distance + ahead[point], 0.0
        for i in range(len(gusts)):
            gust += gusts[i, GUST_SPEED] * _in_time(gusts[i], time) * _in_space(gusts[i], x)
        cell = int((x - origin) / _SPACING)
        far = (x - origin) / _SPACING - cell
        a, b = _between(eddies, cell, tick), _between(eddies, cell + 1, tick)
        eddy = a[0] + far * (b[0] - a[0]), a[1] + far * (b[1] - a[1]), a[2] + far * (b[2] - a[2])
        _compose(mean, gust, eddy, air[point])


@inner_kernel
def _lean(track: Floats, x: float, ahead: Floats, air: Floats) -> None:
    """Turn the air at each point of the train into the axes of the canted track there."""
    for point in range(len(air)):
        roll = spline_at(track, alignment.ROLL, alignment.SPACING, x + ahead[point])[0]
        y, z, sine, cosine = air[point, 1], air[point, 2], math.sin(roll), math.cos(roll)
        air[point, 1], air[point, 2] = cosine * y + sine * z, cosine * z - sine * y


class WindField:
    """After `blow`, `at_stations` and `at_points` hold the air's velocity along x, y and z.

    A station has the mean under its triangle of load. `ahead` counts from the train's position.
    """

    def __init__(self, weather: Weather, stations: Floats, ahead: Floats) -> None:
        self._weather, self._ahead = weather, ahead
        self.at_stations, self.at_points = np.zeros((len(stations), 3)), np.zeros((len(ahead), 3))
        self._mean, self._calm = np.zeros(3), np.zeros((COMPONENTS, 0, 0))
        self._extent = ahead.min(initial=0.0), ahead.max(initial=0.0) + 2 * _SPACING
        spacing = float(np.diff(stations).max(initial=0.0))
        weights = (1 - np.abs(_STATION_SAMPLES)) / (1 - np.abs(_STATION_SAMPLES)).sum()
        around = stations[:, None] + spacing * _STATION_SAMPLES
        self._reach = np.array(
            [
                [weights @ [_in_space(gust, x) for x in xs] for xs in around]
                for gust in weather.gusts
            ]
        ).reshape(len(weather.gusts), len(stations))
        if weather.turbulence:
            self._waves = Waves(weather.turbulence)
            self._tick = 1 / (_TICKS_PER_PERIOD * weather.turbulence.highest_frequency)
            self._along_stations = self._waves.along(stations, spacing)
            self._along_tile = self._waves.along(_SPACING * np.arange(_CELLS), _SPACING)
            tiles = math.ceil(np.ptp(self._extent) / (_SPACING * _CELLS)) + 2
            self._period = lru_cache(2)(self._make_period)
            self._tile = lru_cache(2 * tiles)(self._make_tile)
            self._window = lru_cache(1)(self._make_window)

    def blow(self, time: float, distance: float, speed: float, yaw: float) -> None:
        weather, mean = self._weather, self._mean
        mean[0], mean[1] = speed, yaw
        if (record := weather.record) is not None:
            x, y, mean[2] = (np.interp(time, record[0], values) for values in record[1:])
            mean[0], mean[1] = math.hypot(x, y), math.atan2(-y, -x)
        on_wires: Floats = self._calm
        on_train = on_wires
        tick = origin = 0.0
        if weather.turbulence:
            period, tick = divmod(time / self._tick, _TICKS)
            length, (rear, front) = _SPACING * _CELLS, self._extent
            first, last = int((distance + rear) // length), int((distance + front) // length)
            on_wires, on_train = self._period(period)[1], self._window(period, first, last)
            origin = first * length
        _at_stations(mean, weather.gusts, self._reach, time, on_wires, tick, self.at_stations)
        _at_points(
            mean, weather.gusts, time, distance, self._ahead, on_train, origin, tick, self.at_points
        )
        if track := weather.track:
            _lean(track.points, distance - track.start, self._ahead, self.at_points)

    def _make_period(self, period: float) -> tuple[Floats, Floats]:
        during = self._waves.during(self._tick * (period * _TICKS + np.arange(_TICKS + 1)))
        return during, (self._along_stations @ during).real.copy()

    def _make_tile(self, period: float, tile: int) -> Floats:
        during = self._waves.shift(tile * _SPACING * _CELLS) * self._period(period)[0]
        return (self._along_tile @ during).real

    def _make_window(self, period: float, first: int, last: int) -> Floats:
        tiles = [self._tile(period, tile) for tile in range(first, last + 1)]
        return np.ascontiguousarray(np.concatenate(tiles, axis=1))
