"""A route's wire runs in files, so that neither a plan nor an FMU holds them all in memory."""

import os
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..models.catenary.structure.wire_run import WireRun
from ..models.errors import ModelError
from .data import decode

# In seconds.
_TOUCHED_EVERY = 60


@dataclass(frozen=True)
class StoredRuns(Sequence[WireRun]):
    """In an FMU's data it stands as the files' paths. Each file has a folder of its own."""

    files: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.files)

    def __getitem__(self, number: Any) -> Any:
        return _read(self, self.files[number])

    def provide(self, file: str) -> None:
        """Called before a file is read. It shows the cache that all of them are still in use."""
        _touch(self.files, time.monotonic() // _TOUCHED_EVERY)


@lru_cache(4)
def _touch(files: tuple[str, ...], period: float) -> None:
    for file in files:
        with suppress(OSError):
            os.utime(Path(file).parent)


# The runs of an overlap are asked for in turns.
@lru_cache(3)
def _read(runs: StoredRuns, file: str) -> WireRun:
    runs.provide(file)
    try:
        return decode(WireRun, Path(file).read_text(encoding="utf-8"))
    except OSError as error:
        raise ModelError(f"the wire run in {file} cannot be read: {error.strerror}") from None
