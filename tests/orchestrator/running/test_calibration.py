"""The search for an uplift force, which begins on a coarser plan."""

import numpy as np
import pytest

from pantolink.orchestrator import RunError
from pantolink.orchestrator.parts.plan import Plan
from pantolink.orchestrator.running import calibration
from pantolink.orchestrator.running.calibration import Calibration
from support.scenarios import interrupt_at, run_short

WANTED = {"pantographs__front__mean_force": 150}


def searched(mean, bias):
    """Whether each pass was coarse, and the last miss, if coarse passes are off by `bias`."""
    search, kinds = Calibration({"a": 150.0}, {"a": 150.0}, is_coarse=True), []
    while True:
        kinds.append(search.is_coarse)
        miss = mean(search.uplifts["a"]) + bias * search.is_coarse - 150.0
        if not search.improve({"a": miss}):
            return kinds, miss


@pytest.mark.parametrize(("bias", "full_passes"), [(0.0, 1), (0.04, 1), (0.3, 2), (40.0, 2)])
def test_the_last_pass_is_a_full_one_however_wrong_the_coarse_ones_are(bias, full_passes):
    kinds, miss = searched(lambda uplift: 0.9 * uplift + 3.0, bias)
    assert kinds == [True, True] + [False] * full_passes
    assert abs(miss) <= 0.05


def test_a_mean_that_cannot_be_met_ends_the_search():
    kinds, miss = searched(lambda uplift: 100.0, 0.0)
    assert (kinds.count(False), miss) == (calibration.MAX_PASSES, -50.0)


def test_a_search_that_is_interrupted_on_the_coarse_plan_resumes_to_the_same_result(tmp_path):
    whole = run_short(**WANTED)
    with pytest.raises(RunError, match="--resume"):
        run_short(tmp_path, progress=interrupt_at(0.5, "run 1"), **WANTED)
    time = np.loadtxt(*tmp_path.rglob("signals.csv"), delimiter=",", skiprows=1, usecols=0)
    assert time[1] == 4e-3
    resumed = run_short(tmp_path, resume=True, **WANTED)
    assert resumed.summary["pantographs"] == whole.summary["pantographs"]
    assert resumed.summary["coupling"]["largest_step"] == 1e-3


def test_a_failure_of_the_coarse_plan_is_no_failure_of_the_run(monkeypatch):
    with_uplifts = Plan.with_uplifts

    def endless_if_coarse(plan, forces):
        return with_uplifts(plan, {"front": 1e9} if plan.coupling.step > 1e-3 else forces)

    monkeypatch.setattr(Plan, "with_uplifts", endless_if_coarse)
    summary = run_short(**WANTED).summary
    assert summary["pantographs"]["front"]["mean"] == pytest.approx(150, abs=0.05)
