import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.orchestrator.results.statistics import force_statistics, low_pass
from pantolink.orchestrator.results.verdict import checks
from pantolink.orchestrator.scenario.loading import load

EVEN = np.arange(4001) / 1000


@pytest.mark.parametrize("frequency", [5, 15, 20, 25])
def test_the_filter_has_the_squared_butterworth_gain_and_no_phase(frequency):
    wave = np.sin(2 * np.pi * frequency * EVEN)
    gain = 1 / (1 + (frequency / 20) ** 12)
    np.testing.assert_allclose(
        low_pass(EVEN, wave)[1][1000:3000], gain * wave[1000:3000], atol=2e-3
    )


@given(st.integers(0, 2**32 - 1))
def test_uneven_steps_that_crowd_at_the_peaks_do_not_bias_the_statistics(seed):
    random, times = np.random.default_rng(seed), [0.0]
    while times[-1] < 4:
        times.append(
            times[-1]
            + (2.5e-4 if np.sin(4 * np.pi * times[-1]) > 0.5 else random.choice([1e-3, 2e-3]))
        )
    time = np.array(times)
    force = 100 + 30 * np.sin(4 * np.pi * time) + 10 * np.sin(2 * np.pi * 60 * time)
    found = force_statistics(time, time, force, (1.0, 3.0))
    assert (found.mean, found.std, found.max, found.min) == pytest.approx(
        (100, 30 / 2**0.5, 130, 70), abs=0.15
    )


def test_contact_loss_is_a_share_of_the_time_and_not_of_the_samples():
    time = np.concatenate([np.arange(0, 1, 1e-4), np.arange(1, 4.001, 2e-3)])
    found = force_statistics(time, time, np.where(time < 1, 0.0, 100.0), (0.0, 4.0))
    assert found.contact_loss_percent == pytest.approx(25, abs=0.05)


def test_there_are_no_statistics_of_a_section_that_was_not_reached():
    assert force_statistics(EVEN, EVEN, EVEN, (5.0, 6.0)) is None


@pytest.mark.parametrize(
    ("speed", "mean_range", "peak"),
    [(200, (78.8, 108.8), 300), (320, (108.128, 169.328), 350), (350, (117.575, 188.825), 400)],
)
def test_the_ac_limits_follow_the_speed(speed, mean_range, peak):
    figures = {"mean": 100, "std": 35, "max": 360, "vertical_range": 0.05, "lateral_offset": 0.5}
    found = {
        c.quantity: c
        for c in checks(load("benchmark").scenario.limits, speed / 3.6, {"p": figures}, 0.13)
    }
    assert (found["mean force"].minimum, found["mean force"].maximum) == pytest.approx(mean_range)
    assert found["maximum force"].maximum == peak
    passed = {name for name, check in found.items() if check.passed}
    assert (
        passed
        == {"vertical range"} | {200: {"mean force"}, 320: set(), 350: {"maximum force"}}[speed]
    )
