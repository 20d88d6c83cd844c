import json
import re

import numpy as np
import pytest

from pantolink.orchestrator import run
from pantolink.orchestrator.reports.plotting import add_line, new_figure
from support.scenarios import SHORT, run_short


def test_the_report_has_the_verdict_and_the_plots_and_needs_no_network(tmp_path):
    result = run_short(tmp_path, name="<script>alert(1)</script> & co")
    page = (tmp_path / "report.html").read_text()
    body = page[page.rindex("<body>") :]
    assert "<script>alert" not in page
    assert "&lt;script&gt;alert(1)&lt;/script&gt; &amp; co" in body
    assert f"{result.summary['pantographs']['front']['mean']:.1f} N" in body
    titles = re.findall(r"<h2>(.*?)</h2>", body)
    assert titles[0].startswith("Limits")
    assert titles[3:13] == [
        "Contact force of front",
        "Spectrum",
        "Histogram",
        "Contact force by band",
        "Contact force by span",
        "Uplift at the steady arms",
        "Slack droppers",
        "Contact point height",
        "Stagger",
        "Coupling",
    ]
    assert not re.search(r"<(script|link|img)[^>]*(src|href)=\"http", body)


def test_thinning_a_long_signal_keeps_its_peaks():
    values, figure = np.zeros(1_000_003), new_figure("x", "y")
    values[[12345, 1_000_002]] = 7, -3
    add_line(figure, "<b>", np.arange(len(values), dtype=float), values, "red")
    (trace,) = figure.data
    assert (trace.y.max(), trace.y.min(), trace.name) == (7, -3, "&lt;b&gt;")
    assert len(trace.y) <= 20_000


def test_the_benchmarks_report_is_under_ten_megabytes(tmp_path):
    run("benchmark", tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 10e6


@pytest.mark.parametrize("dynamics", ["linear", "nonlinear"])
def test_the_animation_shows_the_wire_that_was_computed_and_does_not_disturb_it(tmp_path, dynamics):
    signals = run_short(tmp_path, catenary__dynamics=dynamics).signals
    page = (tmp_path / "report.html").read_text()
    scene = json.loads(re.search(r"parentElement, (.*)\);", page)[1])
    at_mast = 1e-4 * np.array(scene["rises"])[:, 0, 0]
    uplift = np.interp(scene["times"], signals["time"], signals["catenary.uplift[1]"])
    assert (scene["from"], scene["to"], len(scene["droppers"])) == (55, 165, 18)
    np.testing.assert_allclose(at_mast, uplift, atol=2e-4)
    unseen = run_short(catenary__dynamics=dynamics).signals
    np.testing.assert_array_equal(unseen["front.contact_force"], signals["front.contact_force"])


def test_the_summary_has_the_seeds_and_the_files(tmp_path):
    (wind := tmp_path / "wind.csv").write_text("time,speed\n0,5\n9,5\n")
    changes = {"duration": 0.01, "wind.file": str(wind), "vehicle": {"preset": "manchester-1"}}
    first = run("benchmark", overrides=SHORT | changes).summary["provenance"]
    wind.write_text("time,speed\n0,5\n9,6\n")
    second = run("benchmark", overrides=SHORT | changes | {"vehicle.track.seed": 7}).summary
    assert second["provenance"]["seeds"] == {"vehicle.track.seed": 7}
    assert second["provenance"]["files"][str(wind)] != first["files"][str(wind)]
