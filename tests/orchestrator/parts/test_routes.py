import csv

import numpy as np
import pytest

from pantolink.models.catenary.contact.track_frame import wire_heights
from pantolink.orchestrator import InputError, check, load, run
from pantolink.orchestrator.parts.catenary.line import erected_line
from pantolink.orchestrator.parts.catenary.route.checks import route_flaws
from support.routes import PANTOGRAPHS, overlapping_rows, plain_rows, write_route
from support.scenarios import write_scenario

RAIL = {"conductor_rail": {"mass": 7.1, "EI": 270e3, "support_spacing": 8}}
TWIN = {"contact_wire": {"count": 2, "tension": 11e3, "mass": 0.7}}


def flaws_of(folder, rows, catenary=None, **keys):
    """By the check and the mast."""
    scenario = load(write_route(folder, rows, catenary, **keys)).loaded.scenario
    return {(flaw.check, flaw.mast): flaw for flaw in route_flaws(scenario)}


def force(file):
    return run(file).signals["front.contact_force"]


def test_a_sound_route_has_no_findings(tmp_path):
    assert flaws_of(tmp_path, overlapping_rows(3, spans=12)) == {}


def test_check_lists_everything_at_once_and_a_run_is_refused(tmp_path):
    rows = plain_rows(24)
    rows[2]["stagger"], rows[6]["height"], rows[10]["encumbrance"] = 0.9, 5.1, 0.1
    rows[11]["encumbrance"], rows[14]["stagger"], rows[18]["chainage"] = 0.1, 0.05, 12_910
    rows[13]["stagger"], rows[15]["stagger"], rows[21]["kind"] = 0.2, 0.2, "gantry"
    found = check(file := write_route(tmp_path, rows))
    listed = {(x["severity"], x["check"], x["mast"]) for x in found["findings"]}
    assert not found["ready"]
    assert listed >= {
        ("error", "stagger", "M2"),
        ("warning", "gradient", "M5"),
        ("warning", "gradient change", "M6"),
        ("error", "dropper length", "M10"),
        ("warning", "steady arm", "M14"),
        ("warning", "span difference", "M18"),
        ("error", "schedule", "M21"),
    }
    with pytest.raises(
        InputError, match=r"masts.csv:4 mast M2 at 12\+100.0 \(1\): the wire lies 900"
    ):
        run(file)


def test_a_long_route_is_checked_to_its_end_without_being_erected(tmp_path):
    rows = overlapping_rows(5, spans=24)
    rows[-5]["height"] = 5.2
    found = check(write_route(tmp_path, rows, {"element_length": 5}))
    assert (found["ready"], found["dofs"]) == (True, None)
    assert {(x["wire_run"], x["check"]) for x in found["findings"]} == {("WR5", "gradient change")}
    assert not any("end span" in warning for warning in found["warnings"])


def test_a_stretch_without_a_wire_is_measured(tmp_path):
    rows = overlapping_rows()
    for row in rows[9:]:
        row["chainage"] += 150
    flaw = flaws_of(tmp_path, rows)["no wire", "M6"]
    assert (flaw.severity, flaw.value) == ("error", 150)


def test_an_overlap_of_three_spans_is_no_gap(tmp_path):
    rows = overlapping_rows()
    for row in rows[9:]:
        row["chainage"] += 50
    assert not any(check == "no wire" for check, _ in flaws_of(tmp_path, rows))


def test_the_offset_in_a_curve_is_the_versine_less_the_stagger(tmp_path):
    rows = [row | {"stagger": -0.1, "radius": 600} for row in plain_rows()]
    assert flaws_of(tmp_path, rows)["offset in span", "M3"].value == pytest.approx(
        50**2 / 4800 - 0.1
    )


def test_the_blow_off_is_a_strings_and_a_tunnel_shelters_from_it(tmp_path):
    rows = [row | {"stagger": 0.2} for row in plain_rows()]
    line = {"messenger": {"diameter": 0.001}, "contact_wire": {"diameter": 0.015}}
    line["design_rules"] = {"wind": 45}
    flaws = flaws_of(tmp_path, rows, line, tunnels=[{"from": 12_100, "to": 12_300}])
    load = 1.225 / 2 * 45**2 * 1.05 * 0.015
    assert flaws["blow-off", "M1"].value == pytest.approx(0.2 + load * 50**2 / (8 * 22e3))
    assert [mast for check, mast in flaws if check == "blow-off"] == ["M0", "M1", "M6", "M7"]


def test_a_gradient_is_held_to_the_speed_at_its_place(tmp_path):
    rows = plain_rows(12)
    rows[2]["height"] = rows[10]["height"] = 5.18
    profile = [{"position": "12+400", "speed": "200 km/h"}, {"position": "12+200", "speed": 15}]
    flaws = flaws_of(tmp_path, rows, speed_profile=profile, direction="backward")
    assert {mast for _, mast in flaws} == {"M9", "M10", "M11"}


def test_the_shortest_dropper_is_within_a_centimetre_of_shape_findings(tmp_path):
    rows = [row | {"encumbrance": 0.6} for row in plain_rows(4)]
    flaw = flaws_of(tmp_path, rows)["dropper length", "M1"]
    line = erected_line(load(tmp_path / "system.yaml").loaded.scenario.catenary)
    assert flaw.value == pytest.approx(min(line.dropper_lengths()[1]), abs=0.01)


@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_a_schedule_runs_as_the_same_line_given_by_keys(tmp_path, direction):
    keys = {"direction": direction, "analysis": {"spans": [2, 3]}, "speed": 70}
    rows = plain_rows(4, 55.0)
    rows[1]["height"] = rows[2]["height"] = 5.33
    scheduled = force(write_route(tmp_path, rows, **keys))
    layout = [{"height": 0.03}, {}, {"height": 0}, {}]
    line = {"preset": "benchmark", "layout": layout, "element_length": 2}
    given = force(write_scenario(tmp_path, catenary=line, pantographs=PANTOGRAPHS, **keys))
    np.testing.assert_allclose(scheduled, given, atol=1e-3)


def test_pantographs_enter_and_leave_where_the_wire_is_in_running(tmp_path):
    pantographs = PANTOGRAPHS | {"rear": PANTOGRAPHS["front"] | {"offset": 120}}
    file = write_route(tmp_path, overlapping_rows(length=40.0), pantographs=pantographs, speed=55)
    signals = run(file, overrides={"coupling.step": 2e-3}).signals
    for name in pantographs:
        assert signals[f"{name}.contact_force"].min() > 20
        assert signals[f"{name}.contact_force"].mean() == pytest.approx(100, abs=3)


def test_a_tunnel_keeps_the_wind_off_and_speeds_the_air_up(tmp_path):
    tunnels = [{"from": "11+900", "to": "12+100", "airspeed_factor": 1.2}]
    keys = {"wind": {"speed": 10}, "tunnels": tunnels, "direction": "backward", "speed": 50}
    last = len(plain_rows(4)) * 2 - 1
    record = ["wind.wind_vx[1]", "wind.wind_vy[1]", "wind.wire_fy[1]", f"wind.wire_fy[{last}]"]
    signals = run(write_route(tmp_path, plain_rows(4), record=record, **keys)).signals
    at_start, at_end = ([signals[name][step] for name in record] for step in (0, -1))
    assert at_start[:2] == pytest.approx([0, -10]) and at_end[:2] == pytest.approx([-10, 0])
    assert at_end[2] < -0.5 and at_end[3] == pytest.approx(0, abs=0.01)


def test_twin_wires_hand_over_to_a_rail_past_an_insulator(tmp_path):
    rows = overlapping_rows(1, length=30.0)
    rows[0]["equipment"] = "Twin"
    rows.append({"wire run": "WR1", "chainage": 12_105, "kind": "insulator"})
    rows[-1] |= {"insulator mass": 6, "insulator length": 1.5}
    rows += [{"wire run": "T", "chainage": 12_165 + 24 * i, "equipment": "rail"} for i in range(5)]
    line = {"equipment": {"twin": TWIN, "rail": RAIL}}
    result = run(write_route(tmp_path, rows, line, speed=30, analysis={"to": 12_237}))
    twin, rail = erected_line(load(tmp_path / "system.yaml").loaded.scenario.catenary).runs
    assert (len(twin.contact_wires), rail.is_rail, len(rail.supports.x)) == (2, True, 13)
    assert twin.insulators.tolist() == [[104.25, 105.75]]
    assert result.summary["pantographs"]["front"]["mean"] == pytest.approx(100, abs=3)


def rail_rows():
    """Two sections that overlap by 4 m, with rows far apart."""
    places = {"R1": [0, 40, 100], "R2": [96, 160, 200]}
    return [
        {"wire run": name, "mast": f"S{x}", "chainage": 12_000 + x, "equipment": "rail"}
        for name, own in places.items()
        for x in own
    ]


def test_a_rail_with_few_rows_gets_true_supports_on_its_cosine(tmp_path):
    line = {"equipment": {"rail": RAIL | {"stagger": 0.2}}}
    spec = load(write_route(tmp_path, rail_rows(), line)).loaded.scenario.catenary
    first, second = erected_line(spec).runs
    for rail, tip in (first, -1), (second, 0):
        supports = rail.supports
        assert supports.x[supports.is_anchor].tolist() == [supports.x[-1 - tip]]
        assert supports.x[~supports.in_running].tolist() == [supports.x[tip]]
        staggers = rail.network.coordinates[supports.nodes[:, 0], 1]
        assert staggers == pytest.approx(0.2 * np.cos(2 * np.pi * supports.x / 200), abs=1e-6)
        # A span of 8 m that is pinned at both ends would sag by 14 mm.
        assert rail.network.coordinates[rail.chains()[0], 2].min() > -0.014


def test_a_rail_between_two_overlaps_is_asked_for_a_row_between_its_ends(tmp_path):
    last = [{"wire run": "R3", "chainage": 12_000 + x, "equipment": "rail"} for x in (196, 260)]
    rows = [row for row in rail_rows() if row["mast"] != "S160"] + last
    flaws = flaws_of(tmp_path, rows, {"equipment": {"rail": RAIL}})
    assert "list a support between them" in flaws["no wire", "S96"].text


def test_the_force_in_an_overlap_of_rails_is_reported_with_its_wire_run(tmp_path):
    keys = {
        "analysis": {"from": 12_040, "to": 12_160},
        "limits": {"max_force": [{"constant": 101}]},
    }
    file = write_route(tmp_path, rail_rows(), {"equipment": {"rail": RAIL}}, **keys)
    found = run(file, tmp_path / "out").summary["findings"]
    peaks = {x["mast"]: x for x in found if x["check"] == "maximum force"}
    assert [peaks[mast]["wire_run"] for mast in ("S96", "S100")] == ["R1", "R2"]
    with (tmp_path / "out" / "masts.csv").open(encoding="utf-8-sig") as stream:
        rows = {row["mast"]: row for row in csv.DictReader(stream)}
    for mast, peak in peaks.items():
        assert float(rows[mast]["front max force [N]"]) == pytest.approx(peak["value"])


@pytest.mark.parametrize("preset", ["stitched", "compound", "trolley"])
def test_each_type_of_line_is_strung_from_chainages_and_anchors_alone(tmp_path, preset):
    rows = overlapping_rows(length=25.0 if preset == "trolley" else 47.0)
    rows = [row | {"height": "", "stagger": ""} for row in rows]
    line = erected_line(
        load(write_route(tmp_path, rows, {"preset": preset})).loaded.scenario.catenary
    )
    assert line.heights_at_masts() == pytest.approx(0, abs=0.03)
    assert line.runs[0].supports.heights[-2:] == pytest.approx([0.5, 0.6])


def test_defects_and_a_height_record_go_by_mast_and_chainage(tmp_path):
    def heights(defects):
        file = write_route(tmp_path, plain_rows(4), {"defects": defects})
        return erected_line(load(file).loaded.scenario.catenary)

    raised = heights({"supports": [{"mast": "M3", "height_error": 0.03}]}).heights_at_masts()
    assert raised.argmax() == 3
    (tmp_path / "h.csv").write_text(
        "km,height\n12.2,5.3\n12.15,5.3\n12.1,5.35\n12.05,5.3\n12,5.3\n"
    )
    assert wire_heights(heights({"height_profile": "h.csv"}), np.array([100.0])) == pytest.approx(
        0.05, abs=1e-4
    )


def test_a_pantograph_that_starts_beside_the_first_anchor_span_gives_no_false_warning(tmp_path):
    pair = PANTOGRAPHS | {"rear": PANTOGRAPHS["front"] | {"offset": 80}}
    result = run(write_route(tmp_path, overlapping_rows(1), pantographs=pair, duration=0.3))
    assert 0 < result.signals["rear.position"][-1] < 50
    assert not [x for x in result.summary["warnings"] if "linear model" in x]
