"""Keeps built and unpacked FMUs between runs, and makes them again if they are damaged."""

import json
import os
import shutil
import zlib
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

import platformdirs

from ..errors import RunError
from .staging import move, scratch_folder

_CHECKSUMS = ".checksums.json"


def cache_folder() -> Path:
    chosen = os.environ.get("PANTOLINK_CACHE") or platformdirs.user_cache_dir("pantolink")
    return Path(chosen).resolve()


def cached(name: str, fill: Callable[[Path], None]) -> Path:
    """The folder of that name, as `fill` writes it."""
    return _filled(cache_folder() / name, fill)


def cached_with_kernels(name: str, fill: Callable[[Path], None]) -> Path:
    """For compiled code. Of several processes, one makes it while the others wait."""
    from filelock import FileLock

    from ...models.numerics.compiled import cache_root

    folder = (cache_root() or cache_folder()) / name
    with ExitStack() as stack:
        if not _is_whole(folder):
            with suppress(OSError):
                stack.enter_context(FileLock(f"{folder}.lock", mode=0o666))
        return _filled(folder, fill)


def _filled(folder: Path, fill: Callable[[Path], None]) -> Path:
    if not _is_whole(folder):
        try:
            folder.parent.mkdir(parents=True, exist_ok=True)
            with scratch_folder(folder.parent) as scratch:
                fill(scratch)
                _install(scratch, folder)
        except OSError as error:
            if not _is_whole(folder):  # otherwise another run has just made the same
                raise RunError(
                    f"the cache {folder.parent} cannot be written: {error.strerror}. "
                    "Set PANTOLINK_CACHE to another folder"
                ) from None
    return folder


def _is_whole(folder: Path) -> bool:
    """A power cut or a full disk may leave files cut short, and cleaners delete old ones."""
    try:
        listed = json.loads((folder / _CHECKSUMS).read_bytes())
        return all(_checksum(folder / name) == checksum for name, checksum in listed.items())
    except (OSError, ValueError, AttributeError):
        return False


def _install(new: Path, folder: Path) -> None:
    """A folder that is there is mended file by file, since another run may be using it."""
    files = (path for path in new.rglob("*") if path.is_file())
    checksums = {path.relative_to(new).as_posix(): _checksum(path) for path in files}
    (new / _CHECKSUMS).write_text(json.dumps(checksums), encoding="utf-8")
    if not folder.exists():
        move(new, folder)
    elif not _is_whole(folder):
        for bytecode in list(folder.rglob("__pycache__")):
            shutil.rmtree(bytecode, ignore_errors=True)
        for name, checksum in checksums.items():
            if _checksum(folder / name) != checksum:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                move(new / name, folder / name)
        move(new / _CHECKSUMS, folder / _CHECKSUMS)


def _checksum(path: Path) -> int | None:
    with suppress(OSError):
        status = path.stat()
        return _read_checksum(path, (status.st_ino, status.st_size, status.st_mtime_ns))
    return None


@cache
def _read_checksum(path: Path, version: tuple[int, ...]) -> int:
    """Once for each version of the file, since a study asks at every trial."""
    checksum = 0
    with path.open("rb") as stream:
        while block := stream.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum
