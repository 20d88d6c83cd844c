import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from pantolink.models.catenary.structure import ancf
from pantolink.models.catenary.structure.network import Cables

LENGTH = 0.7
CABLE = Cables(np.array([[0, 1]]), *np.array([[LENGTH], [1.5e7], [195.0], [1.35]]))
STRAIGHT = np.array([[[0, 0, 0], [1, 0, 0], [LENGTH, 0, 0], [1, 0, 0]]], dtype=float)
seeds = st.integers(0, 2**32 - 1)


def bent(seed):
    return STRAIGHT + 0.01 * np.random.default_rng(seed).normal(size=STRAIGHT.shape)


@given(seeds)
def test_stiffness_is_the_derivative_of_the_forces(seed):
    q, nudges = bent(seed), 1e-6 * np.eye(12).reshape(12, 1, 4, 3)
    columns = [
        (ancf.internal_forces(CABLE, q + nudge) - ancf.internal_forces(CABLE, q - nudge)) / 2e-6
        for nudge in nudges
    ]
    np.testing.assert_allclose(ancf.stiffness(CABLE, q)[0], np.reshape(columns, (12, 12)), atol=0.1)


@given(seeds)
def test_forces_follow_a_rigid_motion(seed):
    q, turn = bent(seed), Rotation.random(random_state=seed).as_matrix()
    moved = q @ turn.T
    moved[:, ::2] += [5000.0, -3.0, 7.0]
    expected = ancf.internal_forces(CABLE, q) @ turn.T
    np.testing.assert_allclose(ancf.internal_forces(CABLE, moved), expected, atol=1e-3)


def test_a_stretched_element_pulls_with_its_green_strain():
    stretch = 1.002
    force = ancf.internal_forces(CABLE, stretch * STRAIGHT)[0, 2, 0]
    assert force == pytest.approx(1.5e7 * stretch * (stretch**2 - 1) / 2)


def test_mass_is_the_consistent_mass_of_a_hermite_beam():
    length = LENGTH
    first_row = np.array([156, 22 * length, 54, -13 * length]) * 1.35 * length / 420
    np.testing.assert_allclose(ancf.mass(CABLE)[0, 0], first_row)


@given(seeds)
def test_the_compiled_element_equals_the_plain_one(seed):
    q, forces, blocks = bent(seed), np.zeros((1, 4, 3)), np.zeros((1, 12, 12))
    section = CABLE.length, CABLE.axial_stiffness, CABLE.bending_stiffness
    ancf.forces_plain(*section, q, forces)
    ancf.hessian_plain(*section, q, True, blocks)
    np.testing.assert_allclose(ancf.internal_forces(CABLE, q), forces, atol=1e-6)
    np.testing.assert_allclose(ancf.stiffness(CABLE, q), blocks, atol=1e-6)
