import numpy as np
import pytest

from pantolink.orchestrator import InputError, parametric_line, parametric_passage, run, study

LINE = {"preset": "danish", "spans": 3, "element_length": 2, "damping": {"beta": 1e-4}}
KEYS = {
    "catenary": LINE | {"droppers": {"presag": 0.02}},
    "speed": 40,
    "start": 30,
    "pantographs.front.uplift_force": 70,
    "analysis.spans": [2, 2],
}
SPEC = {"parametric.checks": 1, "parametric.runs": 1, "parametric.range": 0.06}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("passage")
    summary = study("parametric-passage", folder, KEYS | SPEC)
    return parametric_passage(folder / "parametric.npz"), summary, folder


def direct(changes, duration):
    faults = [{"span": 2, "dropper": n + 1, "length_error": x} for n, x in enumerate(changes)]
    keys = KEYS | {"catenary.defects.droppers": faults, "duration": duration}
    keys["catenary"] = KEYS["catenary"] | {"droppers": {"presag": 0.02, "sag": None}}
    return run("benchmark", overrides=keys).signals


def test_the_model_gives_the_passage_of_a_direct_run(built):
    """It keeps the droppers' stiffness EA / l as built, which these changes move by up to 2%."""
    model, changes = built[0], [0.008, -0.006, 0.01, 0.0, -0.009]
    ours, signals = model.response(model.lengths + changes), direct(changes, model.time[-1])
    for name, value in ("contact_force", "force"), ("head_z", "head_z"):
        theirs = np.interp(ours.time, signals["time"], signals[f"front.{name}"])
        effect = getattr(ours, value) - getattr(model.response(model.lengths), value)
        assert np.std(getattr(ours, value) - theirs) < 0.02 * np.std(effect)
    assert signals["catenary.slack_events"][-1] == 0


def test_it_names_the_dropper_and_the_time_at_which_a_direct_run_slackens(built):
    model, changes = built[0], [0.0, 0.0, 0.05, 0.0, 0.0]
    signals = direct(changes, model.time[-1])
    first = np.argmax(signals["catenary.slack_droppers"] > 0)
    assert signals["catenary.last_slack_x"][first] == pytest.approx(90, abs=0.01)
    with pytest.raises(ValueError, match=r"dropper 3 of span 2 slackens.* does not hold"):
        model.response(model.lengths + changes)
    failure = model.response(model.lengths + changes, check=False).failure
    assert float(failure.split()[-2]) == pytest.approx(signals["time"][first], abs=0.01)


def test_the_study_says_where_the_model_fails_and_keeps_the_static_one(built):
    model, summary, folder = built
    (check,) = summary["passage"]["checks"]
    assert check["failure"]
    assert not check["direct_is_linear"]
    assert any("does not hold for 1 of 1" in text for text in summary["warnings"])
    np.testing.assert_array_equal(parametric_line(folder / "parametric.npz").lengths, model.lengths)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"pantographs.front.model": "wbl88"}, "more than masses, linear springs"),
        ({"contact.friction": 0.2}, "plain penalty"),
        ({"analysis.spans": [2, 3]}, "and the last span"),
    ],
)
def test_what_the_model_would_pass_over_is_refused(tmp_path, keys, cause):
    with pytest.raises(InputError, match=cause):
        study("parametric-passage", tmp_path, KEYS | keys)
