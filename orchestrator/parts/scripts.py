"""Builds an FMU from a user's PythonFMU script."""

import hashlib
import subprocess
import sys
from pathlib import Path

from ..machine.cache import cached
from ..master.errors import SetupError

_BUILD = "import sys, pythonfmu; pythonfmu.FmuBuilder.build_FMU(sys.argv[1], sys.argv[2])"


def fmu_file(source: Path) -> Path:
    """`source` itself, unless it is a script."""
    if source.suffix != ".py" or not source.is_file():
        return source
    name = f"{source.stem}.fmu"

    def build(folder: Path) -> None:
        # In a process of its own, since the builder leaves the script imported.
        command = [sys.executable, "-B", "-P", "-c", _BUILD, str(source), str(folder / name)]
        finished = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
        )
        if not (folder / name).exists() or finished.returncode:
            cause = finished.stderr.strip().rpartition("\n")[2]
            raise SetupError(f"PythonFMU cannot build {source.name}: {cause}")

    digest = hashlib.sha256(source.name.encode() + source.read_bytes()).hexdigest()
    return cached(f"script-{digest[:16]}", build) / name
