"""The state of a run as a file: a zip archive of NumPy arrays, with a JSON header."""

import json
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .errors import SetupError
from .observers import SignalLog, State
from .system import Floats

# Format 1 held the signals so far as `rows`, and no other observer's state.
FORMAT = 2


@dataclass(frozen=True)
class Checkpoint:
    """All that a run needs to go on.

    `states` are the FMUs' own, in stepping order. `notes` are the caller's to use.
    """

    position: dict[str, Any]
    buffers: list[Floats]
    states: list[bytes]
    observers: dict[str, State]
    notes: dict[str, Any] = field(default_factory=dict)


def write_checkpoint(checkpoint: Checkpoint, path: Path) -> None:
    """The file that was there stays whole until the new one is."""
    header = {
        "format": FORMAT,
        "position": checkpoint.position,
        "notes": checkpoint.notes,
        "buffers": len(checkpoint.buffers),
        "states": len(checkpoint.states),
        "observers": {name: list(state) for name, state in checkpoint.observers.items()},
    }
    arrays: dict[str, Any] = {"header": np.array(json.dumps(header))}
    for name, state in checkpoint.observers.items():
        arrays |= {f"{name}.{key}": values for key, values in state.items()}
    arrays |= {f"buffer{i}": buffer for i, buffer in enumerate(checkpoint.buffers)}
    arrays |= {f"state{i}": np.frombuffer(s, np.uint8) for i, s in enumerate(checkpoint.states)}
    unfinished = path.with_name(f".{path.name}.part")
    with unfinished.open("wb") as stream:
        np.savez(stream, **arrays)
    unfinished.replace(path)


def read_checkpoint(path: Path) -> Checkpoint:
    try:
        with np.load(path) as arrays:
            header = json.loads(str(arrays["header"]))
            if header["format"] not in (1, FORMAT):
                raise SetupError(
                    f"{path} has format {header['format']}, and this release reads {FORMAT}"
                )
            observers = {
                name: {key: arrays[f"{name}.{key}"] for key in keys}
                for name, keys in header.get("observers", {}).items()
            }
            if header["format"] == 1:
                observers[SignalLog.name] = {"rows": arrays["rows"]}
            return Checkpoint(
                header["position"],
                [arrays[f"buffer{i}"] for i in range(header["buffers"])],
                [arrays[f"state{i}"].tobytes() for i in range(header["states"])],
                observers,
                header["notes"],
            )
    except FileNotFoundError:
        raise SetupError(f"{path} does not exist: there is no checkpoint to resume") from None
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        raise SetupError(f"{path} is damaged, or is not a checkpoint") from None
