import os
import subprocess
import sys

from support.scenarios import COMMAND


def test_first_runs_at_once_share_the_kernels_and_a_later_one_compiles_nothing(tmp_path):
    def start(name):
        command = [*COMMAND, "run", "two-masses", "--set", "duration=0.1", "--out", tmp_path / name]
        cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
        return subprocess.Popen(command, env=cold, stderr=subprocess.PIPE, text=True)

    logs = [process.communicate()[1] for process in [start("a"), start("b")]]
    assert "Compiling the kernels" in "".join(logs)
    assert "Compiling" not in start("c").communicate()[1]
    assert len({(tmp_path / name / "signals.csv").read_text() for name in "abc"}) == 1


DAMAGING = """
import importlib, sys
from pathlib import Path
from pantolink.orchestrator.machine.compiling import watch_compiling

watch_compiling()
import doubling

def load():
    twice = importlib.reload(doubling).twice
    assert (twice(1.5), twice(2)) == (3.0, 4)
    return "compiled" if twice.stats.cache_misses else "cached"

def holed(content):
    start = content.find(b"ELF") + 200
    return content[:start] + bytes(300) + content[start + 300 :]

load()
for pattern in "*.nbi", "*.1.nbc":
    for damage in lambda content: b"", lambda content: content[: len(content) // 2], holed:
        (path,) = Path("kernels").rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        print(load(), load())
"""


def test_a_kernel_whose_file_is_damaged_is_compiled_again_once(tmp_path):
    kernel = (
        "from pantolink.models.numerics.compiled import kernel\n@kernel\ndef twice(x): return 2 * x"
    )
    (tmp_path / "doubling.py").write_text(kernel)
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    printed = subprocess.check_output([sys.executable, "-c", DAMAGING], cwd=tmp_path, env=cold)
    assert printed.split() == [b"compiled", b"cached"] * 6
