from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pantolink.models.catenary.statics.builder import NetworkBuilder
from pantolink.models.catenary.statics.construction import build_line
from pantolink.models.catenary.statics.shape_finding import find_shape
from pantolink.models.catenary.structure import assembly
from pantolink.models.catenary.structure.network import X, Y, Z
from pantolink.models.constants import GRAVITY
from pantolink.models.errors import DesignError
from support.lines import CABLE, benchmark_design, imbalance


@settings(max_examples=10)
@given(
    presag=st.floats(0, 0.06),
    stagger=st.floats(0.1, 0.4),
    tension=st.floats(15e3, 25e3),
    spans=st.integers(1, 3),
    ends=st.sampled_from(["fixed", "tensioned"]),
)
def test_the_line_rests_at_its_design_heights_and_tensions(presag, stagger, tension, spans, ends):
    sag = presag / 0.055 * np.array([d.sag for d in benchmark_design().runs[0].spans[0].droppers])
    changes = {"contact_wire__tension": tension, "droppers__sag": sag.tolist(), "ends": ends}
    changes["steady_arm__level"] = False
    design = benchmark_design(spans, stagger=stagger, element_length=1.5, **changes)
    line = build_line(design)
    network = line.runs[0].network

    assert imbalance(network) < 1e-4
    feet = network.coordinates[network.bars.nodes[network.bars.slackens, 0]]
    np.testing.assert_allclose(feet[:, Z], -np.tile(sag, spans), atol=1e-12)
    np.testing.assert_allclose(
        feet[:, X] % 55, np.tile([d.x for d in design.runs[0].spans[0].droppers], spans)
    )
    arms = network.coordinates[line.runs[0].at_masts()[1:-1, 0]]
    np.testing.assert_allclose(arms[:, Y], stagger * (-1.0) ** np.arange(1, spans))
    np.testing.assert_allclose(arms[:, Z], 0.0, atol=1e-12)
    forces = assembly.cable_forces(network.cables, assembly.cable_coordinates(network))
    for wire, wanted in zip(line.runs[0].wires, (tension, 16e3), strict=True):
        assert np.linalg.norm(forces[wire.elements[0], 0, :3]) == pytest.approx(wanted)


def test_dropper_lengths_agree_with_a_taut_string_by_hand():
    # Fine elements, since smooth ones round off the kink of a string under a dropper.
    one = {"droppers__positions": [27.5], "droppers__sag": [0], "droppers__mass": 0}
    one["steady_arm__level"] = False
    line = build_line(benchmark_design(3, element_length=0.1, small_terms__bending=False, **one))
    carried = GRAVITY * (1.35 * 27.5 + 0.165)
    dip = (GRAVITY * 1.08 * 55**2 / 8 + (carried + GRAVITY * 0.195) * 55 / 4) / 16e3
    assert line.runs[0].dropper_lengths[1] == pytest.approx(
        (1.2 - dip) / (1 + carried / 200e3), abs=1.5e-3
    )


def test_a_steady_arm_holds_the_stagger_and_carries_the_wire():
    line = build_line(benchmark_design(4))
    bars, coordinates = line.runs[0].network.bars, line.runs[0].network.coordinates
    arm = np.flatnonzero(~bars.slackens)[1]
    reach = np.diff(coordinates[bars.nodes[arm], :3], axis=0)[0]
    pull = bars.tension[arm] * reach / 1.2
    assert np.linalg.norm(reach) == pytest.approx(1.2)
    assert abs(pull[Y]) == pytest.approx(2 * 22e3 * 0.4 / 55, rel=0.01)
    assert pull[Z] == pytest.approx(GRAVITY * (1.35 * 4.5 + 0.73 * 0.6), rel=0.05)


def test_a_line_without_stagger_rests_with_level_arms():
    line = build_line(benchmark_design(3, stagger=0.0))
    ends = line.runs[0].network.coordinates[
        line.runs[0].network.bars.nodes[~line.runs[0].network.bars.slackens]
    ]
    assert imbalance(line.runs[0].network) < 1e-4
    np.testing.assert_allclose(ends[:, 0, Z], ends[:, 1, Z])


def test_the_same_parts_string_a_line_of_three_wires():
    builder, joints = NetworkBuilder(), np.array([0.0, 10, 20, 30, 40])
    wires = [
        builder.string_wire(CABLE, joints, lambda x, z=z: np.tile([0.0, z], (len(x), 1)), 0.5)
        for z in (0.0, 0.3, 1.5)
    ]
    for lower, upper in pairwise(wires):
        builder.add_droppers(lower.joints[1:-1], upper.joints[1:-1], 0.0, np.full(3, 100.0))
        builder.placed[lower.joints[1:-1], Z] = True
    network = find_shape(*builder.finish())
    assert imbalance(network) < 1e-4
    one_wire = GRAVITY * 1.35 * 10
    np.testing.assert_allclose(network.bars.tension, np.repeat([1, 2], 3) * one_wire, rtol=0.01)


def test_a_dropper_that_would_have_to_push_is_named():
    design = benchmark_design(2, droppers__sag=[0, 0, 0, 0, 0.05, 0, 0, 0, 0])
    with pytest.raises(DesignError, match=r"dropper 5 of span \d, at 27.5 m, would have to push"):
        build_line(design)


def test_too_little_encumbrance_says_how_much_is_needed():
    with pytest.raises(DesignError, match=r"encumbrance is 0.3 m.*at least 0.4\d m"):
        build_line(benchmark_design(2, encumbrance=0.3))
