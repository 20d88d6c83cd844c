import re

import numpy as np
import pytest

from pantolink.orchestrator import InputError, RunError, check, run
from pantolink.orchestrator.parts.vehicle.fmu_data import place_copies
from pantolink.orchestrator.scenario.loading import load
from support import trains
from support.trains import run_train, stacked

SMOOTH = {"preset": "high-speed", "track": {"irregularity": "none"}}


def test_hunting_sets_in_within_3_percent_of_the_eigenvalues_speed(tmp_path):
    critical = run_train({"preset": "kulkarni"}, 30.0, 0.01).summary["vehicle"]["critical_speed"]
    assert trains.hunting_growth(tmp_path, 0.97 * critical)[0] < 0
    assert trains.hunting_growth(tmp_path, 1.03 * critical)[0] > 0


def test_the_high_speed_car_comes_to_rest_after_a_kink_at_400_km_h():
    vehicle = {"preset": "high-speed", "track": {"file": "examples/kink.csv"}}
    result = run_train(vehicle, "400 km/h", 5.0)
    sway = stacked(result.signals, "wheel_shift")
    assert np.abs(sway[:, -250:]).max() < 0.02 * np.abs(sway).max()
    assert result.summary["vehicle"]["critical_speed"] > 400 / 3.6


def test_the_multibody_car_bounces_as_the_vertical_one():
    spatial, vertical = trains.roof_heights(rigid=True)
    assert np.std(spatial - vertical) < 0.05 * vertical.std()


def test_a_beam_under_a_light_car_follows_the_closed_form():
    ours, exact = trains.bridge_crossing()
    np.testing.assert_allclose(ours, exact, atol=0.01 * np.abs(exact).max())


def test_a_users_modes_give_the_same_as_the_beam(tmp_path):
    x = np.linspace(0, 30, 31)
    rows = [
        (n, n**2 * np.pi / 1800 * np.sqrt(1e7), at, np.sqrt(2 / 3e5) * np.sin(n * np.pi * at / 30))
        for n in (1, 2, 3)
        for at in x
    ]
    header = "Mode,Frequency [Hz],x [m],uz"
    np.savetxt(tmp_path / "modes.csv", rows, delimiter=",", header=header, comments="")
    decks = {"spans": [30], "mass": 1e4, "EI": 1e11}, {"file": str(tmp_path / "modes.csv")}
    beam, own = (
        run_train(SMOOTH, 50.0, 1.0, vehicle__track__bridge={"start": 5} | deck) for deck in decks
    )
    assert beam.summary["vehicle"]["bridge"]["max_deflection"] > 1e-3
    for name in "vehicle.bridge_z[1]", "front.base_z":
        np.testing.assert_allclose(own.signals[name], beam.signals[name], atol=1e-6)


@pytest.mark.parametrize(("direction", "outwards"), [("forward", -1), ("backward", 1)])
def test_in_a_curve_the_wheels_carry_the_uncompensated_acceleration(direction, outwards):
    layout = [{"repeat": 2, "radius": 2000, "cant": 0.06}]
    signals = run_train(SMOOTH, 50.0, 0.5, catenary__layout=layout, direction=direction).signals
    lateral, excess = stacked(signals, "wheel_y")[:, -1], 50**2 / 2000 - 9.81 * 0.06 / 1.5
    mass = 32000 + 2 * 2615 + 4 * 1813
    assert lateral[::2].sum() - lateral[1::2].sum() == pytest.approx(outwards * mass * excess, 0.01)
    leaning = 9.81 * signals["front.base_roll"][-1]
    assert signals["vehicle.floor_ay[1]"][-1] == pytest.approx(leaning - outwards * excess, 0.01)
    assert outwards * signals["front.base_y"][-1] > 0.02


def test_a_crosswind_moves_load_to_the_leeward_wheels():
    aerodynamics = {"side": 2.0, "lift": 1.0, "roll": 1.5}
    changes = {"wind": {"speed": 15}, "vehicle__cars__car__aerodynamics": aerodynamics}
    calm, windy = (run_train(SMOOTH, 40.0, 0.02, **keys).signals for keys in ({}, changes))
    sine = 15 / np.hypot(15, 40)
    force = 0.5 * 1.225 * (15**2 + 40**2) * 10
    lateral, loads = stacked(windy, "wheel_y")[:, -1], stacked(windy, "wheel_q")[:, -1]
    assert lateral[1::2].sum() - lateral[::2].sum() == pytest.approx(2 * force * sine, rel=1e-3)
    assert stacked(calm, "wheel_q")[:, -1].sum() - loads.sum() == pytest.approx(force, rel=1e-3)
    # The body's sway adds to the wind's own moment.
    moment = 0.75 * (loads[1::2].sum() - loads[::2].sum())
    assert 1.0 < moment / (1.5 * 3 * force * sine) < 1.25


def test_a_storm_lifts_a_wheel_and_then_derails_the_car(tmp_path):
    wind = {"speed": 10, "gusts": [{"speed": 45, "time": 0, "duration": 4}]}
    keys = trains.SMALL_LINE | {"vehicle": SMOOTH, "speed": 70, "duration": 3, "wind": wind}
    pattern = r"t = ([\d.]+) s: derailment at [\d.]+ m: the left wheel of wheelset \d \(bogie"
    with pytest.raises(RunError, match=pattern) as failure:
        run("benchmark", tmp_path, keys)
    lift = re.search(
        r"wheel lift: the left wheel.*t = ([\d.]+) s", (tmp_path / "summary.json").read_text()
    )
    assert 0 < float(lift[1]) < float(re.search(pattern, str(failure.value))[1])


def test_the_track_is_the_same_at_any_coupling_step_and_under_iteration():
    vehicle, name = {"preset": "articulated", "track": {"seed": 5}}, "vehicle.wheel_shift[3]"
    fine = run_train(vehicle, 50.0, 0.6, coupling__step=0.001).signals[name][::4]
    coarse = run_train(vehicle, 50.0, 0.6, coupling={"step": 0.004, "scheme": "iterative"})
    np.testing.assert_allclose(coarse.signals[name], fine, atol=0.002 * np.abs(fine).max())


def test_a_pantograph_that_finds_no_roof_gets_a_vehicle_of_its_own():
    rear = {"model": "benchmark", "uplift_force": 100, "offset": 100}
    signals = run_train({"preset": "high-speed"}, 50.0, 5.0, pantographs__rear=rear).signals
    assert len(stacked(signals, "wheel_q")) == 16
    front, behind = signals["front.base_z"][1100:1500], signals["rear.base_z"][2100:2500]
    assert np.std(front - behind) < 0.1 * front.std()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"duration": 60}, "vehicle.track.file is too short: it runs from -60 m to 1500 m"),
        ({"vehicle.bogies.rear": None}, "vehicle (cannot stand|would tip over)"),
        ({"vehicle.bogies.rear.type": "motor"}, "rear.type names 'motor', but there are only"),
        ({"vehicle.track.gauge": "1420 mm"}, "back_to_back does not suit .* the flanges touch"),
        ({"vehicle.pantograph_position": 12}, "is 12 m, where there is no car"),
        ({"vehicle.wheel.file": "examples/kink.csv"}, "kink.csv:1 lacks the columns y, z"),
        ({"vehicle.track.bridge": {"start": 0, "spans": [20]}}, "bridge.mass is missing"),
        ({"wind": {"file": "examples/wind.csv"}, "duration": 13}, "wind.file is too short"),
        ({"wind": {"speed": 5, "gusts": [{"speed": 3, "time": 1}]}}, "duration is missing"),
    ],
)
def test_a_faulty_vehicle_or_record_is_refused_before_the_run(changes, message):
    with pytest.raises(InputError, match=message):
        check("hunting", {"catenary.spans": 3} | changes)


@pytest.mark.parametrize(
    ("preset", "speed", "changes"),
    [
        ("high-speed", 70, {"wind": {"speed": 28}}),
        ("articulated", 40, {"catenary__layout": [{"repeat": 2, "radius": 1000, "cant": 0.1}]}),
    ],
)
def test_a_start_is_found_where_the_contact_jumps(preset, speed, changes):
    assert run_train({"preset": preset}, speed, 0.01, **changes).summary["status"] == "completed"


def test_sparse_rows_of_a_track_file_are_not_overshot(tmp_path):
    rows = "position,vertical [mm]\n-50,0\n20,0\n22,2\n24,0\n500,0"
    (tmp_path / "bump.csv").write_text(rows)
    vehicle = {"preset": "manchester-1", "track": {"file": str(tmp_path / "bump.csv")}}
    assert 1e-5 < np.abs(run_train(vehicle, 50.0, 2.0).signals["front.base_z"]).max() < 2e-3
    faster = [{"time": 1, "set": "vehicle.train_speed", "to": "360 km/h"}]
    with pytest.raises(InputError, match=r"the wheels from -20\.28 m to 551\.28 m"):
        run_train(vehicle, 50.0, 6.0, events=faster)


def test_a_vehicles_copy_is_coupled_on_behind_it():
    car = load("gusty-crosswind", {"vehicle.pantograph_position": -9.5}).scenario.vehicle
    assert place_copies(car, [0.0, 4.0]) == ([9.5, -16.5], [0, 1])
