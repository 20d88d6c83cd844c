"""Results, warnings and trials outlast signals, edits, rivals, shortages and damaged caches."""

import errno
import json
import pickle
import shutil
import signal
import sqlite3
import sys
from types import SimpleNamespace

import pytest

from pantolink.orchestrator import (
    InputError,
    RunError,
    compare,
    export,
    read_result,
    run,
    statics,
    study,
)
from pantolink.orchestrator.cli import main
from pantolink.orchestrator.running import inputs
from pantolink.orchestrator.studies import pools, trial, trial_run
from support.scenarios import SHORT, write_scenario
from support.studies import SMALL, rows, write_study

BRIEF = {"duration": 0.1}


def at(stage, share, action):
    done = []

    def progress(now, reached):
        if now.startswith(stage) and reached >= share and not done:
            done.append(True)
            action()

    return progress


def press_ctrl_c_twice():
    signal.raise_signal(signal.SIGINT)
    signal.raise_signal(signal.SIGINT)


def before(monkeypatch, target, action):
    """Do `action` whenever the function with that dotted name is called."""
    module, _, name = f"pantolink.orchestrator.{target}".rpartition(".")
    function = getattr(__import__(module, fromlist=[name]), name)
    monkeypatch.setattr(f"{module}.{name}", lambda *a, **k: (action(), function(*a, **k))[1])


@pytest.fixture
def here(monkeypatch):
    """Runs a study's trials in this process. `failing` gives the causes, by trial."""
    pool = SimpleNamespace(failing={}, ran=[], close=lambda: None)

    def answers(jobs):
        for job in jobs:
            pool.ran.append(job.number)
            trial.unpack(pool.files)
            cause = pool.failing.get(job.number)
            failure = cause and {"status": "failed", "cause": cause}
            yield job, failure or trial_run.run_trial(job.scenario, lambda warnings: None)

    def make(count, files, limit):
        pool.files, pool.run = files, answers
        return pool

    monkeypatch.setattr(pools, "LocalPool", make)
    return pool


def sweep(folder, count=3):
    durations = [0.01 * (n + 1) for n in range(count)]
    return write_study(folder, scenario="two-masses", set={}, sweep={"duration": durations})


@pytest.mark.parametrize("moment", ["100%", "reports.run_page.render", "machine.staging.move"])
def test_ctrl_c_after_the_last_step_keeps_the_result(tmp_path, monkeypatch, moment):
    if moment != "100%":
        before(monkeypatch, moment, press_ctrl_c_twice)
    run("two-masses", tmp_path, BRIEF, progress=at("Running", 1, press_ctrl_c_twice))
    result = read_result(tmp_path)
    assert (result.summary["status"], result.signals["time"][-1]) == ("completed", 0.1)


def commands(folder):
    """Each command that writes, and the file that it writes last."""
    out, runs = folder / "out", [run("two-masses", None, BRIEF)] * 2
    return {
        "run": (lambda: run("two-masses", out, BRIEF), "summary.json"),
        "statics": (lambda: statics("benchmark", out, SHORT, modes=1), "statics.json"),
        "report": (lambda: compare(runs, out / "page.html"), "page.html"),
        "export": (lambda: export("two-masses", out), "system.ssp"),
        "study": (lambda: study(sweep(folder, 1), out), "study.json"),
    }


LAST_WORK = {
    "run": "reports.run_page.render",
    "statics": "reports.statics_files.render",
    "report": "reports.comparison_page.document",
    "export": "api.exporting.write_ssp",
    "study": "api.whole_study.render",
}


@pytest.mark.parametrize("name", LAST_WORK)
def test_a_command_that_is_writing_ends_despite_ctrl_c_and_a_second_one_is_told(
    tmp_path, monkeypatch, here, name
):
    command, last = commands(tmp_path)[name]

    def disturb():
        press_ctrl_c_twice()
        with pytest.raises(InputError, match="is in use by"):
            command()

    before(monkeypatch, LAST_WORK[name], disturb)
    command()
    assert (tmp_path / "out" / last).stat().st_size
    assert not list((tmp_path / "out").glob(".*"))


def test_a_refused_command_leaves_no_folder(tmp_path):
    with pytest.raises(InputError):
        run("two-masses", tmp_path / "a/b", {"duration": -1})
    assert not list(tmp_path.iterdir())


def test_a_report_that_fails_does_not_take_the_signals_along(tmp_path, monkeypatch):
    before(monkeypatch, "reports.run_page.render", lambda: bytes(sys.maxsize // 2))
    with pytest.raises(RunError, match=r"could not be drawn \(MemoryError"):
        run("two-masses", tmp_path, BRIEF)
    assert read_result(tmp_path).signals["time"][-1] == 0.1


def test_a_scenario_that_is_edited_in_the_folder_during_a_run_is_kept(tmp_path):
    run("two-masses", tmp_path, BRIEF)
    edit = at("Running", 0.5, lambda: (tmp_path / "scenario.yaml").write_text("# mine"))
    assert run("two-masses", tmp_path, BRIEF, progress=edit).folder == tmp_path / "new-1"
    assert (tmp_path / "scenario.yaml").read_text() == "# mine"


@pytest.mark.parametrize("moment", ["planning", "running"])
def test_the_digest_is_of_the_table_that_was_read(tmp_path, monkeypatch, moment):
    table, edits = tmp_path / "u.csv", [2]
    path = write_scenario(tmp_path, duration=0.01, components={"t": {"csv": "u.csv"}})

    def write(value):
        table.write_text(f"time,u\n0,{value}\n1,{value}\n")

    digests = {}
    for value in 2, 1:
        write(value)
        digests[value] = run(path).summary["provenance"]["files"]

    def plan_then_edit(loaded, make=inputs.make_plan):
        plan = make(loaded)
        if edits and moment == "planning":
            write(edits.pop())
        return plan

    monkeypatch.setattr(inputs, "make_plan", plan_then_edit)
    result = run(path, progress=at("Running", 0.5, lambda: write(3)))
    assert result.summary["provenance"]["files"] == digests[result.signals["t.u"][-1]]
    assert "u.csv has changed since the run read it" in result.summary["warnings"][-1]


def test_an_fmu_that_is_exported_anew_during_a_run_has_no_effect_on_it(tmp_path, oscillator):
    fmu = shutil.copy(oscillator, tmp_path / "part.fmu")
    inputs = dict.fromkeys(["u", "der(u)", "der(u,2)", "w", "der(w)", "der(w,2)"], 0)
    parts = {"a": {"fmu": fmu, "parameters": inputs | {"v0": 1}}}
    path = write_scenario(tmp_path, duration=0.01, components=parts)
    whole = run(path).summary["provenance"]
    result = run(path, progress=at("Starting", 0, lambda: fmu.write_bytes(b"PK, half written")))
    assert (result.summary["provenance"], result.signals["a.x"][-1]) == (whole, pytest.approx(0.01))


@pytest.mark.parametrize("damage", ["emptied", "cut", "zeroed", "deleted"])
def test_damaged_files_in_the_cache_are_made_again(tmp_path, monkeypatch, damage):
    """It then holds our own FMUs, unit definitions and, unpacked, a package."""
    monkeypatch.setenv("PANTOLINK_CACHE", str(tmp_path / "cache"))
    with monkeypatch.context() as patch:
        patch.setenv("PANTOLINK_CACHE", str(tmp_path.parent / "shared-cache"))
        package = export("benchmark", tmp_path, SHORT | {"duration": 0.01})["files"][-1]

    def signals():
        both = run("benchmark", None, SHORT | {"duration": 0.01}), run(package)
        return [values.tolist() for result in both for values in result.signals.values()]

    whole = signals()
    for path in (tmp_path / "cache").rglob("*"):
        if path.is_file() and (damage == "emptied" or not path.name.startswith(".")):
            content = path.read_bytes()
            path.unlink()  # as a library that is loaded must not change in place
            if damage != "deleted":
                half = content[: len(content) // 2]
                left = {"emptied": b"", "cut": half, "zeroed": half.ljust(len(content), b"\0")}
                path.write_bytes(left[damage])
    assert signals() == whole


@pytest.mark.parametrize(
    "cause",
    [
        "MemoryError: ",
        "front failed at t = 0 s: Unable to allocate 2.1 GiB for an array",
        f"a file: {OSError(errno.ENOSPC, 'No space left on device').strerror}",
        "its process ended: Killed",
    ],
)
def test_trials_that_lacked_memory_or_disk_run_again_and_others_do_not(tmp_path, here, cause):
    path, here.failing = sweep(tmp_path), {2: cause, 3: "dewirement of front"}
    assert "1 of 3 trials failed for lack of" in study(path, tmp_path / "out")["warnings"][0]
    here.failing, here.ran = {}, []
    assert [failure["trial"] for failure in study(path, tmp_path / "out")["failures"]] == [3]
    assert here.ran == [2]


def test_a_search_that_lacked_memory_ends_as_one_that_did_not(tmp_path, here):
    search = {"keys": {"catenary.droppers.presag": [0, 0.05]}, "runs": 22, "population": 5}
    keys = {"catenary.element_length": 4, "coupling.step": 0.01}
    path = write_study(tmp_path, set=SMALL | keys, optimise=search)
    whole = study(path, tmp_path / "whole")
    here.failing = dict.fromkeys([3, 4, 5], "MemoryError: ")
    study(path, tmp_path / "out")
    here.failing = {}
    assert study(path, tmp_path / "out") == whole
    assert rows(tmp_path / "out") == rows(tmp_path / "whole")
    optima = [tmp_path / name / "optimised.yaml" for name in ("whole", "out", "out/earlier-1")]
    assert optima[0].read_text() == optima[1].read_text() and optima[2].exists()


@pytest.mark.parametrize("pages", [1, 4])
def test_a_study_on_a_full_disk_says_so_and_goes_on_later(tmp_path, monkeypatch, here, pages):
    path, connect = sweep(tmp_path, 12), sqlite3.connect

    def cramped(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute(f"PRAGMA max_page_count = {pages}")
        return connection

    with monkeypatch.context() as patch, pytest.raises(RunError, match="disk is full"):
        patch.setattr(sqlite3, "connect", cramped)
        study(path, tmp_path / "out")
    summary = study(path, tmp_path / "out")
    assert (summary["trials"], summary["failures"]) == (12, [])
    assert len(here.ran) <= 13


FAILING = """
import os
from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real
from pythonfmu.enums import Fmi2Status

class Failing(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.crash = self.y = 0.0
        fixed = {"causality": Fmi2Causality.parameter, "variability": Fmi2Variability.fixed}
        self.register_variable(Real("crash", **fixed))
        self.register_variable(Real("y", causality=Fmi2Causality.output))

    def do_step(self, now, step):
        if self.crash:
            os._exit(3)
        self.log("the oil is hot", Fmi2Status.warning)
        return now < 0.0075
"""


@pytest.fixture
def failing(tmp_path):
    """It has a warning before the run, for a gain beyond its bounds, and one during it."""
    (tmp_path / "failing.py").write_text(FAILING)
    return lambda witness: write_scenario(
        tmp_path, duration=0.01, components={"a": {"fmu": "failing.py"}, "b": witness(gain=11)}
    )


def has_both(warnings):
    return "b.gain is set to 11" in str(warnings) and "the oil is hot" in str(warnings)


def test_a_failed_run_keeps_its_warnings(tmp_path, failing, witness, monkeypatch, capsys):
    path = failing(witness)
    with pytest.raises(RunError) as raised:
        run(path)
    assert has_both(raised.value) and has_both(pickle.loads(pickle.dumps(raised.value)).warnings)

    monkeypatch.setattr(sys, "argv", ["pantolink", "run", str(path), "--out", str(tmp_path / "o")])
    monkeypatch.setattr("gc.set_threshold", lambda threshold: None)
    with pytest.raises(SystemExit, match="1"):
        main()
    printed = capsys.readouterr().err
    assert has_both(printed) and printed.count("b.gain is set to 11") == 1
    assert has_both(json.loads((tmp_path / "o/summary.json").read_text())["warnings"])


def test_so_does_a_trial_that_fails_or_crashes(tmp_path, failing, witness):
    keys = {"scenario": failing(witness).name, "set": {}}
    path = write_study(tmp_path, **keys, sweep={"components.a.parameters.crash": [0, 1]})
    summary = study(path, tmp_path / "out", workers=1)
    failed, crashed = summary["failures"]
    assert has_both(failed["warnings"]) and has_both(summary["warnings"])
    assert "b.gain is set to 11" in crashed["warnings"][0]
