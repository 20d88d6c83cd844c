import numpy as np
import pytest

from pantolink.orchestrator import InputError, check, run
from pantolink.orchestrator.machine.cache import cache_folder
from pantolink.orchestrator.results.statistics import low_pass
from support.scenarios import SHORT, dotted, run_short

STILL = {"speed": 0, "duration": 0.3, "start": 80, "pantographs__front__uplift_force": 60}


def run_crosswind(**changes):
    return run(
        "crosswind", overrides=SHORT | dotted({"pantographs__front__uplift_force": 30} | changes)
    )


@pytest.mark.parametrize("scheme", ["gauss-seidel", "jacobi", "iterative"])
def test_a_train_that_stands_in_the_wind_starts_in_equilibrium_and_stays_there(scheme):
    signals = run_crosswind(**STILL, coupling__scheme=scheme).signals
    for name in "contact_force", "head_z", "base_z", "wire_y":
        values = signals[f"front.{name}"]
        assert np.ptp(values) < 1e-7 * abs(values[0])


def test_the_static_force_is_the_uplift_and_the_lift_less_what_the_base_spring_takes():
    signals = {name: values[-1] for name, values in run_crosswind(**STILL).signals.items()}
    lifts = 0.5 * 1.225 * 20**2 * np.array([0.02, 0.02, -0.0085])
    force = signals["front.contact_force"]
    frame_z = (
        signals["front.head_z"] + (force - lifts[0]) / 7000 + (force - lifts[:2].sum()) / 15500
    )
    assert force == pytest.approx(60 + lifts.sum() - 160 * (frame_z - signals["front.base_z"]))
    assert signals["front.base_force"] == pytest.approx(lifts.sum() - force)


def test_the_vehicle_carries_the_pantographs_reaction():
    level = run_crosswind(**STILL, vehicle__track__irregularity="none", wind=None).signals
    flexibility = 1 / 860e3 + 1 / 4880e3
    assert level["front.base_z"][0] == pytest.approx(-level["front.contact_force"][0] * flexibility)


def test_wind_from_the_left_blows_the_wire_right_and_the_other_way_round():
    left, calm, right = (
        run_crosswind(**STILL, wind=wind).signals["front.wire_y"][0]
        for wind in ({"speed": 20, "yaw": "90 deg"}, None, {"speed": 20, "yaw": "-90 deg"})
    )
    diameters = np.sqrt(4 * np.array([1.35, 1.08]) / (np.pi * 8900))
    together = 0.5 * 1.225 * 20**2 * 1.05 * diameters.sum() * 25 * 30 / (2 * 38e3)
    assert left < calm < right
    assert (right - left) / 2 == pytest.approx(together, rel=0.15)


def test_the_mean_force_rises_with_the_lift_of_the_relative_wind():
    def mean(yaw):
        return run_crosswind(wind__yaw=yaw, wind__stations_per_span=0).summary["pantographs"][
            "front"
        ]["mean"]

    speed = 250 / 3.6
    rise = 0.5 * 1.225 * 0.0315 * ((speed + 20) ** 2 - (speed - 20) ** 2)
    # The base spring takes about a tenth, as the wire gives way.
    assert 0.85 * rise < mean(0) - mean("180 deg") < rise


def test_a_seed_repeats_a_run_and_another_changes_it():
    first, again, other = (
        run_crosswind(duration=0.5, vehicle__track__seed=seed).signals["front.base_z"]
        for seed in (5, 5, 6)
    )
    np.testing.assert_array_equal(first, again)
    assert np.abs(first - other).max() > 5e-4


@pytest.mark.parametrize(("target", "force"), [("140 N", 140), ("en50367", 0.00097 * 300**2 + 70)])
def test_the_uplift_is_calibrated_to_a_mean_force(target, force):
    summary = run_short(pantographs__front__mean_force=target).summary
    front = summary["pantographs"]["front"]
    assert front["mean"] == pytest.approx(force, abs=0.05)
    assert summary["verdict"]["checks"][0]["passed"]
    given = run_short(pantographs__front__uplift_force=front["uplift_force"]).summary
    assert given["pantographs"]["front"] == front


def test_a_trailing_pantograph_enters_without_a_shock_and_the_first_leaves_without_one():
    rear = {"preset": "benchmark", "uplift_force": 168, "offset": "400 m"}
    damped = {"pantographs__rear": rear, "catenary__damping__alpha": 3, "catenary__spans": 5}
    signals = run_short(**damped, analysis__spans=[2, 4]).signals
    position, force = signals["rear.position"], signals["rear.contact_force"]
    np.testing.assert_allclose(signals["front.position"] - position, 400)
    assert np.ptp(force[position < 0]) < 1e-6
    abrupt = signals["front.contact_force"][signals["front.position"] < 10]
    assert np.ptp(force[position < 10]) < np.ptp(abrupt) / 8
    filtered = low_pass(signals["time"], force)[1]
    assert np.ptp(filtered[position < 55]) < np.ptp(filtered[(position > 55) & (position < 220)])
    leaving = signals["front.contact_force"][signals["front.position"] > 270]
    assert np.ptp(leaving) < np.ptp(abrupt) / 2


def test_the_second_pantograph_runs_rougher_than_the_first():
    summary = run("two-pantographs", overrides={"catenary.element_length": 1.5}).summary
    front, rear = summary["pantographs"].values()
    assert rear["std"] > 1.1 * front["std"]


def test_a_pantograph_without_a_base_spring_presses_with_its_uplift():
    signals = run_short(**STILL, **{"pantographs__front__model__springs[2]": 0}).signals
    np.testing.assert_allclose(signals["front.contact_force"], 60, atol=0.01)


@pytest.mark.parametrize("backend", ["pythonfmu", "python"])
def test_every_back_end_gives_the_same_result_and_is_named(backend):
    usual, other = (run_crosswind(duration=0.3, coupling__backend=b) for b in ("fmi", backend))
    assert other.summary["coupling"]["backend"] == backend
    for name, values in usual.signals.items():
        np.testing.assert_array_equal(other.signals[name], values)


def test_changing_a_models_data_builds_no_new_fmu():
    first = run_short(duration=0.1)
    built = set(cache_folder().rglob("*"))
    changed = run_short(
        duration=0.1,
        catenary__messenger__tension="18 kN",
        **{"pantographs__front__model__masses[0]": 5},
    )
    assert {
        path for path in set(cache_folder().rglob("*")) - built if "__pycache__" not in str(path)
    } == set()
    assert changed.signals["front.contact_force"][-1] != first.signals["front.contact_force"][-1]


def test_presag_is_a_parabola_between_the_outer_droppers():
    by_presag = run_short(duration=0.01, catenary__droppers__presag="55 mm").summary["catenary"]
    sag = [0.055 * (1 - (n / 4) ** 2) for n in range(-4, 5)]
    by_list = run_short(duration=0.01, catenary__droppers__sag=sag).summary["catenary"]
    np.testing.assert_allclose(by_presag["dropper_lengths"], by_list["dropper_lengths"], atol=2e-6)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"speed": "380 km/h", "catenary.element_length": 1}, "wave speed"),
        ({"catenary.element_length": 3}, "too long for 20 Hz"),
        ({"contact.stiffness": 50}, "so soft"),
        ({"wind.speed": 10}, "front has no `aerodynamics`"),
        ({"catenary.steady_arm.angle": "50 deg"}, "a steady arm slopes"),
        ({"analysis.spans": [1, 2]}, "end span"),
    ],
)
def test_doubtful_scenarios_are_warned_of(changes, warning):
    (given,) = check("benchmark", SHORT | changes)["warnings"]
    assert warning in given


def test_a_design_whose_droppers_would_push_is_bad_input():
    with pytest.raises(InputError, match=r"catenary.droppers.sag cannot be met: dropper 5 .* push"):
        check("benchmark", SHORT | {"catenary.droppers.sag[4]": "90 mm"})


def test_the_limits_follow_the_speed_at_which_the_train_really_ran():
    summary = run_short(events=[{"time": 0.1, "set": "vehicle.train_speed", "to": 90}]).summary
    assert summary["speed"] == pytest.approx(90)
    assert "at 324 km/h" in summary["warnings"][-1]


def test_null_brings_back_the_default():
    summary = run_short(duration=0.01, coupling__scheme=None, catenary__stagger=None).summary
    assert summary["coupling"]["scheme"] == "gauss-seidel"


@pytest.mark.parametrize("start", [196, 200, 201])
def test_a_start_is_found_where_the_head_only_just_meets_the_wire(start):
    keys = {"catenary.element_length": 2, "pantographs.front.uplift_force": 130}
    signals = run("benchmark", None, SHORT | keys | {"start": start, "duration": 0.002}).signals
    assert signals["front.contact_force"][0] == pytest.approx(130, abs=5)
