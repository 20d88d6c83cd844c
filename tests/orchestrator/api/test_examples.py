import numpy as np
import pytest

from pantolink.orchestrator import InputError, run
from support.two_masses import TwoMasses

COARSE = {"catenary.element_length": 2}


def test_own_vehicle_bounces_as_its_transfer_function_says():
    signals = run("own-vehicle", overrides=COARSE).signals
    frequency = 2 * np.pi * 1.5
    amplitude = 0.01 * 730e3 / abs(730e3 - 16e3 * frequency**2 + 40e3j * frequency)
    assert np.ptp(signals["front.base_z"][-1500:]) / 2 == pytest.approx(amplitude, rel=0.03)


@pytest.mark.long
def test_rising_wind_is_answered_by_its_actuator(tmp_path):
    def mean_after_the_gust(**changes):
        signals = run("rising-wind", tmp_path, COARSE | {"duration": 7} | changes).signals
        late = signals["time"] > 4.5
        return np.average(
            signals["front.contact_force"][late], weights=np.gradient(signals["time"])[late]
        )

    calm, unanswered = (
        mean_after_the_gust(connections=[], **more) for more in ({"events": []}, {})
    )
    assert unanswered - calm > 20
    assert mean_after_the_gust() == pytest.approx(calm, abs=3)


def test_two_masses_follows_its_closed_form():
    case = TwoMasses((0.01, 10.0), (1.0, 400.0), (0.0, 0.0), 100.0, 20.0, (0.1, 0.1))
    signals = run("two-masses").signals
    np.testing.assert_allclose(signals["light.x"], case.exact(signals["time"])[:, 0], atol=1e-3)


def test_a_script_that_does_not_build_gives_its_own_error(tmp_path, run_system):
    (tmp_path / "broken.py").write_text("import not_installed")
    with pytest.raises(
        InputError, match=r"cannot build broken.py: .*No module named 'not_installed'"
    ):
        run_system(duration=1, components={"a": {"fmu": "broken.py"}})


def test_active_control_evens_the_force():
    passive, active = (
        run("active-control", overrides=COARSE | {"components.control.parameters.gain": gain})
        for gain in (0, 1)
    )
    before, after = (result.summary["pantographs"]["front"] for result in (passive, active))
    assert after["std"] < 0.85 * before["std"]
    assert after["mean"] == pytest.approx(before["mean"], abs=3)


@pytest.mark.parametrize(("name", "share"), [("own-pantographs", 1.0), ("hertz-contact", 0.8)])
def test_each_pantograph_of_an_example_presses_with_its_uplift(name, share):
    """A spring to the base takes a part of it."""
    shorter = COARSE | {"catenary.spans": 5, "analysis.spans": [2, 4]}
    for force in run(name, overrides=shorter).summary["pantographs"].values():
        assert force["mean"] == pytest.approx(share * force["uplift_force"], rel=0.1)
