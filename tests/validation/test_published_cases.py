import pytest
from typer.testing import CliRunner

from pantolink.orchestrator import InputError, validate
from pantolink.orchestrator.api import published
from pantolink.orchestrator.cli.app import app
from support.scenarios import pantolink


@pytest.mark.parametrize(
    ("case", "count"),
    [("en50318-2002", 16), ("benchmark", 5), pytest.param("kulkarni", 1, marks=pytest.mark.long)],
)
def test_every_figure_of_a_published_case_lies_in_its_range(case, count):
    figures = validate([case])[case]
    assert [figure for figure in figures if not figure["passed"]] == []
    assert len(figures) == count


def test_the_command_prints_ours_beside_theirs():
    finished = pantolink("validate", "arnold-simeon")
    row = next(line for line in finished.stdout.splitlines() if line.startswith("carrier"))
    theirs, ours = map(float, row.split()[2:4])
    assert (theirs, ours) == (3.9528, pytest.approx(3.9528, abs=2e-4))
    assert "2 of 2 figures" in finished.stdout
    assert finished.returncode == 0


def test_a_figure_is_judged_only_by_its_bounds():
    verdicts = [published.Figure("", 2.0, 1.0, bounds).passed for bounds in ((0, 1), (1, 2), None)]
    assert verdicts == [False, True, None]


@pytest.mark.parametrize(
    ("ours", "known", "status", "word"),
    [
        (1.5, 3.0, 0, "1 of 1 figures"),
        (3.0, 3.0, 0, "Known miss (x): a misprint"),
        (2.5, 3.0, 0, "1 known miss"),
        (3.1, 3.0, 1, "1 grown miss"),
        (0.4, 0.5, 1, "1 grown miss"),
        (0.9, 3.0, 1, "1 new miss"),
        (float("nan"), 3.0, 1, "1 new miss"),
        (2.1, None, 1, "1 new miss"),
    ],
)
def test_only_a_new_or_grown_miss_fails_the_command(monkeypatch, ours, known, status, word):
    monkeypatch.setitem(published.CASES, "case", lambda: [published.Figure("x", ours, 1.5, (1, 2))])
    if known:
        miss = published.KnownMiss(known, "a misprint")
        monkeypatch.setitem(published.KNOWN_MISSES, ("case", "x"), miss)
    finished = CliRunner().invoke(app, ["validate", "case"])
    assert (finished.exit_code, word in finished.stdout) == (status, True)
    assert "1 to 2" in finished.stdout


def test_an_unknown_case_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match="'bench' is not a published case: they are en50318"):
        validate(["bench"])
