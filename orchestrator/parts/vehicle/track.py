"""The track under a vehicle: irregularity, curves, profiles and a bridge."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ....models.numerics.arrays import Floats
from ....models.track import irregularity as track
from ....models.vehicle import bridge, profiles
from ....models.vehicle.contact_table import WheelOnRail
from ....models.vehicle.spatial import RailSupport
from ...errors import InputError
from ...scenario.notices import warn
from ...scenario.origin import Problem
from ...scenario.schema.rail_vehicle import RailVehicle
from ...scenario.schema.scenario import RailwayScenario
from ...scenario.schema.track import Bridge, Support, Track
from ...scenario.simpack import read_simpack
from ...scenario.tables.columns import Column
from ...scenario.tables.reader import read_table
from ..records import Placing, track_record

_USUAL_INCLINATION = 1 / 40
_MODES_PER_SPAN = 3
_PROFILE_WIDTHS = 0.03, 0.3
_MODES = (
    Column("mode", required=True),
    Column("frequency", "Hz", names=("freq", "f"), required=True),
    Column("x", "m", required=True, plausible=(-100e3, 100e3), fault="an x of over 100 km"),
    Column(
        "uz",
        required=True,
        plausible=(-0.05, 0.05),
        fault="a shape of over 0.05: scale each mode to a modal mass of 1 kg",
    ),
    Column("uy"),
    Column("rx"),
)


def irregularity(spec: Track, placing: Placing = None) -> track.Irregularity:
    record = track_record(spec, placing) if spec.file else None
    band = spec.shortest_wavelength, spec.longest_wavelength
    return track.Irregularity(spec.levels, spec.seed, *band, record)


def under_wheels(
    spec: Track, given: track.Irregularity, first: float, last: float, is_on_route: bool = False
) -> track.Irregularity:
    """The wheels run from `first` to `last`. Off a route, a record far away is moved to them."""
    if (record := given.record) is None:
        return given
    assert spec.file
    is_elsewhere = spec.origin is None and (record.start > last or record.end < first)
    if is_elsewhere and not is_on_route and record.end - record.start >= last - first:
        warn(
            f"{spec.file.name} starts at {record.start:.8g} m, far from the train, so its start is "
            f"laid under the last wheel, at {first:.6g} m: `vehicle.track.origin` gives its "
            "position at the line's first mast"
        )
        moved = replace(record, start=first, end=first + record.end - record.start)
        return replace(given, record=moved)
    if not record.start - 1e-6 <= first <= last <= record.end + 1e-6:
        counted = "along the travel " * is_on_route if spec.origin is None else "from `origin` "
        raise Problem(
            "vehicle.track.file",
            f"is too short: {counted}it runs from {record.start:g} m to {record.end:g} m, "
            f"and the wheels from {first:.6g} m to {last:.6g} m",
        )
    return given


def rail_support(spec: Support) -> RailSupport | None:
    stiffness = spec.lateral_stiffness, spec.vertical_stiffness
    damping = spec.lateral_damping, spec.vertical_damping
    return None if spec.rigid else RailSupport(spec.mass, stiffness, damping)


def wheel_on_rail(spec: RailVehicle) -> WheelOnRail:
    wheel, rail = spec.wheel, spec.track.rail
    if wheel.file:
        tread = _profile(wheel.file, is_wheel=True)
        tread = tread[np.diff(np.maximum.accumulate(tread[:, 0]), prepend=-np.inf) > 1e-7]
    else:
        tread = profiles.conical(wheel.conicity) if wheel.conicity else profiles.s1002()
    head = _profile(rail.file, is_wheel=False) if rail.file else profiles.uic60()
    usual = 0.0 if rail.file else _USUAL_INCLINATION
    head = profiles.inclined(head, usual if rail.inclination is None else rail.inclination)
    circles = wheel.back_to_back + 2 * wheel.back_to_origin
    return WheelOnRail(tread, head, wheel.radius, circles, spec.track.gauge)


def _profile(path: Path, is_wheel: bool) -> Floats:
    if path.suffix.lower() in (".prw", ".prr"):
        points = read_simpack(path, is_wheel)
    else:
        columns = read_table(path, [Column(axis, "m", required=True) for axis in "yz"])
        points = np.column_stack([columns["y"], columns["z"]])
    if len(points) < 10:
        raise InputError(f"{path} has {len(points)} points, but a profile needs 10 or more")
    if not _PROFILE_WIDTHS[0] < (width := np.ptp(points[:, 0])) < _PROFILE_WIDTHS[1]:
        raise InputError(f"{path} has a profile that is {width:g} m wide: look at its unit")
    return points if points[0, 0] < points[-1, 0] else points[::-1]


def bridge_data(scenario: RailwayScenario, spec: Bridge) -> bridge.Bridge:
    spec = spec.model_copy(update={"start": scenario.position_of(spec.start)})
    if spec.file:
        return _own_modes(spec.file, spec)
    assert spec.spans and spec.mass and spec.EI
    beam = np.array(spec.spans), spec.mass, spec.EI, spec.pier_stiffness
    modes = spec.modes or _MODES_PER_SPAN * len(spec.spans)
    return bridge.beam_on_piers(spec.start, *beam, modes, spec.damping_ratio)


def _own_modes(path: Path, spec: Bridge) -> bridge.Bridge:
    """A row for each point of each mode. The deck is watched where it is softest."""
    from scipy.interpolate import CubicSpline

    columns, shapes = read_table(path, _MODES), ("uz", "uy", "rx")
    columns.refuse(columns["frequency"] <= 0, "a frequency that is not positive")
    modes = [np.flatnonzero(columns["mode"] == number) for number in np.unique(columns["mode"])]
    modes = sorted(modes, key=lambda rows: columns["frequency"][rows[0]])[: spec.modes or 150]
    grid = bridge.grid(columns["x"].min(), columns["x"].max())
    table = np.zeros((len(grid), len(modes), bridge.COLUMNS))
    for number, rows in enumerate(modes):
        x = columns["x"][rows]
        if len(x) < 3 or (np.diff(x) <= 0).any():
            raise InputError(
                f"{columns.place(rows[0])} starts a mode that has not three points or more "
                "with rising x"
            )
        inside = (grid >= x[0]) & (grid <= x[-1])
        for column, name in enumerate(shapes):
            if name in columns:
                table[inside, number, column] = CubicSpline(x, columns[name][rows])(grid[inside])
    frequencies = np.array([columns["frequency"][rows[0]] for rows in modes])
    watched = (
        spec.start + grid[[((table[:, :, bridge.RISE] / frequencies) ** 2).sum(axis=1).argmax()]]
    )
    flat = table.reshape(len(grid), -1)
    return bridge.Bridge(
        spec.start + float(grid[0]), frequencies, spec.damping_ratio, flat, watched
    )
