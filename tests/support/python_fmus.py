"""Builds foreign FMUs with stock PythonFMU, from the scripts in slaves/."""

import subprocess
import sys
from pathlib import Path

SLAVES = Path(__file__).with_name("slaves")


def build(script, folder, rollback=True):
    """In a process of its own, since the builder leaves the script imported."""
    options = ["--handle-state", "--serialize-state"] if rollback else []
    command = [sys.executable, "-m", "pythonfmu", "build", "-f", script, "-d", folder, *options]
    subprocess.run(command, check=True)
    (fmu,) = Path(folder).glob("*.fmu")
    return fmu
