import numpy as np
import pytest

from pantolink.orchestrator.running import pacing
from support.scenarios import run_short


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
    assert (figures["steps"], figures["missed_deadlines"]) == (5, 2)
    assert (figures["median"], figures["worst"]) == pytest.approx((0.002, 0.025), abs=1e-5)


def test_a_paced_run_follows_its_calibration_and_gives_the_same_result():
    free, paced = (run_short(real_time=flag) for flag in (False, True))
    assert paced.summary["real_time"]["steps"] == paced.summary["coupling"]["steps"] - 1
    assert "real_time" not in free.summary
    np.testing.assert_array_equal(*(r.signals["front.contact_force"] for r in (free, paced)))
