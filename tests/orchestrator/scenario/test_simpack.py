import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.models.vehicle import profiles
from pantolink.orchestrator import InputError
from pantolink.orchestrator.scenario.simpack import read_simpack
from support.trains import run_train


def simpack(points, kind=1, **settings):
    keys = "".join(f"  {key.replace('_', '.')} = {x!r} ! note\n" for key, x in settings.items())
    rows = "".join(f"{y:.17e}\t{z:.17e}\n" for y, z in points)
    return (
        f"header.begin\n type = {kind}\nheader.end\n type = 0\n{keys}point.begin\n{rows}point.end"
    )


@given(st.floats(-50, 50), st.booleans(), st.sampled_from([1.0, 1000.0]))
def test_shift_mirror_and_unit_are_undone(tmp_path_factory, shift, mirrored, unit):
    path, points = tmp_path_factory.getbasetemp() / "a.prw", profiles.s1002()[::200]
    stored = unit * points * [-1 if mirrored else 1, 1] - [shift, 0]
    path.write_text(simpack(stored, shift_y=shift, mirror_y=int(mirrored), units_len_f=unit))
    np.testing.assert_allclose(read_simpack(path, True), points, atol=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (simpack([(0, 0)], kind=0), "holds a rail profile, where a wheel's is needed"),
        (simpack([(0, 0)]).removesuffix("point.end"), "has no points between"),
        ("point.begin\n1,5 2\npoint.end", "a.prw:2 has '1,5', where a number is needed"),
    ],
)
def test_a_faulty_file_is_named(tmp_path, text, message):
    (tmp_path / "a.prw").write_text(text)
    with pytest.raises(InputError, match=message):
        read_simpack(tmp_path / "a.prw", True)


def test_profiles_from_files_run_as_the_built_ones(tmp_path):
    (tmp_path / "a.prw").write_text(simpack(profiles.s1002()[::-8]))
    header, rail = "Y [mm];Z [mm]", 1e3 * profiles.uic60()[::5]
    np.savetxt(tmp_path / "rail.csv", rail, delimiter=";", header=header, comments="")
    files = {
        "wheel": {"file": str(tmp_path / "a.prw")},
        "track": {"rail": {"file": str(tmp_path / "rail.csv"), "inclination": "1/40"}},
    }
    built, read = (
        run_train({"preset": "high-speed"} | keys, 60.0, 0.5).signals["vehicle.wheel_shift[1]"]
        for keys in ({}, files)
    )
    np.testing.assert_allclose(read, built, atol=0.02 * np.abs(built).max())
