"""Data that do not act as they seem to, and motions that the linear model cannot follow."""

import json

import pytest

from pantolink.orchestrator import RunError, check, run, statics
from support.scenarios import SHORT

CHAIN = {"masses": [7, 9, 6], "springs": [5000, 15000, 0], "dampers": [40, 1, 90]}
AREAS = {"aerodynamics": {"drag_areas": [0, 0, 0], "lift_areas": [0.01, 0, 0]}}
STOPPED = CHAIN | {"stops": [{"min": "-20 mm"}, None, None]}
FIXED = {"catenary.ends": "fixed"}


def front(model, force=90):
    return {"pantographs.front": {"model": model, "uplift_force": force}}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        (front(CHAIN | AREAS), "no effect without `wind`"),
        (front(CHAIN | AREAS) | {"wind.speed": 0}, None),
        (front("gpu-25kv"), None),
        (
            front("gpu-25kv") | {"pantographs.front.model.aerodynamics.lift_areas[2]": 0.02},
            "no effect without `wind`",
        ),
        (
            front({"preset": "cx", "bodies": {"head": {"aerodynamics": [{"drag_area": 0.1}]}}}),
            "no effect without `wind`",
        ),
        (
            front("dsa380")
            | {"wind": {"speed": 5, "stations_per_span": 0, "wires": {"drag_coefficient": 2}}},
            "`wind.wires` has no effect",
        ),
        (front(CHAIN | {"aerodynamics": {"coefficient": 0.00097}}), "gives 6.74 N at 300 km/h"),
        # The spring reaches its stop at 100 N.
        (front(STOPPED, 98), None),
        (front(STOPPED, 103), "rests on `stops[0]`: at a mean force of 103 N the stop at -20 mm"),
        (front(STOPPED | {"aerodynamics": {"coefficient": 0.004}}), "mean force of 118 N"),
        (front(STOPPED | {"aerodynamics": {"coefficient": [0.004, 0, 0]}}), None),
        (front(STOPPED | {"springs": [5000, 15000, 500]}, 105), None),
        ({"pantographs.front": {"model": STOPPED, "mean_force": 120}}, "mean force of 120 N"),
        (front(CHAIN | {"stops": [[None, {"min": -0.01}], {"min": -0.05}, None]}), "at -10 mm"),
        (front(CHAIN | {"stops": [None, {"min": -0.005}, None]}), "`stops[1]`"),
        (
            front({"preset": "cx", "elements": {"left_spring": {"stops": {"min": -0.002}}}}),
            "rests on `elements.left_spring.stops`",
        ),
        ({"catenary.damping": None}, "no damping"),
        ({"catenary.damping": {"alpha": 0, "beta": 0}}, "no damping"),
        ({"catenary.damping": {"beta": 1e-4}}, None),
        (FIXED | {"catenary.defects.wear": [{"share": 0.2}]}, "the contact wire stands at 17."),
        (FIXED | {"catenary.temperature_change": -10}, None),
        (
            {
                "catenary": {
                    "preset": "stitched",
                    "spans": 4,
                    "element_length": 1.5,
                    "overlaps": [{"span": 3, "lift": 0.05}],
                }
            },
            None,
        ),
    ],
)
def test_what_can_be_known_is_said_before_the_run(changes, warning):
    found = check("benchmark", SHORT | changes)["warnings"]
    assert [warning in text for text in found] == [True] * bool(warning) if warning else not found


def test_a_class_that_does_not_read_its_air_loads_is_named():
    air = {"pantographs.front.model.aerodynamics.coefficient": 0.01, "pantographs.rear": None}
    assert "never reads `inputs.part_fz`" in check("own-pantographs", air)["warnings"][0]


def test_a_stop_that_only_the_run_engages_is_named_once():
    def warnings(changes):
        return run("benchmark", overrides=SHORT | changes).summary["warnings"]

    gale = {"wind": {"speed": 30, "yaw": 0}, "speed": 60}
    lifted = front(STOPPED | {"aerodynamics": {"coefficient": 0.005}}, 75) | gale
    assert check("benchmark", SHORT | lifted)["warnings"] == []
    for changes in lifted, front(STOPPED, 130):
        assert ["rests on `stops[0]`" in text for text in warnings(changes)] == [True]


def test_a_dewirement_beyond_the_linear_range_is_doubted(tmp_path):
    slack = {"catenary.contact_wire.tension": 2500, "catenary.droppers.sag": None, "speed": 41}
    slack |= {"catenary.stagger": 0.15, "pantographs.front.model.strips.length": 0.8}
    slack["catenary.steady_arm.level"] = False
    with pytest.raises(RunError, match="dewirement"):
        run("benchmark", tmp_path, SHORT | front(CHAIN, 130) | slack)
    warnings = json.loads((tmp_path / "summary.json").read_text())["warnings"]
    (doubt,) = (text for text in warnings if "linear model's range" in text)
    assert "The dewirement may not be real" in doubt


@pytest.mark.long
def test_wind_on_fixed_ends_is_doubted_where_the_nonlinear_model_differs():
    def blown(speed, dynamics):
        changes = FIXED | front("dsa380", 70) | {"speed": 50, "wind.speed": speed}
        changes |= {"pantographs.front.model.strips.length": 3, "catenary.dynamics": dynamics}
        summary = run("benchmark", overrides=SHORT | changes | {"duration": 2.0}).summary
        is_doubted = any("linear model's range" in text for text in summary["warnings"])
        return summary["pantographs"]["front"]["lateral_offset"], is_doubted

    for speed, is_far in (20, False), (50, True):
        (linear, doubted), (true, true_doubted) = (blown(speed, d) for d in ("linear", "nonlinear"))
        assert (doubted, abs(linear / true - 1) > 0.05, true_doubted) == (is_far, is_far, False)


def test_a_stiff_wire_under_tension_is_stiffer_than_without():
    wire = {"tension": "12 kN", "mass": 6.2, "EA": "160 MN", "EI": 2.2e5}
    line = {"spans": 6, "span_length": 11, "contact_wire": wire}
    found = statics("benchmark", overrides={"catenary": line, "analysis": None})
    # (pi / 2 L^2) sqrt(EI / m) is 2.445 Hz, and the tension is 0.669 of Euler's load.
    assert found["tables"]["modes"]["frequency [Hz]"][0] == pytest.approx(2.445 * 1.669**0.5, 1e-3)
    assert found["tensions"]["contact wire"] == pytest.approx([12e3, 12e3], rel=1e-3)
