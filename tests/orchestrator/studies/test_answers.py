import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pantolink.models.catenary.structure.assembly import bar_tensions
from pantolink.orchestrator import InputError, parametric_line, run, study
from pantolink.orchestrator.parts.catenary.line import erected_line
from pantolink.orchestrator.reports.study_text import headline
from pantolink.orchestrator.scenario.loading import load
from pantolink.orchestrator.scenario.shipped import shipped_studies
from pantolink.orchestrator.studies import statistics
from pantolink.orchestrator.studies.design_space import DesignSpace
from pantolink.orchestrator.studies.findings import Findings
from pantolink.orchestrator.studies.loading import load_study
from pantolink.orchestrator.studies.optimisers import OPTIMISERS
from pantolink.orchestrator.studies.sampling import drawn, sweep_points
from pantolink.orchestrator.studies.schema import Optimise, Study
from pantolink.orchestrator.studies.trial import Trial
from support.studies import SMALL, rows, write_study


def line(**changes):
    return erected_line(load("benchmark", SMALL | changes).scenario.catenary).runs[0]


def with_errors(**sizes):
    return line(**{"catenary.spans": 30, "catenary.defects.installation": sizes})


def monte_carlo(**random):
    return Study(name="", scenario="", random=random, trials=1)


@pytest.mark.parametrize("name", shipped_studies())
def test_a_shipped_study_gives_scenarios(name):
    loaded = load_study(name, {})
    for point in sweep_points(loaded.study):
        assert loaded.scenario(point | drawn(loaded.study, 0)).scenario.speed > 0


def test_installation_errors_are_built_as_paper_d_has_them():
    nominal, cut = with_errors(), with_errors(dropper_length=0.0066)
    assert np.std(cut.dropper_lengths - nominal.dropper_lengths) == pytest.approx(0.0066, rel=0.1)
    clamped = with_errors(dropper_spacing=0.02)
    np.testing.assert_allclose(clamped.dropper_lengths, nominal.dropper_lengths, atol=1e-9)
    assert np.std(clamped.dropper_x - nominal.dropper_x) == pytest.approx(0.02, rel=0.1)
    raised = with_errors(support_height=0.02)
    tops, arms = (
        raised.network.coordinates[nodes[1:-1, 0], 2]
        for nodes in (raised.carried, raised.at_masts())
    )
    assert np.std(tops) == pytest.approx(0.02, rel=0.3)
    assert np.corrcoef(tops, arms)[0, 1] > 0.95


@pytest.mark.parametrize(
    ("kind", "exact"),
    [
        ("normal", stats.norm(50, 10)),
        ("uniform", stats.uniform(10, 40)),
        ("lognormal", stats.lognorm(np.sqrt(np.log(1.04)), scale=50 / np.sqrt(1.04))),
    ],
)
def test_draws_follow_their_distribution_in_the_unit_given(kind, exact):
    pair = ["10 mm", "5 cm"] if kind == "uniform" else ["50 mm", "1 cm"]
    values = [drawn(monte_carlo(a={kind: pair}), draw)["a"] for draw in range(400)]
    assert stats.kstest([float(x.removesuffix(" mm")) for x in values], exact.cdf).pvalue > 0.01


def test_intervals_and_trial_counts_match_those_of_a_normal_sample():
    values = np.random.default_rng(1).normal(10.0, 2.0, 2000)
    found = statistics.distribution(values, monte_carlo(a="seed"))
    assert np.ptp(found.bootstrap.mean_interval) == pytest.approx(
        2 * 1.96 * 2 / 2000**0.5, rel=0.08
    )
    assert np.ptp(found.bootstrap.std_interval) == pytest.approx(2 * 1.96 * 2 / 4000**0.5, rel=0.08)
    assert found.bootstrap.trials_for_mean == pytest.approx((1.96 * 0.2 / 0.01) ** 2, rel=0.08)
    assert found.bootstrap.trials_for_std == pytest.approx((1.96 / 0.01) ** 2 / 2, rel=0.1)


def test_the_highest_speed_is_told_from_the_highest_with_no_failure_below():
    points = [{"speed": speed} for speed in (10.0, 20.0, 30.0, 40.0)]
    broken = None, "front: mean force", None, "rear: minimum force"
    trials = [
        [Trial(1, point, "completed", "", {"passed": not name}, {name: not name}, edits=[])]
        for point, name in zip(points, broken, strict=True)
    ]
    [found] = statistics.highest_speeds(points, trials)
    assert (found.highest, found.up_to) == (30, 10)
    assert vars(found.limited_by) == {"speed": 40, "limits": ["rear: minimum force"]}
    findings = Findings(format=1, pantolink="", name="", seed=0, trials=4, speeds=[found])
    assert headline(findings)[0] == (
        "The limits are met at 108 km/h. Not met at 144 km/h (rear: minimum force). "
        "A lower speed fails too. Not met at 72 km/h (front: mean force)"
    )


def test_a_stored_pass_of_an_earlier_release_sets_no_top_speed_if_it_lost_contact():
    points = [{"speed": 10.0}, {"speed": 20.0}]
    trials = [
        Trial(1, point, "completed", "", {"passed": True, "a.min": least}, {"a: mean force": True})
        for point, least in zip(points, (5.0, -5.0), strict=True)
    ]
    [found] = statistics.highest_speeds(points, [[trial] for trial in trials])
    assert (found.highest, found.limited_by.limits) == (10, ["a: minimum force"])
    assert all(trial.is_earlier for trial in trials)


def test_a_sweep_over_presets_and_speeds_finds_the_highest_speed(tmp_path):
    sweep = {
        "pantographs.front.model": ["benchmark", "en50318-2002"],
        "speed": {"from": "210 km/h", "to": "400 km/h", "step": "190 km/h"},
    }
    keys = SMALL | {"pantographs.front.uplift_force": 110}
    summary = study(
        write_study(tmp_path, sweep=sweep, set=keys, name="<b>x"), tmp_path / "out", workers=1
    )
    table = rows(tmp_path / "out")
    assert [float(row["speed"]) for row in table] == pytest.approx([210 / 3.6, 400 / 3.6] * 2)
    assert [row["passed"] for row in table[:2]] == ["true", "false"]
    assert summary["speeds"][0]["highest"] == pytest.approx(210 / 3.6)
    assert "&lt;b&gt;x" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize("method", OPTIMISERS)
def test_an_optimiser_finds_the_bottom_of_a_bowl_and_repeats_itself(method):
    def search():
        tried = []

        def evaluate(points):
            if len(tried) > 600:
                raise TimeoutError
            tried.extend(points)
            return ((points - [0.3, -0.6, 1.5]) ** 2).sum(axis=1).tolist()

        with pytest.raises(TimeoutError):
            OPTIMISERS[method](evaluate, 3, 12, 1)
        return np.array(tried)

    first = search()
    assert np.abs(first - [0.3, -0.6, 1.0]).max(axis=1).min() < 0.03
    np.testing.assert_array_equal(search(), first)


@pytest.mark.parametrize("seed", range(3))
def test_the_restarts_find_a_narrow_valley_beside_a_broad_one(seed):
    scores = []

    def evaluate(points):
        if len(scores) >= 1200:
            raise TimeoutError
        broad = 0.2 + 0.3 * np.square(points - [-0.1, -0.1, -0.2, 0.5]).sum(axis=1)
        narrow = 2 * np.square(points - [0.0, -0.35, 0.55, -0.1]).sum(axis=1)
        scores.extend(np.minimum(broad, narrow).tolist())
        return scores[-len(points) :]

    with pytest.raises(TimeoutError):
        OPTIMISERS["cma-es"](evaluate, 4, 12, seed)
    assert min(scores) < 1e-3


SPACE = DesignSpace(Optimise(dropper_heights={}, dropper_spacing={}), load("benchmark").scenario)


@given(st.lists(st.floats(-1, 1), min_size=9, max_size=9))
def test_every_point_is_a_symmetric_span_with_taut_droppers(point):
    design = SPACE.design(np.array(point))[0]
    x, sag = (np.array(design[f"catenary.droppers.{key}"]) for key in ("positions", "sag"))
    np.testing.assert_allclose([55 - x[::-1], sag[::-1]], [x, sag], atol=1.1e-3)
    assert np.abs(sag).max() <= 0.06 + 1e-5
    network = line(**design, **{"catenary.spans": 3, "analysis": None}).network
    assert bar_tensions(network)[network.bars.slackens].min() > 0


def test_a_presag_that_is_varied_with_the_spacing_shapes_the_wire():
    loaded = load_study("optimise-robust", {})
    space = DesignSpace(loaded.study.optimise, loaded.scenario({}).scenario)
    design = space.design(np.array([0.5, 1, 1, -1, 0]))[0]
    assert loaded.scenario(design).scenario.catenary.droppers.presag == pytest.approx(0.06)


def test_a_key_that_would_be_overridden_is_refused(tmp_path):
    optimise = {"dropper_heights": {}, "keys": {"catenary.droppers.presag": [0, 0.05]}}
    with pytest.raises(InputError, match="presag is what dropper_heights varies already"):
        study(write_study(tmp_path, optimise=optimise), tmp_path / "out")


def test_an_optimum_holds_the_mean_and_runs_as_it_is_reported(tmp_path):
    optimise = {
        "dropper_heights": {},
        "runs": 60,
        "population": 6,
        "speeds": ["250 km/h", "300 km/h"],
        "search_with": {"catenary.dimensions": 2},
    }
    keys = SMALL | {"pantographs.front.mean_force": 130}
    path, out = write_study(tmp_path, optimise=optimise, set=keys), tmp_path / "out"
    found = study(path, out, workers=2)["optimisation"]
    assert found["runs"] <= 60 and found["reduction"] > 0.1
    again = run(out / "optimised.yaml").summary
    assert again["pantographs"]["front"]["mean"] == pytest.approx(130, abs=0.05)
    assert again["pantographs"]["front"]["std"] == pytest.approx(found["optimum"][1]["std"])
    lengths = np.loadtxt(out / "droppers.csv", delimiter=",", skiprows=1)[:, 5]
    np.testing.assert_allclose(lengths, np.ravel(again["catenary"]["dropper_lengths"]), atol=1e-6)
    table = (out / "trials.csv").read_text()
    (out / "optimised.yaml").write_text("edited")
    assert study(path, out)["optimisation"] == found
    assert (out / "optimised.yaml").read_text() == "edited"
    assert (out / "trials.csv").read_text() == table


def test_a_given_uplift_is_held_at_its_mean_and_errors_do_not_excuse_a_slack_dropper(tmp_path):
    fault = "catenary.defects.droppers"
    keys = SMALL | {
        fault: [{"span": 2, "dropper": 5, "length_error": "1 mm"}],
        "catenary.defects.installation.dropper_length": "0.01 mm",
    }
    bounds = {
        f"{fault}[0].length_error": ["-5 mm", "60 mm"],
        "pantographs.front.model.springs[2]": [100, 900],
    }
    path = write_study(tmp_path, set=keys, optimise={"keys": bounds, "runs": 24, "population": 6})
    found = study(path, tmp_path / "out", workers=1)["optimisation"]
    searched = [row for row in rows(tmp_path / "out") if row["role"] == "search"]
    slack = [row["catenary.slack_at_rest"] != "0" for row in searched]
    assert any(slack) and all(x is None for x, no in zip(found["search"], slack, strict=True) if no)
    confirmed = [row for row in rows(tmp_path / "out") if row["role"] != "search"]
    assert confirmed[1:] and np.ptp([float(row["front.mean"]) for row in confirmed]) < 0.11


def test_a_range_of_temperatures_takes_its_step_as_a_difference():
    sweep = {"t": {"from": "0 degC", "to": "20 degC", "step": "20 K"}}
    assert sweep_points(Study(name="", scenario="", sweep=sweep)) == [
        {"t": "0 degC"},
        {"t": "20 degC"},
    ]


@pytest.mark.parametrize("preset", ["benchmark", "stitched"])
def test_the_parametric_model_is_within_a_millimetre_with_slack_droppers(tmp_path, preset):
    keys = {"catenary": {"preset": preset}} | SMALL
    path = write_study(
        tmp_path, set=keys, parametric={"spans": [2, 2], "range": "50 mm", "checks": 6}
    )
    found = study(path, tmp_path / "out")["parametric"]
    assert max(found["errors"]) < 1e-3 and sum(found["slack"]) > 0
    with pytest.raises(InputError, match="another study"):
        study(path, tmp_path / "out", {"parametric.range": "1 mm"})
    model = parametric_line(tmp_path / "out/parametric.npz")
    np.testing.assert_allclose(model.heights(model.lengths), model.rest, atol=1e-6)
    with pytest.raises(ValueError, match=r"over 0\.05 m from the one that was built"):
        model.heights(model.lengths + 0.06)
