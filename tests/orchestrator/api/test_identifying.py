import numpy as np
import pytest
import yaml

from pantolink.orchestrator import InputError, identify
from pantolink.orchestrator.scenario.shipped import FOLDER

HERTZ = np.arange(0.25, 20.1, 0.25)
MILAN = [6, 9, 5], [4500, 7000, 500], [20, 7, 70]


def apparent_mass(masses, springs, dampers):
    """From the chain's matrices, which the product does not use."""
    links = np.eye(len(masses)) - np.eye(len(masses), k=1)
    stiffness, damping = (links.T @ np.diag(x) @ links for x in (springs, dampers))
    s = 2j * np.pi * HERTZ[:, None, None]
    heights = np.linalg.inv(np.diag(masses) * s**2 + damping * s + stiffness)
    return 1 / (heights * s**2)[:, 0, 0]


def fitted(folder, header, *columns, masses=3):
    table = np.column_stack([HERTZ, *columns])
    np.savetxt(folder / "rig.csv", table, delimiter=",", header=header, comments="")
    identify(folder / "rig.csv", folder / "out.yaml", masses)
    text = (folder / "out.yaml").read_text()
    return yaml.safe_load(text), text


def test_three_masses_of_a_rigid_linkage_are_its_head_and_its_frame(tmp_path):
    assert identify("cx", tmp_path / "cx.yaml", 3) < 0.1
    text = (tmp_path / "cx.yaml").read_text()
    head, *frame = (found := yaml.safe_load(text))["masses"]
    assert (head, sum(frame)) == pytest.approx((9.5, 15.6), rel=0.1)
    assert found["springs"][0] == pytest.approx(7200, rel=0.05)
    assert "only two masses" in text


@pytest.mark.parametrize(
    ("header", "columns", "warning"),
    [
        ("f [Hz],Apparent mass [kg],Phase [deg]", lambda m: (abs(m), np.angle(m, deg=True)), ""),
        ("Frequency,Magnitude [dB]", lambda m: (20 * np.log10(abs(m)),), ""),
        ("frequency,real,imaginary", lambda m: (-m.real, -m.imag), "the force's sign"),
        ("frequency,magnitude,phase", lambda m: (abs(m), -np.angle(m)), "leads"),
    ],
)
def test_a_measured_chain_is_found_again(tmp_path, header, columns, warning):
    found, text = fitted(tmp_path, header, *columns(apparent_mass(*MILAN)))
    for key, values in zip(("masses", "springs", "dampers"), MILAN, strict=True):
        assert found[key] == pytest.approx(values, rel=1e-3)
    assert warning in text
    assert text.count("Warning") == bool(warning)


def test_noise_does_not_make_a_third_mass(tmp_path):
    noise = np.random.default_rng(1).normal(0, 0.05, (len(HERTZ), 2)) @ [1, 1j]
    mass = apparent_mass([7.2, 15], [4200, 50], [10, 90]) * (1 + noise)
    found, text = fitted(tmp_path, "frequency,real,imaginary", mass.real, mass.imag)
    assert found["masses"] == pytest.approx([7.2, 7.5, 7.5], rel=0.05)
    assert "only two masses" in text


def test_the_example_gives_the_pantograph_that_it_came_from(tmp_path):
    assert identify(FOLDER / "examples/apparent-mass.csv", tmp_path / "out.yaml") < 0.05
    found = yaml.safe_load((tmp_path / "out.yaml").read_text())
    assert found["masses"] == pytest.approx([7.12, 6.0, 5.8], rel=0.03)
    assert found["springs"][:2] == pytest.approx([9430, 14100], rel=0.03)


def test_a_response_that_no_pantograph_has_is_not_passed_in_silence(tmp_path):
    text = fitted(tmp_path, "frequency,magnitude", 20 * abs(apparent_mass(*MILAN)), masses=2)[1]
    assert "at the bound" in text
    assert "do not describe" in text


@pytest.mark.parametrize(
    ("header", "columns", "cause"),
    [
        ("frequency,magnitude", lambda m: (1 / abs(m),), "rather than the inverse"),
        ("frequency,magnitude,phase", lambda m: (abs(m), np.angle(m, deg=True)), r"phase \[deg\]"),
        ("frequency,force", lambda m: (abs(m),), "needs the columns"),
        ("frequency,magnitude,coherence", lambda m: (abs(m), HERTZ < 2), "7 usable frequencies"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(tmp_path, header, columns, cause):
    with pytest.raises(InputError, match=cause):
        fitted(tmp_path, header, *columns(apparent_mass(*MILAN)))
