"""A small assessment that is really run."""

import json
import shutil

import pytest

from pantolink.orchestrator import InputError, assess, run, study
from support.assessments import SMALL, write_assessment
from support.scenarios import pantolink
from support.studies import write_study

NAME = "<b>=Line</b>"


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("assessment")
    file = write_assessment(folder, name=NAME)
    return file, folder / "out", assess(file, folder / "out", workers=1)


def test_every_pantograph_presses_with_the_upper_mean_force(done):
    _, out, found = done
    assert found == json.loads((out / "assessment.json").read_text())
    arrangements = [(own["model"], own["spacing"], own["passed"]) for own in found["runs"]]
    assert arrangements == [(m, d, True) for m in ("dsa380", "benchmark") for d in (None, 8)]
    means = [x["mean"] for own in found["runs"] for x in own["pantographs"].values()]
    assert means == pytest.approx([90 + 0.00047 * 80**2] * 6, abs=0.05)
    assert (found["passed"], found["s0"]) == (True, max(r["uplift"] for r in found["runs"][1::2]))


def test_the_worst_run_and_its_repetition_are_those_of_plain_runs(done):
    _, out, found = done
    worst = found["worst"]
    assert run(out / "worst.yaml").summary["pantographs"] == worst["pantographs"]
    halved = {"catenary.element_length": 1, "coupling.step": 0.002}
    halved["catenary.integrator.max_step"] = 0.002 / 3  # this line takes three steps to each
    for name, own in worst["pantographs"].items():
        halved[f"pantographs.{name}.uplift_force"] = own["uplift_force"]
    fine = run(out / "worst.yaml", overrides=halved).summary["pantographs"]["front"]
    peak = next(x for x in worst["differences"] if x["quantity"] == "maximum force")
    assert peak["refined"] == pytest.approx(fine["max"], rel=1e-9)
    assert peak["difference"] == pytest.approx(abs(fine["max"] - peak["value"]))


def test_the_report_says_what_it_is_and_keeps_the_users_text_as_text(done):
    page = (done[1] / "report.html").read_text()
    for words in "assessed by the criteria of the TSI", "EN 50318:2018", "TSI ENE 4.2.12":
        assert words in page
    assert NAME not in page
    assert "&lt;b&gt;=Line" in page


def test_the_command_judges_another_room_and_keeps_an_edited_scenario(done, tmp_path):
    file, out, _ = done
    shutil.copytree(out, out := tmp_path / "out")
    (out / "worst.yaml").write_text("mine")
    finished = pantolink("assess", file, "--out", out, "--set", "uplift_room=20 mm")
    assert finished.returncode == 0
    assert "The line fails at 80 km/h: room for uplift" in finished.stdout
    assert (out / "worst.yaml").read_text() == "mine"


def test_a_study_and_an_assessment_do_not_share_a_folder(done, tmp_path):
    with pytest.raises(InputError, match="another study"):
        study(write_study(tmp_path, set=SMALL, sweep={"speed": [50]}), done[1])
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match="not an assessment's"):
        assess(done[0], tmp_path)


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_runs(done, tmp_path):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 2, "processes": False, "protocol": "tcp"}
    with distributed.LocalCluster(
        host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0", **settings
    ) as cluster:
        found = assess(done[0], tmp_path, scheduler=cluster.scheduler_address)
    assert found["runs"] == done[2]["runs"]
