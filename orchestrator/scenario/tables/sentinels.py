"""Finds the numbers that loggers write where they have no reading, such as -9999."""

import numpy as np

from ...master.system import Floats
from .table import Mask

_NINES = [float("9" * n + tail) for n in range(2, 10) for tail in ("", ".9", ".99", ".999")]
_CODES = np.array([*_NINES, 999.25, 8888, 32767, 32768, 65535, 2**31 - 1, 2**31])
_HUGE = 1e20


def sentinels(values: Floats, factor: float) -> Mask:
    """A code counts only if it lies far beyond the column's other values, since 99 N is a reading.

    `factor` is that of the unit in which the values were written.
    """
    sizes = np.abs(values)
    found: Mask = sizes >= _HUGE * factor
    for code in _CODES * factor:
        found |= sizes == code
    if not found.any():
        return found
    # A zero floor would make a code of any step from nothing to 99.
    is_reading = ~found & ~np.isnan(sizes)
    largest = sizes.max(where=is_reading, initial=0.0) or 100 * factor
    spread = largest - sizes.min(where=is_reading, initial=largest)
    is_far = sizes > np.clip(largest + 3 * spread, 1.5 * largest, 2 * largest)
    if (values < 0).sum() == (found & (values < 0)).sum():
        return found & (is_far | (values < -largest / 2))
    return found & is_far
