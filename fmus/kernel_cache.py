"""Has a kernel compiled again if its file in the cache is damaged, where numba would fail."""

import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ..models.numerics.compiled import cache_root, numba

# It follows the pickle, where numba does not look.
_MARK = b"crc32"
_TRAILER = len(_MARK) + 4


@cache
def guard_kernel_cache() -> None:
    """numba has no hook for this, so its methods are wrapped, for our own kernels' files alone."""
    if numba is None or (root := cache_root()) is None:
        return
    from numba.core.caching import IndexDataCacheFile as Files

    load, save, dump, load_data = Files.load, Files.save, Files._dump, Files._load_data

    def is_ours(files: Any) -> bool:
        folder = Path(files._cache_path).parent
        return folder.parent == root and folder.name.startswith("kernels-")

    def guarded_load(files: Any, key: object) -> Any:
        try:
            return load(files, key)
        except Exception:  # unpickling can raise any
            if not is_ours(files):
                raise
        # The data go too, since a new index would give their numbers to other signatures.
        index = Path(files._index_path)
        for path in *index.parent.glob(f"{index.stem}.*.nbc"), index:
            with suppress(OSError):
                path.unlink()
        return None

    def guarded_save(files: Any, key: object, data: object) -> None:
        try:
            save(files, key, data)
        except OSError:  # on a full disk, the kernel serves this process alone
            if not is_ours(files):
                raise

    def checked_dump(files: Any, data: object) -> bytes:
        content: bytes = dump(files, data)
        return content + _trailer(content) if is_ours(files) else content

    def checked_load_data(files: Any, name: str) -> Any:
        """Damage amid the machine code would pass unpickling, and then crash the process."""
        if is_ours(files):
            content = Path(files._data_path(name)).read_bytes()
            body, trailer = content[:-_TRAILER], content[-_TRAILER:]
            if trailer.startswith(_MARK) and trailer != _trailer(body):
                raise ValueError(f"{name} is damaged")
        return load_data(files, name)

    Files.load, Files.save = guarded_load, guarded_save
    Files._dump, Files._load_data = checked_dump, checked_load_data


def _trailer(content: bytes) -> bytes:
    return _MARK + zlib.crc32(content).to_bytes(4)
