"""`run --verify`."""

import json

import numpy as np
import pytest

from pantolink.orchestrator import run
from support.assessments import SMALL
from support.two_masses import TwoMasses


def ratio(summary):
    checks = summary["verification"]["checks"]
    return next(own for own in checks if own["quantity"] == "deviation / mean")


def test_a_limit_within_the_numerical_error_leaves_the_run_undecided(tmp_path):
    keys = SMALL | {"speed": "200 km/h", "pantographs.front.mean_force": "en50367"}
    first = run("benchmark", overrides=keys, verify=True).summary
    found = ratio(first)
    assert (first["verdict"]["passed"], found["undecided"]) == (True, False)
    assert 0 < found["difference"] < 0.1 * found["value"]
    keys["limits.max_std_ratio"] = found["value"] + found["difference"] / 2
    summary = run("benchmark", tmp_path, keys, verify=True).summary
    assert summary == json.loads((tmp_path / "summary.json").read_text())
    assert (summary["verdict"]["passed"], ratio(summary)["undecided"]) == (None, True)
    assert summary["pantographs"] == first["pantographs"]
    page = (tmp_path / "report.html").read_text()
    assert "No verdict: undecided" in page
    assert "Within all" not in page


def test_the_difference_of_a_plain_system_is_about_its_true_error():
    result = run("two-masses", verify=True)
    case = TwoMasses((0.01, 10.0), (1.0, 400.0), (0.0, 0.0), 100.0, 20.0, (0.1, 0.1))
    error = np.abs(result.signals["light.x"] - case.exact(result.signals["time"])[:, 0]).max()
    found = next(x for x in result.summary["verification"]["figures"] if x["part"] == "light.x")
    assert found["difference"] == pytest.approx(error, rel=0.55)
