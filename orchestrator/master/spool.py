"""Arrays with a row for each step, which lie on the disk once they are long.

Such an array is mapped into memory, so it is an ordinary array to whoever reads it. The system
counts each page that has been read against the process, however. Code that must not grow with the
run therefore reads through `piece`, `blocks` and `derived`, which give the pages back.
"""

import mmap
import tempfile
import weakref
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

import numpy as np

from .system import Floats

# In bytes. A short run never touches the disk.
MOST_IN_MEMORY = 4 << 20
BLOCK = 1 << 16
_ITEM = 8


class _ReadOnlyMap(mmap.mmap):
    """A mapping whose pages can be given back at any time, as nobody can have changed them."""


class Spool:
    """Collects rows of one `shape`, in a file without a name that goes when the last reader does.

    Rows that the disk refuses wait in memory, and are offered again. `refusal` then says why.
    """

    def __init__(self, shape: tuple[int, ...] = (), folder: Path | None = None) -> None:
        self._shape, self._folder = shape, folder and folder.absolute()
        self._file: IO[bytes] | None = None
        self._waiting, self._written, self._due = bytearray(), 0, MOST_IN_MEMORY
        self.refusal: OSError | None = None

    def append(self, rows: Floats) -> None:
        self._waiting += np.asarray(rows, dtype=float).tobytes()
        if len(self._waiting) >= self._due:
            self._write()

    def array(self, writable: bool = False) -> Floats:
        """All rows so far. What is written into a `writable` one is its own."""
        if self._file:
            self._write()
        if self._file is None or not self._written:
            content: bytearray | mmap.mmap = self._waiting.copy()
        elif self._waiting:
            self._file.seek(0)
            content = bytearray(self._file.read(self._written)) + self._waiting
        elif writable:
            content = mmap.mmap(self._file.fileno(), self._written, access=mmap.ACCESS_COPY)
        else:
            content = _ReadOnlyMap(self._file.fileno(), self._written, access=mmap.ACCESS_READ)
        count = len(content) // _ITEM // int(np.prod(self._shape))
        return np.ndarray((count, *self._shape), float, content)

    def _write(self) -> None:
        try:
            if self._file is None:
                self._file = tempfile.TemporaryFile(buffering=0, prefix=".", dir=self._folder)  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            self._file.seek(self._written)
            while self._waiting:
                count = self._file.write(self._waiting)
                self._written += count
                del self._waiting[:count]
            # From now on so little at once that it does not make a step late in real time.
            self._due = MOST_IN_MEMORY // 32
        except OSError as error:
            self.refusal, self._due = error.with_traceback(None), len(self._waiting) + self._due


def piece(values: Floats, start: int, stop: int) -> Floats:
    """`values[start:stop]`, in memory."""
    wanted, owner = values[start:stop], values.base
    while isinstance(owner, np.ndarray):
        owner = owner.base
    if not isinstance(owner, _ReadOnlyMap):
        return wanted
    copy, at_once = np.empty(wanted.shape), max(MOST_IN_MEMORY // abs(values.strides[0]), 1)
    for first in range(0, len(wanted), at_once):
        copy[first : first + at_once] = wanted[first : first + at_once]
        with suppress(AttributeError, OSError):  # Windows takes the pages back by itself
            owner.madvise(mmap.MADV_DONTNEED)
    return copy


def block_size(*arrays: Floats) -> int:
    """How many rows of them are read at once."""
    widest = max(int(np.prod(values.shape[1:])) for values in arrays)
    return max(min(BLOCK, MOST_IN_MEMORY // _ITEM // max(widest, 1)), 1)


def blocks(*arrays: Floats, shared: int = 0) -> Iterator[tuple[Floats, ...]]:
    """The same rows of each array, from first to last. Neighbouring blocks have `shared` rows."""
    size = block_size(*arrays)
    for start in range(0, len(arrays[0]) - shared, size):
        yield tuple(piece(values, start, start + size + shared) for values in arrays)


def derived(function: Callable[..., Floats], *arrays: Floats, reach: int = 0) -> Floats:
    """`function(*arrays)`, where each row of that depends only on the rows within `reach` of it."""
    size, count = max(block_size(*arrays), 2 * reach), len(arrays[0])
    if count <= size:
        return function(*(piece(values, 0, count) for values in arrays))
    spool = None
    for start in range(0, count, size):
        first = max(start - reach, 0)
        found = function(*(piece(values, first, start + size + reach) for values in arrays))
        spool = spool or Spool(found.shape[1:])
        spool.append(found[start - first : start - first + size])
    assert spool
    return spool.array()


def interpolated(at: Floats, x: Floats, y: Floats) -> Floats:
    """As `np.interp`, but it reads only the rows between the lowest and the highest of `at`."""
    if not len(at):
        return at
    start, stop = max(index_of(x, at.min()) - 1, 0), index_of(x, at.max()) + 2
    if stop - start > 4 * BLOCK + len(at) and len(at) > 1:
        return np.concatenate([interpolated(half, x, y) for half in np.array_split(at, 2)])
    return np.interp(at, piece(x, start, stop), piece(y, start, stop))


def index_of(rising: Floats, value: float) -> int:
    """As `searchsorted`, which would copy a whole column."""
    low, high = 0, len(rising)
    while high - low > BLOCK // 16:
        middle = (low + high) // 2
        is_below = piece(rising, middle, middle + 1)[0] < value
        low, high = (middle, high) if is_below else (low, middle)
    return low + int(piece(rising, low, high).searchsorted(value))


def extent(values: Floats) -> tuple[float, float]:
    """The lowest and the highest value."""
    found = np.array([(own.min(), own.max()) for (own,) in blocks(values)])
    return float(found[:, 0].min()), float(found[:, 1].max())
