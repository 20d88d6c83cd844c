"""The air's velocity over the ground, at the wires' stations and at points of the train."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..multibody.vectors import Vector
from ..numerics.arrays import Floats, Indices
from ..numerics.linear_algebra import interpolate
from ..numerics.routines import routine
from ..numerics.splines import spline_at
from ..numerics.views import count_below
from ..track import alignment
from .eddies import Eddies, eddy_at, eddy_at_station, make_eddies, move_to
from .turbulence import Turbulence

X, Y, Z = range(3)
# The rows of a record.
_TIME, _RECORD_X, _RECORD_Y, _RECORD_Z = range(4)
# Columns of a gust. One without a duration never ends, and one without a length is everywhere.
START, DURATION, CENTRE, LENGTH, GUST_SPEED, GUST_COLUMNS = range(6)
_STATION_SAMPLES = np.linspace(-1.0, 1.0, 201)


@dataclass(frozen=True)
class Weather:
    """What the wind does beyond its mean.

    `record` has the rows time and the velocity along x, y and z. It replaces the mean.
    On a canted `track` the train leans, and so meets a crosswind partly from above or below.
    `start_time` is the weather's own time at the run's start.
    """

    gusts: Floats
    turbulence: Turbulence | None = None
    record: Floats | None = None
    track: alignment.TrackSplines | None = None
    start_time: float = 0.0


@dataclass(frozen=True)
class Relay:
    """Only so many stations are in use at once, and station s has the port s modulo `ports`.

    `leaving` has, for each station, the train's position from which it hands its port on.
    """

    ports: int
    leaving: Floats


class WindField(NamedTuple):
    """The weather at stations, and at points that are `ahead` of the train's position.

    After `blow`, `at_stations` and `at_points` hold the air's velocity along x, y and z. A station
    has the mean under its triangle of load, of which each gust covers its `reach`.
    `at_stations` is by port, and `served` says which of the `stations` each port has now,
    from the `first` on.
    """

    gusts: Floats
    reach: Floats
    eddies: Eddies
    record: Floats
    track: Floats
    track_start: float
    ahead: Floats
    stations: Floats
    leaving: Floats
    first: Indices
    served: Indices
    at_stations: Floats
    at_points: Floats


def make_field(
    weather: Weather, stations: Floats, ahead: Floats, relay: Relay | None = None
) -> WindField:
    spacing, track = float(np.diff(stations[:2]).sum()), weather.track
    served = np.arange(relay.ports if relay else len(stations))
    weights = (1 - np.abs(_STATION_SAMPLES)) / (1 - np.abs(_STATION_SAMPLES)).sum()
    reach = np.ones((len(weather.gusts), len(stations)))
    for own, gust in zip(reach, weather.gusts, strict=True):
        if gust[LENGTH]:
            own[:] = 0.0
            for station in np.flatnonzero(np.abs(stations - gust[CENTRE]) < spacing + gust[LENGTH]):
                around = stations[station] + spacing * _STATION_SAMPLES
                own[station] = weights @ [_in_space(gust, x) for x in around]
    return WindField(
        gusts=weather.gusts.astype(float),
        reach=reach,
        eddies=make_eddies(
            weather.turbulence, stations[served], spacing, np.ptp(np.append(ahead, 0.0))
        ),
        record=np.zeros((4, 0)) if weather.record is None else weather.record,
        track=track.points if track else np.zeros((0, 0)),
        track_start=float(track.start if track else 0.0),
        ahead=ahead.astype(float),
        stations=stations.astype(float),
        leaving=relay.leaving if relay else np.zeros(0),
        first=np.zeros(1, dtype=np.int64),
        served=served,
        at_stations=np.zeros((len(served), 3)),
        at_points=np.zeros((len(ahead), 3)),
    )


@routine
def blow(field: WindField, time: float, distance: float, speed: float, yaw: float) -> None:
    """Write the air's velocities, for a mean wind of that speed and yaw."""
    gusts, record, upward = field.gusts, field.record, 0.0
    if record.shape[1]:
        x = interpolate(time, record[_TIME], record[_RECORD_X])
        y = interpolate(time, record[_TIME], record[_RECORD_Y])
        upward = interpolate(time, record[_TIME], record[_RECORD_Z])
        speed, yaw = math.sqrt(x * x + y * y), math.atan2(-y, -x)
    mean = speed, math.cos(yaw), math.sin(yaw), upward
    _pass_ports_on(field, distance)
    move_to(field.eddies, time)
    for port in range(len(field.at_stations)):
        gust, station = 0.0, field.served[port]
        for i in range(len(gusts)):
            gust += gusts[i, GUST_SPEED] * _in_time(gusts[i], time) * field.reach[i, station]
        _compose(mean, gust, eddy_at_station(field.eddies, port), field.at_stations[port])
    for point in range(len(field.at_points)):
        x, gust, air = distance + field.ahead[point], 0.0, field.at_points[point]
        for i in range(len(gusts)):
            gust += gusts[i, GUST_SPEED] * _in_time(gusts[i], time) * _in_space(gusts[i], x)
        _compose(mean, gust, eddy_at(field.eddies, x), air)
        if len(field.track):
            # Into the axes of the canted track.
            x -= field.track_start
            roll, _, _, _ = spline_at(field.track, alignment.ROLL, alignment.SPACING, x)
            sine, cosine = math.sin(roll), math.cos(roll)
            air[Y], air[Z] = cosine * air[Y] + sine * air[Z], cosine * air[Z] - sine * air[Y]


@routine
def _pass_ports_on(field: WindField, distance: float) -> None:
    """Give the ports to the first stations that the train has not left."""
    ports, eddies = len(field.served), field.eddies
    first = min(count_below(field.leaving, distance), len(field.stations) - ports)
    if ports and field.first[0] != first:
        field.first[0], eddies.period = first, math.nan
        for station in range(first, first + ports):
            field.served[station % ports] = station
            eddies.stations[station % ports] = field.stations[station]


@routine
def _bump(share: float) -> float:
    """The shape of a gust, which rises from 0 to 1 and falls again."""
    return math.sin(math.pi * share) ** 2 if 0.0 < share < 1.0 else 0.0


@routine
def _in_time(gust: Floats, time: float) -> float:
    """The share of a gust that blows at a time."""
    return _bump((time - gust[START]) / gust[DURATION]) if gust[DURATION] else 1.0


@routine
def _in_space(gust: Floats, x: float) -> float:
    """The share of a gust that blows at a place."""
    return _bump((x - gust[CENTRE]) / gust[LENGTH] + 0.5) if gust[LENGTH] else 1.0


@routine
def _compose(
    mean: tuple[float, float, float, float], gust: float, eddy: Vector, air: Floats
) -> None:
    """Write the air's velocity. `eddy` is along the wind, across and up, in shares of it."""
    speed, cosine, sine, upward = mean
    along, across = speed * (1.0 + eddy[0]) + gust, speed * eddy[1]
    air[X], air[Y] = -along * cosine + across * sine, -along * sine - across * cosine
    air[Z] = upward + speed * eddy[2]
