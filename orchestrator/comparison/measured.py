"""A contact force that was measured on a train, laid along a simulated line."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..master.system import Floats
from ..results.force_record import ForceRecord, Section
from ..results.statistics import CUTOFF
from ..scenario.tables import read_record

_FORCES = "force", "contact_force"
_COLUMNS = {"position": "m", "time": "s"} | dict.fromkeys(_FORCES, "N")
# In metres: the grid on which a record is slid along a run.
_GRID = 0.05
_LEAST_ROWS = 10
_SHORTEST, _LONGEST_GAP = 10.0, 2.0


def read_measured(
    path: Path, origin: float | None, like: ForceRecord, section: Section
) -> tuple[ForceRecord, float]:
    """`origin` is the record's position at the line's start, or None to find and return it.

    Positions may fall, for a train that runs against the kilometres. Without times of its own, the
    record takes the speed of `like`, which is also the run that it is slid along.
    """
    table = read_record(path, _COLUMNS, ["position"], ignore_others=True)
    forces = [table.columns[name] for name in _FORCES if name in table.columns]
    if len(forces) != 1 or len(table.lines) < _LEAST_ROWS:
        raise InputError(f"{path} needs one column `force [N]`, and {_LEAST_ROWS} rows or more")
    position = table.columns["position"]
    sign = 1.0 if position[-1] >= position[0] else -1.0
    travel = sign * position
    table.refuse(np.diff(travel, prepend=-np.inf) <= 0, "a position not past the one before")
    if np.ptp(travel) < _SHORTEST:
        raise InputError(
            f"{path} covers {np.ptp(travel):.3g} m: is its header to read `position [km]`?"
        )
    time = table.rising("time") if "time" in table.columns else travel / _speed(like, section)
    if origin is None:
        origin = sign * _best_shift(path, ForceRecord("", time, travel, forces[0]), like, section)
    record = ForceRecord(path.name, time - time[0], travel - sign * origin, forces[0])
    if len(record.inside(section)) < _LEAST_ROWS:
        raise InputError(
            f"{path} runs from {position[0]:g} to {position[-1]:g} m, and with its origin at "
            f"{origin:g} m misses the analysis spans from {section[0]:g} to {section[1]:g} m: give "
            "its position at the line's start as --origin, or --origin auto"
        )
    steps = np.diff(record.position, prepend=record.position[0])
    is_inside = (record.position > section[0]) & (record.position - steps < section[1])
    is_gap = steps > max(_LONGEST_GAP, 5 * float(np.median(steps)))
    table.refuse(is_gap & is_inside, "a gap above it, within the analysis spans: split the record")
    return record, origin


def doubts(record: ForceRecord, like: ForceRecord, section: Section) -> Iterator[str]:
    theirs, ours = (_speed(of, section) for of in (record, like))
    if abs(theirs / ours - 1) > 0.1:
        yield f"{record.name} is at {3.6 * theirs:.4g} km/h, and {like.name} at {3.6 * ours:.4g}"
    if (rate := 1 / np.median(np.diff(record.time))) < 2 * CUTOFF:
        yield f"{record.name} has {rate:.3g} samples a second, too few to hold {CUTOFF:g} Hz"


def _speed(record: ForceRecord, section: Section) -> float:
    along, times = (record.inside(section, x) for x in (record.places, record.even_times))
    return float(np.ptp(along) / np.ptp(times))


def _best_shift(path: Path, record: ForceRecord, like: ForceRecord, section: Section) -> float:
    """Of the highest correlation, with the shorter of the two lying wholly within the other."""
    from scipy.signal import correlate

    def gridded(of: ForceRecord, start: float, end: float) -> Floats:
        force = np.interp(np.arange(start, end, _GRID), of.places, of.filtered)
        return force - force.mean()

    if np.ptp(record.position) > 1e6:
        raise InputError(f"{path} is longer than the 1000 km along which --origin auto looks")
    theirs, ours = gridded(record, *record.position[[0, -1]]), gridded(like, *section)
    short, long = sorted((theirs, ours), key=len)
    sums, squares = (np.cumsum(np.r_[0.0, power]) for power in (long, long**2))
    sums, squares = (total[len(short) :] - total[: -len(short)] for total in (sums, squares))
    spreads = np.sqrt(np.maximum(squares - sums**2 / len(short), 1e-9))
    lag = _GRID * np.argmax(correlate(long, short, "valid") / spreads)
    return float(record.position[0] - section[0] + (lag if long is theirs else -lag))
