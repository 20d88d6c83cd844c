"""What a record along the track or in time must be: in order, and without gaps or dropouts."""

import numpy as np

from ...errors import InputError
from ...master.system import Floats
from .table import Mask, Table

_GAP = 3.5
_FEWEST_REPEATS = 5
_GAPS_NAMED = 3


def direction(values: Floats) -> float:
    """1 for values that rise on the whole, and -1 for those that fall."""
    return 1.0 if values[-1] >= values[0] else -1.0


def in_order(table: Table, key: str, *, may_fall: bool = False) -> Table:
    """Refuses a step back. Values that are rounded so far that they repeat are spread evenly."""
    values = table[key]
    if len(values) < 2:
        raise InputError(f"{table.path} needs two rows or more")
    sign = direction(values) if may_fall else 1.0
    repeats = np.r_[False, values[1:] == values[:-1]]
    back = np.r_[False, values[1:] < values[:-1] if sign > 0 else values[1:] > values[:-1]]
    is_rounded = _FEWEST_REPEATS <= repeats.sum() < len(values) - 1
    table.refuse(back if is_rounded else back | repeats, f"a {key} not past the one before")
    if not is_rounded:
        return table
    table.doubt(repeats, f"the {key} of the row before, so such rows are spread evenly")
    return table.changed(key, _spread(values, np.flatnonzero(~repeats)))


def _spread(values: Floats, firsts: np.ndarray) -> Floats:
    """Each value holds in the middle of its rows. The ends go on at the rate next to them."""
    middles, levels = (firsts + np.r_[firsts[1:], len(values)] - 1) / 2, values[firsts]
    if len(levels) > 3:  # the first and last may have been cut short
        middles, levels = middles[1:-1], levels[1:-1]
    rates = np.diff(levels[[0, 1, -2, -1]])[::2] / np.diff(middles[[0, 1, -2, -1]])[::2]
    ends = levels[[0, -1]] + rates * (np.array([-1, len(values)]) - middles[[0, -1]])
    rows, levels = np.r_[-1, middles, len(values)], np.r_[ends[0], levels, ends[1]]
    return np.interp(np.arange(len(values)), rows, levels)


def without_dropouts(table: Table, *keys: str) -> Table:
    """Without the rows that lack one of those values, of which it warns."""
    missing = np.zeros(len(table), bool)
    for key in keys:
        blank = np.isnan(table[key])
        table.doubt(blank, f"a blank or a code such as -9999 for {key}, and is left out")
        missing |= blank
    if (~missing).sum() < 2:
        raise InputError(f"{table.path} needs two rows or more with {' and '.join(keys)}")
    return table.rows(~missing) if missing.any() else table


def gaps(values: Floats, least: float) -> Mask:
    """The rows that follow a gap: a step longer than `least`, and far longer than is usual.

    The usual step is the median in an even record, and that of the neighbours in any other.
    """
    steps = np.abs(np.diff(values))
    if len(steps) < 3:
        return np.zeros(len(values), bool)
    usual = np.median(steps)
    if np.mean(np.abs(steps - usual) <= usual / 2) < 0.7:
        usual = np.maximum(np.r_[0.0, steps[:-1]], np.r_[steps[1:], 0.0])
    return np.r_[False, (steps > _GAP * usual) & (steps > least)]


def warn_of_gaps(table: Table, key: str, unit: str, least: float = 0.0) -> None:
    """One warning, with the longest gaps."""
    values = table[key]
    rows = np.flatnonzero(gaps(values, least))
    longest = rows[np.argsort(-np.abs(values[rows] - values[rows - 1]), kind="stable")]
    if named := [gap_text(values, row, unit) for row in longest[:_GAPS_NAMED]]:
        count = "a gap" if len(rows) == 1 else f"{len(rows)} gaps, the longest"
        text = f"has {count} of {'; of '.join(named)}, where the values are interpolated"
        table.warn(text, int(longest[0]))


def gap_text(values: Floats, row: int, unit: str) -> str:
    start, end = values[row - 1], values[row]
    return f"{abs(end - start):.4g} {unit}, from {start:.8g} to {end:.8g} {unit}"
