import csv
import json
import subprocess
import sys

import numpy as np
import pytest

from pantolink.orchestrator import InputError, export, run
from support.scenarios import SHORT, SHORT_OPTIONS, pantolink, run_short

FILES = {"scenario.yaml", "signals.csv", "summary.json", "report.html"}


def test_run_prints_the_verdict_and_writes_files_that_repeat_it(tmp_path):
    finished = pantolink(
        "run", "benchmark", "--out", tmp_path, *SHORT_OPTIONS, "--set", "name='[red]A\\x1b'"
    )
    assert finished.returncode == 0
    assert "Running: 50%" in finished.stderr
    assert {path.name for path in tmp_path.iterdir()} == FILES
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["format"], summary["status"]) == (1, "completed")
    assert {"dofs", "max_uplift", "slack_events"} <= summary["catenary"].keys()
    assert {"steps", "rejected_steps", "iterations"} <= summary["coupling"].keys()
    assert {"setup", "stepping"} <= summary["timing"].keys()
    for text in (
        "[red]A",
        "Limits (AC lines)",
        f"{summary['pantographs']['front']['std']:.1f} N",
        "at most 350.0 N",
    ):
        assert text in finished.stdout

    header, *rows = csv.reader((tmp_path / "signals.csv").read_text().splitlines())
    assert header[:5] == [
        "time [s]",
        "front.position [m]",
        "front.contact_force [N]",
        "front.head_z [m]",
        "front.base_z [m]",
    ]
    again = run(tmp_path / "scenario.yaml")
    assert again.summary["pantographs"] == summary["pantographs"]
    np.testing.assert_allclose(
        np.array(rows, float), np.array(list(again.signals.values())).T, rtol=1e-11
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "benchmrk"], "did you mean benchmark?"),
        (["check", "benchmark", "--set", "speed=3 kg"], "--set speed is 3 kg"),
        (
            ["check", "benchmark", *SHORT_OPTIONS, "--set", "catenary.droppers.presag=0.3"],
            "would have to push",
        ),
        (["inspect", sys.executable], "is not a readable zip archive"),
        (["run", "benchmark", *SHORT_OPTIONS, "--out", __file__], "it is a file"),
    ],
)
def test_bad_input_gets_one_line_and_status_two(arguments, message):
    finished = pantolink(*arguments)
    errors = finished.stderr.removeprefix("Building the models\n").splitlines()
    assert (finished.returncode, len(errors)) == (2, 1)
    assert message in errors[0]


@pytest.mark.parametrize("setting", ["contact.stiffness=500 MN/m", "coupling.step=50 ms"])
def test_a_run_that_diverges_says_so_and_leaves_the_earlier_result(tmp_path, setting):
    run_short(tmp_path, duration=0.1)
    earlier = {name: (tmp_path / name).read_bytes() for name in FILES}
    options = "--set", "coupling.scheme=jacobi", "--set", setting
    finished = pantolink("run", "benchmark", "--out", tmp_path, *SHORT_OPTIONS, *options)
    assert (finished.returncode, "Traceback" in finished.stderr) == (1, False)
    assert "the run diverged" in finished.stderr
    assert {name: (tmp_path / name).read_bytes() for name in FILES} == earlier
    assert {path.name for path in (tmp_path / "incomplete-1").iterdir()} == FILES
    assert (
        json.loads((tmp_path / "incomplete-1/summary.json").read_text())["status"] == "incomplete"
    )


def test_files_of_the_users_own_are_never_replaced(tmp_path):
    for name in "scenario.yaml", "vehicle.fmu":
        (tmp_path / name).write_text("mine")
    with pytest.raises(
        InputError, match=r"holds a scenario.yaml that is not as Pantolink wrote it"
    ):
        run_short(tmp_path)
    with pytest.raises(InputError, match=r"holds a vehicle.fmu that Pantolink did not export"):
        export("benchmark", tmp_path, SHORT)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine", "mine"]


def test_check_export_and_presets_say_what_they_found(tmp_path):
    assert "ready to run" in pantolink("check", "en50318-2002").stdout
    assert all(name in pantolink("presets").stdout for name in ("crosswind", "manchester-1"))
    for _ in range(2):
        listed = pantolink("export", "benchmark", "--out", tmp_path, *SHORT_OPTIONS).stdout.split()
        assert sorted(listed) == sorted(map(str, tmp_path.iterdir()))
    assert len(listed) == 4


def test_help_and_scenario_errors_load_no_heavy_library():
    script = """
import sys
from pantolink.orchestrator import InputError, check, cli
assert "numpy" not in sys.modules
try:
    check("benchmark", {"speed": "3 kg"})
except InputError:
    print(sorted({"numba", "fmpy", "plotly", "scipy.sparse"} & sys.modules.keys()))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
