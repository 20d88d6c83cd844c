import re

import numpy as np

from pantolink.orchestrator.report.plotting import add_line, new_figure
from support.scenarios import run_short


def test_the_report_has_the_verdict_and_the_plots_and_needs_no_network(tmp_path):
    result = run_short(tmp_path, name="<script>alert(1)</script> & co")
    page = (tmp_path / "report.html").read_text()
    body = page[page.rindex("<body>") :]
    assert "<script>alert" not in page
    assert "&lt;script&gt;alert(1)&lt;/script&gt; &amp; co" in body
    assert f"{result.summary['pantographs']['front']['mean']:.1f} N" in body
    titles = re.findall(r"<h2>(.*?)</h2>", body)
    assert {"Contact force of front", "Uplift at the steady arms", "The line from the side"} <= set(
        titles
    )
    assert body.count("Plotly.newPlot") == 5
    assert not re.search(r"<(script|link|img)[^>]*(src|href)=\"http", body)


def test_thinning_a_long_signal_keeps_its_peaks():
    values, figure = np.zeros(1_000_003), new_figure("x", "y")
    values[[12345, 1_000_002]] = 7, -3
    add_line(figure, "<b>", np.arange(len(values), dtype=float), values, "red")
    (trace,) = figure.data
    assert (trace.y.max(), trace.y.min(), trace.name) == (7, -3, "&lt;b&gt;")
    assert len(trace.y) <= 20_000
