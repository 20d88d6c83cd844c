"""Identifies the code that goes into an FMU."""

import hashlib
from functools import cache
from pathlib import Path

from .. import models


def source_files() -> dict[str, Path]:
    """By their path within the package."""
    folders = {"models": Path(models.__file__).parent, "fmus": Path(__file__).parent}
    return {
        f"{name}/{path.relative_to(folder).as_posix()}": path
        for name, folder in folders.items()
        for path in sorted([*folder.rglob("*.py"), *folder.rglob("*.template")])
    }


@cache
def fingerprint() -> str:
    digest = hashlib.sha256()
    for name, path in source_files().items():
        # Git on Windows may change the ends of lines.
        digest.update(name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
