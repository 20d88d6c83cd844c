"""Which wrapper a run takes for Pantolink's own models."""

import errno

import numpy as np
import pytest

from pantolink.fmus.native import building, unpacked
from pantolink.fmus.native.platforms import find_platform
from pantolink.orchestrator import InputError, RunError, run
from pantolink.orchestrator.parts import backends
from support.made_up_routes import write_route
from support.scenarios import run_short

pytestmark = pytest.mark.skipif(not building.compiler(find_platform("host")), reason="no linker")

BRIEF = {"duration": 0.05}


def test_a_run_is_native_and_the_next_builds_nothing(monkeypatch):
    run_short(**BRIEF)
    monkeypatch.setattr(building, "_cc", None)
    coupling = run_short(**BRIEF, catenary__messenger__tension="17 kN").summary["coupling"]
    assert coupling["backend"] == "native"
    assert coupling["backends"] == dict.fromkeys(["vehicle", "catenary", "front"], "native")


def test_without_a_linker_it_takes_pythonfmu_unless_native_is_demanded(monkeypatch):
    monkeypatch.setattr(backends, "compiler", lambda platform: None)
    assert run_short(**BRIEF).summary["coupling"]["backend"] == "pythonfmu"
    with pytest.raises(InputError, match=r"coupling.backend is native, but nothing here can link"):
        run_short(**BRIEF, coupling__backend="native")


def test_a_linker_that_fails_is_a_warning_and_changes_no_result(monkeypatch):
    expected = run_short(**BRIEF).signals["front.contact_force"]
    monkeypatch.setattr(building, "compiler", lambda platform: ["no-such-linker"])
    monkeypatch.setattr(building, "_sources", lambda: "not in the cache")
    result = run_short(**BRIEF)
    assert any("no-such-linker does not start" in text for text in result.summary["warnings"])
    assert result.summary["coupling"]["backend"] == "pythonfmu"
    np.testing.assert_array_equal(result.signals["front.contact_force"], expected)


def test_a_nonlinear_line_cannot_be_demanded_to_be_native():
    with pytest.raises(InputError, match="catenary has `dynamics: nonlinear`"):
        run_short(**BRIEF, catenary__dynamics="nonlinear", coupling__backend="native")


@pytest.mark.parametrize(
    "changes",
    [
        {"contact__stiffness": 3e5, "coupling__iteration__tolerance": 1e-9},
        {"coupling__step_control__method": "richardson"},
        {"coupling__steps__catenary": 5e-4},
        {"coupling__step": 4e-3},
        {"catenary__spans": 12, "catenary__overlaps": [{"span": 6}], "start": 200, "duration": 2},
    ],
    ids=["many sweeps", "rejected steps", "own steps", "inner steps", "a wire run wakes"],
)
def test_a_step_that_is_taken_again_from_its_mark_is_that_from_a_saved_state(changes):
    changes = {"coupling__scheme": "iterative", "duration": 0.3, "start": 60} | changes
    marked, saved = (run_short(**changes, coupling__backend=b) for b in ("native", "pythonfmu"))
    coupling = marked.summary["coupling"]
    assert coupling["iterations"] >= 2 * coupling["steps"]
    for name, values in saved.signals.items():
        np.testing.assert_array_equal(marked.signals[name], values, name)


def test_a_long_route_writes_each_wire_run_only_when_the_train_nears_it(tmp_path, monkeypatch):
    route, page_file, written = write_route(tmp_path, runs=3), unpacked.page_file, []
    expected = run(route).signals["front.contact_force"]

    def noting(runner, number):
        if len(written) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")
        written.append(number)
        return page_file(runner, number)

    monkeypatch.setattr(unpacked, "_MOST_PAGES_AHEAD", 2)
    monkeypatch.setattr(unpacked, "page_file", noting)
    np.testing.assert_array_equal(run(route).signals["front.contact_force"], expected)
    assert written == [0, 1, 2]
    with pytest.raises(RunError, match=r"catenary failed.* cannot be written: No space left"):
        run(route)
