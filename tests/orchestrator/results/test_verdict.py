import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from pantolink.orchestrator import statics
from pantolink.orchestrator.errors import InputError
from pantolink.orchestrator.parts.probes import PantographSignals
from pantolink.orchestrator.reports import verdict_text
from pantolink.orchestrator.results.folder import scenario_text
from pantolink.orchestrator.results.line_checks import LineChecks
from pantolink.orchestrator.results.passage import Passage
from pantolink.orchestrator.results.plain_data import from_data
from pantolink.orchestrator.results.summary import read_summary
from pantolink.orchestrator.results.travel import Travel
from pantolink.orchestrator.results.verdict import Verdict, judge
from pantolink.orchestrator.scenario.loading import load
from pantolink.orchestrator.studies.trial import Packer
from tests.support.scenarios import SHORT, dotted, run_short

RELEASED = Path(__file__).parents[2] / "released/format-1"
TIME = np.arange(8001) / 1000
RAMP = {
    "catenary.layout": [{}, {"height": -0.11}, {"height": -0.33}, {}],
    "analysis.spans": [2, 3],
}


def scenario_of(source="benchmark", **changes):
    base = RAMP if changes.pop("ramp", False) else SHORT
    return load(source, base | {"speed": "180 km/h"} | dotted(changes)).scenario


def judged(scenario, force=100.0, position=None, height=0.0, offset=0.2, uplift=0.05):
    """The verdict on made-up signals. Spans 2 and 3 run from 55 to 165 m."""
    position = scenario.speed * TIME if position is None else position
    given = position, force, height, offset
    x, f, z, y = (v if v is None else (v(position) if callable(v) else v) + 0 * TIME for v in given)
    passage = Passage.analysed(
        Travel(scenario, PantographSignals(TIME, x, f, z, 0 * TIME, wire_y=y), "front")
    )
    findings = [
        *passage.findings(passage.force),
        *LineChecks(scenario, None).uplift({1: 0.01, 2: uplift}),
        *LineChecks(scenario, SimpleNamespace()).worst_gradients(2, passage.span_speeds()),
    ]
    verdict = judge(scenario.limits, findings).as_data()
    return verdict | {check["quantity"]: check for check in verdict["checks"]}


def bump(size, at, width=1.5):
    return lambda x: 100 + size * np.exp(-(((x - at) / width) ** 2))


def test_a_short_loss_of_contact_fails_at_its_place_though_the_statistics_are_good():
    found = judged(scenario_of(), lambda x: np.where(abs(x - 121) < 1, 0.0, 100.0))
    failed = [check["quantity"] for check in found["checks"] if not check["passed"]]
    assert (found["passed"], failed) == (False, ["minimum force"])
    place = found["minimum force"]["place"]
    assert (place["position"], place["span"]) == (pytest.approx(121, abs=0.2), 3)


@pytest.mark.parametrize(("limit", "passed"), [(0.1, False), ("0.1 %", False), ("0.3 %", True)])
def test_a_loss_that_the_filter_hides_has_a_limit_in_percent(limit, passed):
    scenario = scenario_of(limits__max_contact_loss_percent=limit)
    found = judged(scenario, lambda x: np.where(abs(x - 80.01) < 0.11, 0.0, 100.0))
    assert found["contact loss"]["value"] == pytest.approx(100 * 0.22 / 110, abs=0.03)
    assert (found["passed"], found["edits"]) == (passed, {"contact loss": "added"})


@pytest.mark.parametrize(
    ("system", "speed", "mean_range", "peak"),
    [
        ("ac", 200, (78.8, 108.8), 300),
        ("ac", 320, (108.128, 169.328), 350),
        ("ac", 350, (117.575, 188.825), 400),
        ("dc-3kv", 200, (118.8, 148.8), 300),
        ("dc-1.5kv", 250, (115, 232.5), 400),
    ],
)
def test_the_limits_follow_the_supply_and_the_speed(system, speed, mean_range, peak):
    found = judged(scenario_of(speed=speed / 3.6, limits__preset=system))
    mean = found["mean force"]
    assert (mean["minimum"], mean["maximum"]) == pytest.approx(mean_range)
    assert (found["maximum force"]["maximum"], found["system"], found["edits"]) == (
        peak,
        system,
        {},
    )


@pytest.mark.parametrize(
    ("changes", "passed", "edit"),
    [
        ({}, True, None),
        ({"limits__max_uplift": "120 mm"}, False, "made binding"),
        ({"limits__guidance": []}, False, "made binding"),
        ({"limits__max_uplift": "125 mm"}, False, "changed"),
        ({"limits__max_uplift": None}, True, "removed"),
    ],
)
def test_guidance_binds_once_it_is_set_and_so_in_the_resolved_file(tmp_path, changes, passed, edit):
    scenario = scenario_of(**changes)
    (resolved := tmp_path / "scenario.yaml").write_text(scenario_text(scenario))
    for own in scenario, load(resolved).scenario:
        found = judged(own, uplift=0.13)
        assert (found["passed"], found["edits"].get("steady arm uplift")) == (passed, edit)
    again = load(resolved, {"limits.max_uplift": 0.12}).scenario
    assert judged(again, uplift=0.13)["passed"] is False


def test_edits_are_found_in_a_list_item_and_in_a_preset_of_the_users(tmp_path):
    found = judged(scenario_of(**{"limits.max_force[0].constant": 500}))
    assert found["edits"] == {"maximum force": "changed"}
    assert found["maximum force"]["mark"] == "user"
    (own := tmp_path / "own.yaml").write_text("preset: dc-3kv\nmax_uplift: 0.12\nmin_force: null")
    scenario = scenario_of(limits__preset=str(own))
    assert judged(scenario)["edits"] == {
        "minimum force": "removed",
        "steady arm uplift": "made binding",
    }
    assert type(scenario).model_validate(scenario.given_data()).limits == scenario.limits
    own.write_text("max_std_ratio: 0.3")
    assert judged(scenario_of(limits__preset=str(own)))["minimum force"]["minimum"] == 0


@pytest.mark.parametrize(("stop", "passed"), [(False, False), (True, True)])
def test_the_room_is_twice_the_uplift_or_less_with_a_stop(stop, passed):
    found = judged(scenario_of(limits__uplift_room=0.15, limits__uplift_stop=stop), uplift=0.1)
    assert (found["passed"], found["edits"]) == (passed, {})
    assert found["room for uplift"]["place"] == {"position": 110, "span": None, "mast": 2}


def test_the_long_head_allows_550_mm_and_is_no_edit():
    assert judged(scenario_of(), offset=-0.5)["passed"] is False
    found = judged(scenario_of(limits__head="1950 mm"), offset=-0.5)
    assert (found["passed"], found["edits"], found["wire off centre"]["maximum"]) == (
        True,
        {},
        0.55,
    )
    with pytest.raises(InputError, match=r"limits\.head is 1\.8 m, but must be 1600 mm or 1950"):
        scenario_of(limits__head="1800 mm")


@pytest.mark.parametrize(
    ("direction", "heights", "span"),
    [("forward", [0, 0, -0.11, -0.33, -0.33], 3), ("backward", [-0.33, -0.33, -0.11, 0, 0], 2)],
)
def test_a_designed_lowering_is_a_gradient_and_no_vertical_range(direction, heights, span):
    def height(x):
        return np.interp(x, 55 * np.arange(5), heights) + 0.02 * np.sin(2 * np.pi * x / 55)

    found = judged(scenario_of(ramp=True, direction=direction), height=height)
    assert found["vertical range"]["value"] == pytest.approx(0.04, abs=1e-5)
    gradient = found["gradient"]
    assert (gradient["value"], gradient["maximum"]) == pytest.approx((0.004, 0.002))
    assert (gradient["place"]["span"], gradient["passed"], found["passed"]) == (span, False, True)
    assert found["change of gradient"]["value"] == pytest.approx(0.004)
    slow = judged(scenario_of(ramp=True, direction=direction, speed="120 km/h"))
    assert slow["gradient"]["passed"]


def test_under_a_varying_speed_a_peak_has_the_limit_of_its_own_speed():
    position = 45 * TIME + 2.5 * TIME**2  # 200 km/h at 106 m
    scenario = scenario_of(speed="250 km/h")
    early, late = (judged(scenario, bump(220, at), position)["maximum force"] for at in (70, 150))
    assert [(x["maximum"], x["passed"]) for x in (early, late)] == [(300, False), (350, True)]


@pytest.mark.parametrize(
    ("changes", "signals", "reason"),
    [
        ({"speed": "380 km/h"}, {"force": 190.0}, "curves end at 360"),
        ({"limits__max_force": [{"up_to": 40, "constant": 300}]}, {}, "max_force has no band"),
        ({"limits__max_mean_force": [{"up_to": 40, "constant": 90}]}, {}, "no band for 180"),
        ({"limits__max_lateral_offset": 0.3}, {"offset": None}, "does not give"),
    ],
)
def test_a_limit_that_cannot_be_judged_gives_no_pass_and_hides_no_failure(changes, signals, reason):
    found = judged(scenario := scenario_of(**changes), **signals)
    assert found["passed"] is None
    assert reason in found["reason"]
    assert judged(scenario, **signals | {"force": bump(-150, 100, 4)})["passed"] is False


def test_guidance_alone_gives_no_verdict():
    rules = "min_mean_force max_mean_force max_force min_force max_std_ratio min_statistical_force"
    limits = dict.fromkeys([*rules.split(), "max_lateral_offset"])
    assert judged(scenario_of(limits=limits))["passed"] is None


@pytest.mark.parametrize("signal", ["force", "offset", "uplift"])
def test_a_figure_that_is_no_number_fails(signal):
    broken = np.nan if signal == "uplift" else lambda x: np.where(abs(x - 99) < 1, np.nan, 0.2)
    found = judged(scenario_of(limits__uplift_room=0.2), **{signal: broken})
    assert found["passed"] is False
    assert "FAIL" in [
        row[-1] for row in verdict_text.limits_table(from_data(Verdict, found), "").rows
    ]


def test_a_pass_that_an_earlier_release_stored_does_not_hide_a_loss_of_contact():
    check = {"part": "a", "quantity": "maximum force", "unit": "N", "value": 200, "passed": True}
    stored = json.loads((RELEASED / "result/summary.json").read_text()) | {
        "pantographs": {"a": {"min": -3.0, "contact_loss_percent": 0.5}},
        "verdict": {"passed": True, "checks": [check | {"minimum": None, "maximum": 300}]},
    }
    summary = read_summary(stored)
    text = "Outside the limits: a minimum force. Contact loss: a 0.5 %"
    assert verdict_text.headline(summary) == (text, "bad")


def test_the_presets_later_keys_leave_the_identity_of_stored_trials_as_it_was():
    def keys(**changes):
        job = Packer().job(1, {}, scenario_of(limits__preset="dc-3kv", **changes))
        return " ".join(json.loads(job.identified_by)["limits"])

    assert keys() == (
        "min_mean_force max_mean_force max_std_ratio min_statistical_force max_uplift "
        "max_vertical_range max_lateral_offset"
    )
    assert "min_force" in keys(limits__min_force=10).split()


def test_a_run_states_its_filter_and_its_edits(tmp_path):
    result = run_short(tmp_path, analysis__filter="one-pass", limits__max_std_ratio=0.9)
    figures, position = result.summary["pantographs"]["front"], result.signals["front.position"]
    filtered = result.filtered("front.contact_force")[(position >= 55) & (position <= 165)]
    assert figures["max"] == pytest.approx(filtered.max()) == figures["bands"]["0-20"]["max"]
    page = (tmp_path / "report.html").read_text()
    for text in "run once: gain 0.71", "Limits (EDITED", "deviation / mean changed", "ontact loss":
        assert text in page


def test_statics_judges_the_blow_off_for_the_head():
    keys = SHORT | {"wind.speed": 52}
    short, long = (
        statics("benchmark", overrides=keys | {"limits.head": head}, modes=1)
        for head in (1.6, 1.95)
    )
    assert 0.4 < short["verdict"]["checks"][0]["value"] == short["max_lateral_offset"] < 0.55
    assert (short["verdict"]["passed"], long["verdict"]["passed"]) == (False, True)
