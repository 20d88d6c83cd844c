"""A route that is run in stretches gives the figures of one pass."""

import math
import os
import signal
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.orchestrator import InputError, RunError, run
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.running import splitting
from pantolink.orchestrator.running.splitting import (
    Share,
    obstacle,
    plan_of_share,
    shared_scenario,
    split,
)
from pantolink.orchestrator.scenario.loading import load
from support.routes import MODEL, overlapping_rows, plain_rows, write_route

PAIR = {
    "front": {"model": MODEL, "uplift_force": 150},
    "rear": {"model": MODEL, "uplift_force": 150, "offset": 80},
}
GUSTY = {"speed": 15, "yaw": "90 deg", "turbulence": {"seed": 3}, "stations_per_span": 0}


def route(folder, runs=4, **keys):
    """Wire runs of 700 m that begin every 500 m."""
    usual = {"pantographs": PAIR, "coupling": {"step": "2 ms"}}
    usual |= {} if "speed_profile" in keys else {"speed": "270 km/h"}
    return write_route(folder, overlapping_rows(runs, 14), **(usual | keys))


def assert_alike(split, whole):
    assert split.summary["timing"]["stretches"] > 1
    assert split.summary["warnings"] == whole.summary["warnings"]
    assert split.summary["verdict"]["passed"] == whole.summary["verdict"]["passed"]
    for name, figures in whole.summary["pantographs"].items():
        for key in "mean", "std", "max", "min", "vertical_range", "uplift_force":
            assert split.summary["pantographs"][name][key] == pytest.approx(figures[key], rel=0.01)
    line, found = whole.summary["catenary"], split.summary["catenary"]
    assert found["uplifts"] == pytest.approx(line["uplifts"], rel=0.01)
    assert found["slack_events"] == pytest.approx(line["slack_events"], rel=0.01, abs=1)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = route(tmp_path_factory.mktemp("route"), wind=GUSTY)
    return path, run(path)


def test_two_workers_give_the_signals_of_one_pass_in_a_gusty_wind(whole, tmp_path):
    path, one = whole
    shares = []
    two = run(path, tmp_path, workers=2, progress=lambda _, share: shares.append(share))
    assert_alike(two, one)
    assert one.summary["catenary"]["slack_events"] > 10
    assert two.signals.keys() == one.signals.keys()
    for name in "time", "rear.position", "front.wind_vy":
        assert two.signals[name] == pytest.approx(one.signals[name], abs=1e-6)
    for name in "front.contact_force", "rear.contact_force":
        assert np.std(two.signals[name] - one.signals[name]) < 0.01 * one.signals[name].mean()
    assert (np.diff(two.signals["catenary.slack_events"]) >= 0).all()
    assert any(0.1 < share < 0.9 for share in shares)
    assert '"rises"' in (tmp_path / "report.html").read_text("utf-8")
    assert not list(tmp_path.glob("checkpoint*"))


@pytest.mark.long
@pytest.mark.parametrize(
    "keys",
    [
        {"direction": "backward", "vehicle": {"preset": "high-speed"}},
        {"speed_profile": [{"position": 12_000, "speed": 40}, {"position": 15_000, "speed": 70}]},
        {"pantographs": {"front": {"model": MODEL, "mean_force": 130}}},
        {"coupling": {"step": "1 ms", "step_control": {"method": "residual"}}},
    ],
)
def test_three_workers_agree_with_one_pass(tmp_path, keys):
    path = route(tmp_path, 6, **keys)
    assert_alike(run(path, workers=3), run(path))


@pytest.mark.long
def test_wires_that_sway_in_gusts_have_forgotten_the_start_of_a_stretch(tmp_path):
    path = route(tmp_path, 8, wind=GUSTY | {"stations_per_span": 1, "lead_time": 12})
    assert_alike(run(path, workers=2), run(path))


@pytest.mark.long
def test_a_dask_cluster_agrees_with_one_pass(whole):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 2, "processes": False, "protocol": "tcp"}
    with distributed.LocalCluster(
        host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0", **settings
    ) as cluster:
        assert_alike(run(whole[0], scheduler=cluster.scheduler_address), whole[1])


@pytest.mark.long
def test_an_interrupted_run_resumes_from_its_finished_stretches(tmp_path, monkeypatch):
    monkeypatch.setattr(splitting, "_LONGEST", 1000.0)
    path, out = route(tmp_path, 6), tmp_path / "out"

    def interrupt(*_):
        if list(out.glob("checkpoint-stretches/*")):
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(RunError, match=r"stretches done; repeat the command with --resume"):
        run(path, out, workers=2, progress=interrupt)
    with pytest.raises(InputError, match="give the same --workers again"):
        run(path, out, resume=True)
    shares = []
    resumed = run(path, out, resume=True, workers=2, progress=lambda *x: shares.append(x))
    assert next(share for stage, share in shares if stage == "Running") > 0.1
    assert_alike(resumed, run(path))


@pytest.mark.long
def test_a_dewirement_in_a_later_stretch_stops_the_run_where_one_pass_stops(tmp_path):
    gust = {"speed": 90, "position": 13_900, "length": 200}
    path = route(tmp_path, wind={"speed": 1, "yaw": "90 deg", "gusts": [gust]})
    messages = []
    for workers in 1, 2:
        with pytest.raises(RunError, match=r"13\+\d") as stopped:
            run(path, workers=workers)
        messages.append(stopped.value.message[stopped.value.message.index("(front was") :])
    assert messages[0] == messages[1]


def test_shares_begin_a_wire_run_early_and_take_the_whole_train_past_their_bounds(whole):
    first, second = split(make_plan(load(whole[0])), 2)
    bound, speed = 1000.0, 75.0
    assert first.bounds == (-math.inf, bound)
    assert second.bounds == (bound, math.inf)
    assert second.start == pytest.approx(bound - 500, abs=0.002 * speed)
    assert second.start == pytest.approx(first.start + speed * second.start_time)
    assert first.end_time == second.kept_from
    overlap, train, ringing = 200, 80, 2 * speed
    assert 0 < first.start + speed * first.end_time - (bound + overlap + train + ringing) < 150


def test_every_share_takes_the_integrator_that_the_stiffest_wire_run_needs(tmp_path):
    rows = overlapping_rows(5, 14)
    rows[0]["equipment"] = "stiff"
    line = {"equipment": {"stiff": {"droppers": {"rigid": True}}}}
    plan = make_plan(load(write_route(tmp_path, rows, line)))
    later = plan_of_share(shared_scenario(plan), split(plan, 3)[-1], {}, tmp_path)
    whole, own = (x.parts["catenary"].built_from.data for x in (plan, later))
    assert "WR1" not in [run.name for run in own.line.outlines]
    assert (own.hht_alpha, own.max_step) == (-0.3, whole.max_step)


@given(st.lists(st.integers(1, 30), min_size=2, max_size=8), st.integers(1, 4))
def test_no_other_choice_of_cuts_has_a_shorter_longest_share(lengths, count):
    entries = np.cumsum([1, *lengths]).tolist()
    end = entries[-1] + 10.0
    cuts = [Share(0.0, early, entry + 3.0, end, (0, 0)) for early, entry in pairwise(entries)]

    def longest(chosen):
        starts, ends = [0.0, *(x.start_time for x in chosen)], [*(x.kept_from for x in chosen), end]
        return max(np.subtract(ends, starts))

    best = min(longest(own) for size in range(count) for own in combinations(cuts, size))
    chosen = splitting._balanced(cuts, end, count)
    assert len(chosen) < count
    assert longest(chosen) == best


def test_what_cannot_be_split_runs_in_one_pass_and_says_why(tmp_path):
    result = run(write_route(tmp_path, plain_rows(5), duration=0.1), workers=2)
    assert "stretches" not in result.summary["timing"]
    assert any(
        "not split among workers: the train passes too few" in x for x in result.summary["warnings"]
    )
    event = {"time": 1, "set": "vehicle.train_speed", "to": 50}
    assert "`events`" in obstacle(make_plan(load(route(tmp_path, events=[event]))))
    with pytest.raises(InputError, match="--workers must be 1 or more"):
        run(tmp_path / "unread.yaml", workers=0)
