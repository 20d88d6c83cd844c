"""Every kind of pantograph, through its FMU."""

import json

import numpy as np
import pytest

from pantolink.orchestrator import InputError, RunError, check, export, identify, presets, run
from pantolink.orchestrator.scenario.loading import load
from pantolink.orchestrator.scenario.shipped import FOLDER
from support.scenarios import SHORT, pantolink, run_short

EXAMPLES = FOLDER / "examples"
TWIN = {"masses": [7, 15], "springs": [5000, 0], "dampers": [30, 130]}


def front(model, **keys):
    return {"pantographs": {"front": {"model": model, "uplift_force": 120} | keys}}


def force_with(model, **changes):
    return run_short(**front(model), **changes).signals["front.contact_force"]


@pytest.mark.parametrize("preset", presets()["pantographs"])
def test_a_preset_is_swapped_in_by_its_name_and_presses_with_its_uplift(preset):
    result = run_short(**front(preset), speed="160 km/h", catenary__droppers__sag=[0] * 9)
    force = result.summary["pantographs"]["front"]["mean"]
    # The stiffest spring to the base, 500 N/m, takes a part of the uplift as the wire gives way.
    static = 90 if "milan" in preset or "two-strips" in preset else 120
    lift = 0.00095 * 160**2 if preset == "dsa380" else 0
    assert force == pytest.approx(static + lift, abs=10)


def test_data_a_class_and_a_foreign_fmu_of_one_model_give_one_force(tmp_path):
    (tmp_path / "twin.yaml").write_text(json.dumps(TWIN))
    export("benchmark", tmp_path, SHORT | front(TWIN))
    scripted = {
        "class": f"{EXAMPLES}/two_mass_pantograph.py:TwoMassPantograph",
        "parameters": {"head": 7, "frame": 15, "spring": 5000, "quadratic_damping": 0},
    }
    expected = force_with(TWIN)
    np.testing.assert_array_equal(force_with(str(tmp_path / "twin.yaml")), expected)
    np.testing.assert_allclose(force_with(str(tmp_path / "front.fmu")), expected, atol=1e-3)
    assert np.std(force_with(scripted) - expected) < 0.01 * np.std(expected)


def test_a_modal_file_bends_the_head_as_the_beam_that_it_came_from():
    nodes = {"left": [0.55, 0.6, 1.52], "right": [0.55, -0.6, 1.52]}
    stiffness = (2 * np.pi * 50 * 1.2**2 / 4.7300**2) ** 2 * 9.5 / 1.2
    beam = {
        "nodes": list(nodes),
        "mass": 9.5 / 1.2,
        "polar_inertia": 1e-3,
        "EI_vertical": stiffness,
    }
    beam |= dict.fromkeys(("EA", "GJ", "EI_lateral"), 1e9)
    flexible = {"nodes": nodes, "beams": [beam], "modes": 2, "elements": 12, "damping_ratio": 0.02}
    expected = force_with({"preset": "cx", "bodies": {"head": {"flexible": flexible}}})
    from_file = force_with(str(EXAMPLES / "cx-with-modal-head.yaml"))
    assert np.std(from_file - expected) < 0.02 * np.std(force_with("cx") - expected)


def test_the_laws_of_contact_agree_on_the_filtered_force():
    laws = [{"stiffness": 2e6}, {"law": "hertz"}, {"law": "rigid"}]
    runs = (run_short(contact=law, coupling=None, catenary__element_length=0.5) for law in laws)
    deviations = [result.summary["pantographs"]["front"]["std"] for result in runs]
    assert deviations == pytest.approx([deviations[0]] * 3, rel=0.01)


def test_a_stiff_law_shortens_the_default_step_and_warns_of_a_longer_one():
    assert load("crosswind", {"contact.law": "rigid"}).scenario.coupling.step == 2.5e-4
    assert "chatters" in check("benchmark", SHORT | {"contact.law": "hertz"})["warnings"][0]


@pytest.mark.parametrize("contact", [{}, {"friction": 0.3}, {"law": "hertz"}])
def test_a_head_that_pitches_freely_starts_with_both_strips_on_the_wire(contact):
    guide = {"kind": "revolute-prismatic", "axis": [0, 1, 0]}
    strips = [{"body": "head", "centre": [0.55 + x, 0, 1.62]} for x in (0.3, -0.3)]
    model = {"preset": "cx", "joints": {"guide": guide}, "strips": strips}
    signals = run_short(**front(model), contact=contact, start=70, duration=0.01).signals
    leading, trailing = (signals[f"front.strip_force[{strip}]"][0] for strip in (1, 2))
    # Friction acts 0.1 m above the pivot, and the strips 0.3 m to either side of it.
    tipping = contact.get("friction", 0) * 0.1 / 0.3
    assert (leading - trailing) / (leading + trailing) == pytest.approx(tipping, abs=0.015)
    assert leading + trailing == pytest.approx(120, rel=0.1)


def test_a_file_in_an_override_is_found_in_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "twin.yaml").write_text(json.dumps(TWIN))
    monkeypatch.chdir(tmp_path)
    scenario = load("benchmark", {"pantographs.front.model": "twin.yaml"}).scenario
    assert scenario.pantographs["front"].model.masses == TWIN["masses"]


def test_the_strips_of_a_class_or_an_fmu_must_be_counted_right(tmp_path):
    export("benchmark", tmp_path, SHORT | front("dsa350s-two-strips"))
    with pytest.raises(InputError, match=r"count of 1, but the FMU has strip_z\[2\]"):
        check("benchmark", SHORT | front(str(tmp_path / "front.fmu")))
    with pytest.raises(InputError, match=r"1 values of strip_z, but strips\.count is 2"):
        check("own-pantographs", {"pantographs.front.model.strips.count": 2})


def test_friction_pulls_the_strip_backwards():
    signals = run_short(**front("cx"), contact__friction=0.25).signals
    ratio = signals["front.contact_fx"].mean() / signals["front.contact_force"].mean()
    assert ratio == pytest.approx(-0.25, abs=0.01)


def test_a_wire_that_leaves_the_strip_ends_the_run_with_its_time_and_place(tmp_path):
    # From mid-span, the stagger of 0.2 m reaches 0.1 m a quarter of a span on.
    short_strip = {"pantographs__front__model__strips": {"length": 0.2}}
    with pytest.raises(RunError, match=r"t = 0\.16\d s: dewirement of front at 96\.\d m"):
        run_short(tmp_path, start=82.5, **short_strip)
    assert json.loads((tmp_path / "summary.json").read_text())["status"] == "incomplete"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"joints": {"knee": {"bodies": ["lower_arm", "uper"]}}}, "joints.knee.*body 'uper'"),
        ({"joints": {"upper_link_top": None}}, "bodies.head is balanced, but would tip over"),
        ({"bodies": {"lost": {"mass": 1, "centre": [0] * 3, "inertia": [1] * 3}}}, "bodies.lost"),
        ({"strips": [{"body": "base", "centre": [0, 0, 1]}]}, "is the base"),
        (
            {"height": 1.8, "elements": {"base_damper": {"stops": {"min": -0.05, "max": 0.05}}}},
            "base_damper.stops keep the body head from the wire",
        ),
        ({"height": 4}, "height is 4 m, but the body head cannot reach it"),
        (
            {
                "joints": {
                    "lower_link_foot": {"point": None, "points": [[-9, 0, 0], [-0.43719, 0, 0]]}
                }
            },
            r"joints\.\w+ cannot be assembled",
        ),
        ({"joints": {"guide": {"direction": None}}}, "guide.direction is missing"),
        (
            {"bodies": {"head": {"flexible": {"file": str(EXAMPLES / "actuator.csv")}}}},
            "actuator.csv.*lacks the columns mode",
        ),
    ],
)
def test_a_faulty_mechanism_is_refused_by_its_joint_or_body(changes, message):
    with pytest.raises(InputError, match=message):
        check("benchmark", SHORT | front({"preset": "cx"} | changes))


def test_a_class_that_raises_is_reported_with_its_line(tmp_path):
    (tmp_path / "own.py").write_text("class Own:\n    def __init__(self):\n        1 / 0\n")
    with pytest.raises(InputError, match=r"own\.py:3 raised ZeroDivisionError"):
        check("benchmark", SHORT | front(f"{tmp_path}/own.py:Own"))


def test_identify_writes_a_preset_and_spares_other_files(tmp_path):
    finished = pantolink("identify", "cx", "--masses", 2, "--out", tmp_path / "two.yaml")
    assert finished.returncode == 0, finished.stderr
    assert check("benchmark", SHORT | front(str(tmp_path / "two.yaml")))["warnings"] == []
    (tmp_path / "mine.yaml").write_text("masses: [1]")
    with pytest.raises(InputError, match="was not written by `identify`"):
        identify("cx", tmp_path / "mine.yaml")
    with pytest.raises(InputError, match="not of the kind `multibody`"):
        identify("wbl88", tmp_path / "other.yaml")


def test_a_flexible_pantograph_rolls_back_for_iteration_on_a_moving_roof():
    changes = SHORT | front("cx-flexible-head", uplift_force=60) | {"duration": 1.0}
    explicit, iterated = (
        run("crosswind", overrides=changes | {"coupling.scheme": s}).signals["front.contact_force"]
        for s in ("gauss-seidel", "iterative")
    )
    assert np.std(explicit - iterated) < 0.02 * np.std(iterated)
