"""Wear and fatigue where wire runs take over from each other, in short real runs."""

import csv

import numpy as np
import pytest

from pantolink.orchestrator import export, run
from support.routes import MODEL, overlapping_rows, write_route
from support.scenarios import SHORT, run_short

ICE = {"from": 0, "to": 220, "mass": "0.3 kg/m"}
PAIR = {
    "front": {"model": MODEL | {"strips": {"count": 2, "spacing": 0.6}}, "uplift_force": 120},
    "rear": {"model": MODEL, "uplift_force": 120, "offset": 60},
}


def table(result, name):
    with (result.folder / f"wear-{name}.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    return {title: np.array([row[title] for row in rows]) for title in rows[0]}


def route(folder, runs, **keys):
    usual = {"pantographs": PAIR, "coupling": {"step": "2 ms"}, "speed": "270 km/h", "wear": {}}
    return write_route(folder, overlapping_rows(runs, 14), **(usual | keys))


@pytest.mark.long
def test_both_directions_wear_the_same_pieces_and_each_wire_only_where_it_is_touched(tmp_path):
    found = {}
    for direction in "forward", "backward":
        result = run(route(tmp_path, 3, direction=direction), tmp_path / direction)
        wire, droppers = found[direction] = table(result, "wire"), table(result, "droppers")
        means = [own["mean"] for own in result.summary["pantographs"].values()]
        assert result.summary["wear"]["mean_wire_wear"] == pytest.approx(sum(means) / 100, rel=2e-3)
        x, wear = wire["chainage [m]"].astype(float), wire["wear [1]"].astype(float)
        middle = wire["wire run"] == wire["wire run"][len(x) // 2]
        is_lifted = middle & ((x < x[middle].min() + 50) | (x > x[middle].max() - 50))
        assert not wear[is_lifted].any() and wear[middle].mean() > 1.5
        with (result.folder / "wear-masts.csv").open() as stream:
            counted = sum(int(row["slackenings"]) for row in csv.DictReader(stream))
        assert counted == droppers["slackenings"].astype(int).sum() > 0
    (wire, droppers), (other_wire, other_droppers) = found.values()
    for title in "wire run", "mast", "chainage [m]":
        assert (wire[title] == other_wire[title]).all()
    for title in "wire run", "from mast", "to mast", "dropper", "chainage [m]":
        assert (droppers[title] == other_droppers[title]).all()


@pytest.mark.long
def test_stretches_that_run_apart_give_the_tables_of_one_pass(tmp_path):
    path = route(tmp_path, 4)
    one, two = run(path, tmp_path / "one"), run(path, tmp_path / "two", workers=2)
    assert two.summary["timing"]["stretches"] == 2
    for title in "max wear [1]", "max strain [1]":
        whole, split = (table(own, "masts")[title].astype(float) for own in (one, two))
        assert split == pytest.approx(whole, abs=0.02 * whole.max())
    assert len(table(two, "droppers")["dropper"]) == len(table(one, "droppers")["dropper"])
    for key in "max_strain", "slackenings", "max_dropper_force", "max_strip_wear":
        assert two.summary["wear"][key] == pytest.approx(one.summary["wear"][key], rel=0.01)


def test_twin_wires_share_the_wear_and_cut_two_grooves(tmp_path):
    twin = {"catenary__contact_wire__count": 2, "catenary__stagger": 0, "speed": 40}
    result = run_short(tmp_path, wear={}, direction="backward", **twin)
    wire, strip = table(result, "wire"), table(result, "strips")
    for side in "left", "right":
        share = wire["wear [1]"][wire["wire"] == side].astype(float).mean()
        assert share == pytest.approx(result.summary["wear"]["mean_wire_wear"] / 2, rel=0.01)
    grooves = strip["to the left [m]"][strip["wear [1]"].astype(float) > 0].astype(float)
    assert grooves == pytest.approx([-0.02, 0.02])


def test_the_strain_follows_the_force_there_and_the_diameter_without_ice():
    wire = {"catenary__contact_wire__diameter": "14.5 mm", "catenary__defects": {"ice": [ICE]}}
    result = run_short(wear={}, speed=40, **wire)
    wear, x = result.summary["wear"], result.signals["front.position"]
    force = np.interp(
        wear["places"]["max_strain"]["position"], x, result.signals["front.contact_force"]
    )
    expected = force * 7.25e-3 / (2 * np.sqrt(195 * (22e3 - 1.65 * 40**2)))
    assert wear["max_strain"] == pytest.approx(expected, rel=0.05)


@pytest.mark.long
def test_a_foreign_line_has_the_wear_of_our_own_and_says_what_it_lacks(tmp_path):
    export("benchmark", tmp_path, SHORT)
    line = {"fmu": tmp_path / "catenary.fmu", "spans": 4, "span_length": "55 m", "isolate": True}
    foreign = run("benchmark", None, {"catenary": line, "analysis.spans": [2, 3], "wear": {}})
    own, found = run_short(wear={}).summary["wear"], foreign.summary["wear"]
    for key in "max_wire_wear", "max_strip_wear":
        assert found[key] == pytest.approx(own[key], rel=0.01)
    assert found["max_strain"] is None
    assert any("does not tell its droppers" in text for text in foreign.summary["warnings"])
