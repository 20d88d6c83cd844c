"""Installs as users do, and runs outside the checkout: `make check-install`.

It takes several minutes, so its name keeps it out of the usual tests.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[1]
# Root writes to a read-only folder, unless it gives up that right.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] * (os.geteuid() == 0)


def call(*command, **options):
    subprocess.run(list(map(str, command)), check=True, **options)


def wheel(folder):
    call("git", "clone", "-q", CHECKOUT, folder / "clone")
    call(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, folder / "clone")
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{CHECKOUT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_two_first_runs_at_once_from_a_read_only_install_with_accents(tmp_path, source):
    (home := tmp_path / "Zoë's données (1)").mkdir()
    call(sys.executable, "-m", "venv", installed := home / "mon environnement")
    call(installed / "bin/python", "-m", "pip", "install", "-q", source(tmp_path))
    call("chmod", "-R", "a-w", installed)
    before = set(installed.rglob("*"))

    def start(*arguments):
        command = [*AS_A_USER, installed / "bin/pantolink", *arguments]
        environment = {"HOME": str(home), "PATH": os.defpath, "LANG": "C.UTF-8"}
        return subprocess.Popen(
            command, cwd=home, env=environment, stderr=subprocess.PIPE, text=True
        )

    def finish(process):
        log = process.communicate()[1]
        assert process.returncode == 0, log
        return log

    try:
        both = [start("run", "crosswind", "--out", f"résultat {number}") for number in (1, 2)]
        assert "Compiling" in "".join(map(finish, both))
        assert "Compiling" not in finish(start("run", "crosswind", "--out", "résultat 3"))
        finish(start("init"))
        finish(start("report", "résultat 1", "résultat 2"))
        assert set(installed.rglob("*")) == before
    finally:
        call("chmod", "-R", "u+w", installed)
    summaries = [json.loads(path.read_text()) for path in home.glob("résultat */summary.json")]
    first, *others = (summary["pantographs"]["front"]["std"] for summary in summaries)
    assert others == pytest.approx([first, first], rel=1e-9)
