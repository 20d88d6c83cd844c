import importlib.util
import shutil

import pytest

from support.peers import libcosim_difference, qfmu_differences
from support.scenarios import SHORT


def needs(package):
    return pytest.mark.skipif(not importlib.util.find_spec(package), reason=f"needs {package}")


@needs("qfmu")
@pytest.mark.skipif(not shutil.which("gcc"), reason="qfmu needs gcc")
def test_a_coach_from_an_independent_exporter_matches_ours(tmp_path):
    differences = qfmu_differences(tmp_path, SHORT)
    for interface in "model-exchange", "co-simulation":
        force, roof = differences[interface]
        assert force < differences["rigid"][0] / 20
        assert roof < 0.01


@needs("libcosimpy")
def test_our_ssp_runs_in_libcosim_as_in_our_jacobi(tmp_path):
    overrides = SHORT | {"duration": 1, "start": 60, "pantographs.front.uplift_force": 40}
    assert libcosim_difference(tmp_path, "crosswind", overrides) < 1e-3
