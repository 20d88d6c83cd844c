import json
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

from pantolink.orchestrator import InputError, RunError, run, study
from pantolink.orchestrator.scenario.shipped import FOLDER
from support.scenarios import COMMAND, pantolink, write_scenario
from support.studies import SMALL, rows, write_study

ERRORS = "catenary.defects.installation"
TRIALS = 12


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """A Monte Carlo study with a foreign vehicle and a data file, and its table from one worker."""
    folder = tmp_path_factory.mktemp("study")
    for name in "bouncing_coach.py", "wind.csv":
        shutil.copy(FOLDER / "examples" / name, folder)
    ports = {"roof_z": {"variable": "roof_drop", "unit": "mm", "scale": -1}}
    parts = {
        "vehicle": {"fmu": "bouncing_coach.py", "ports": ports, "parameters": {"roof_load": 0}},
        "wind": {"file": "wind.csv"},
        f"{ERRORS}.dropper_length": "5 mm",
    }
    random = {f"{ERRORS}.seed": "seed", "speed": {"uniform": ["200 km/h", "280 km/h"]}}
    path = write_study(folder, set=SMALL | parts, random=random, trials=TRIALS)
    summary = study(path, folder / "whole", workers=1)
    return path, (folder / "whole/trials.csv").read_text(), summary


def stored(folder):
    try:
        with closing(sqlite3.connect(f"file:{folder}/study.sqlite?mode=ro", uri=True)) as database:
            return database.execute("SELECT count(*) FROM trials").fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_trial_is_the_run_of_its_inputs(whole):
    path, _, summary = whole
    row = rows(path.parent / "whole")[2]
    keys = json.loads(path.read_text())["set"]
    keys["vehicle"]["fmu"], keys["wind"]["file"] = (
        str(path.parent / name) for name in ("bouncing_coach.py", "wind.csv")
    )
    inputs = {"speed": float(row["speed"]), f"{ERRORS}.seed": int(row[f"{ERRORS}.seed"])}
    alone = run("benchmark", None, keys | inputs).summary["pantographs"]["front"]
    assert float(row["front.std"]) == pytest.approx(alone["std"], rel=1e-5)
    assert (summary["trials"], summary["failures"]) == (TRIALS, [])
    assert summary["nominal"]["catenary.max_span_slope"] < 1e-9


def test_a_study_that_is_killed_resumes_to_the_same_table_on_more_workers(whole, tmp_path):
    path, table, _ = whole
    command = [*COMMAND, "study", path, "--out", tmp_path, "--workers", "1"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        wait_until(lambda: stored(tmp_path) >= 3)
        with pytest.raises(InputError, match="in use by a study that is running"):
            study(path, tmp_path)
        process.kill()
    assert stored(tmp_path) < TRIALS
    finished = pantolink("study", path, "--out", tmp_path, "--workers", 2)
    assert finished.returncode == 0, finished.stderr
    assert (tmp_path / "trials.csv").read_text() == table


def test_a_dask_cluster_gives_the_same_table_though_a_worker_is_killed(
    whole, tmp_path, monkeypatch
):
    distributed = pytest.importorskip("distributed")
    path, table, _ = whole
    settings = {"n_workers": 0, "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", scheduler_port=0, **settings) as cluster:
        address, workers = cluster.scheduler_address, []
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads", "1", "--no-dashboard", "--host", "127.0.0.1"]
        # Each has a cache of its own, so the files must travel.
        for name in "ab":
            with monkeypatch.context() as changed:
                changed.setenv("PANTOLINK_CACHE", str(tmp_path / name))
                workers.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=tmp_path))

        def kill_one(stage, share):
            if share > 0.3:
                workers[0].kill()

        try:
            wait_until(lambda: len(cluster.scheduler.workers) == 2)
            study(path, tmp_path / "out", scheduler=address, progress=kill_one)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert (tmp_path / "out/trials.csv").read_text() == table
    assert list((tmp_path / "b/files").glob("*/wind.csv"))


def test_a_changed_study_or_file_is_refused_and_more_trials_are_added(whole, tmp_path):
    shutil.copytree(whole[0].parent, tmp_path / "moved")
    path, out = tmp_path / "moved/study.yaml", tmp_path / "moved/whole"
    for changes in {"seed": 2}, {"contact.stiffness": 6e4}, {"random.speed": None}:
        with pytest.raises(InputError, match="holds the trials of another study"):
            study(path, out, changes)
    study(path, out, {"trials": TRIALS + 1})
    assert (out / "trials.csv").read_text().startswith(whole[1])
    with (path.parent / "wind.csv").open("a") as stream:
        stream.write("13,8,70,0\n")
    with pytest.raises(InputError, match="one of their files changed"):
        study(path, out)
    assert len(rows(out)) == TRIALS + 1


def test_an_edit_during_a_study_changes_no_trial_and_a_lost_file_stops_it(tmp_path):
    text = (FOLDER / "benchmark.yaml").read_text()
    (scenario := tmp_path / "line.yaml").write_text(text)
    random = {"pantographs.front.offset": {"choice": [0]}}
    path = write_study(
        tmp_path, scenario="line.yaml", set=SMALL | {"duration": 0.01}, random=random, trials=6
    )

    def vanish(stage, share):
        scenario.unlink(missing_ok=True) if share else None

    def edit(stage, share):
        scenario.write_text(text.replace("168.47 N", "80 N")) if share else None

    with pytest.raises(RunError, match="has changed or gone since the study began"):
        study(path, tmp_path / "out", workers=1, progress=vanish)
    scenario.write_text(text)
    study(path, tmp_path / "out", workers=1, progress=edit)
    assert [row["front.uplift_force"] for row in rows(tmp_path / "out")] == ["168.47"] * 6


def test_a_trial_that_ran_out_of_time_is_repeated_once_it_has_more(tmp_path):
    path = write_study(tmp_path, sweep={"duration": [0.01]}, time_limit=0.01)
    assert study(path, tmp_path / "out", workers=1)["failures"]
    assert not study(path, tmp_path / "out", {"time_limit": 600}, workers=1)["failures"]


FRAGILE = """
import os, time
from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real

class Fragile(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.mode = self.y = 0.0
        fixed = {"causality": Fmi2Causality.parameter, "variability": Fmi2Variability.fixed}
        self.register_variable(Real("mode", **fixed))
        self.register_variable(Real("y", causality=Fmi2Causality.output))

    def do_step(self, now, step):
        print("noise on the standard output")
        self.y += self.mode
        if self.mode == 1:
            os._exit(7)
        time.sleep(100 * (3 <= self.mode < 4))
        return self.mode != 2
"""


def fragile_study(folder, modes, **keys):
    (folder / "fragile.py").write_text(FRAGILE)
    write_scenario(folder, duration=0.002, components={"part": {"fmu": "fragile.py"}})
    sweep = {"components.part.parameters.mode": modes}
    path = write_study(folder, scenario="system.yaml", set={}, sweep=sweep, **keys)
    study(path, folder / "out", workers=1)
    return rows(folder / "out")


def test_a_trial_that_crashes_or_fails_is_recorded_and_the_rest_go_on(tmp_path):
    crashed, failed, completed = fragile_study(tmp_path, [1, 2, 4])
    assert (crashed["status"], crashed["cause"]) == ("crashed", "its process ended: exit status 7")
    assert (failed["status"], failed["cause"][:10]) == ("failed", "part ended")
    assert (completed["status"], completed["part.y.last"]) == ("completed", "8")


def test_a_trial_that_hangs_is_given_up(tmp_path):
    table = fragile_study(tmp_path, [3, 3.5], time_limit=2)
    assert [row["cause"] for row in table] == ["it took over the time_limit of 2 s"] * 2


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "needs sweep, random, optimise or parametric"),
        ({"sweep": {"sped": [1]}}, r"study.yaml:\d+ sped is not a known key: did you mean speed"),
        ({"sweep": {"speed": ["200 km/h", "3 kg"]}}, "speed is 3 kg, but its unit must convert"),
        ({"sweep": {"speed": {"from": "200 km/h", "to": 300, "step": 1}}}, "give its unit"),
        ({"sweep": {"speed": {"from": 50, "to": 40, "step": 1}}}, "step must lead from"),
        ({"random": {"speed": {"normal": [50, 1]}}}, "trials and `random` go together"),
        ({"random": {"speed": {"normal": [50, -1]}}, "trials": 2}, "cannot be negative"),
        ({"scenario": "none.yaml", "sweep": {"speed": [1]}}, "neither a file in"),
        ({"optimise": {"dropper_heights": {}, "runs": 5}}, "runs is 5, but one generation needs"),
        ({"sweep": {"catenary.spans": [4, 5]}}, "set.catenary.spans is varied by sweep already"),
        ({"optimise": {"keys": {"speed": [50, 60]}}}, "speed and mean force are held"),
        ({"random": {"contact.law": {"choice": ["rigid", "herz"]}}, "trials": 9}, "is 'herz'"),
        ({"sweep": {"speed": [50, "180 km/h"]}}, "gives the same scenario for every value"),
        ({"parametric": {"spans": [3, 9]}}, "parametric.spans must be a first and a last span"),
    ],
)
def test_a_faulty_study_is_refused_before_any_trial(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        study(write_study(tmp_path, **keys), tmp_path / "out")
    assert not stored(tmp_path / "out")


def test_a_users_own_table_is_not_replaced(tmp_path):
    (tmp_path / "trials.csv").write_text("mine")
    with pytest.raises(InputError, match=r"holds a trials\.csv that is not a study's"):
        study(write_study(tmp_path, sweep={"speed": [50]}), tmp_path)
