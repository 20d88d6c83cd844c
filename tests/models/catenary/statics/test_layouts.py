"""Types of line, layouts and defects at rest, against statics by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pantolink.models.catenary.contact import strips as contact
from pantolink.models.catenary.statics.construction import build_line
from pantolink.models.catenary.structure import assembly
from pantolink.models.catenary.structure.network import X, Z
from pantolink.models.constants import GRAVITY
from support.lines import (
    NO_STRIPS,
    NO_WIND,
    benchmark_design,
    dynamics,
    imbalance,
    preset_line,
    pushed,
    strips_at,
)


def coarse(spans=4, **changes):
    return build_line(benchmark_design(spans, element_length=1.5, **changes))


def pull(line, wire, x):
    """The force along the track in that wire, near x."""
    forces = assembly.cable_forces(
        line.runs[0].network.cables, assembly.cable_coordinates(line.runs[0].network)
    )
    return -forces[
        line.runs[0].wires[wire].elements[line.runs[0].x(line.runs[0].wires[wire]).searchsorted(x)],
        0,
        X,
    ]


def height(line, x):
    return pushed(dynamics(line, 1), x, -1.0)[1]


def dropper_forces(line):
    return assembly.bar_tensions(line.runs[0].network)[line.runs[0].network.bars.slackens]


def test_a_trolley_wire_sags_as_a_parabola():
    line = preset_line("trolley", 3, contact_wire__EI=0, element_length=0.25)
    assert imbalance(line.runs[0].network) < 1e-4
    assert -height(line, 45.0) == pytest.approx(GRAVITY * 0.95 * 30**2 / 8e4, rel=0.01)


def test_a_stitch_wire_takes_its_tension_from_the_messenger():
    line = preset_line("stitched", 3)
    assert imbalance(line.runs[0].network) < 1e-4
    assert assembly.bar_tensions(line.runs[0].network)[line.runs[0].stitches[1]] == pytest.approx(
        3500
    )
    assert pull(line, 1, 30) - pull(line, 1, 60) == pytest.approx(3500, rel=0.005)


def test_a_compound_lines_upper_droppers_carry_both_lower_wires():
    line = preset_line("compound", 3)
    assert imbalance(line.runs[0].network) < 1e-4
    middle = dropper_forces(line)[
        (line.runs[0].droppers.spans == 1) & (line.runs[0].droppers.numbers == 12)
    ]
    fittings = 2 * (0.15 + 0.1 + 0.117 * 0.15) + 0.15 + 0.117 * 0.4
    assert middle == pytest.approx(GRAVITY * (10 * (1.51 + 1.38) + fittings), rel=0.005)


@settings(max_examples=10)
@given(
    st.lists(st.tuples(st.floats(35, 60), st.floats(-0.001, 0.001)), min_size=2, max_size=4),
    st.sampled_from([0, 1500, -3000]),
)
def test_any_layout_rests_with_its_masts_where_it_says(rows, radius):
    layout = [{"length": x, "gradient": slope, "radius": radius} for x, slope in rows]
    line, (lengths, slopes) = (
        coarse(len(rows), layout=layout, steady_arm__level=False),
        np.transpose(rows),
    )
    assert imbalance(line.runs[0].network) < 1e-4
    arms = line.runs[0].network.coordinates[line.runs[0].at_masts()[1:-1, 0]]
    np.testing.assert_allclose(arms[:, X], lengths.cumsum()[:-1])
    np.testing.assert_allclose(arms[:, Z], (lengths * slopes).cumsum()[:-1], atol=1e-12)


@pytest.mark.parametrize("side", [1, -1])
def test_in_a_curve_the_wire_runs_on_chords_inside_the_canted_track(side):
    flat, canted = (
        dynamics(coarse(layout=[{"repeat": 4, "radius": side * 1500, "cant": cant}]), 1)
        for cant in (0, 0.15)
    )
    for model in flat, canted:
        model.settle(strips_at(82.5, -1.0), NO_WIND)
    versine = 55**2 / (8 * 1500)
    assert canted.touching[0, contact.POINT_Y] == pytest.approx(side * (versine - 0.2), abs=1e-3)
    higher = canted.touching[0, contact.POINT_Z] - flat.touching[0, contact.POINT_Z]
    assert higher == pytest.approx(0.1 * versine, abs=1e-4)


def test_heat_moves_a_tensioned_wire_and_slackens_a_fixed_one():
    cold, warm = (coarse(temperature_change=change, anchors=[1]) for change in (0, 30))
    shift = warm.runs[0].x(warm.runs[0].wires[0]) - cold.runs[0].x(cold.runs[0].wires[0])
    assert shift[[0, -1]] == pytest.approx(17e-6 * 30 * np.array([-55, 165]), rel=0.02)
    assert pull(warm, 0, 130) == pytest.approx(22e3, rel=0.005)

    def sag_length(tension):
        return (GRAVITY * 0.95 * 30 / tension) ** 2 / 24

    wire = preset_line("trolley", 1, ends="fixed", temperature_change=20, contact_wire__EI=0)
    tension = pull(wire, 0, 15)
    # The equation of the change of state.
    slackening = (1e4 - tension) / 12.8e6 + sag_length(tension) - sag_length(1e4)
    assert slackening == pytest.approx(17e-6 * 20, rel=0.005)


def test_droppers_cut_to_the_lengths_that_were_found_give_the_same_line():
    designed = coarse()
    layout = [{"lengths": row.tolist()} for row in designed.runs[0].dropper_lengths.reshape(4, -1)]
    np.testing.assert_allclose(
        dropper_forces(coarse(layout=layout)), dropper_forces(designed), atol=0.01
    )


def test_a_dropper_far_too_long_hangs_slack_and_carries_as_little_as_a_missing_one():
    weightless = {f"droppers__{key}": 0 for key in ("mass", "contact_clamp", "messenger_clamp")}
    long, missing = (
        coarse(defects={"droppers": [{"span": 2, "dropper": 4} | fault]}, **weightless)
        for fault in ({"length_error": 0.1}, {"missing": True})
    )
    np.testing.assert_allclose(
        dropper_forces(long), np.insert(dropper_forces(missing), 12, 0), atol=1e-4
    )
    models = [dynamics(line, 1) for line in (long, missing)]
    assert pushed(models[0], 76.0, 0.0) == pytest.approx(pushed(models[1], 76.0, 0.0))
    idle = dynamics(long)
    idle.settle(NO_STRIPS, NO_WIND)
    idle.advance(1e-3, NO_STRIPS, NO_WIND)
    assert (np.abs(idle.runs[0].motion.u).max(), *idle.slack_counts[:2]) == pytest.approx(
        (0, 1, 0), abs=1e-9
    )


@pytest.mark.parametrize(
    ("defects", "load"),
    [
        ({"masses": [{"position": 45, "mass": 2}]}, 2 * 30 / 4),
        ({"ice": [{"mass": 0.3}]}, 0.3 * 30**2 / 8),
        ({"wear": [{"share": 0.2, "from": 30, "to": 60}]}, -0.2 * 0.95 * 30**2 / 8),
    ],
)
def test_added_weight_sags_a_wire_by_its_moment_over_the_tension(defects, load):
    plain = {"support": None, "contact_wire__EI": 0, "element_length": 0.1}
    before, after = (preset_line("trolley", 3, defects=d, **plain) for d in (None, defects))
    assert height(before, 45.0) - height(after, 45.0) == pytest.approx(
        GRAVITY * load / 1e4, rel=0.01
    )


def test_supports_that_all_stand_too_high_raise_the_wire_between_them():
    supports = [{"mast": mast, "height_error": 0.02} for mast in range(1, 6)]
    raised = height(coarse(6, defects={"supports": supports}), 170.0) - height(coarse(6), 170.0)
    assert raised == pytest.approx(0.02, rel=0.01)


def test_a_strip_finds_a_measured_profile_as_it_was_measured(tmp_path):
    (tmp_path / "heights.csv").write_text("position,height [mm]\n60,3\n70,-50\n80,-41\n90,-60\n")
    line = coarse(defects={"height_profile": str(tmp_path / "heights.csv")})
    assert [height(line, x) for x in (70.0, 80.0)] == pytest.approx([-0.05, -0.041], abs=1e-6)
    assert height(line, 120.0) == pytest.approx(height(coarse(), 120.0))


def test_in_an_overlap_the_force_passes_from_one_wire_to_the_other():
    model, shares = dynamics(coarse(5, overlaps=[{"span": 3}]), 1), []
    for x in 105.0, 137.5, 170.0:
        total = pushed(model, x, 0.02)[0]
        shares.append(model.contacts[0, contact.FORCE] / total)
    assert shares == pytest.approx([1.0, 0.5, 0.0], abs=0.02)


def test_a_line_turned_round_is_the_same_from_its_other_end():
    layout = [
        {"length": 40, "radius": 2000, "cant": 0.1},
        {"length": 50, "height": 0.03},
        {"repeat": 3},
    ]
    line = coarse(5, layout=layout, overlaps=[{"span": 3}], temperature_change=10)
    turned = line.turned_round()
    assert max(imbalance(run.network) for run in turned.runs) < 1e-3
    for x in 35.0, 70.0, 120.0:
        ahead = pushed(dynamics(line, 1, transition=1.0), x, 0.05)
        assert pushed(dynamics(turned, 1, transition=1.0), 255 - x, 0.05) == pytest.approx(ahead)
