import numpy as np
import pytest

from pantolink.models.multibody.design import Attachment, Body, Mechanism
from support.lines import fitted_order
from support.mechanisms import (
    BEAM,
    G,
    free_beam,
    free_beam_frequencies,
    joint,
    settle,
    under_gravity,
)


def test_a_free_beams_frequencies_converge_to_theory_with_order_four():
    counts, exact = np.array([8, 16, 32]), free_beam_frequencies()
    errors = [np.abs(free_beam(count).modes.frequencies / exact - 1).max() for count in counts]
    assert fitted_order(1 / counts, errors) == pytest.approx(4, abs=0.2)
    assert errors[1] < 1e-4


def test_modes_have_unit_mass_and_carry_no_rigid_motion():
    beam = free_beam(50)
    order = np.argsort(beam.modes.nodes[:, 0])
    x, shifts = beam.modes.nodes[order, 0], beam.modes.shapes[:, order, :3]
    for weight in 1.0, x[:, None]:
        np.testing.assert_allclose(np.trapezoid(weight * shifts, x, axis=1), 0, atol=1e-2)
    np.testing.assert_allclose(np.trapezoid(BEAM.mass * (shifts**2).sum(2), x), 1, atol=1e-2)
    assert (beam.mass, beam.centre[0], beam.inertia[1, 1]) == pytest.approx((4, 1, 4 * 2**2 / 12))


def test_a_beam_hinged_at_its_ends_sags_under_its_weight_as_theory_says():
    beam = free_beam(modes=20)
    supports = (
        joint("revolute", "base", "beam", (0, 0, 0)),
        joint("revolute-prismatic", "base", "beam", (2, 0, 0), direction=(1, 0, 0)),
    )
    body = Body("beam", beam.mass, tuple(beam.centre), beam.inertia, beam.modes)
    system, middle = under_gravity(Mechanism((body,), supports), Attachment("beam", (1, 0, 0)))
    settle(system)
    sag = 5 * BEAM.mass * G * 2**4 / (384 * BEAM.vertical_stiffness)
    assert -system.work.markers[middle, 2] == pytest.approx(sag, rel=5e-3)
