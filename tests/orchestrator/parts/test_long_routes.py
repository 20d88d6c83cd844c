"""A route is erected and stepped only near its train, with the results of the whole."""

import math
import os
from dataclasses import replace

import fmpy
import numpy as np
import pytest

from pantolink.fmus.data import encode
from pantolink.models.catenary.contact.channels import channel_count, channelled_wires
from pantolink.models.catenary.statics import construction
from pantolink.orchestrator import export, run
from pantolink.orchestrator.errors import RunError
from pantolink.orchestrator.machine.cache import cache_folder
from pantolink.orchestrator.parts import reach, roles
from pantolink.orchestrator.parts.catenary.line import erected_line
from pantolink.orchestrator.parts.catenary.route import erection
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.scenario.loading import load
from support.routes import MODEL, overlapping_rows, write_route

TWO = {
    "front": {"model": MODEL, "uplift_force": 60},
    "rear": {"model": MODEL, "uplift_force": 60, "offset": 60},
}
GUST = {"speed": 10, "time": 12, "duration": 2}
WIND = {"speed": 20, "stations_per_span": 1}
TUNNEL = {"from": 12_900, "to": 13_100}
WINDS = {
    "none": ({}, 1e-8),
    "steady": ({"wind": WIND, "tunnels": [TUNNEL]}, 1e-6),
    "backward": ({"wind": WIND, "direction": "backward"}, 1e-6),
    "gust": ({"wind": WIND | {"gusts": [GUST], "lead_time": 14}}, 1e-4),
}


def long(case):
    return pytest.param(case, marks=pytest.mark.long)


def route(folder, catenary=None, runs=6, **keys):
    """Wire runs of 500 m, which begin every 300 m from 12+000."""
    line = {"element_length": 5, "integrator": {"max_step": 5e-3}} | (catenary or {})
    keys = {"speed": 60, "coupling": {"step": 5e-3}} | keys
    return write_route(folder, overlapping_rows(runs, 10), line, **keys)


def stepping_everything(monkeypatch, **changes):
    def whole(scenario, duration):
        own = reach.route_reach(scenario, None)
        return replace(own, ahead=math.inf, behind=math.inf, **changes)

    monkeypatch.setattr(roles, "route_reach", whole)


def assert_alike(one, other, tolerance):
    for name in TWO:
        force = other.signals[f"{name}.contact_force"]
        assert one.signals[f"{name}.contact_force"] == pytest.approx(force, abs=60 * tolerance)
    uplifts = other.summary["catenary"]["uplifts"]
    assert len(uplifts) > 10
    assert one.summary["catenary"]["uplifts"] == pytest.approx(uplifts, abs=0.1 * tolerance)


@pytest.mark.parametrize("wind", [x if x == "steady" else long(x) for x in WINDS])
def test_the_results_are_those_of_stepping_everything(wind, tmp_path, monkeypatch):
    keys, tolerance = WINDS[wind]
    path = route(tmp_path, pantographs=TWO, **keys)
    coverage = make_plan(load(path)).parts["catenary"].built_from.data.coverage
    assert coverage.most_awake < 6 or wind == "gust"
    assert coverage.awake[-1, 0] > 100
    near = run(path)
    stepping_everything(monkeypatch)
    assert_alike(near, run(path), tolerance)


@pytest.mark.long
def test_wire_runs_wake_early_enough_in_turbulence(tmp_path):
    def last_force(**lead):
        wind = {"speed": 30, "turbulence": {}} | lead
        signals = run(route(tmp_path, runs=5, speed=20, pantographs=TWO, wind=wind)).signals
        return np.array_split(signals["front.contact_force"], 4)[-1]

    whole, late, usual = last_force(lead_time=1000), last_force(lead_time=0), last_force()
    assert 0 < np.std(usual - whole) < 0.1 * np.std(late - whole)
    assert (usual.mean(), usual.std()) == pytest.approx((whole.mean(), whole.std()), rel=0.005)


@pytest.mark.long
def test_a_nonlinear_line_is_handed_on_likewise(tmp_path, monkeypatch):
    path = route(tmp_path, {"dynamics": "nonlinear"}, start=12_240, duration=3)
    near = run(path).signals["front.contact_force"]
    stepping_everything(monkeypatch)
    assert near == pytest.approx(run(path).signals["front.contact_force"], abs=1e-3)


@pytest.mark.parametrize("direction", [long("forward"), "backward"])
def test_a_part_of_a_route_stands_as_it_does_in_the_whole(direction, tmp_path):
    (tmp_path / "heights.csv").write_text(
        "position [m],height [m]\n"
        + "\n".join(f"{x},{5.3 + 0.01 * math.sin(x / 9)}" for x in range(12_700, 13_150, 2))
    )
    defects = {
        "installation": {"dropper_length": 0.003, "dropper_spacing": 0.02, "support_height": 0.01},
        "masses": [{"position": 13_020, "mass": 2}],
        "droppers": [{"span": 21, "dropper": 10, "length_error": 0.01}],
        "height_profile": "heights.csv",
    }
    keys = {"start": 13_000, "duration": 0.1, "direction": direction}
    loaded = load(route(tmp_path, {"defects": defects}, **keys))
    part, whole = make_plan(loaded).line, erected_line(loaded.scenario.catenary)
    whole = whole if direction == "forward" else whole.turned_round()
    assert sorted(own.name for own in part.runs) == ["WR3", "WR4"]
    by_name = {own.name: own for own in whole.runs}
    assert all(encode(own) == encode(by_name[own.name]) for own in part.runs)
    assert channel_count(part) == channel_count(whole)
    assert {own[1:] for own in channelled_wires(part)} < {x[1:] for x in channelled_wires(whole)}


def test_wire_runs_are_erected_once_and_again_if_their_files_are_damaged(tmp_path, monkeypatch):
    erected, erect = [], construction.Erection.run
    monkeypatch.setattr(construction.Erection, "run", lambda s, n: erected.append(n) or erect(s, n))
    monkeypatch.setenv("PANTOLINK_CACHE", str(tmp_path / "cache"))

    def files(start):
        return make_plan(load(route(tmp_path, start=start, duration=0.1))).line.runs.files

    first = files(12_400)
    files(12_700)
    assert erected == [0, 1, 2]
    os.truncate(first[0], 100)
    assert (files(12_400), erected) == (first, [0, 1, 2, 0])

    monkeypatch.setattr(erection, "_MOST_KEPT", 0)
    os.utime(os.path.dirname(first[0]), (0, 0))  # noqa: PTH120
    files(12_700)
    assert len(list(cache_folder().glob("wire-runs/*"))) == 2


def test_a_train_that_an_event_speeds_up_finds_the_line_erected(tmp_path):
    event = {"time": 0.1, "set": "vehicle.train_speed", "to": 80}
    signals = run(route(tmp_path, speed=5, duration=8, events=[event])).signals
    assert signals["front.position"][-1] > 700
    assert signals["front.contact_force"][-200:].std() > 5


def test_a_train_beyond_the_erected_line_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(roles, "route_reach", lambda scenario, _: reach.route_reach(scenario, 0.5))
    with pytest.raises(RunError, match="the route was erected only from 90 m to 141 m"):
        run(route(tmp_path))


def test_a_checkpoint_resumes_after_wire_runs_have_changed_places(tmp_path):
    path = route(tmp_path, pantographs=TWO, wind=WIND, duration=14)

    def interrupt(stage, done):
        if stage == "Running" and done > 0.6:
            os.kill(os.getpid(), 2)

    with pytest.raises(RunError, match="--resume"):
        run(path, tmp_path / "out", progress=interrupt)
    assert_alike(run(path, tmp_path / "out", resume=True), run(path), 1e-12)


@pytest.mark.long
def test_workers_that_erect_their_own_stretches_give_the_tables_of_one_pass(tmp_path):
    path = route(tmp_path, runs=10, wear={"fatigue": True})
    one, split = (run(path, workers=count).summary for count in (1, 2))
    assert split["timing"]["stretches"] == 2
    assert split["catenary"]["uplifts"] == pytest.approx(one["catenary"]["uplifts"], abs=1e-3)
    assert split["wear"].keys() == one["wear"].keys()


def test_a_wind_that_sways_the_wires_for_too_long_is_warned_of(tmp_path):
    keys = {"speed": 5, "duration": 0.1, "wind": {"speed": 0, "gusts": [GUST]}}
    assert any("wind.lead_time" in x for x in make_plan(load(route(tmp_path, **keys))).warnings)


@pytest.mark.long
@pytest.mark.parametrize("options", [{}, {"native": True, "platforms": ["host"]}])
def test_an_exported_route_has_all_its_wire_runs(options, tmp_path, monkeypatch):
    path = route(tmp_path, duration=0.1)
    export(path, tmp_path / "fmus", **options)
    for file in cache_folder().glob("wire-runs/*/run.json"):
        file.unlink()
    pressed = {"distance": 1650.0, "strip_z[1]": 0.05}
    found = fmpy.simulate_fmu(
        str(tmp_path / "fmus/catenary.fmu"), stop_time=0.02, start_values=pressed
    )
    assert 50 < found["contact_force[1]"][-1] < 500
