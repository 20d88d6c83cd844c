"""Wear and contact losses, from made-up signals with closed forms and from short runs."""

import csv
import json

import numpy as np
import pytest

from pantolink.orchestrator import InputError, RunError, check, study
from pantolink.orchestrator.master.observers import Signals
from pantolink.orchestrator.master.system import Signal
from pantolink.orchestrator.parts.wear import RecordedStrip
from pantolink.orchestrator.results.observers.contact_losses import ContactLosses
from pantolink.orchestrator.results.observers.steps import deposit, middles
from pantolink.orchestrator.results.observers.wear import STRIP_CELL, StripWear, WireWear
from pantolink.orchestrator.scenario.schema.wear import WearAndFatigue
from support.scenarios import SHORT, interrupt_at, run_short

STRIP = RecordedStrip("front", 1, 0.0, 1.0, 1)
MASTS = [50.0, 100.0, 150.0]


def rows(path):
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def show(observer, x, force, y=0.0, time=None, cuts=()):
    """In blocks that end at the `cuts`, with the state saved and restored between them."""
    units = {STRIP.position: "m", STRIP.force(0): "N", STRIP.aside(0): "m"}
    units |= {Signal("front", name): "1" for name in ("contact_force", "head_z", "base_z")}
    time = x / 50 if time is None else time
    table = np.column_stack(np.broadcast_arrays(time, x, force, y, force, 0.0, 0.0))
    for block in np.split(table, cuts):
        observer.take(Signals(units, block))
        observer.restore(observer.state())
    return observer


def triangle(x):
    return 0.2 * (2 / np.pi) * np.arcsin(np.cos(np.pi * x / 50))


def test_the_wire_wears_as_the_mean_of_a_power_of_the_force_to_second_order():
    k, errors = 2 * np.pi / 7, []
    for step in 0.2, 0.1, 0.05:
        x = np.arange(0, 200, step)
        wear = show(
            WireWear(WearAndFatigue(exponent=2), [STRIP], MASTS), x, 100 + 50 * np.sin(k * x)
        )
        e = wear.edges
        exact = np.diff(1.125 * e - np.cos(k * e) / k - np.sin(2 * k * e) / (16 * k)) / np.diff(e)
        errors.append(np.abs(wear.relative()[0] - exact).max())
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(2, abs=0.1)
    assert errors[-1] < 3e-4


@pytest.mark.parametrize("step", [0.013, 0.37, 2.9])
def test_no_pattern_of_the_steps_shows_in_the_wear(step):
    wear = show(WireWear(WearAndFatigue(), [STRIP], MASTS), np.arange(0, 200, step), 150.0)
    assert wear.relative() == pytest.approx(np.full((1, 100), 1.5))


def test_a_train_that_rolls_back_wears_again_and_wire_that_it_missed_has_no_figure():
    x = np.interp(np.arange(301), [0, 100, 120, 170, 300], [0, 100, 80, 80, 120])
    wear = show(
        WireWear(WearAndFatigue(), [STRIP], MASTS), x, 100.0, time=np.arange(301.0)
    ).relative()[0]
    assert wear[:70] == pytest.approx([1] * 30 + [3] * 20 + [1] * 20)
    assert np.isnan(wear[70:]).all()


@pytest.mark.parametrize("shape", ["triangle", "sine"])
def test_the_strips_profile_is_the_density_of_the_stagger(shape):
    x = np.arange(0, 200, 0.01)
    y = triangle(x) if shape == "triangle" else 0.2 * np.cos(np.pi * x / 50)
    wear = show(StripWear(WearAndFatigue(), [STRIP], (50, 150)), x, 120.0, y + 0.05)
    reach = ((wear.edges - 0.05) / 0.2).clip(-1, 1)
    below = reach / 2 if shape == "triangle" else np.arcsin(reach) / np.pi
    assert wear.relative()[0] == pytest.approx(1.2 * np.diff(below) / STRIP_CELL, abs=1e-4)


def test_a_wire_without_stagger_cuts_one_groove_at_the_centre():
    wear = show(StripWear(WearAndFatigue(), [STRIP], (50, 150)), np.arange(0, 200, 0.1), 100.0)
    worn = np.flatnonzero(profile := wear.relative()[0])
    assert middles(wear.edges)[worn] == pytest.approx([0]) and profile[worn] == pytest.approx(100)


def test_losses_of_5_ms_or_more_are_listed_with_the_time_that_lies_in_the_stretch():
    x, force = 0.05 * np.arange(3000), np.full(3000, 100.0)
    for first, count in (0, 9), (995, 10), (1200, 4), (1300, 5), (1500, 300), (2990, 10):
        force[first : first + count] = 0.0
    found = show(ContactLosses(["front"], (50, 150), 5e-3), x, force, cuts=[1302, 1600, 1700])
    expected = [(49.725, 10, 4.5), (64.975, 5, 5), (74.975, 300, 300), (149.475, 9.5, 9.5)]
    listed = [(x.start, 1e3 * x.duration, 1e3 * x.inside) for x in found.of("front")]
    assert np.array(listed) == pytest.approx(np.array(expected))
    assert found.time_inside("front") == pytest.approx(1.999)


@pytest.mark.parametrize("seed", range(5))
def test_nothing_depends_on_where_blocks_end_and_nothing_deposited_is_lost(seed):
    random = np.random.default_rng(seed)
    x = np.cumsum(random.uniform(-0.1, 0.9, 500))
    force, y = random.normal(20, 80, 500).clip(0), random.normal(0, 0.2, 500)
    for make in (
        lambda: WireWear(WearAndFatigue(exponent=1.5), [STRIP], MASTS),
        lambda: StripWear(WearAndFatigue(), [STRIP], (50, 150)),
        lambda: ContactLosses(["front"], (50, 150), 2e-3),
    ):
        cuts = np.union1d(random.integers(1, 500, 40), [1, 2])
        whole, cut = (show(make(), x, force, y, np.arange(500) / 1e3, own) for own in ([], cuts))
        for name, values in whole.state().items():
            np.testing.assert_allclose(cut.state()[name], values, atol=1e-12)
    deposit(sums := np.zeros(30), np.sort(np.r_[-9, random.normal(size=29), 9]), y, force[1:])
    assert sums.sum() == pytest.approx(force[1:].sum())


RATES = {"wire_rate": "0.02 mm^2", "wire_allowance": "24 mm^2", "strip_rate": "0.5 mm"}


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return run_short(tmp_path_factory.mktemp("wear") / "out", wear=RATES)


def test_a_runs_wear_adds_up_to_its_mean_force_and_rates_scale_it(result):
    wear, x = result.summary["wear"], result.signals["front.position"]
    mean = result.signals["front.contact_force"][(x >= 55) & (x <= 165)].mean() / 100
    assert wear["mean_wire_wear"] == pytest.approx(mean, rel=2e-3)
    strip = [float(row["wear [1]"]) for row in rows(result.folder / "wear-strips.csv")]
    assert STRIP_CELL * sum(strip) == pytest.approx(wear["mean_wire_wear"])
    assert wear["max_strip_loss"] == pytest.approx(5e-4 * max(strip))
    assert wear["wire_life"] == pytest.approx(1e4 * 24 / 0.02 / wear["max_wire_wear"])
    worst = max(rows(result.folder / "wear-masts.csv"), key=lambda x: float(x["max wear [1]"]))
    place = wear["places"]["max_wire_wear"]
    assert worst["mast"] == place["mast"]
    assert float(worst["max wear at [m]"]) == pytest.approx(place["chainage"], abs=1e-3)
    assert "Wear across the strips" in (result.folder / "report.html").read_text("utf-8")


def test_wear_survives_a_checkpoint_and_its_tables_go_with_it(result, tmp_path):
    keys = {"wear": RATES, "checkpoint": {"every": 0.5}}
    with pytest.raises(RunError, match="--resume"):
        run_short(tmp_path, progress=interrupt_at(0.5, "Running"), **keys)
    resumed = run_short(tmp_path, resume=True, **keys)
    assert resumed.summary["wear"]["places"] == result.summary["wear"]["places"]
    for table in result.folder.glob("wear-*.csv"):
        assert (tmp_path / table.name).read_text() == table.read_text()
    plain = run_short(tmp_path)
    assert "wear" not in plain.summary and not list(tmp_path.glob("wear*"))
    force = "front.contact_force"
    assert plain.signals[force] == pytest.approx(result.signals[force], abs=1e-6)


def test_a_life_needs_a_rate():
    with pytest.raises(InputError, match=r"wear\.wire_allowance gives a life only with wire_rate"):
        check("benchmark", {"wear": {"wire_allowance": "24 mm^2"}})


def write_study(folder, keys, **optimise):
    optimise = {"keys": {"catenary.stagger": [0.05, 0.3]}, "population": 5, "runs": 30} | optimise
    given = {"scenario": "benchmark", "set": SHORT | {"speed": 50} | keys, "optimise": optimise}
    (folder / "study.yaml").write_text(json.dumps(given))
    return folder / "study.yaml"


@pytest.mark.parametrize(
    ("keys", "message"),
    [({}, "the scenario has no `wear`"), ({"wear": {}}, "the nearest are wear.max_wire_wear")],
)
def test_a_goal_that_no_trial_gives_is_refused_before_any_run(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"optimise.goal .*{message}"):
        study(write_study(tmp_path, keys, goal="wear.max_wire_wer"), tmp_path / "out")


@pytest.mark.long
@pytest.mark.parametrize("seek", ["least", "most"])
def test_an_optimiser_finds_that_a_wider_stagger_spares_the_strip(tmp_path, seek):
    path = write_study(tmp_path, {"wear": {}}, goal="wear.max_strip_wear", seek=seek)
    found = study(path, tmp_path / "out", workers=1)["optimisation"]
    stagger, goal = found["design"]["catenary.stagger"], found["goal"]
    assert (stagger > 0.2) == (goal["optimum"] < goal["reference"]) == (seek == "least")
    best = (min if seek == "least" else max)(found["search"])
    assert goal["optimum"] == pytest.approx(best, rel=0.01)
    assert "wear.max_strip_wear" in rows(tmp_path / "out" / "trials.csv")[0]
