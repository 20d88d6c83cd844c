import numpy as np
import pytest

from pantolink.orchestrator import InputError, RunError, export, run
from pantolink.orchestrator.running import pacing
from support.scenarios import SHORT, dotted, interrupt_at, run_short

CALIBRATED = {"pantographs__front__mean_force": 150, "coupling__step": 0.002}


class Clock:
    """Moves only when it is read, slept on or worked on."""

    now = 0.0

    def perf_counter(self):
        self.now += 1e-6
        return self.now

    def sleep(self, seconds):
        self.now += seconds


def test_steps_wait_for_the_clock_and_a_late_one_is_caught_up(monkeypatch):
    monkeypatch.setattr(pacing, "time", clock := Clock())
    starts, pacer = [], pacing.Pacer()

    def steps():
        for number, work in enumerate([5.0, 0.002, 0.025, 0.002, 0.002, 0.002], start=1):
            starts.append(clock.now)
            clock.sleep(work)
            yield 0.01 * number

    assert len(list(pacer.paced(steps()))) == 6
    np.testing.assert_allclose(starts[1:], [5, 5.01, 5.035, 5.037, 5.04], atol=1e-4)
    figures = pacer.figures()
    assert (figures.steps, figures.missed_deadlines) == (5, 2)
    assert (figures.median, figures.worst) == pytest.approx((0.002, 0.025), abs=1e-5)


def test_a_paced_run_follows_its_calibration_and_gives_the_same_result():
    free, paced = (run_short(real_time=flag, **CALIBRATED) for flag in (False, True))
    assert paced.summary["real_time"]["steps"] == paced.summary["coupling"]["steps"] - 1
    assert "real_time" not in free.summary
    np.testing.assert_array_equal(*(r.signals["front.contact_force"] for r in (free, paced)))


def test_a_paced_run_resumes_at_its_pace_from_where_it_was(tmp_path):
    with pytest.raises(RunError, match="--resume"):
        run_short(tmp_path, progress=interrupt_at(0.7, "Running"), real_time=True, **CALIBRATED)
    summary = run_short(tmp_path, resume=True, real_time=True, **CALIBRATED).summary
    share = summary["real_time"]["steps"] / summary["coupling"]["steps"]
    assert share == pytest.approx(0.3, abs=0.02)


def test_an_export_calibrates_without_the_clock(tmp_path):
    stages, keys = set(), SHORT | dotted(CALIBRATED) | {"real_time": True}
    export("benchmark", tmp_path, keys, progress=lambda stage, _: stages.add(stage))
    assert "Calibrating the uplift, run 1" in stages and "Running" not in stages


@pytest.mark.parametrize("scenario", ["test-rig", "two-masses"])
def test_step_control_is_refused(scenario):
    with pytest.raises(InputError, match="real_time needs fixed steps"):
        run(scenario, None, {"real_time": True, "coupling.step_control.method": "residual"})
