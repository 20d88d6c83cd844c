import numpy as np
import pytest

from pantolink.orchestrator.results.force_record import ForceRecord

TIME = np.arange(20_001) / 1000
SECTION = 100.0, 900.0
AMPLITUDES = {1.0: 30.0, 3.25: 20.0, 10.0: 10.0, 60.0: 40.0}


def record(force):
    return ForceRecord("", TIME, 50 * TIME, force)


SINES = record(150 + sum(a * np.sin(2 * np.pi * f * TIME) for f, a in AMPLITUDES.items()))


def test_each_band_holds_the_sines_within_it():
    bands = SINES.by_band(SECTION)
    expected = {"0-2": [30], "0-5": [30, 20], "5-20": [10], "0-20": [30, 20, 10]}
    for band, amplitudes in expected.items():
        assert bands[band].std == pytest.approx(np.linalg.norm(amplitudes) / 2**0.5, rel=3e-3)
        assert bands[band].mean == pytest.approx(150 * (band != "5-20"), abs=0.05)


def test_the_spectrum_has_each_sines_variance_at_its_frequency():
    frequencies, density = SINES.spectrum(SECTION)
    for frequency, amplitude in AMPLITUDES.items():
        variance = density[abs(frequencies - frequency) < 0.5].sum() * frequencies[0]
        assert variance == pytest.approx(amplitude**2 / 2, rel=1e-3)


def test_a_ramp_has_in_each_span_the_moments_of_an_even_distribution():
    spans = record(50 * TIME).by_span([0, 100, 300, 400, 2000, 3000], 2, 5)
    assert vars(spans[2]) == pytest.approx(
        {"mean": 200, "std": 200 / 12**0.5, "max": 300, "min": 100}, rel=1e-3
    )
    assert list(spans) == [2, 3, 4, 5]
    assert spans[5].mean is None
