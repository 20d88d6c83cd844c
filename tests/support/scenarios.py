"""Small scenarios that run in a second."""

import json
import signal
import subprocess
import sys

from pantolink.orchestrator import run

SHORT = {"catenary.spans": 4, "catenary.element_length": 1.5, "analysis.spans": [2, 3]}
SHORT_OPTIONS = [text for key, value in SHORT.items() for text in ("--set", f"{key}={value}")]
COMMAND = [sys.executable, "-m", "pantolink.orchestrator.cli"]


def dotted(changes):
    return {key.replace("__", "."): value for key, value in changes.items()}


def run_short(out=None, resume=False, progress=None, **changes):
    """The benchmark on four coarse spans. A double underscore in a name stands for a dot."""
    return run("benchmark", out, SHORT | dotted(changes), resume=resume, progress=progress)


def interrupt_at(share, stage=""):
    sent = []

    def progress(now, done):
        if done >= share and now.endswith(stage) and not sent:
            sent.append(done)
            signal.raise_signal(signal.SIGINT)

    return progress


def pantolink(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False, **options
    )


def write_scenario(folder, **keys):
    """JSON is YAML too."""
    path = folder / "system.yaml"
    path.write_text(json.dumps(keys, indent=1, default=str))
    return path
