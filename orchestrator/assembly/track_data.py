"""The track under a vehicle: irregularity, curves, profiles and a bridge."""

from pathlib import Path

import numpy as np

from ...models.arrays import Floats
from ...models.vehicle import bridge, profiles, track
from ...models.vehicle.alignment import Alignment, lay_alignment
from ...models.vehicle.contact_table import WheelOnRail
from ...models.vehicle.spatial import RailSupport
from ..errors import InputError
from ..scenario.origin import Problem
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.rail_vehicle import RailVehicle
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.track import Bridge, Support, Track
from ..scenario.simpack import read_simpack
from ..scenario.tables import read_record
from .layout_data import masts

_CHANNELS = "vertical", "lateral", "cross_level", "gauge"
_LARGEST_IRREGULARITY = 0.2
_LONGEST_RECORD = 500e3
_USUAL_INCLINATION = 1 / 40
_MODES_PER_SPAN = 3
_PROFILE_WIDTHS = 0.03, 0.3


def irregularity(spec: Track) -> track.Irregularity:
    record = _measured(spec.file) if spec.file else None
    band = spec.shortest_wavelength, spec.longest_wavelength
    return track.Irregularity(spec.levels, spec.seed, *band, record)


def _measured(path: Path) -> track.Record:
    # A spline would swing far beyond rows that are unevenly spaced.
    from scipy.interpolate import PchipInterpolator

    record = read_record(path, dict.fromkeys(("position", *_CHANNELS), "m"), ["position"])
    x = record.rising("position")
    record.refuse(x > x[0] + _LONGEST_RECORD, "a position over 500 km past the first")
    # The cell at the end is read too, so the grid goes one point further.
    grid = x[0] + track.SPACING * np.arange(int(np.ptp(x) / track.SPACING) + 3)
    channels = np.zeros((len(_CHANNELS), len(grid), 2))
    for channel, name in zip(channels, _CHANNELS, strict=True):
        if name in record.columns:
            values = record.columns[name]
            cause = f"a {name} of over 0.2 m: give the deviation, and its unit as `{name} [mm]`"
            record.refuse(np.abs(values) > _LARGEST_IRREGULARITY, cause)
            curve = PchipInterpolator(x, values)
            channel[:, 0], channel[:, 1] = curve(grid), curve(grid, 1)
    return track.Record(float(x[0]), float(x[-1]), channels)


def check_record_length(spec: track.Irregularity, first: float, last: float) -> None:
    if spec.record and not spec.record.start - 1e-6 <= first <= last <= spec.record.end + 1e-6:
        raise Problem(
            "vehicle.track.file",
            f"is too short: it runs from {spec.record.start:g} m to {spec.record.end:g} m, "
            f"and the wheels from {first:.6g} m to {last:.6g} m",
        )


def alignment(scenario: RailwayScenario) -> Alignment | None:
    """A mast has the curvature of the span that it ends, so that it ramps as the cant does."""
    line = scenario.catenary
    if not isinstance(line, Catenary):
        return None
    rolls = np.array([mast.roll for mast in masts(line)])
    bends = np.array([1 / row.radius if row.radius else 0.0 for _, row in line.rows])
    if not bends.any():
        return None
    before, after = np.r_[bends[0], bends], np.r_[bends, bends[-1]]
    curvatures = before + after * ((before == 0) & (rolls != 0))
    if scenario.direction == "backward":
        curvatures, rolls = -curvatures[::-1], -rolls[::-1]
    return lay_alignment(np.array(scenario.masts), curvatures, rolls)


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
        columns = read_record(path, {"y": "m", "z": "m"}, ["y", "z"]).columns
        points = np.column_stack([columns["y"], columns["z"]])
    if len(points) < 10:
        raise InputError(f"{path} has {len(points)} points, but a profile needs 10 or more")
    if not _PROFILE_WIDTHS[0] < (width := np.ptp(points[:, 0])) < _PROFILE_WIDTHS[1]:
        raise InputError(f"{path} has a profile that is {width:g} m wide: look at its unit")
    return points if points[0, 0] < points[-1, 0] else points[::-1]


def bridge_data(spec: Bridge) -> bridge.Bridge:
    if spec.file:
        return _own_modes(spec.file, spec)
    assert spec.spans and spec.mass and spec.EI
    beam = np.array(spec.spans), spec.mass, spec.EI, spec.pier_stiffness
    modes = spec.modes or _MODES_PER_SPAN * len(spec.spans)
    return bridge.beam_on_piers(spec.start, *beam, modes, spec.damping_ratio)


def _own_modes(path: Path, spec: Bridge) -> bridge.Bridge:
    """A row for each point of each mode. The deck is watched where it is softest."""
    from scipy.interpolate import CubicSpline

    places, shapes = {"mode": None, "frequency": "Hz", "x": "m"}, ("uz", "uy", "rx")
    record = read_record(path, places | dict.fromkeys(shapes), [*places, "uz"])
    columns = record.columns
    record.refuse(columns["frequency"] <= 0, "a frequency that is not positive")
    record.refuse(np.abs(columns["x"]) > 100e3, "an x of over 100 km")
    cause = "a shape of over 0.05: scale each mode to a modal mass of 1 kg"
    record.refuse(np.abs(columns["uz"]) > 0.05, cause)
    modes = [np.flatnonzero(columns["mode"] == number) for number in np.unique(columns["mode"])]
    modes = sorted(modes, key=lambda rows: columns["frequency"][rows[0]])[: spec.modes or 150]
    grid = bridge.grid(columns["x"].min(), columns["x"].max())
    table = np.zeros((len(grid), len(modes), bridge.COLUMNS))
    for number, rows in enumerate(modes):
        x = columns["x"][rows]
        if len(x) < 3 or (np.diff(x) <= 0).any():
            raise InputError(
                f"{path}:{record.lines[rows[0]]} starts a mode that has not three points or more "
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
