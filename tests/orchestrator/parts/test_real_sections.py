import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.orchestrator import InputError, check, run
from pantolink.orchestrator.scenario.schema.layout import SpanRow
from pantolink.orchestrator.scenario.schema.layout_table import read_layout
from support.scenarios import SHORT, dotted, run_short

COARSE = {"catenary.element_length": 1.5}
STITCH = {"length": 18, "tension": 3000, "mass": 0.1, "EA": 1e6}


@pytest.mark.parametrize("name", ["overlap", "real-section", "tramway", "compound"])
def test_a_shipped_line_keeps_contact_and_its_resolved_scenario_repeats_it(name, tmp_path):
    result = run(name, tmp_path, COARSE)
    force = result.summary["pantographs"]["front"]
    assert force["mean"] == pytest.approx(force["uplift_force"], rel=0.1)
    assert force["min"] > 0
    again = run(tmp_path / "scenario.yaml", overrides={"duration": 0.2}).signals
    np.testing.assert_array_equal(
        again["front.contact_force"], result.signals["front.contact_force"][:201]
    )


def test_running_backwards_equals_running_the_mirrored_layout():
    def force(lengths, **more):
        layout = [{"length": length} for length in lengths]
        result = run_short(catenary__layout=layout, **more)
        return result.signals["front.contact_force"]

    backwards = force([40, 55, 50, 45], direction="backward")
    # The two have their design tensions at opposite ends, where the wires slope differently.
    np.testing.assert_allclose(backwards, force([45, 50, 55, 40]), atol=0.5)


@pytest.mark.parametrize("model", ["benchmark", "cx", "dsa350s-two-strips"])
@pytest.mark.parametrize("height", [-0.1, -0.05, 0.0, 0.2])
def test_a_pantograph_starts_on_the_held_end_of_a_wire_at_any_height(model, height):
    layout = [{"repeat": 3}, {"height": height}]
    changes = {"catenary__layout": layout, "pantographs__front__model": model, "duration": 0.002}
    force = run_short(direction="backward", **changes).signals["front.contact_force"][0]
    assert 40 < force < 200


def test_the_train_follows_a_speed_profile():
    profile = [{"position": 0, "speed": 40}, {"position": 300, "speed": 70}]
    signals = run_short(speed_profile=profile).signals
    time, acceleration = signals["time"], (70**2 - 40**2) / 600
    np.testing.assert_allclose(
        signals["front.position"], 40 * time + acceleration * time**2 / 2, atol=1e-4
    )
    assert signals["front.position"][-1] == pytest.approx(220, abs=0.1)


def test_a_nonlinear_line_rolls_back_for_iteration_in_wind():
    changes = SHORT | {"catenary.dynamics": "nonlinear", "duration": 0.5, "start": 60}
    changes |= {"pantographs.front.uplift_force": 40}
    explicit, iterated = (
        run("crosswind", overrides=changes | {"coupling.scheme": s}).signals["front.contact_force"]
        for s in ("gauss-seidel", "iterative")
    )
    np.testing.assert_allclose(explicit, iterated, atol=1)


@given(
    st.lists(
        st.tuples(st.integers(100, 700), st.none() | st.integers(-300, 300)), min_size=1, max_size=5
    ),
    st.sampled_from([",", ";", "\t"]),
)
def test_a_span_table_reads_as_its_keys(tmp_path_factory, rows, mark):
    lines = [["Length [m]", "stagger [mm]", "droppers"]]
    lines += [[f"{x / 10}", "" if y is None else str(y), "2.5 7"] for x, y in rows]
    text = "\n".join(mark.join(cells) for cells in lines)
    path = tmp_path_factory.mktemp("table") / "spans.csv"
    path.write_text(text if mark == "," else text.replace(".", ","))
    expected = [SpanRow(length=x / 10, stagger=y and y / 1000, droppers=[2.5, 7]) for x, y in rows]
    assert [row.model_dump() for row in read_layout(path)] == [row.model_dump() for row in expected]


def test_a_mistake_in_a_span_table_is_named_by_its_line(tmp_path):
    (tmp_path / "spans.csv").write_text("length [m],stager\n50,\n50,0.2\n")
    with pytest.raises(InputError, match=r"spans.csv:1 .*stager.*did you mean stagger"):
        check("benchmark", {"catenary.layout": str(tmp_path / "spans.csv"), "analysis": None})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"layout": [{"repeat": 2}, {"length": 120}, {}]},
            r"layout\[1\] cannot be strung: its encumbrance is 1.2 m, but in span 3",
        ),
        ({"layout": [{}, {"presag": 0.3}, {}, {}]}, r"dropper \d of span 2.*would have to push"),
        ({"layout": [{"repeat": 4, "height": 0, "gradient": 0}]}, "both given"),
        ({"layout": [{"repeat": 4, "droppers": [9, 60]}]}, r"layout\[0\].droppers\[1\] is 60 m"),
        ({"layout": [{"repeat": 4, "cant": 0.1}]}, "cant needs a `radius`"),
        ({"overlaps": [{"span": 4}]}, "before the last"),
        ({"anchors": [1, 2]}, "only anchor of its section"),
        ({"stitch": STITCH | {"length": 6}}, "reach past a dropper"),
        ({"messenger": None}, "a trolley wire has no `droppers`"),
        (
            {"defects": {"droppers": [{"span": 2, "dropper": 10, "missing": True}]}},
            "has 9 droppers",
        ),
        ({"defects": {"supports": [{"mast": 4, "height_error": 0.01}]}}, "last is 3"),
        ({"dynamics": "nonlinear", "small_terms": {"stretching": False}}, "must be true"),
    ],
)
def test_a_line_that_cannot_be_built_is_refused_with_its_place(changes, message):
    with pytest.raises(InputError, match=message):
        check("benchmark", SHORT | {f"catenary.{key}": x for key, x in changes.items()})


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"coupling__step": 0.008}, "`coupling.step` is too long for 20 Hz"),
        (
            {"coupling__step": 0.004, "catenary__integrator__max_step": 0.004},
            "max_step` is too long",
        ),
        (
            {"catenary__droppers__rigid": True, "catenary__integrator__method": "newmark"},
            "droppers this stiff chatter",
        ),
        ({"catenary__droppers__lengths": [1, 1, 0.8, 0.8, 1.1, 0.8, 0.8, 1, 1]}, "slack at rest"),
        ({"catenary__ends": "fixed", "catenary__temperature_change": 45}, "wave speed of 3"),
        ({"catenary__layout": [{"repeat": 4, "radius": 300}]}, "1.06 m off centre"),
        ({"catenary__layout": [{"repeat": 4, "gradient": 0.002}]}, "lowest spring of front"),
    ],
)
def test_a_doubtful_line_or_step_is_warned_of(changes, warning):
    assert warning in " ".join(check("benchmark", SHORT | dotted(changes))["warnings"])
