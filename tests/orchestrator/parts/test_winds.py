import numpy as np
import pytest

from support import trains


def test_a_wire_is_blown_off_as_the_closed_form_says():
    ours, exact = trains.blow_off()
    assert ours == pytest.approx(exact, rel=0.01)


def test_galloping_starts_at_den_hartogs_speed():
    assert trains.galloping_growth(0.95 * trains.GALLOPING_SPEED) < 0
    assert trains.galloping_growth(1.05 * trains.GALLOPING_SPEED) > 0


def test_a_seed_is_the_same_wind_at_any_coupling_step():
    def felt(step, seed):
        wind = {"speed": 15, "turbulence": {"seed": seed}}
        result = trains.run_train(None, 50.0, 1.0, wind=wind, coupling__step=step)
        return result.signals["front.wind_vy"]

    coarse = felt(0.005, 1)
    np.testing.assert_allclose(felt(0.001, 1)[::5], coarse, atol=1e-8)
    assert np.std(felt(0.005, 2) - coarse) > 0.5


def test_a_measured_wind_is_followed():
    signals = trains.run_train(None, 20.0, 4.0, wind={"file": "examples/wind.csv"}).signals
    felt = [signals[f"front.wind_v{axis}"][-1] for axis in "xyz"]
    assert felt == pytest.approx([-18 * np.cos(np.radians(85)), -18 * np.sin(np.radians(85)), 2])
