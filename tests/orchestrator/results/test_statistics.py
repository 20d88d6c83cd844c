import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.orchestrator.results.force_record import ForceRecord
from pantolink.orchestrator.results.statistics import describe_filter, low_pass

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
    found = ForceRecord("", time, time, force).statistics((1.0, 3.0))
    assert (found.mean, found.std, found.max, found.min) == pytest.approx(
        (100, 30 / 2**0.5, 130, 70), abs=0.15
    )


def test_contact_loss_is_a_share_of_the_time_and_not_of_the_samples():
    time = np.concatenate([np.arange(0, 1, 1e-4), np.arange(1, 4.001, 2e-3)])
    found = ForceRecord("", time, time, np.where(time < 1, 0.0, 100.0)).statistics((0.0, 4.0))
    assert found.contact_loss_percent == pytest.approx(25, abs=0.05)


def test_there_are_no_statistics_of_a_section_that_was_not_reached():
    assert ForceRecord("", EVEN, EVEN, EVEN).statistics((5.0, 6.0)) is None


@pytest.mark.parametrize("frequency", [5, 15, 20, 25])
def test_the_one_pass_filter_has_the_butterworth_gain(frequency):
    filtered = low_pass(EVEN, np.sin(2 * np.pi * frequency * EVEN), filter="one-pass")[1]
    gain = (1 + (frequency / 20) ** 12) ** -0.5
    assert 2**0.5 * filtered[1000:3000].std() == pytest.approx(gain, abs=2e-3)


def test_the_one_pass_filter_starts_at_rest_and_has_the_delay_that_is_stated():
    filtered = low_pass(EVEN, 100 + EVEN, filter="one-pass")[1]
    assert filtered.min() == pytest.approx(100, abs=1e-6)
    assert f"{1e3 * (104 - filtered[-1]):.0f} ms" in describe_filter("one-pass")
