"""The files in format-1 were written by commit f8c6770, and are never to be written anew."""

import json
import runpy
import shutil
from pathlib import Path

import fmpy
import numpy as np
import pytest

from pantolink.orchestrator import compare, export, parametric_line, read_result, run, study


@pytest.fixture(autouse=True)
def _among_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "stored"))


def stored(file):
    return json.loads(Path(file).read_text())


def keys(data, prefix=""):
    for key, value in data.items():
        yield prefix + key
        if isinstance(value, dict) and key != "provenance":
            yield from keys(value, f"{prefix}{key}.")


def test_a_program_still_runs():
    assert runpy.run_path("script.py")["result"].summary["status"] == "completed"


def test_a_result_opens_and_its_resolved_scenario_gives_it_again():
    then, now = read_result("result"), run("result/scenario.yaml")
    assert then.summary == stored("result/summary.json")
    assert set(keys(then.summary)) <= set(keys(now.summary))
    assert then.units.items() <= now.units.items()
    for name, values in then.signals.items():
        assert now.signals[name] == pytest.approx(values, abs=1e-5 * abs(values).max() + 1e-9), name
    first, second = compare([then, now], "both.html")["forces"].values()
    assert first["std"] == pytest.approx(second["std"], rel=1e-5)


def test_a_checkpoint_resumes_to_the_result_of_a_whole_run():
    stages = []
    now = run("line.yaml", "interrupted", resume=True, progress=lambda *at: stages.append(at))
    assert min(done for stage, done in stages if stage == "Running" and done) > 0.2
    force = read_result("result").signals["front.contact_force"]
    assert now.signals["front.contact_force"] == pytest.approx(force, abs=1e-3)


def test_a_study_opens_with_all_its_trials_done(monkeypatch):
    monkeypatch.setattr("pantolink.orchestrator.studies.pools.LocalPool._run", None)
    then, table = stored("study/study.json"), Path("study/trials.csv").read_text()
    now = study("sweep.yaml", "study", workers=1)
    assert (now["trials"], now["failures"]) == (2, [])
    assert set(then) <= set(now)
    assert set(table.replace("\n", ",").split(",")) <= set(
        Path("study/trials.csv").read_text().replace("\n", ",").split(",")
    )


def test_a_search_resumes_on_the_course_that_it_began(monkeypatch):
    """It had converged once and started anew, which is where the later optimiser differs."""
    monkeypatch.setattr("pantolink.orchestrator.studies.pools.LocalPool._run", None)
    then = stored("search/study.json")["optimisation"]
    now = study("search.yaml", "search", workers=1)["optimisation"]
    assert (now["design"], now["search"]) == (then["design"], then["search"])


def test_a_parametric_model_gives_the_heights_of_a_new_one():
    study("span.yaml", "span", workers=1)
    then, now = parametric_line("parametric.npz"), parametric_line("span/parametric.npz")
    lengths = then.lengths + 0.003 * np.cos(np.arange(len(then.lengths)))
    assert np.ptp(then.heights(lengths) - then.heights(then.lengths)) > 1e-3
    assert then.heights(lengths) == pytest.approx(now.heights(lengths), abs=1e-5)


def test_fmus_keep_their_variables_and_take_the_data_of_that_release():
    export("line.yaml", "fmus")
    for name, variables in stored("fmu-data/variables.json").items():
        file = f"fmus/{name}.fmu"
        assert set(variables) <= {v.name for v in fmpy.read_model_description(file).modelVariables}
        then, now = (
            fmpy.simulate_fmu(file, stop_time=0.02, start_values=data)[-1].tolist()
            for data in ({"data": Path(f"fmu-data/{name}.json").read_text()}, {})
        )
        assert then == pytest.approx(now, rel=1e-5, abs=1e-6), name


@pytest.mark.parametrize("name", ["overlap", "wind", "nonlinear"])
def test_a_checkpoint_within_an_overlap_resumes_on_wire_runs(name):
    stages, whole = [], run(f"overlap/{name}.yaml").signals["front.contact_force"]
    now = run(
        f"overlap/{name}.yaml",
        f"overlap/{name}",
        resume=True,
        progress=lambda *at: stages.append(at),
    )
    assert min(done for stage, done in stages if stage == "Running" and done) > 0.4
    assert now.signals["front.contact_force"] == pytest.approx(whole, abs=1e-3)


def test_a_checkpoint_in_a_curve_goes_on_without_the_curves_forces_and_says_so():
    now, then = run("curve/curve.yaml", "curve/run", resume=True), read_result("curve/whole")
    force = then.signals["front.contact_force"]
    assert now.signals["front.contact_force"] == pytest.approx(force, abs=0.02)
    assert any("curves did not act on the pantographs" in x for x in now.summary["warnings"])


def test_the_catenary_takes_that_releases_data_of_an_overlap():
    export("overlap/overlap.yaml", "fmus")
    pressed = {"distance": 82.0, "strip_z[1]": 0.05}
    then, now = (
        fmpy.simulate_fmu("fmus/catenary.fmu", stop_time=0.02, start_values=pressed | data)[-1]
        for data in ({"data": Path("overlap/catenary.json").read_text()}, {})
    )
    assert now["contact_force[1]"] > 50
    assert then.tolist() == pytest.approx(now.tolist(), rel=1e-5, abs=1e-6)
