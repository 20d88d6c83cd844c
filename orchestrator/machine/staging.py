"""Puts a command's files into a folder together, or leaves the folder as it was.

Windows lets no file be replaced that another program has open, as a spreadsheet has its table.
"""

import itertools
import os
import secrets
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import InputError, RunError
from ..master.platforms import on_windows
from .interrupts import uninterrupted

# Virus scanners and search indexers hold a new file for a moment.
_PAUSES = 0.01, 0.05, 0.2
_DEVICES = {"CON", "PRN", "AUX", "NUL"} | {
    f"{port}{n}" for port in ("COM", "LPT") for n in "123456789¹²³"
}


class FileInUseError(RunError):
    """A file could not be replaced, so all the new files went into `folder` instead."""

    def __init__(self, message: str, folder: Path | None = None) -> None:
        super().__init__(message)
        self.folder = folder


@contextmanager
def claimed(folder: Path, name: str, rival: str, out: Path | None = None) -> Iterator[None]:
    """Make the folder, and keep other commands from writing the file `name` there meanwhile.

    `rival` says what those commands are, and `out` is what the user gave, if not the folder.
    """
    out = out or folder
    with ExitStack() as stack:
        try:
            absolute = folder.absolute()  # an FMU may change the working folder
            for made in reversed([p for p in (absolute, *absolute.parents) if not p.exists()]):
                stack.callback(_remove_if_empty, made)
            absolute.mkdir(parents=True, exist_ok=True)
            # Fail now rather than after the work. Not by tempfile, which on Windows tries names
            # without end where it may not write.
            with scratch_folder(absolute):
                pass
            with suppress(NotImplementedError):  # some network drives have no locks
                stack.enter_context(_locked(absolute / f".{name}.lock"))
        except Timeout:
            raise InputError(
                f"--out {out} is in use by {rival}: wait for its end, or choose another"
            ) from None
        except OSError as error:
            cause = f"{'it' if out == folder else folder} is a file"
            cause = cause if os.path.isfile(folder) else str(error.strerror)  # noqa: PTH113
            raise InputError(f"--out {out} cannot be written to: {cause}") from None
        yield


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system frees the lock of a process that is killed."""
    with FileLock(path, timeout=0, mode=0o666):
        try:
            yield
        finally:
            with suppress(OSError):  # on Windows, the lock removes its own file
                path.unlink()


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Unlike tempfile's, it has its parent's rights, which files on Windows take along."""
    (folder := parent / f".writing-{secrets.token_hex(4)}").mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def staged(folder: Path, names: Sequence[str]) -> Iterator[Path]:
    """Write the files `names` into the folder that this gives. They move to `folder` in that order.

    Raises OSError, or FileInUseError once the new files are safe in a folder of their own.
    """
    for name in names:
        check_file_name(name)
    with uninterrupted(), scratch_folder(folder) as scratch:
        new, old = scratch / "new", scratch / "old"
        new.mkdir()
        old.mkdir()
        yield new
        if blocked := _replace_all(new, folder, names, old):
            aside = numbered_folder(folder, "new")
            for name in names:
                move(new / name, aside / name)
            raise FileInUseError(
                f"{in_use(blocked)}. The files in {folder} are as they were, "
                f"and the new ones are in {aside}",
                aside,
            )


def write_whole(path: Path, content: str | bytes) -> None:
    """The file that was there stays whole until the new one is. Raises OSError."""
    check_file_name(path.name)
    path = path.resolve()
    with scratch_folder(path.parent) as scratch:
        encoded = content.encode(errors="replace") if isinstance(content, str) else content
        (scratch / path.name).write_bytes(encoded)
        if path.is_file():
            shutil.copymode(path, scratch / path.name)
        move(scratch / path.name, path)


def move(source: Path, target: Path) -> None:
    """Rename a file or folder, in place of any file of that name."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def in_use(path: Path) -> str:
    return f"{path} cannot be replaced, as it is open in another program or is read-only"


def is_locked(path: Path) -> bool:
    """Whether Windows would refuse to replace it now."""
    try:
        if on_windows():
            path.open("r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def numbered_folder(parent: Path, stem: str) -> Path:
    """Make the first of STEM-1, STEM-2 and so on that is not there."""
    numbers = itertools.count(1)
    while True:
        with suppress(FileExistsError):
            (folder := parent / f"{stem}-{next(numbers)}").mkdir()
            return folder


def check_file_name(name: str) -> None:
    """Windows would write to a device, to a hidden stream, or under another name."""
    is_device = name.partition(".")[0].rstrip().upper() in _DEVICES
    if on_windows() and (is_device or set(name) & set('<>:"|?*') or name.endswith((".", " "))):
        raise InputError(f"Windows allows no file named {name}: choose another name")


def _replace_all(new: Path, folder: Path, names: Sequence[str], old: Path) -> Path | None:
    """Returns the file that stood in the way, with those before it put back."""
    done: list[str] = []
    try:
        for name in names:
            if (folder / name).exists():
                _keep(folder / name, old / name)
            move(new / name, folder / name)
            done.append(name)
    except BaseException as error:
        for name in reversed(done):
            move(folder / name, new / name)
            if (old / name).exists():
                move(old / name, folder / name)
        if not isinstance(error, PermissionError):
            raise
        return folder / names[len(done)]
    return None


def _keep(path: Path, copy: Path) -> None:
    # On Windows a link to an open file could not be deleted again.
    if not on_windows():
        with suppress(OSError):
            os.link(path, copy)
            return
    shutil.copyfile(path, copy)
