"""A route's results by mast and chainage, from made-up signals whose faults are known."""

import csv
import json
import zipfile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from pantolink.orchestrator import InputError, compare, run, statics
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.reports.verdict_text import headline
from pantolink.orchestrator.results.summarising import summarise
from pantolink.orchestrator.results.summary import read_summary
from pantolink.orchestrator.scenario.loading import load
from support.made_up_routes import FORMULA, PEAK, made_up_outcome, made_up_run, write_route
from support.scenarios import SHORT


def rows(path):
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture(scope="module", params=["forward", "backward"])
def folder(request, tmp_path_factory):
    here = tmp_path_factory.mktemp(request.param)
    return made_up_run(write_route(here, direction=request.param), here / "out")


def test_a_peak_is_found_at_its_mast_and_nowhere_else(folder):
    peak, *others = (x for x in rows(folder / "findings.csv") if x["check"] == "maximum force")
    assert not others
    assert (peak["wire run"], peak["mast"], peak["pantograph"]) == ("WR2", "41/17", "front")
    assert float(peak["chainage [m]"]) == pytest.approx(PEAK, abs=0.1)
    assert (float(peak["value"]), float(peak["limit"])) == (pytest.approx(420, abs=1), 300)
    summary = read_summary(json.loads((folder / "summary.json").read_text()))
    assert "near mast 41/17" in headline(summary)[0]
    assert "1 of 2 wire runs is outside the limits: WR2" in headline(summary)[0]


def test_each_wire_run_has_the_figures_of_its_own_stretch(folder):
    first, second = json.loads((folder / "summary.json").read_text())["wire_runs"].values()
    assert (first["verdict"]["passed"], second["verdict"]["passed"]) == (True, False)
    assert first["chainage"][1] > second["chainage"][0]
    force = first["pantographs"]["front"]
    # The spike adds 0.8 Ns in 8 s to the mean, and about 1% to the sine's deviation.
    assert force["mean"] == pytest.approx(100.1, abs=1e-3)
    assert force["std"] == pytest.approx(20 / 2**0.5, rel=0.02)


@pytest.mark.parametrize(("peak", "passes"), [(100, True), (600, False)])
def test_a_wire_runs_mean_may_scatter_about_one_that_is_set_at_the_limit(tmp_path, peak, passes):
    # The bell adds 0.0118 N to the second wire run's mean for each newton of its height.
    keys = {"pantographs.front.uplift_force": None, "pantographs.front.mean_force": "en50367"}
    file = write_route(tmp_path, limits={"max_mean_force": [{"constant": 100.2}]})
    plan = make_plan(load(file, keys))
    second = summarise(plan, made_up_outcome(plan, peak)).railway.wire_runs["WR2"]
    (mean,) = (x for x in second.verdict.checks if x.quantity == "mean force")
    assert mean.margin < -0.5
    assert mean.passed is passes


@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_statics_blows_no_wire_off_in_a_tunnel(tmp_path, direction):
    tunnels = [{"from": 41_190, "to": 41_360}]
    file = write_route(tmp_path, runs=1, direction=direction, tunnels=tunnels)
    keys = {"analysis.from": 41_200, "analysis.to": 41_210}
    table = statics(file, None, keys, modes=1)["tables"]["blow-off"]
    x = np.array(table["chainage [m]"])
    blown = np.subtract(table["wind from the right [m]"], table["at rest [m]"])
    assert not blown[(x > 41_201) & (x < 41_349)].any()
    assert blown[(abs(x - 41_175) < 10) | (abs(x - 41_375) < 10)].min() > 0.03


def test_masts_have_their_own_uplift_and_force(folder):
    masts = {(x["wire run"], x["mast"]): x for x in rows(folder / "masts.csv")}
    assert len(masts) == 26 and list(masts)[1] == ("WR1", "41/01")
    own = masts["WR2", "41/17"]
    assert (float(own["chainage [m]"]), float(own["uplift [m]"])) == (41850, pytest.approx(0.085))
    assert own["findings"] == "deviation / mean; maximum force"
    assert float(masts["WR2", "41/16"]["front max force [N]"]) == pytest.approx(120, abs=0.1)
    assert masts["WR1", "41/00"]["uplift [m]"] == ""


def test_users_text_stays_text(folder):
    book = CalamineWorkbook.from_path(folder / "route.xlsx")
    assert {"41/02", FORMULA} <= {row[1] for row in book.get_sheet_by_name("masts").to_python()}
    assert "'" + FORMULA in {x["mast"] for x in rows(folder / "masts.csv")}
    with zipfile.ZipFile(folder / "route.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    header, *droppers = book.get_sheet_by_name("droppers").to_python()
    cut = [
        row
        for own in droppers
        if (row := dict(zip(header, own, strict=True)))["from mast"] == "41/05"
    ]
    assert {x["to mast"] for x in cut} == {"41/06"} and cut[0]["dropper"] == 1
    assert [x["chainage [m]"] - x["from the mast [m]"] for x in cut] == pytest.approx(
        [41250] * len(cut)
    )


def test_runs_are_compared_at_equal_chainage(folder, tmp_path):
    mended = made_up_run(write_route(tmp_path, lead=3), tmp_path / "mended", peak=0)
    figures = compare([folder, mended], tmp_path / "page.html")
    assert sorted(figures["chainage"]) == [41150, 41900]
    # Only the peak differs: a bell of 300 N and 3 m, on 750 m.
    expected = 300 * (3 * (np.pi / 2) ** 0.5 / 750) ** 0.5
    assert list(figures["forces"].values())[1]["rms_difference"] == pytest.approx(
        expected, rel=0.01
    )
    assert "Findings that differ" in (tmp_path / "page.html").read_text("utf-8")


def test_a_span_tables_labels_reach_the_results_and_edited_tables_are_kept(tmp_path):
    lines = [f"S{n}0,7/{n},55" for n in range(1, 5)]
    (tmp_path / "spans.csv").write_text("\n".join(["span,mast,length [m]", *lines]))
    keys = {key: x for key, x in SHORT.items() if key != "catenary.spans"}
    keys |= {"catenary.layout": str(tmp_path / "spans.csv")}
    result = run("benchmark", out := tmp_path / "out", keys)
    places = [x["place"] for x in result.summary["verdict"]["checks"] if x["place"]]
    assert {x.get("span_name") for x in places} >= {"S20"}
    assert [x["mast"] for x in rows(out / "masts.csv")] == ["0", "7/1", "7/2", "7/3", "7/4"]
    droppers = statics("benchmark", tmp_path / "rest", keys, modes=1)["tables"]["droppers"]
    assert (droppers["span label"][-1], droppers["to mast"][-1]) == ("S40", "7/4")
    assert "droppers" in CalamineWorkbook.from_path(tmp_path / "rest/statics.xlsx").sheet_names
    (out / "findings.csv").write_text("my notes")
    with pytest.raises(InputError, match=r"findings\.csv that is not as Pantolink wrote it"):
        run("benchmark", out, keys)
    run("two-masses", out, {"duration": 0.01})
    assert {x.name for x in out.glob("*.*s[vx]")} == {"signals.csv", "findings.csv"}
