import shutil

import numpy as np
import pytest

from pantolink.orchestrator import InputError, check, load, read_result
from support.scenarios import SHORT


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return load("benchmark", SHORT).run(tmp_path_factory.mktemp("run"))


def test_a_change_gives_another_case_and_leaves_the_first():
    first = load("benchmark")
    masses = {"pantographs.front.model.masses": np.array([6, 7, 8.0])}
    second = first.changed({"speed": "180 km/h"}).changed(masses | {"catenary.spans": np.int64(18)})
    assert (first["speed"], second["speed"]) == (pytest.approx(300 / 3.6), 50)
    assert second["pantographs.front.model.masses[1]"] == 7
    assert check(second)["dofs"] < check(first)["dofs"]


def test_a_faulty_change_is_refused_at_once():
    with pytest.raises(InputError, match="did you mean speed"):
        load("benchmark").changed({"sped": 1})
    with pytest.raises(KeyError):
        load("benchmark")["catenary.sped"]


def test_a_saved_case_loads_as_itself(tmp_path):
    case = load("crosswind").changed({"wind.speed": 3})
    case.save(tmp_path / "case.yaml")
    assert load(tmp_path / "case.yaml").loaded.scenario == case.loaded.scenario


def test_a_result_reads_back_as_it_was_returned(result):
    again = read_result(result.folder)
    assert (again.summary, again.units, again.scenario) == (
        result.summary,
        result.units,
        result.scenario,
    )
    for name, values in result.signals.items():
        np.testing.assert_allclose(again.signals[name], values, rtol=1e-11)


def test_the_filtered_force_has_the_summarys_deviation(result):
    inside = abs(result.signals["front.position"] - 110) <= 55
    deviation = result.filtered("front.contact_force")[inside].std()
    assert deviation == pytest.approx(result.summary["pantographs"]["front"]["std"], rel=1e-3)


def test_a_plot_shows_the_force_unless_signals_are_named(result):
    (curve,) = result.plot(x="front.position").data
    np.testing.assert_allclose(curve.y, result.signals["front.contact_force"], rtol=1e-6)
    with pytest.raises(InputError, match=r"the nearest are front.head_z"):
        result.plot("front.head")


def test_a_case_is_deaf_to_later_edits_of_its_file(tmp_path):
    load("benchmark").save(file := tmp_path / "case.yaml")
    case = load(file)
    case.changed({"catenary.stagger": 0.1}).save(file)
    assert case.changed({"speed": 50})["catenary.stagger"] == 0.2


def test_a_results_scenario_that_was_edited_is_not_replaced(result, tmp_path):
    shutil.copytree(result.folder, out := tmp_path / "out")
    with (out / "scenario.yaml").open("a") as stream:
        stream.write("# mine\n")
    with pytest.raises(InputError, match=r"scenario.yaml that is not as Pantolink wrote it"):
        load("benchmark").run(out)
