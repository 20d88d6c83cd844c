"""The file in which a worker hands over what came of its share of a run."""

import json
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..master.diagnostics import Diagnostics
from ..master.observers import State
from ..master.spool import MOST_IN_MEMORY
from ..master.system import Floats
from ..results.outcome import Outcome
from ..results.plain_data import as_data, from_data
from ..results.summary import Stop, Timing

FORMAT = 1
_NOTES, _ROWS = "notes.json", "rows"


@dataclass(frozen=True)
class Notes:
    """All of an outcome but its arrays. `columns` are the signals' names, after the time."""

    format: int
    columns: list[str]
    diagnostics: Diagnostics
    stop: Stop | None
    timing: Timing
    warnings: list[str]


def write_share(path: Path, outcome: Outcome) -> None:
    names = list(map(str, outcome.signals.units))
    notes = Notes(
        FORMAT, names, outcome.diagnostics, outcome.stop, outcome.timing, outcome.warnings
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(_NOTES, json.dumps(as_data(notes, keeps_infinity=True)))
        with archive.open(_ROWS, "w", force_zip64=True) as stream:
            for block in outcome.signals.blocks():
                stream.write(block.rows.astype("<f8").tobytes())
        for observer in (own for own in outcome.observers if own.looks):
            for key, values in observer.state().items():
                with archive.open(f"{observer.name}/{key}", "w", force_zip64=True) as stream:
                    np.save(stream, values, allow_pickle=False)


class ShareFile:
    """Reads what `write_share` wrote. The signals come in blocks, as they may be many."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with zipfile.ZipFile(path) as archive:
            self.notes = from_data(Notes, json.loads(archive.read(_NOTES)))

    def blocks(self) -> Iterator[Floats]:
        width = 1 + len(self.notes.columns)
        size = 8 * width * max(MOST_IN_MEMORY // 8 // width, 1)
        with zipfile.ZipFile(self._path) as archive, archive.open(_ROWS) as stream:
            while content := stream.read(size):
                yield np.frombuffer(content, "<f8").reshape(-1, width).copy()

    def state(self, observer: str) -> State:
        with zipfile.ZipFile(self._path) as archive:
            return {
                name.removeprefix(f"{observer}/"): np.load(archive.open(name))
                for name in archive.namelist()
                if name.startswith(f"{observer}/")
            }


def is_finished_share(path: Path) -> bool:
    """Whether the file is whole, and of a share that reached its end."""
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.testzip() or json.loads(archive.read(_NOTES))["format"] != FORMAT:
                return False
        return ShareFile(path).notes.stop is None
    except (OSError, KeyError, ValueError, zipfile.BadZipFile):
        return False
