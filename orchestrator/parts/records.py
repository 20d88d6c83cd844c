"""Measured records that drive a run: the wire's height, the track's irregularity and the wind."""

import math
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...models.numerics.arrays import Floats
from ...models.track import irregularity as track
from ..errors import InputError
from ..scenario.schema.defects import Defects
from ..scenario.schema.track import SpatialTrack, Track
from ..scenario.tables import names
from ..scenario.tables.columns import Column
from ..scenario.tables.reader import read_table
from ..scenario.tables.series import direction, in_order, warn_of_gaps, without_dropouts
from ..scenario.tables.table import Table

# On a route, what turns a chainage into a record's x.
Placing = Callable[[float], float] | None

_POSITION = Column("position", "m", "chainage", names.CHAINAGE, required=True, blank="dropout")
_HEIGHT = Column("height", "m", names=names.WIRE_HEIGHT, required=True, blank="dropout")
_CHANNELS = (
    Column("vertical", "m", names=names.VERTICAL, blank="dropout"),
    Column("lateral", "m", names=names.LATERAL, blank="dropout"),
    Column("cross_level", "m", names=names.CROSS_LEVEL, blank="dropout"),
    Column("gauge", "m", names=names.GAUGE, blank="dropout"),
)
_WIND = (
    Column("time", "s", "time", names.TIME, required=True),
    Column(
        "speed", "m/s", names=names.WIND_SPEED, required=True, blank="dropout", plausible=(0, 100)
    ),
    Column(
        "yaw",
        "rad",
        blank="dropout",
        plausible=(-math.tau - 1e-9, math.tau + 1e-9),
        fault="a yaw of over a turn: write `yaw [deg]`",
    ),
    Column("vertical", "m/s", blank="dropout", plausible=(-100, 100)),
)
# In metres.
_HIGHEST_PROFILE, _LARGEST_IRREGULARITY = 2.0, 0.2
_ABOVE_RAILS, _GAUGES, _STANDARD_GAUGE = (3.0, 8.0), (0.6, 1.8), 1.435
_LONGEST_RECORD, _SHORTEST_GAP = 500e3, 1.0


def height_profile(spec: Defects, length: float, placing: Placing = None) -> Floats:
    """Rows of the position along a line of that length, and the height from the nominal one."""
    assert spec.height_profile
    table = read_table(spec.height_profile, [_POSITION, _HEIGHT])
    origin = spec.height_profile_origin
    x = (table := _placed(table, origin, placing))["x"]
    on_line = (x >= -1e-6) & (x <= length + 1e-6)
    if on_line.sum() < 2:
        raise InputError(
            f"{table.path} runs from {table['position'][0]:.8g} to {table['position'][-1]:.8g} m, "
            f"which is off the line of {length:g} m: give its position at the first mast as "
            "`height_profile_origin`, and its unit in the header"
        )
    if origin is None and placing is None:
        table.doubt(~on_line, f"a position off the line of {length:g} m, and is left out")
    table = without_dropouts(table.rows(on_line), "height")
    warn_of_gaps(table, "position", "m", _SHORTEST_GAP)
    middle, height = float(np.median(table["height"])), table["height"]
    if _ABOVE_RAILS[0] < middle < _ABOVE_RAILS[1]:
        height = height - (spec.nominal_height or middle)
        if spec.nominal_height is None:
            table.warn(
                f"has heights above the rails, so their median, {middle:g} m, is taken as nominal: "
                "`nominal_height` sets another"
            )
    cause = "a height over 2 m from the nominal one: give its unit, as in `height [mm]`"
    table.refuse(np.abs(height) > _HIGHEST_PROFILE, cause)
    return np.column_stack([table["x"], height])


def track_record(spec: Track, placing: Placing = None) -> track.Record:
    # A spline would swing far beyond rows that are unevenly spaced.
    from scipy.interpolate import PchipInterpolator

    assert spec.file
    table = _placed(read_table(spec.file, [_POSITION, *_CHANNELS]), spec.origin, placing)
    if not any(column.key in table for column in _CHANNELS):
        keys = ", ".join(column.key for column in _CHANNELS)
        raise InputError(f"{table.place()} needs one of the columns {keys}")
    x = table["x"]
    table.refuse(x > x[0] + _LONGEST_RECORD, "a position over 500 km past the first")
    # The cell at the end is read too, so the grid goes one point further.
    grid = x[0] + track.SPACING * np.arange(int(np.ptp(x) / track.SPACING) + 3)
    channels = np.zeros((len(_CHANNELS), len(grid), 2))
    start, end = x[0], x[-1]
    for channel, key in zip(channels, (column.key for column in _CHANNELS), strict=True):
        if key in table:
            rows = without_dropouts(table, key)
            warn_of_gaps(rows, "position", "m", _SHORTEST_GAP)
            values = rows[key]
            if key == "gauge" and _GAUGES[0] < np.median(values) < _GAUGES[1]:
                nominal = spec.gauge if isinstance(spec, SpatialTrack) else _STANDARD_GAUGE
                table.warn(f"has the whole gauge, so {nominal:g} m is taken from it")
                values = values - nominal
            cause = f"a {key} of over 0.2 m: give the deviation, and its unit as `{key} [mm]`"
            rows.refuse(np.abs(values) > _LARGEST_IRREGULARITY, cause)
            curve = PchipInterpolator(rows["x"], values)
            # Where a channel has dropouts at an end, it holds its last reading.
            held = grid.clip(rows["x"][0], rows["x"][-1] if rows["x"][-1] < end else None)
            channel[:, 0], channel[:, 1] = curve(held), curve(held, 1) * (held == grid)
    return track.Record(float(start), float(end), channels)


def wind_record(path: Path, usual_yaw: float) -> Floats:
    """The rows time, and the velocity along x, y and z."""
    table = in_order(read_table(path, _WIND), "time")
    table = without_dropouts(table, *table)
    warn_of_gaps(table, "time", "s")
    time, speed = table["time"], table["speed"]
    yaw = table.numbers.get("yaw", np.full(len(time), usual_yaw))
    rising = table.numbers.get("vertical", 0 * time)
    return np.array([time, -speed * np.cos(yaw), -speed * np.sin(yaw), rising])


def _placed(table: Table, origin: float | None, placing: Placing) -> Table:
    """With a rising column x. On a route, a record without an origin has the route's chainages."""
    table = _in_order(table, origin)
    if origin is not None or placing is None:
        return table.changed("x", _along(table, origin))
    x = np.full(len(table), np.nan)
    for row, chainage in enumerate(table["position"].tolist()):
        with suppress(ValueError):
            x[row] = placing(chainage)
    table.refuse(np.isnan(x), "a chainage that a jump of the route's leaves out or repeats")
    return table.changed("x", x).rows(slice(None, None, 1 if x[-1] >= x[0] else -1))


def _in_order(table: Table, origin: float | None) -> Table:
    """Without an origin the positions are the line's own, whichever way the rows run."""
    table = in_order(without_dropouts(table, "position"), "position", may_fall=True)
    if direction(table["position"]) > 0:
        return table
    if origin is None:
        return table.rows(slice(None, None, -1))
    table.warn(
        f"has falling positions, so the line runs against the kilometres from {origin:.8g} m"
    )
    return table


def _along(table: Table, origin: float | None) -> Floats:
    position = table["position"]
    return direction(position) * (position - (origin or 0.0))
