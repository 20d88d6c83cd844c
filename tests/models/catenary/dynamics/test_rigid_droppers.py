from dataclasses import replace

import numpy as np
import pytest

from pantolink.models.catenary.contact import strips as contact
from pantolink.models.catenary.dynamics import gauges
from pantolink.models.catenary.dynamics.kinematics import Kinematics
from pantolink.models.catenary.dynamics.plain import Catenary, Strip
from pantolink.models.catenary.structure import assembly
from pantolink.models.numerics.hht import Damping
from support.lines import NO_WIND, PENALTY, CoreLine, dynamics, preset_line, strips_at

RIGID = {"droppers__rigid": True, "droppers__EA": None, "droppers__stiffness": None}


def passage(line, height=0.03, **options):
    """The contact force, and each dropper's gain in length, under a strip that presses hard."""
    model, run, forces, gains = dynamics(line, 1, **options), line.runs[0], [], []
    pairs, along = run.network.bars.nodes, assembly.bar_geometry(run.network)[1]
    model.settle(strips_at(60.0, height), NO_WIND)
    for time in 1e-3 * np.arange(1, 201):
        model.advance(1e-3, strips_at(60 + 60 * time, height + 0.05 * np.sin(8 * time)), NO_WIND)
        forces.append(model.touching[0, contact.FORCE])
        gains.append((along * model.runs[0].motion.u[pairs]).sum(axis=(1, 2))[run.dropper_bars])
    return np.array(forces), np.array(gains)


def with_bars_of(line, stiffness, is_rigid=True):
    """The same line at rest, whose droppers have another stiffness in the matrix."""
    run = line.runs[0]
    bars, tension = run.network.bars, assembly.bar_tensions(run.network)
    bars = replace(
        bars,
        length=assembly.bar_geometry(run.network)[0],
        tension=tension,
        stiffness=np.where(bars.slackens, stiffness, bars.stiffness),
    )
    run = replace(run, network=replace(run.network, bars=bars), has_rigid_droppers=is_rigid)
    return replace(line, runs=(run,))


@pytest.mark.parametrize(
    ("preset", "changes", "options"),
    [
        ("benchmark", {}, {"hht_alpha": -0.3, "damping": Damping(0.01, 1e-4)}),
        ("stitched", {}, {"is_bdf2": True, "height": 0.15}),
        ("benchmark", {"contact_wire__count": 2}, {"is_bdf2": True}),
    ],
)
def test_a_rigid_dropper_slackens_but_never_stretches(preset, changes, options):
    line = preset_line(preset, 3, element_length=1.0, **RIGID | changes)
    gains = passage(line, **options)[1]
    assert gains.max() < 2e-12
    assert gains.min() < -1e-4
    assert np.median(np.abs(gains)) < 1e-12


@pytest.mark.parametrize("nonlinear", [False, pytest.param(True, marks=pytest.mark.long)])
def test_it_is_the_limit_of_stiffer_springs_whatever_the_matrix_holds(nonlinear):
    line = preset_line("benchmark", 3, element_length=2.0, **RIGID)

    def forces(*bars):
        kinematics = Kinematics(nonlinear=nonlinear)
        return passage(with_bars_of(line, *bars), is_bdf2=True, kinematics=kinematics)[0]

    rigid = forces(1e8)
    np.testing.assert_allclose(forces(1e6), rigid, atol=0.01)
    soft, stiff = (np.abs(forces(stiffness, False) - rigid).max() for stiffness in (1e8, 1e9))
    assert soft / stiff == pytest.approx(10, rel=0.1)


def test_its_gauge_reads_the_force_and_the_compression_that_stiff_springs_approach():
    line, found = preset_line("benchmark", 3, element_length=2.0, **RIGID), []
    for bars in (1e6, True), (1e10, False):
        given = with_bars_of(line, *bars), Damping(), 0.0, 1.0, PENALTY, (Strip("a", 1.2),)
        model = CoreLine(Catenary(*given, is_gauged=True, is_bdf2=True))
        model.settle(strips_at(60.0, 0.03), NO_WIND)
        for time in 1e-3 * np.arange(1, 101):
            model.advance(1e-3, strips_at(60 + 60 * time, 0.03 + 0.4 * time), NO_WIND)
        found.append(model.ports.droppers)
    assert found[0][:, gauges.COMPRESSION].max() > 1e-3
    np.testing.assert_allclose(*found, rtol=1e-3, atol=1e-6)
