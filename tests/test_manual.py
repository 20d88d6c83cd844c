import re
import runpy
from pathlib import Path

import pytest

from pantolink import orchestrator
from pantolink.orchestrator.cli.app import app
from pantolink.orchestrator.studies.checking import check_study
from pantolink.orchestrator.studies.loading import load_study
from pantolink.orchestrator.studies.sampling import sweep_points

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


@pytest.mark.parametrize(
    ("page", "written"),
    [
        ("docs/python.md", {"heights.html", "comparison.html", "short-line.yaml", "results"}),
        ("docs/studies.md", {"results"}),
    ],
)
def test_the_python_examples_run(tmp_path, monkeypatch, page, written):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {})
    assert {path.name for path in tmp_path.iterdir()} == written


def test_the_readmes_scenario_and_the_manuals_studies_are_sound(tmp_path):
    (file := tmp_path / "example.yaml").write_text(blocks("README.md", "yaml")[0])
    assert orchestrator.check(file)["warnings"] == []
    for example in blocks("docs/studies.md", "yaml"):
        file.write_text(example)
        loaded = load_study(file, {})
        assert check_study(loaded, sweep_points(loaded.study)) == []


@pytest.mark.parametrize("page", ["scenarios", "lines", "pantographs", "vehicles", "coupling"])
def test_a_page_begins_with_a_whole_scenario(tmp_path, page):
    (file := tmp_path / "example.yaml").write_text(blocks(f"docs/{page}.md", "yaml")[0])
    assert "front" in orchestrator.load(file)["pantographs"]


def test_the_reference_is_that_of_the_schema():
    generated = runpy.run_path(ROOT / "docs/make_reference.py")["reference"]()
    assert text("docs/reference.md") == generated, "run `make docs`"


def test_the_whole_public_surface_is_listed():
    assert [name for name in orchestrator.__all__ if f"`{name}" not in text("docs/python.md")] == []
    commands = [command.callback.__name__ for command in app.registered_commands]
    assert [name for name in commands if f"`pantolink {name}" not in text("docs/usage.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]
