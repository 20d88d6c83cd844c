"""Unpacks FMU and SSP archives without trusting them."""

import zipfile
import zlib
from pathlib import Path, PureWindowsPath

from .errors import SetupError

MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_FILES = 100_000

_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError


def read_member(archive: Path, name: str) -> bytes:
    try:
        with _opened(archive) as packed:
            return packed.read(name)
    except KeyError:
        raise SetupError(f"{archive.name} holds no {name}") from None
    except _DAMAGE as error:
        raise _damaged(archive, error) from None


def member_names(archive: Path) -> list[str]:
    with _opened(archive) as packed:
        return [member.filename for member in packed.infolist()]


def unpack(archive: Path, folder: Path) -> None:
    try:
        with _opened(archive) as packed:
            packed.extractall(folder)
    except (*_DAMAGE, NotADirectoryError, IsADirectoryError, FileExistsError) as error:
        raise _damaged(archive, error) from None


def _opened(archive: Path) -> zipfile.ZipFile:
    try:
        packed = zipfile.ZipFile(archive)
    except OSError as error:
        raise SetupError(f"{archive} cannot be read: {error.strerror}") from None
    except _DAMAGE as error:
        raise _damaged(archive, error) from None
    if cause := _refusal(packed.infolist()):
        packed.close()
        raise SetupError(f"{archive.name} is refused: {cause}")
    for member in packed.infolist():
        # Some Windows exporters write backslashes.
        member.filename = member.filename.replace("\\", "/")
    return packed


def _refusal(members: list[zipfile.ZipInfo]) -> str:
    for member in members:
        path = PureWindowsPath(member.filename)
        if path.anchor or ".." in path.parts:
            return f"its entry {member.filename!r} would land outside its folder"
    if len(members) > MAX_FILES:
        return f"it holds {len(members)} files, and the limit is {MAX_FILES}"
    # zipfile never reads past an entry's stated size, so the stated sizes are a true bound.
    size = sum(member.file_size for member in members)
    if size > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES / 1024**3
        return f"it unpacks to {size / 1024**3:.1f} GiB, and the limit is {limit:g} GiB"
    return ""


def _damaged(archive: Path, error: BaseException) -> SetupError:
    return SetupError(f"{archive.name} is not a readable zip archive ({error})")
