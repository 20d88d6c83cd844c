"""An assessment's verdict on runs whose figures the test dictates."""

import copy
import json

import pytest

from pantolink.orchestrator import RunError, assess, run
from pantolink.orchestrator.api import whole_assessment
from pantolink.orchestrator.results import criteria
from pantolink.orchestrator.results.plain_data import as_data
from pantolink.orchestrator.results.verdict import Check
from pantolink.orchestrator.studies import pools
from pantolink.orchestrator.studies.trial import ORDERS
from support.assessments import SMALL, write_assessment


@pytest.fixture(scope="module")
def summary():
    return run("benchmark", overrides=SMALL).summary


@pytest.fixture
def judge(summary, tmp_path, monkeypatch):
    """Assesses with `figures(km/h, spacing, is_refined)`, and lists the runs that were made."""

    def answer(job, figures):
        is_refined = "refined_with" in json.loads(job.scenario)[ORDERS]
        judge.made.append(
            given := (round(3.6 * job.inputs["speed"]), job.inputs["spacing"], is_refined)
        )
        own = {"ratio": 0.1, "uplift": 0.02, "mean": 100.0} | figures(*given)
        if "cause" in own:
            return {"status": "failed", "cause": own["cause"]}
        checks = [
            Check("front", criteria.MEAN_FORCE, own["mean"], 60, 100),
            Check("front", criteria.STD_RATIO, own["ratio"], None, 0.3),
        ]
        found = copy.deepcopy(summary)
        found["verdict"]["checks"] = [as_data(check.result()) for check in checks]
        found["catenary"]["max_uplift"] = own["uplift"]
        return {"status": "completed", "summary": found}

    def judge(figures, **keys):
        judge.made = []
        monkeypatch.setattr(
            pools.LocalPool, "run", lambda _, jobs: ((job, answer(job, figures)) for job in jobs)
        )
        keys = {"design_speed": "160 km/h"} | keys
        return assess(write_assessment(tmp_path, **keys), tmp_path / "out", workers=1)

    monkeypatch.setattr(whole_assessment, "render", lambda *_: "")
    return judge


def test_s0_is_that_of_the_pairs_at_the_design_speed_and_a_stop_needs_less_room(judge):
    def figures(speed, spacing, _):
        return {"uplift": {(160, 85): 0.06, (160, None): 0.07}.get((speed, spacing), 0.02)}

    found = judge(figures, uplift_room="100 mm", speed_resolution="50 km/h")
    assert (found["passed"], found["s0"]) == (False, 0.06)
    assert (found["worst"]["speed"], found["worst"]["spacing"]) == (160 / 3.6, 85)
    assert "rises by 70.0 mm, which is more than S0" in found["warnings"][0]
    assert judge(figures, uplift_room="100 mm", uplift_stop=True)["passed"] is True
    assert judge.made == []
    found = judge(figures, uplift_room=None)
    assert found["passed"] is None
    assert "need 120.0 mm (2 S0)" in found["reason"]


def test_the_highest_speed_is_sought_between_the_bands(judge):
    found = judge(lambda speed, spacing, _: {"ratio": 0.3 * speed / 143 if spacing else 0.1})
    assert (found["passed"], 3.6 * found["highest_speed"]) == (False, pytest.approx(140))
    assert {round(3.6 * own["speed"]) for own in found["search"]} == {140, 150}
    assert len(found["runs"]) == 12


def test_a_failure_in_a_lower_band_fails_the_line_and_caps_its_speed(judge):
    found = judge(lambda _, spacing, __: {"ratio": 0.4 if spacing == 15 else 0.1})
    assert (found["passed"], found["worst"]["spacing"]) == (False, 15)
    assert 3.6 * found["highest_speed"] == pytest.approx(80)


@pytest.mark.parametrize(
    ("ratio", "refined", "passed"),
    [
        (0.28, 0.29, True),
        (0.295, 0.301, None),
        (0.295, 0.285, None),
        (0.305, 0.315, None),
        (0.32, 0.31, False),
    ],
)
def test_a_margin_below_the_numerical_error_is_undecided(judge, ratio, refined, passed):
    def figures(speed, spacing, is_refined):
        return {"ratio": refined if is_refined else ratio} if speed == 80 and spacing else {}

    found = judge(figures, design_speed="80 km/h")
    assert (found["passed"], found["worst"]["passed"]) == (passed, passed)
    assert ("numerical error" in found["reason"]) == (passed is None)


def test_another_run_is_repeated_if_its_margin_is_below_the_error_found(judge):
    def figures(speed, spacing, is_refined):
        ratios = {(160, 85): (0.295, 0.28), (120, 15): (0.29, 0.305), (80, 8): (0.2, 0.2)}
        return {"ratio": ratios.get((speed, spacing), (0.1, 0.1))[is_refined]}

    found = judge(figures, speed_resolution="40 km/h")
    assert {own[:2] for own in judge.made if own[2]} == {(160, 85), (120, 15)}
    assert [own["passed"] for own in found["runs"][:6]] == [True, True, True, None, True, None]


@pytest.mark.parametrize(
    ("fault", "passed"),
    [
        ({"cause": "dewirement of rear at 61.0 m"}, False),
        ({"cause": "it took over the time_limit of 86400 s"}, None),
        ({"mean": 97.0}, None),
        ({"mean": 100.3}, True),
    ],
)
def test_only_the_lines_own_fault_fails_it(judge, fault, passed):
    found = judge(lambda _, spacing, __: fault if spacing else {}, design_speed="80 km/h")
    assert found["passed"] is passed


def test_a_repetition_that_does_not_finish_withholds_the_pass(judge):
    found = judge(lambda *given: {"cause": "too large"} if given[2] else {}, design_speed="80 km/h")
    assert found["passed"] is None
    assert "too large" in found["reason"]


@pytest.mark.parametrize("types", [["dsa380"], ["dsa380", {"name": "other", "model": "dsa380"}]])
def test_one_type_of_pantograph_gives_no_pass(judge, types):
    found = judge(lambda *_: {}, pantographs=types, design_speed="80 km/h")
    assert found["passed"] is None
    assert "the TSI asks for two" in found["reason"]


def test_a_pantograph_is_judged_by_each_lines_own_room(judge):
    lines = ["benchmark", {"scenario": "stitched", "uplift_room": "30 mm"}]
    found = judge(lambda *_: {}, scenario=lines, pantographs="dsa380", design_speed="80 km/h")
    assert (found["subject"], found["passed"]) == ("pantograph", False)
    assert [(x["name"], x["passed"]) for x in found["lines"]] == [
        ("benchmark", True),
        ("stitched", False),
    ]


def test_an_interrupted_assessment_goes_on_where_it_stopped(judge):
    def interrupting(*_):
        if len(judge.made) > 5:
            raise KeyboardInterrupt
        return {}

    with pytest.raises(RunError, match="repeat the command"):
        judge(interrupting, verify=False)
    assert judge(lambda *_: {}, verify=False)["passed"] is True
    assert len(judge.made) == 12 - 5
