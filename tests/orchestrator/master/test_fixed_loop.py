"""The compiled loop is held to the stepper in Python, to the last bit."""

import numpy as np
import pytest

from pantolink.orchestrator import RunError, read_result
from pantolink.orchestrator.master.fixed_loop import FixedLoop
from support.scenarios import pantolink, run_short, write_scenario
from support.two_masses import TwoMasses

SCHEMES = "jacobi", "gauss-seidel", "iterative"
# An output that is no double would keep the witness out of the loop.
PLAIN = {'causality="output" variability="discrete"': 'variability="discrete"'}


@pytest.fixture
def both_ways(monkeypatch, tmp_path):
    """Runs it in the loop and without, and returns the result and how many steps the loop began."""

    def outcome(action, folder):
        try:
            return action(folder), ""
        except RunError as error:
            return read_result(folder), error.message.splitlines()[0]

    def compare(action):
        take, begun = FixedLoop.take, []

        def counting(loop, *arguments):
            begun.append((taken := take(loop, *arguments)) + loop.is_amid_a_step)
            return taken

        monkeypatch.setattr(FixedLoop, "take", counting)
        compiled, failure = outcome(action, tmp_path / "compiled")
        monkeypatch.setattr(FixedLoop, "of", lambda stepper: None)
        plain, expected = outcome(action, tmp_path / "plain")
        assert failure == expected
        for key in "warnings", "coupling":
            assert compiled.summary[key] == plain.summary[key]
        for name, values in plain.signals.items():
            np.testing.assert_array_equal(compiled.signals[name], values, name)
        return compiled, sum(begun)

    monkeypatch.setattr("pantolink.orchestrator.reports.run_page.render", lambda *_: "")
    return compare


@pytest.mark.parametrize("scheme", SCHEMES)
def test_two_masses_move_alike_across_an_event(both_ways, run_system, oscillator, scheme):
    keys = TwoMasses(damper=0.5).by_force(oscillator) | {"duration": 0.9005, "start_time": 0.1}
    keys["events"] = [{"time": 0.4003, "set": "a.w", "to": 1}]
    _, begun = both_ways(lambda out: run_system(out, **keys, coupling={"scheme": scheme}))
    assert begun > 880


@pytest.mark.parametrize("scheme", SCHEMES[1:])
def test_a_railway_run_is_alike(both_ways, scheme):
    _, begun = both_ways(lambda out: run_short(out, duration=0.4, coupling__scheme=scheme))
    assert begun > 380


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("habit", ["warns", "mute", "pending", "ends", "discards", "undefined"])
def test_a_step_in_which_an_fmu_is_unusual_ends_alike(
    both_ways, run_system, witness, scheme, habit
):
    limit = 1e-4 if habit == "discards" else 0.25
    components = {
        "a": witness(u=None, edit=PLAIN, bias=1),
        "b": witness(habit, u=None, edit=PLAIN, limit=limit),
        "c": witness(u=None, edit=PLAIN),
    }
    pairs = [("a.y", "b.u"), ("b.x", "a.u"), ("b.spare" if habit == "undefined" else "b.x", "c.u")]
    keys = {"components": components, "connections": [{"from": a, "to": b} for a, b in pairs]}
    coupling = {"scheme": scheme, "order": ["a", "b", "c"]}
    result, begun = both_ways(lambda out: run_system(out, duration=0.5, coupling=coupling, **keys))
    assert begun >= len(result.signals["time"]) - 2


def test_an_fmu_that_crashes_in_the_loop_is_named(tmp_path, witness):
    components = {"sound": witness(edit=PLAIN), "faulty": witness("crashes", edit=PLAIN, limit=0.5)}
    path = write_scenario(tmp_path, duration=1, components=components)
    assert "the FMU of faulty crashed" in pantolink("run", path, "--out", tmp_path / "out").stderr
