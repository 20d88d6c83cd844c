import json
import os
import signal
import subprocess
from functools import cache

import numpy as np
import pytest

from pantolink.orchestrator import InputError, RunError, run
from support import c_fmus
from support.scenarios import (
    COMMAND,
    SHORT,
    SHORT_OPTIONS,
    interrupt_at,
    pantolink,
    run_short,
    write_scenario,
)


def heed_signals():
    """Under nohup or in the background, a child would inherit that they are ignored."""
    for number in signal.SIGINT, signal.SIGHUP:
        signal.signal(number, signal.SIG_DFL)


@cache
def undisturbed():
    return run_short(speed="150 km/h").summary["pantographs"]


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def test_an_interrupted_run_keeps_its_signals_and_resumes_to_the_same_result(tmp_path):
    whole = run_short()
    with pytest.raises(RunError, match=r"interrupted at t = 1\.3"):
        run_short(tmp_path, progress=interrupt_at(0.5))
    assert (summary(tmp_path)["status"], summary(tmp_path)["verdict"]["passed"]) == (
        "incomplete",
        None,
    )
    rows = np.loadtxt(tmp_path / "signals.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(rows[:, 2], whole.signals["front.contact_force"][: len(rows)])

    with pytest.raises(InputError, match="another scenario"):
        run_short(tmp_path, resume=True, speed="200 km/h")
    resumed = run_short(tmp_path, resume=True)
    assert resumed.summary | {"timing": None} == whole.summary | {"timing": None}
    assert not list(tmp_path.glob("checkpoint*"))


def test_all_four_fmus_resume_in_a_new_process_amid_calibration_events_and_step_control(tmp_path):
    overrides = SHORT | {
        "coupling.step_control.method": "residual",
        "coupling.steps.vehicle": 0.005,
        "events": [
            {"time": time, "set": "wind.wind_speed", "to": 10 * time} for time in (0.5, 2.5)
        ],
    }
    run("crosswind", tmp_path / "whole", overrides)
    with pytest.raises(RunError, match="--resume"):
        run("crosswind", tmp_path / "parts", overrides, progress=interrupt_at(0.4, "run 2"))
    options = [f"--set={key}={json.dumps(value)}" for key, value in overrides.items()]
    finished = pantolink("run", "crosswind", "--out", tmp_path / "parts", "--resume", *options)
    assert finished.returncode == 0, finished.stderr
    assert (tmp_path / "parts/signals.csv").read_text() == (
        tmp_path / "whole/signals.csv"
    ).read_text()


def test_a_model_exchange_fmu_resumes_with_its_pending_event(tmp_path, workbench):
    ball = c_fmus.workbench(workbench, interface="model-exchange")
    path = write_scenario(tmp_path, duration=1, coupling={"step": 0.01}, components={"ball": ball})
    with pytest.raises(RunError):
        run(path, tmp_path / "out", progress=interrupt_at(0.5))
    resumed, whole = run(path, tmp_path / "out", resume=True).signals, run(path).signals
    for name in "ball.height", "ball.ticks":
        np.testing.assert_array_equal(resumed[name], whole[name])


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("number", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_signalled_process_leaves_the_earlier_result_and_can_be_resumed(tmp_path, number):
    run_short(tmp_path, duration=0.1)
    earlier = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    arguments = ["run", "benchmark", "--out", str(tmp_path), *SHORT_OPTIONS]
    arguments += ["--set", "checkpoint.every=0.5 s", "--set", "speed=150 km/h"]
    options = {"stderr": subprocess.PIPE, "text": True, "preexec_fn": heed_signals}
    with subprocess.Popen([*COMMAND, *arguments], **options) as process:
        next(line for line in process.stderr if "25%" in line)
        process.send_signal(getattr(signal, number))
        message = process.stderr.read()
    assert {name: (tmp_path / name).read_bytes() for name in earlier} == earlier
    if number != "SIGKILL":
        assert (process.returncode, "Traceback" in message) == (1, False)
        assert summary(tmp_path / "incomplete-1")["stop"]["reason"] == "interrupted"
    run_short(tmp_path, resume=True, speed="150 km/h", checkpoint__every=0.5)
    assert summary(tmp_path)["pantographs"] == undisturbed()


def test_a_missing_or_damaged_checkpoint_is_explained(tmp_path):
    with pytest.raises(InputError, match="there is no checkpoint"):
        run_short(tmp_path, resume=True)
    with pytest.raises(RunError):
        run_short(tmp_path, progress=interrupt_at(0.1))
    next(tmp_path.glob("checkpoint-*.npz")).write_bytes(b"PK\x03\x04 half a file")
    with pytest.raises(InputError, match="is damaged"):
        run_short(tmp_path, resume=True)
