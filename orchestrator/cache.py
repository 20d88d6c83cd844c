"""Keeps built and unpacked FMUs between runs."""

import os
from collections.abc import Callable
from pathlib import Path

import platformdirs

from .errors import RunError
from .staging import move, scratch_folder


def cache_folder() -> Path:
    chosen = os.environ.get("PANTOLINK_CACHE") or platformdirs.user_cache_dir("pantolink")
    return Path(chosen).resolve()


def cached(name: str, fill: Callable[[Path], None]) -> Path:
    """The folder of that name. It is filled aside and then renamed, so it is whole or absent."""
    folder = cache_folder() / name
    if not folder.exists():
        try:
            folder.parent.mkdir(parents=True, exist_ok=True)
            with scratch_folder(folder.parent) as scratch:
                fill(scratch)
                move(scratch, folder)
        except OSError as error:
            if not folder.exists():  # otherwise another run has just made the same
                raise RunError(
                    f"the cache {folder.parent} cannot be written: {error.strerror}. "
                    "Set PANTOLINK_CACHE to another folder"
                ) from None
    return folder
