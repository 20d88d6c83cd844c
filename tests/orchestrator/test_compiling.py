import os
import subprocess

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
