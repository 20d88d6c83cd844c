"""The kinds of line through the FMUs, in the combinations that users try."""

import numpy as np
import pytest

from pantolink.orchestrator import check, run, statics
from support.routes import plain_rows, write_route

COARSE = {"catenary.element_length": 1.5, "coupling.step": "2 ms"}
TWO = {"pantographs.rear": {"model": "benchmark", "uplift_force": 100, "offset": 40}}
WIND = {"wind": {"speed": 15, "stations_per_span": 1}}


@pytest.mark.parametrize(
    ("name", "start", "changes"),
    [
        ("four-span-overlap", 340, {"catenary.contact_wire.count": 2} | WIND | TWO),
        ("four-span-overlap", 350, {"direction": "backward", "catenary.dynamics": "nonlinear"}),
        ("crossover", 270, {"catenary.dimensions": 2}),
        ("tunnel-entrance", 280, WIND),
    ],
)
def test_a_strip_is_handed_from_one_wire_run_to_the_next(name, start, changes):
    result = run(name, None, COARSE | {"start": start, "duration": 0.8} | changes)
    assert result.summary["status"] == "completed"
    assert 50 < result.signals["front.contact_force"].mean() < 200


def test_the_force_at_an_insulator_has_its_own_limit():
    keys = COARSE | {"catenary.spans": 7, "analysis.spans": [5, 6], "start": 200}
    summary = run("neutral-section", None, keys).summary
    checks = {check["quantity"]: check for check in summary["verdict"]["checks"]}
    at, elsewhere = checks["force at insulators"], checks["maximum force"]
    assert (at["maximum"], elsewhere["maximum"]) == (350, 300)
    assert max(at["value"], elsewhere["value"]) == pytest.approx(
        summary["pantographs"]["front"]["max"]
    )


def test_an_insulator_in_a_schedule_has_that_limit_too_for_a_train_that_runs_backward(tmp_path):
    insulator = {"chainage": 12_165, "kind": "insulator", "insulator mass": 8}
    rows = [*plain_rows(8), insulator | {"insulator length": 1.5}]
    summary = run(write_route(tmp_path, rows, direction="backward")).summary
    (at,) = (x for x in summary["verdict"]["checks"] if x["quantity"] == "force at insulators")
    assert at["maximum"] == 350
    assert at["place"]["chainage"] == pytest.approx(12_165, abs=0.75 + 160 / 3.6 * 0.025 + 0.01)


def test_overlaps_that_touch_are_not_taken_for_a_long_one_in_silence():
    touching = {"catenary.overlaps": [{"span": span} for span in (6, 7, 8)]}
    assert "{span: 6, spans: 3}" in " ".join(check("overlap", COARSE | touching)["warnings"])


def test_the_design_tables_have_each_case_and_the_weight_of_its_ice():
    keys = COARSE | {"catenary.spans": 10, "analysis.spans": [3, 3]}
    table = statics("four-span-overlap", overrides=keys, modes=2)["tables"]["supports"]
    rows = np.flatnonzero((np.array(table["mast"]) == "3") & (np.array(table["wire run"]) == "1"))
    down = {table["case"][row]: table["downward [N]"][row] for row in rows}
    assert len(down) == 5
    ice = down["ice, wind from the left"] - down["storm, wind from the left"]
    assert ice == pytest.approx(9.81 * 2 * 0.5 * 55, rel=0.02)
