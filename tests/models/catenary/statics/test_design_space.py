"""Random plausible lines against closed forms and invariants. A test's seed rebuilds its line."""

from dataclasses import replace

import numpy as np
import pytest

from pantolink.models.catenary.contact.law import ContactLaw
from pantolink.models.catenary.design.defects import Defects, Ice
from pantolink.models.catenary.dynamics.plain import Catenary, Strip
from pantolink.models.catenary.statics import response as statics
from pantolink.models.catenary.statics.construction import build_line
from pantolink.models.catenary.structure import assembly
from pantolink.models.catenary.structure.network import X, Y, Z
from pantolink.models.constants import GRAVITY
from pantolink.models.errors import DesignError
from pantolink.models.numerics.hht import Damping
from support import random_lines
from support.lines import imbalance, tensioned_beam_frequencies
from support.random_lines import design_of, seeds


def probed(line):
    probe = (Strip("probe", np.inf),)
    return Catenary(line, Damping(), 0.0, 1.0, ContactLaw(1e6), probe, transition=1e-9)


def frequencies(line, count=4):
    return np.array([mode.frequency for mode in statics.modes(probed(line), count)])


def pulls(line, kind):
    """From the elements' own forces, so that a push is negative."""
    network = line.runs[0].network
    forces = assembly.cable_forces(network.cables, assembly.cable_coordinates(network))
    return -forces[line.runs[0].wires[kind].elements, 0, X]


def heights(line, kind, x):
    return np.interp(
        x,
        line.runs[0].x(line.runs[0].wires[kind]),
        line.runs[0].network.coordinates[line.runs[0].nodes(line.runs[0].wires[kind]), Z],
    )


def middles(line):
    return (line.masts[:-1] + line.masts[1:]) / 2


@pytest.mark.parametrize("seed", seeds(30, 300))
def test_a_single_wire_has_the_tension_frequency_and_sag_of_a_tensioned_beam(seed):
    design = design_of(random_lines.single_wire(seed))
    line, wire, span = (
        build_line(design),
        design.runs[0].equipment.contact_wire,
        design.runs[0].spans[0].length,
    )

    np.testing.assert_allclose(pulls(line, 0), wire.tension, rtol=0.01)
    assert frequencies(line)[0] == pytest.approx(
        tensioned_beam_frequencies(wire, span, 1)[0], rel=0.005
    )
    sags = random_lines.continuous_beam_sags(wire, span, len(design.runs[0].spans))
    np.testing.assert_allclose(-heights(line, 0, middles(line)), sags, rtol=0.015)


@pytest.mark.parametrize("seed", seeds(12, 150))
def test_a_catenary_has_the_tensions_sag_and_arm_forces_of_taut_strings(seed):
    design = design_of(random_lines.catenary(seed))
    line = build_line(design)
    network, contact = line.runs[0].network, design.runs[0].equipment.contact_wire
    assert imbalance(network) < 1e-3

    for kind, wire in enumerate(design.runs[0].equipment.wires.values()):
        assert pulls(line, kind).max() == pytest.approx(wire.tension, rel=0.015)
        relief = (
            design.runs[0].equipment.stitch.wire.tension
            if design.runs[0].equipment.stitch and kind
            else 0.0
        )
        assert pulls(line, kind).min() == pytest.approx(wire.tension - relief, rel=0.02)

    lengths, rolls = np.diff(line.masts), design.track.alignment.roll_at(line.masts)
    staggers = [
        mast.stagger - roll * (5.3 + mast.height)
        for mast, roll in zip(design.runs[0].masts, rolls, strict=True)
    ]
    bends = design.track.alignment.curvature_at(middles(line)) * lengths
    turns = np.diff(np.diff(staggers) / lengths)
    sideways = assembly.bar_tensions(network) * assembly.bar_geometry(network)[1][:, 1, Y]
    turns += (bends[:-1] + bends[1:]) / 2
    held = sideways[line.runs[0].arms.bars] + assembly.out_of_balance(network)[
        line.runs[0].supports.nodes[1:-1], Y
    ].sum(axis=1)
    total = sum(wire.tension for wire in design.runs[0].equipment.wires.values())
    # A stitch wire cuts the corner at a mast, and its leaning droppers shift force to the arm.
    cutting = (
        design.runs[0].equipment.stitch.wire.tension / total
        if design.runs[0].equipment.stitch
        else 0.0
    )
    np.testing.assert_allclose(held, -total * turns, rtol=0.02 + cutting, atol=2.0)

    if not design.runs[0].equipment.stitch:
        np.testing.assert_allclose(
            sideways[line.runs[0].arms.bars], -contact.tension * turns, 0.02, 2.0
        )
        # Cut at mid-span, the wires' tensions times their sags balance the weights' moment.
        bars, index = network.bars, 1
        start, span, middle = line.masts[index], lengths[index], middles(line)[index]
        x = network.coordinates[bars.nodes[bars.slackens, 0], X] - start
        clamps = (
            design.runs[0].equipment.droppers.contact_clamp
            + design.runs[0].equipment.droppers.messenger_clamp
        )
        masses = (bars.mass * bars.length)[bars.slackens] + clamps
        moment = masses @ np.minimum(x, span - x).clip(0.0) / 2
        moment += sum(wire.mass for wire in design.runs[0].equipment.wires.values()) * span**2 / 8
        at = [start, middle, start + span]
        carried = sum(
            wire.tension * (heights(line, kind, at) @ [0.5, -1.0, 0.5])
            for kind, wire in enumerate(design.runs[0].equipment.wires.values())
        )
        assert carried == pytest.approx(GRAVITY * moment, rel=0.03)


@pytest.mark.parametrize("seed", seeds(4, 60))
def test_a_simple_catenary_swings_as_one_string_of_both_wires(seed):
    keys = random_lines.catenary(3 * seed) | {"layout": None, "spans": 4, "support": None}
    design = design_of(keys | {"stagger": 0.0})
    line, span = build_line(design), design.runs[0].spans[0].length
    found, _, shapes = map(np.array, zip(*statics.modes(probed(line), 30), strict=True))
    vertical = found[(shapes**2).sum(axis=1).argmax(axis=1) == Z]

    bars, network = line.runs[0].network.bars, line.runs[0].network
    x = network.coordinates[bars.nodes[bars.slackens, 0], X]
    clamps = (
        design.runs[0].equipment.droppers.contact_clamp
        + design.runs[0].equipment.droppers.messenger_clamp
    )
    hung = ((bars.mass * bars.length)[bars.slackens] + clamps) @ np.sin(np.pi * x / span) ** 2
    mass = sum(wire.mass for wire in design.runs[0].equipment.wires.values()) + hung / (2 * span)
    speed = np.sqrt(sum(wire.tension for wire in design.runs[0].equipment.wires.values()) / mass)
    # Spans that swing against each other have a node at each mast. In step, they take the contact
    # wire along there, which only the messenger holds, through the first droppers.
    assert np.abs(vertical / (speed / (2 * span)) - 1).min() < 0.02
    give = x[0] * (
        1
        + design.runs[0].equipment.contact_wire.tension / design.runs[0].equipment.messenger.tension
    )
    assert span / (span + 2 * give) < vertical[0] / (speed / (2 * span)) < 1.005


@pytest.mark.parametrize("seed", seeds(6, 90))
def test_a_line_is_the_same_in_a_mirror_from_its_far_end_and_on_a_finer_mesh(seed):
    design = design_of(random_lines.catenary(1000 + seed))
    line = build_line(design)
    x = line.masts[1] + np.array([0.0, 0.23, 0.5]) * design.runs[0].spans[1].length

    def agrees(other, places, tolerance, slack):
        np.testing.assert_allclose(
            np.sort(other.runs[0].dropper_lengths),
            np.sort(line.runs[0].dropper_lengths),
            atol=slack,
        )
        responds_alike(other, places, tolerance)

    def responds_alike(other, places, tolerance):
        np.testing.assert_allclose(frequencies(other), modes, rtol=tolerance)
        np.testing.assert_allclose(
            statics.uplifts(probed(other), places, 100.0), uplifts, rtol=4 * tolerance
        )

    modes, uplifts = frequencies(line), statics.uplifts(probed(line), x, 100.0)
    agrees(build_line(random_lines.mirrored(design)), x, 1e-6, 1e-8)
    agrees(line.turned_round(), line.masts[-1] - x, 1e-6, 1e-8)
    # A tension is given at a wire's first end, and differs a little at its other.
    agrees(build_line(random_lines.from_the_far_end(design)), line.masts[-1] - x, 0.003, 3e-3)
    # Smooth elements round off a limp messenger's kink at a support, which is of first order.
    finer, finest = (
        build_line(random_lines.with_run(design, element_length=h)) for h in (0.5, 0.25)
    )
    responds_alike(finer, x, 0.01)
    lengths = [own.runs[0].dropper_lengths for own in (line, finer, finest)]
    first, second = np.abs(np.diff(lengths, axis=0)).max(axis=1)
    assert second < 0.6 * first + 5e-4


@pytest.mark.parametrize("seed", seeds(12, 150))
def test_a_held_wire_follows_the_equation_of_state_in_heat_frost_and_ice(seed):
    rng = np.random.default_rng([3, seed])
    design = design_of(random_lines.single_wire(3 * seed) | {"ends": "fixed"})
    warmer, ice = rng.uniform(-40, 70), rng.uniform(0, 1) * (seed % 2)
    wire, span = (
        replace(design.runs[0].equipment.contact_wire, bending_stiffness=0.0),
        design.runs[0].spans[0].length,
    )
    iced = Defects(ice=(Ice(0.0, design.masts[-1], ice),))
    design = random_lines.with_run(
        design, equipment=replace(design.runs[0].equipment, contact_wire=wire)
    )
    design = replace(design, temperature_change=warmer, defects=iced)
    coarse, fine = (
        pulls(build_line(random_lines.with_run(design, element_length=span / count)), 0)
        for count in (40, 80)
    )

    before, after = (
        wire.axial_stiffness * (GRAVITY * mass * span) ** 2 / 24
        for mass in (wire.mass, wire.mass + ice)
    )
    free = wire.tension - before / wire.tension**2 - wire.axial_stiffness * wire.expansion * warmer
    tension = np.roots([1.0, -free, 0.0, -after]).real.max()
    slope = GRAVITY * (wire.mass + ice) * span / 2 / tension  # which that equation takes as small
    # The error at the supports' kinks is of first order, so this is the limit of a fine mesh.
    assert 2 * fine.mean() - coarse.mean() == pytest.approx(tension, rel=0.015 + slope**2)


@pytest.mark.parametrize("seed", seeds(6, 90))
def test_a_catenary_in_heat_or_frost_is_taut_and_stable(seed):
    warmer = np.random.default_rng([4, seed]).uniform(-40, 60)
    design = replace(design_of(random_lines.catenary(2000 + seed)), temperature_change=warmer)
    line = build_line(design)
    assert imbalance(line.runs[0].network) < 1e-3
    assert (frequencies(line) > 0.1).all()
    for kind, wire in enumerate(design.runs[0].equipment.wires.values()):
        assert pulls(line, kind).min() > 0
        if not design.runs[0].fixed_ends:
            assert pulls(line, kind).max() == pytest.approx(wire.tension, rel=0.03)


def test_a_stiff_wire_that_heat_would_compress_is_refused():
    wire = {"tension": 8e3, "mass": 6.0, "EA": 150e6, "EI": 3e5}
    keys = {"spans": 4, "span_length": 8, "contact_wire": wire, "ends": "fixed"}
    with pytest.raises(DesignError, match=r"temperature_change .* a wire of span \d would lose"):
        build_line(design_of(keys | {"temperature_change": 5}))
