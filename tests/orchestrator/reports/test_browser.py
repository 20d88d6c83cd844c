"""The pages as Chromium shows them."""

import math
import shutil
from types import SimpleNamespace

import pytest

from pantolink.orchestrator import compare, statics, study
from support.made_up_routes import MARKUP, SPIKE, made_up_run, write_route
from support.scenarios import SHORT, run_short, write_scenario

HOSTILE = '</script><img src=x onerror="throw 1"><b>'
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
INK = """canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data
    .reduce((sum, value, index) => sum + (value ? index % 9973 : 0), 0)"""


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if (chromium := next(found, None)) is None:
        pytest.skip("needs Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield (browser := driver.chromium.launch(executable_path=chromium, args=OFFLINE))
        browser.close()


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return run_short(tmp_path_factory.mktemp("run"), name=HOSTILE, wind={"speed": 10})


def shown(browser, path):
    """The page, once it is known to have drawn every plot with no error and no request."""
    page, seen = browser.new_page(), SimpleNamespace(errors=[], requests=[])
    page.on("console", lambda message: message.type == "error" and seen.errors.append(message.text))
    page.on("pageerror", lambda error: seen.errors.append(str(error)))
    page.on("request", lambda request: seen.requests.append(request.url))
    page.goto(path.as_uri())
    plots = page.locator("section.Plot").all()
    for plot in plots:
        plot.locator(".trace path").first.wait_for(state="attached", timeout=20_000)
    assert plots
    assert (seen.errors, seen.requests) == ([], [path.as_uri()])
    assert page.locator("img, b").count() == 0
    return page


def test_a_report_leads_with_its_verdict_and_its_animation_moves(browser, result):
    page = shown(browser, result.folder / "report.html")
    assert page.locator("h1").text_content() == HOSTILE
    assert page.locator("h1 + .headline").text_content().startswith(("Within", "Outside"))
    canvas, clock = page.locator("canvas"), page.locator("output")
    ink, time = canvas.evaluate(INK), clock.text_content()
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("time => document.querySelector('output').value != time", arg=time)
    assert 0 < ink != canvas.evaluate(INK)


def test_a_report_fits_the_width_of_the_paper(browser, result):
    page = shown(browser, result.folder / "report.html")
    page.emulate_media(media="print")
    edges = "all => all.map(part => part.getBoundingClientRect().right)"
    assert (
        600
        < max(page.locator("svg, table, canvas").evaluate_all(edges))
        <= (210 - 2 * 12) / 25.4 * 96
    )


def test_a_comparison_names_its_runs_as_text(browser, result, tmp_path):
    other = run_short(name="<b>slow", speed=60)
    compare([other, result], tmp_path / "page.html")
    legend = shown(browser, tmp_path / "page.html").locator(".legendtext")
    assert legend.first.text_content() == "<b>slow"


def test_the_pages_of_statics_and_studies_draw(browser, tmp_path):
    statics("benchmark", tmp_path / "statics", SHORT | {"name": HOSTILE}, modes=3)
    sweep = {"speed": [80, 90], "name": [HOSTILE]}
    file = write_scenario(tmp_path, scenario="benchmark", set=SHORT, sweep=sweep)
    study(file, tmp_path / "study", workers=1)
    for path in "statics/statics.html", "study/report.html":
        assert shown(browser, tmp_path / path).locator("table").count() > 0


def test_a_routes_chart_hides_no_peak_and_zooms_to_a_finding(browser, tmp_path):
    path = write_route(tmp_path, direction="backward")
    page = shown(browser, made_up_run(path, tmp_path / "out") / "report.html")
    chart, view = page.locator(".RouteChart"), page.locator(".view")
    highest = "s => s.scene.panels[0].shown[0].reduce((a, b) => b[2] > a[2] ? b : a)"
    place, _, force = chart.evaluate(highest)
    assert view.text_content() == "41+150 to 41+900, masts 41/03 to 41/18"
    assert place == pytest.approx(SPIKE, abs=1)
    assert force == pytest.approx(900 + 20 * math.sin(math.tau * SPIKE / 50), abs=0.05)
    ink = chart.locator("canvas").evaluate(INK)
    assert page.locator("section h2").first.text_content() == "The worst places"
    page.locator("tr[data-from]", has_text="maximum force").first.click()
    assert view.text_content().endswith(f"masts {MARKUP} to 41/18")  # two before the peak
    assert chart.evaluate(highest)[2] == pytest.approx(420, abs=0.1)
    assert chart.locator("canvas").evaluate(INK) != ink
    chart.locator("canvas").dblclick()
    assert view.text_content().startswith("41+150 to 41+900")
