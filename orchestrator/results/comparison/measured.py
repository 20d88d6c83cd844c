"""A contact force that was measured on a train, laid along a simulated line."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...master.system import Floats
from ...scenario.force_filter import CUTOFF
from ...scenario.notices import warn
from ...scenario.tables import names
from ...scenario.tables.columns import Column
from ...scenario.tables.reader import read_table
from ...scenario.tables.series import direction, gap_text, in_order
from ...scenario.tables.table import Mask, Table, also
from ..force_record import ForceRecord
from ..stretches import Section

_COLUMNS = (
    Column("position", "m", "chainage", names.CHAINAGE, required=True, blank="dropout"),
    Column("force", "N", names=names.FORCE, required=True, blank="dropout"),
    Column("time", "s", "time", names.TIME, blank="dropout"),
)
_LEAST_ROWS = 10
# In metres: the grid on which a record is slid along a run, and the most that is slid at once.
_GRID, _WINDOW = 0.05, 20e3
_SHORTEST, _LONGEST_GAP = 10.0, 2.0
# Kept on either side of the analysis spans, so that the filter has settled within them.
_MARGIN = 1000.0
# In newtons. No pantograph's mean force lies outside, and no reading outside the second pair.
_MEANS, _READINGS = (5.0, 1500.0), (-500.0, 5000.0)
_SPIKE, _LONGEST_STILL = 300.0, 5.0


def read_measured(
    path: Path, origin: float | None, like: ForceRecord, section: Section
) -> tuple[ForceRecord, float]:
    """`origin` is the record's position at the line's start, or None to find and return it.

    Positions may fall, for a train that runs against the kilometres. Without times of its own, the
    record takes the speed of `like`, which is also the run that it is slid along.
    """
    table, dropouts = _readings(read_table(path, _COLUMNS, check_spelling=False))
    first, last = table["position"][[0, -1]]
    sign, speed = direction(table["position"]), _speed(like, section)
    if abs(last - first) < _SHORTEST:
        raise InputError(
            f"{path} covers {abs(last - first):.3g} m: is its header to read `position [km]`?"
        )
    if origin is None:
        origin = sign * _best_shift(_in_order(table), speed, like, section)
    middle, reach = origin + sign * sum(section) / 2, (section[1] - section[0]) / 2
    near = np.flatnonzero(np.abs(table["position"] - middle) < reach + _MARGIN)
    # With a row more at each end, a gap over the margin still shows.
    table = table.rows(slice(max(near[0] - 1, 0), near[-1] + 2) if near.size else slice(0))
    if (np.abs(table["position"] - middle) <= reach).sum() < 2:
        raise InputError(
            f"{path} runs from {first:g} to {last:g} m, and with its origin at "
            f"{origin:g} m misses the analysis spans from {section[0]:g} to {section[1]:g} m: give "
            "its position at the line's start as --origin, or --origin auto"
        )
    table = _in_order(table)
    table = table.changed("x", sign * (table["position"] - origin))
    table = _unbroken(table, section, dropouts)
    _check_forces(table.rows(_inside(table["x"], section)), like.inside(section))
    time = table["time"] if "time" in table else _unrounded(table["x"]) / speed
    record = ForceRecord(path.name, time - time[0], table["x"], table["force"].copy())
    if len(record.inside(section)) < _LEAST_ROWS:
        raise InputError(f"{path} has fewer than {_LEAST_ROWS} rows within the analysis spans")
    return record, origin


def _readings(table: Table) -> tuple[Table, np.ndarray]:
    """The rows that are whole, and the lines of the others."""
    lacking = np.logical_or.reduce([np.isnan(table[key]) for key in table])
    if (~lacking).sum() < _LEAST_ROWS:
        raise InputError(
            f"{table.path} needs {_LEAST_ROWS} rows or more with a position and a force"
        )
    return table.rows(~lacking) if lacking.any() else table, table.lines[lacking]


def _in_order(table: Table) -> Table:
    table = in_order(table, "position", may_fall=True)
    return in_order(table, "time") if "time" in table else table


def _inside(x: Floats, section: Section) -> Mask:
    """The rows whose step from the row before touches the section."""
    return (x > section[0]) & (np.r_[x[0], x[:-1]] < section[1])


def _unbroken(table: Table, section: Section, dropouts: np.ndarray) -> Table:
    """The stretch between gaps that holds the section. Dropouts that leave no gap are bridged."""
    x = table["x"]
    steps, inside = np.diff(x, prepend=x[0]), _inside(x, section)
    is_gap = steps > max(_LONGEST_GAP, 5 * float(np.median(steps)))
    if (wrong := is_gap & inside).any():
        gap = gap_text(table["position"], int(wrong.argmax()), "m")
        cause = "rows or readings are missing there, so choose other spans or split the record"
        table.refuse(wrong, f"a gap above it of {gap}, within the analysis spans: {cause}")
    first, last = np.flatnonzero(inside)[[0, -1]]
    lost = dropouts[(dropouts > table.lines[max(first - 1, 0)]) & (dropouts < table.lines[last])]
    if lost.size:
        warn(
            f"{table.path.name}:{lost[0]} has a blank or a code such as -9999 for a reading, "
            f"and is left out{also(lost.size)}"
        )
    stretches = np.cumsum(is_gap)
    return table.rows(stretches == stretches[first])


def _unrounded(x: Floats) -> Floats:
    """Even steps that were rounded come in two sizes, which would make the times jitter."""
    sizes = np.unique(np.diff(x).round(6))
    if len(sizes) != 2:
        return x
    rows, resolution = np.arange(len(x)), sizes[1] - sizes[0]
    line = np.polyval(np.polyfit(rows, x, 1), rows)
    return line if np.abs(line - x).max() < 0.6 * resolution else x


def _check_forces(table: Table, simulated: Floats) -> None:
    force, heading = table["force"], table.headings["force"]
    middle = float(np.median(force))
    if not _MEANS[0] < middle < _MEANS[1]:
        advice = (
            "it must be positive where the strip presses on the wire"
            if middle < 0
            else f"give its true unit in the header, such as `{heading.name} [kN]`"
        )
        raise InputError(f"{table.place()} has a force of about {middle:.3g} N: {advice}")
    is_wild = (force < _READINGS[0]) | (force > _READINGS[1])
    table.refuse(
        is_wild, f"a force of {force[is_wild.argmax()]:g} N: empty the cell if it is no reading"
    )
    if not 1 / 3 < middle / max(float(simulated.mean()), 1e-9) < 3:
        table.warn(
            f"has a force of about {middle:.3g} N, and the run of {simulated.mean():.3g} N: "
            "is its unit right?"
        )
    # Ten standard deviations, as the median distance estimates them.
    distance = np.abs(force - middle)
    is_spike = distance > max(15 * float(np.median(distance)), _SPIKE)
    table.doubt(is_spike, f"a spike of {force[is_spike.argmax()]:g} N, which is used as a reading")
    starts = np.flatnonzero(np.diff(force, prepend=np.nan) != 0)
    ends = np.r_[starts[1:], len(force)] - 1
    still = (table["x"][ends] - table["x"][starts]) * (ends - starts >= 5)
    if still.max() > _LONGEST_STILL:
        row = int(starts[still.argmax()])
        table.warn(
            f"has {force[row]:g} N unchanged over {still.max():.3g} m: is it a dropout?", row
        )


def doubts(record: ForceRecord, like: ForceRecord, section: Section) -> Iterator[str]:
    theirs, ours = (_speed(of, section) for of in (record, like))
    if abs(theirs / ours - 1) > 0.1:
        yield f"{record.name} is at {3.6 * theirs:.4g} km/h, and {like.name} at {3.6 * ours:.4g}"
    if (rate := 1 / np.median(np.diff(record.time))) < 2 * CUTOFF:
        yield f"{record.name} has {rate:.3g} samples a second, too few to hold {CUTOFF:g} Hz"


def _speed(record: ForceRecord, section: Section) -> float:
    along, times = (record.inside(section, x) for x in (record.places, record.even_times))
    return float(np.ptp(along) / np.ptp(times))


def _best_shift(table: Table, speed: float, like: ForceRecord, section: Section) -> float:
    """Of the highest correlation. A long record is searched in windows that overlap."""
    position, sign = table["position"], direction(table["position"])
    travel = position if sign > 0 else -position
    ours, overlap = _gridded(like, *section), section[1] - section[0] + 2 * _MARGIN
    matches, start = [], 0
    while start < len(travel):
        rows = slice(start, int(travel.searchsorted(travel[start] + _WINDOW + overlap)))
        x = travel[rows]
        if len(x) >= _LEAST_ROWS and np.ptp(x) >= _SHORTEST:
            time = table["time"][rows] if "time" in table else x / speed
            theirs = _gridded(ForceRecord("", time, x, table["force"][rows]), x[0], x[-1])
            score, lag = _best_lag(theirs, ours)
            matches.append((len(theirs) >= len(ours), score, x[0] - section[0] + lag))
        start = int(travel.searchsorted(travel[start] + _WINDOW))
    if not matches:
        raise InputError(f"{table.path} has too few rows for --origin auto")
    return float(max(matches)[2])


def _gridded(record: ForceRecord, start: float, end: float) -> Floats:
    force = np.interp(np.arange(start, end, _GRID), record.places, record.filtered)
    return force - force.mean()


def _best_lag(theirs: Floats, ours: Floats) -> tuple[float, float]:
    """A score and the lag in metres, with the shorter of the two lying wholly within the other."""
    from scipy.signal import correlate

    short, long = sorted((theirs, ours), key=len)
    sums, squares = (np.cumsum(np.r_[0.0, power]) for power in (long, long**2))
    sums, squares = (total[len(short) :] - total[: -len(short)] for total in (sums, squares))
    spreads = np.sqrt(np.maximum(squares - sums**2 / len(short), 1e-9))
    scores = correlate(long, short, "valid") / spreads
    return float(scores.max()), _GRID * int(scores.argmax()) * (1 if long is theirs else -1)
