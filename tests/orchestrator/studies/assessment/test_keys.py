"""An assessment's file, and the runs that it asks for."""

import re

import pytest

from pantolink.orchestrator import InputError, assess, check, study
from pantolink.orchestrator.scenario.shipped import shipped_assessments
from pantolink.orchestrator.studies.assessment.loading import load_assessment
from support.assessments import write_assessment


def pairs(folder, **keys):
    runs = load_assessment(write_assessment(folder, **keys), {}).arrangements()
    return [(round(3.6 * r.speed), r.spacing) for r in runs if r.spacing and r.model == "dsa380"]


@pytest.mark.parametrize(
    ("supply", "speed", "column", "expected"),
    [
        ("ac", 250, "B", [(80, 8), (120, 15), (160, 85), (250, 85), (250, 200)]),
        ("ac", 160, "c", [(80, 8), (120, 15), (160, 35)]),
        ("ac", 300, "A", [(80, 8), (120, 20), (160, 85), (250, 200), (300, 200)]),
        ("dc-3kv", 200, "B", [(80, 8), (120, 15), (160, 20), (200, 115)]),
        ("dc-1.5kv", 270, "C", [(80, 8), (120, 15), (160, 20), (250, 35), (270, 35)]),
        ("dc-1.5kv", 60, "A", [(60, 20)]),
    ],
)
def test_pairs_have_the_tables_spacing_at_the_top_of_each_band(
    tmp_path, supply, speed, column, expected
):
    assert pairs(tmp_path, supply=supply, design_speed=f"{speed} km/h", spacing=column) == expected


def test_given_distances_run_at_every_speed_with_a_warning_if_too_long(tmp_path):
    keys = {"spacing": ["30 m", 100], "design_speed": "100 km/h", "speeds": ["90 km/h"]}
    assert pairs(tmp_path, **keys) == [(v, d) for v in (80, 90, 100) for d in (30, 100)]
    (warning,) = load_assessment(tmp_path / "line.yaml", {}).warnings
    assert "8 m at 80 km/h, 20 m at 90 km/h" in warning
    assert load_assessment(tmp_path / "line.yaml", {"spacing": "8 m"}).warnings == []


def test_a_scenario_gives_its_design_but_not_its_train_or_its_limits(tmp_path):
    (tmp_path / "own.yaml").write_text(
        "catenary: {preset: benchmark}\nduration: 1\n"
        "speed_profile: [{position: 0, speed: 10}, {position: 500, speed: 20}]\n"
        "pantographs: {mine: {model: cx, uplift_force: 70}}\n"
        "limits: {max_std_ratio: 0.9, uplift_room: 0.15, uplift_stop: true, head: 1950 mm}\n"
    )
    keys = {"scenario": "own.yaml", "supply": "dc-3kv", "uplift_room": None}
    loaded = load_assessment(write_assessment(tmp_path, **keys), {"limits.max_uplift": 0.1})
    scenario, line = loaded.railway(loaded.arrangements()[1]), loaded.lines["own"]
    limits = scenario.limits
    assert (line.room, line.has_stop, limits.max_lateral_offset) == (0.15, True, 0.55)
    assert (limits.max_std_ratio, limits.max_uplift, scenario.duration) == (0.3, 0.1, None)
    assert {n: own.offset for n, own in scenario.pantographs.items()} == {"front": 0, "rear": 8}
    assert scenario.target_force("rear") == pytest.approx(110 + 0.00097 * 80**2)
    own_limits, profile = loaded.warnings
    assert "deviation / mean" in own_limits and "speed_profile" in profile


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"design_speed": 250}, "design_speed is 900 km/h, but must be from 10 to 360"),
        ({"spacing": "D"}, "spacing is 'D', but must be 'A', 'B' or 'C'"),
        ({"spacing": [0]}, "spacing[0] is 0 m, but must be at least 1 m"),
        ({"supply": None}, "supply is missing"),
        ({"scenario": "nowhere.yaml"}, "scenario is 'nowhere.yaml', which is not a file"),
        ({"scenario": "two-masses"}, "scenario is 'two-masses', which has no overhead line"),
        ({"scenario": ["benchmark", "stitched"]}, "pantographs has several types"),
        ({"pantographs": ["dsa380", "dsa"]}, "pantographs[1].preset is 'dsa', but the presets"),
        ({"pantographs": ["cx", "cx"]}, "pantographs[1] is called 'cx', as an earlier one is"),
        ({"pantographs": [{"model": "cx", "rated_speed": 10}]}, "rated_speed is 36 km/h"),
        ({"speeds": ["90 km/h"]}, "speeds[0] is 90 km/h"),
        ({"set": {"speed": 10}}, "set.speed cannot be set"),
        ({"set": {"catenary.spanz": 4}}, "catenary.spanz is not a known key"),
    ],
)
def test_a_mistake_is_told_at_its_key_before_anything_is_written(tmp_path, keys, message):
    with pytest.raises(InputError, match=rf"line\.yaml.*{re.escape(message)}"):
        assess(write_assessment(tmp_path, **keys), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", shipped_assessments())
def test_a_shipped_assessment_reads_without_a_warning(name):
    loaded = load_assessment(name, {})
    assert loaded.warnings + loaded.scenario(vars(loaded.arrangements()[-1])).warnings == []


def test_a_stop_in_the_model_caps_the_room(tmp_path):
    loaded = load_assessment(write_assessment(tmp_path), {"catenary.steady_arm.stop": "90 mm"})
    line = loaded.lines["benchmark"]
    assert (line.room, line.has_stop) == (0.09, True)
    assert "in place of 200 mm" in loaded.warnings[0]


def test_a_file_for_another_command_is_sent_there(tmp_path):
    file, sweep = write_assessment(tmp_path), tmp_path / "sweep.yaml"
    sweep.write_text("scenario: benchmark\nsweep: {speed: [50, 60]}")
    with pytest.raises(InputError, match=r"is an assessment .* `pantolink assess`$"):
        check(file)
    with pytest.raises(InputError, match=r"is an assessment .* `pantolink assess`$"):
        study(file, tmp_path / "out")
    with pytest.raises(InputError, match=r"is a study .* `pantolink study`$"):
        check(sweep)
