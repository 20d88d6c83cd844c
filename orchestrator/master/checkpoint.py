"""The state of a run as a file: a zip archive of NumPy arrays, with a JSON header.

The signals so far lie beside it, in a file to which each checkpoint adds only the new rows.
"""

import json
import os
import secrets
import zipfile
import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from .errors import SetupError
from .observers import SignalLog, State
from .spool import Spool, block_size, blocks
from .system import Floats

# Format 1 held the signals so far as `rows`, and no other observer's state. Format 2 held them as
# an observer's state.
FORMAT = 3
_NUMBER = np.dtype("<f8")


@dataclass(frozen=True)
class StoredSignals:
    """The signals of a checkpoint: the first `rows` of a file of little-endian doubles."""

    token: str
    rows: int
    columns: int
    checksum: int

    def path(self, checkpoint: Path) -> Path:
        return checkpoint.with_name(f"{checkpoint.stem}-{self.token}.signals")


@dataclass(frozen=True)
class Checkpoint:
    """All that a run needs to go on.

    `states` are the FMUs' own, in stepping order. `notes` are the caller's to use.
    `stored` is set in one that was read from a file.
    """

    position: dict[str, Any]
    buffers: list[Floats]
    states: list[bytes]
    observers: dict[str, State]
    notes: dict[str, Any] = field(default_factory=dict)
    stored: StoredSignals | None = None


def write_checkpoint(
    checkpoint: Checkpoint, path: Path, earlier: StoredSignals | None = None
) -> StoredSignals | None:
    """The checkpoint that was there stays whole until the new one is.

    `earlier` is what this gave for the same run's last checkpoint, whose rows need no writing.
    """
    observers, stored = dict(checkpoint.observers), None
    unfinished = path.with_name(f".{path.name}.part")
    if earlier and not earlier.path(path).is_file():
        earlier = None
    try:
        if log := observers.pop(SignalLog.name, None):
            stored = earlier or StoredSignals(secrets.token_hex(4), 0, log["rows"].shape[1], 0)
            stored = _add_rows(stored, log["rows"], path)
        _write_archive(replace(checkpoint, observers=observers, stored=stored), unfinished)
        unfinished.replace(path)
    except OSError:
        with suppress(OSError):  # the disk may be full, and the result needs the room
            unfinished.unlink(missing_ok=True)
            if earlier:
                os.truncate(earlier.path(path), earlier.rows * earlier.columns * _NUMBER.itemsize)
            elif stored:
                stored.path(path).unlink()
        raise
    _remove_signals(path, but=stored)
    return stored


def remove_checkpoint(path: Path) -> None:
    path.unlink(missing_ok=True)
    _remove_signals(path, but=None)


def _remove_signals(path: Path, but: StoredSignals | None) -> None:
    for file in path.parent.glob(f"{path.stem}-{'[0-9a-f]' * 8}.signals"):
        if not (but and file == but.path(path)):
            with suppress(OSError):
                file.unlink()


def _add_rows(stored: StoredSignals, rows: Floats, path: Path) -> StoredSignals:
    checksum = stored.checksum
    with stored.path(path).open("r+b" if stored.rows else "wb") as stream:
        stream.seek(stored.rows * stored.columns * _NUMBER.itemsize)
        for (block,) in blocks(rows[stored.rows :]):
            stream.write(content := block.astype(_NUMBER).tobytes())
            checksum = zlib.crc32(content, checksum)
    return replace(stored, rows=len(rows), checksum=checksum)


def _read_rows(stored: StoredSignals, path: Path) -> Floats:
    spool, checksum = Spool((stored.columns,), path.parent), 0
    at_once = block_size(spool.array())
    try:
        with stored.path(path).open("rb") as stream:
            for first in range(0, stored.rows, at_once):
                count = min(at_once, stored.rows - first) * stored.columns
                checksum = zlib.crc32(content := stream.read(count * _NUMBER.itemsize), checksum)
                spool.append(np.frombuffer(content, _NUMBER, count))
    except FileNotFoundError:
        raise SetupError(f"{stored.path(path)} is missing: it holds the signals so far") from None
    except ValueError:
        checksum = -1
    if checksum != stored.checksum:
        raise SetupError(f"{stored.path(path)} is damaged: it held the signals so far")
    return spool.array()


def _write_archive(checkpoint: Checkpoint, path: Path) -> None:
    header = {
        "format": FORMAT,
        "position": checkpoint.position,
        "notes": checkpoint.notes,
        "signals": checkpoint.stored and asdict(checkpoint.stored),
        "buffers": len(checkpoint.buffers),
        "states": len(checkpoint.states),
        "observers": {name: list(state) for name, state in checkpoint.observers.items()},
    }
    arrays: dict[str, Any] = {"header": np.array(json.dumps(header))}
    for name, state in checkpoint.observers.items():
        arrays |= {f"{name}.{key}": values for key, values in state.items()}
    arrays |= {f"buffer{i}": buffer for i, buffer in enumerate(checkpoint.buffers)}
    arrays |= {f"state{i}": np.frombuffer(s, np.uint8) for i, s in enumerate(checkpoint.states)}
    with path.open("wb") as stream:
        np.savez(stream, **arrays)


def read_checkpoint(path: Path) -> Checkpoint:
    try:
        with np.load(path) as arrays:
            header = json.loads(str(arrays["header"]))
            if header["format"] not in range(1, FORMAT + 1):
                raise SetupError(
                    f"{path} has format {header['format']}, and this release reads {FORMAT}"
                )
            observers = {
                name: {key: arrays[f"{name}.{key}"] for key in keys}
                for name, keys in header.get("observers", {}).items()
            }
            if header["format"] == 1:
                observers[SignalLog.name] = {"rows": arrays["rows"]}
            stored = StoredSignals(**header["signals"]) if header.get("signals") else None
            if stored:
                observers[SignalLog.name] = {"rows": _read_rows(stored, path)}
            return Checkpoint(
                header["position"],
                [arrays[f"buffer{i}"] for i in range(header["buffers"])],
                [arrays[f"state{i}"].tobytes() for i in range(header["states"])],
                observers,
                header["notes"],
                stored,
            )
    except FileNotFoundError:
        raise SetupError(f"{path} does not exist: there is no checkpoint to resume") from None
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        raise SetupError(f"{path} is damaged, or is not a checkpoint") from None
