import csv
import json

import numpy as np
import pytest

from pantolink.orchestrator import InputError, statics
from support.scenarios import SHORT, SHORT_OPTIONS, pantolink

WIRE = {"catenary.spans": 1, "catenary.contact_wire.EI": 0, "catenary.defects": None}


def test_a_single_wire_has_the_statics_of_a_string():
    changes = WIRE | {"catenary.element_length": 0.1, "wind.speed": 20}
    found = statics(
        "tramway", overrides=changes | {"catenary.contact_wire.diameter": 0.012}, force=10
    )
    speed, table = np.sqrt(1e4 / 0.95), found["tables"]["elasticity"]
    x = np.array(table["position [m]"])
    assert found["wave_speed"] == pytest.approx(speed, rel=1e-3)
    assert found["tables"]["modes"]["frequency [Hz]"][0] == pytest.approx(speed / 60, rel=2e-3)
    np.testing.assert_allclose(table["uplift [m]"], 10 * x * (30 - x) / 30e4, atol=2e-5)
    drag = 1.225 / 2 * 20**2 * 1.05 * 0.012
    assert found["max_blow_off"] == pytest.approx(drag * 30**2 / 8e4, rel=2e-3)


def test_droppers_that_slacken_make_the_line_softer_under_a_larger_force():
    gentle, hard = (statics("benchmark", overrides=SHORT, force=force) for force in (20, 300))
    assert hard["max_stiffness"] < 0.9 * gentle["max_stiffness"]


@pytest.mark.parametrize("radius", [900, -900])
def test_the_wind_blows_from_the_worse_side_in_a_curve(radius):
    curve = {"catenary.layout": [{"repeat": 4, "radius": radius}], "catenary.dimensions": 2}
    found = statics("benchmark", overrides=SHORT | curve, modes=1)
    inside = 55**2 / (8 * 900) - 0.2 + found["max_blow_off"]
    assert found["max_lateral_offset"] == pytest.approx(inside, abs=5e-3)
    assert found["max_blow_off"] > 0.09


def test_the_command_writes_tables_that_agree_with_its_json_and_a_page(tmp_path):
    name = "--set", "name=<b>line</b>"
    for _ in range(2):
        finished = pantolink("statics", "benchmark", "--out", tmp_path, *SHORT_OPTIONS, *name)
        assert (finished.returncode, finished.stderr) == (0, "")
    tables = json.loads((tmp_path / "statics.json").read_text())["tables"]
    assert {path.stem for path in tmp_path.glob("*.csv")} == tables.keys()
    rows = list(csv.DictReader((tmp_path / "droppers.csv").read_text().splitlines()))
    assert [float(row["length [m]"]) for row in rows] == pytest.approx(
        tables["droppers"]["length [m]"]
    )
    assert (len(rows), rows[-1]["span"], rows[-1]["dropper"]) == (36, "4", "9")
    page = (tmp_path / "statics.html").read_text()
    assert "<h1>&lt;b&gt;line" in page
    assert page.count('id="plot-') == 6


def test_it_spares_a_users_table_and_needs_a_line(tmp_path):
    (tmp_path / "droppers.csv").write_text("mine")
    with pytest.raises(InputError, match="did not write"):
        statics("benchmark", tmp_path, SHORT)
    assert (tmp_path / "droppers.csv").read_text() == "mine"
    with pytest.raises(InputError, match="own lines"):
        statics("two-masses")
