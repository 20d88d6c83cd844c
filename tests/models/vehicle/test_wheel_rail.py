import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.models.vehicle import hertz, profiles, wheel_rail
from pantolink.orchestrator.scenario.simpack import read_simpack
from support import wheelsets

needs_benchmark = pytest.mark.skipif(
    not wheelsets.MANCHESTER.exists(), reason="needs the Manchester contact benchmark's files"
)


def test_a_ball_on_a_plane_has_hertzs_closed_form():
    patch = hertz.ellipse(np.array([1 / 0.92]), np.array([1 / 0.92]))
    assert patch.stiffness == pytest.approx(4 / 3 * 82e9 / 0.72 * np.sqrt(0.46), rel=1e-3)
    assert patch.area_rate == pytest.approx(0.46, rel=1e-3)
    assert np.ravel(hertz.creep_coefficients(patch.shape)) == pytest.approx(
        [4.12, 3.67, 1.47], 1e-3
    )


def test_the_ellipses_pressure_closes_the_gap_at_its_ends():
    """By Boussinesq's integral, taken along rays from each end of an axis."""
    along, across, approach = 1.1, 4.0, 5e-5
    stiffness, rate, shape = (
        x.item() for x in hertz.ellipse(np.array([along]), np.array([across]))
    )
    a, b = np.sqrt(rate * approach * shape), np.sqrt(rate * approach / shape)
    peak = 1.5 * stiffness * approach**1.5 / (np.pi * a * b)
    angles, r = np.linspace(0, 2 * np.pi, 720, endpoint=False), np.linspace(0, 2 * a, 2000)[:, None]
    for x, y in (0, 0), (a, 0), (0, b):
        inside = 1 - ((x + r * np.cos(angles)) / a) ** 2 - ((y + r * np.sin(angles)) / b) ** 2
        pressure = peak * np.sqrt(inside.clip(0)).mean(axis=1)
        closing = 2 * 0.72 / 82e9 * np.trapezoid(pressure, r[:, 0])
        assert closing == pytest.approx(approach - along * x**2 - across * y**2, rel=5e-3)


@given(*[st.floats(-0.1, 0.1)] * 2, st.floats(-3, 3))
def test_creep_never_exceeds_friction_and_opposes_sliding(along, across, spin):
    force = wheel_rail.creep_forces(4e-5, 15e3, (4.12, 3.67, 1.47), (along, across, spin))
    assert np.hypot(*force) <= 15e3 * (1 + 1e-12)
    assert force[0] * along <= 0


def test_small_creep_is_kalkers():
    force = wheel_rail.creep_forces(4e-5, 15e3, (4.12, 3.67, 1.47), (1e-7, 0.0, 1e-5))
    assert force == pytest.approx((-82e9 * 4e-5 * 4.12e-7, -82e9 * 4e-5**1.5 * 1.47e-5), rel=1e-4)


def test_the_built_profiles_have_their_main_dimensions():
    wheel, rail = profiles.s1002(), profiles.uic60()
    assert wheel[:, 1].max() == pytest.approx(0.028, abs=1e-5)
    face = wheel[wheel[:, 1].argmax() :][::-1]
    assert 0.07 + np.interp(0.01, face[:, 1], face[:, 0]) == pytest.approx(0.0325, abs=1e-4)
    assert np.abs(np.diff(wheel[20:, 1])).max() < 2e-4
    right = rail[rail[:, 0] >= 0]
    assert 2 * np.interp(0.0143, right[:, 1], right[:, 0]) == pytest.approx(0.072, abs=1e-4)


@pytest.mark.parametrize("conicity", [0.05, 0.15])
def test_a_coned_wheelset_sways_with_klingels_wavelength(conicity):
    ours, klingel = wheelsets.klingel_wavelength(conicity)
    assert ours == pytest.approx(klingel, rel=0.03)


@needs_benchmark
@pytest.mark.parametrize("from_files", [True, False])
def test_the_manchester_contact_benchmark(from_files):
    files = ("MBench_S1002_v3.prw", True), ("MBench_UIC60_v3.prr", False)
    read = [read_simpack(wheelsets.MANCHESTER / name, is_wheel) for name, is_wheel in files]
    table = wheelsets.table(*read[: 2 * from_files])
    for row in wheelsets.manchester_rows()[1:14]:
        roll, wheel = wheelsets.held(table, row["y_mm"] / 1e3, row["yaw_rad"])
        if row["y_mm"] <= 4:
            assert roll == pytest.approx(row["roll_rad"], rel=0.1)
        assert (wheel[wheel_rail.ANGLE] > np.pi / 4) == (row["y_mm"] == 6.5)
