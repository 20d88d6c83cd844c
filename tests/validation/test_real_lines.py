import numpy as np
import pytest

from pantolink.orchestrator import run
from pantolink.orchestrator.api.published import danish_force
from support import real_lines
from support.monolithic import rms


def test_the_stitched_line_has_gregoris_deviation():
    calibrated = {"pantographs.front.uplift_force": 166.5}
    force = run("stitched", overrides=calibrated).summary["pantographs"]["front"]
    assert force["mean"] == pytest.approx(157.3, abs=0.5)
    assert force["std"] == pytest.approx(22.3, rel=0.1)


def test_presag_raises_the_mean_on_the_danish_line_and_too_much_of_it_harms():
    quick = {"catenary.element_length": 1, "contact.spread": 2.5, "catenary.spans": 14}
    little, much = (danish_force(190, presag, quick) for presag in (0.02, 0.06))
    assert little[0] == pytest.approx(82.13, abs=1.5)
    assert (much[0] - little[0]) / 2 == pytest.approx(3.2, abs=0.7)
    assert much[1] > little[1]


def test_at_32_metres_a_second_no_dropper_slackens_and_contact_holds():
    signals, reference = real_lines.arnold_simeon(32)
    force = signals["front.contact_force"]
    assert signals["catenary.slack_events"][-1] == 0
    assert force[signals["time"] > 0.002].min() > 0
    assert rms(force - reference[2]) < 0.05 * force.std()


def test_at_48_metres_a_second_the_second_dropper_slackens_as_the_head_passes():
    signals, reference = real_lines.arnold_simeon(48)
    time, slack = signals["time"], signals["catenary.slack_droppers"] > 0
    assert time[slack][0] == pytest.approx(time[reference[1] == 0][0], abs=5e-4)
    assert time[slack][0] == pytest.approx(real_lines.SLACKENING_TIME, abs=0.01)
    np.testing.assert_allclose(signals["catenary.last_slack_x"][slack], 14.5, atol=1e-3)
    before = time < time[slack][0]
    # At this speed the finite differences themselves move by 5% when their grid is halved.
    assert rms((signals["front.contact_force"] - reference[2])[before]) < 0.1 * reference[2].std()


def test_the_nonlinear_and_the_planar_model_agree_with_the_usual_one():
    shorter = {"catenary.spans": 8, "catenary.element_length": 1, "analysis.spans": [3, 6]}
    nonlinear, planar = real_lines.model_differences(shorter)
    assert 0 < nonlinear < 0.04
    assert planar == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("radius", [1200, -4000])
def test_a_steady_arm_holds_the_pull_of_a_curve(radius):
    ours, by_hand = real_lines.curve_arm_force(radius)
    assert ours == pytest.approx(by_hand, rel=1e-3)
