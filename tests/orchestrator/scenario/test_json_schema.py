import json

import pytest
from jsonschema import Draft7Validator

from pantolink.orchestrator import InputError, check, init
from pantolink.orchestrator.scenario.json_schema import json_schema
from pantolink.orchestrator.scenario.schema.scenario import RailwayScenario
from pantolink.orchestrator.scenario.shipped import FOLDER, shipped_scenarios, shipped_studies
from pantolink.orchestrator.scenario.yaml_source import read_yaml
from pantolink.orchestrator.studies.loading import load_study
from pantolink.orchestrator.studies.schema import Study
from support.scenarios import pantolink

SCENARIO, STUDY = (Draft7Validator(json_schema(root)) for root in (RailwayScenario, Study))


def faults(validator, data):
    return [error.message for error in validator.iter_errors(data)]


def read(path):
    return read_yaml(path, "")[0]


def test_the_schemas_accept_every_shipped_file():
    for validator, files in (SCENARIO, shipped_scenarios()), (STUDY, shipped_studies()):
        Draft7Validator.check_schema(validator.schema)
        assert {name: faults(validator, read(path)) for name, path in files.items()} == {
            name: [] for name in files
        }
    for path in FOLDER.glob("presets/*/*.yaml"):
        keys = {key: value for key, value in read(path).items() if key != "format"}
        places = {"catenaries": "catenary", "vehicles": "vehicle", "limits": "limits"}
        place = places.get(path.parent.name)
        assert (
            faults(SCENARIO, {place: keys} if place else {"pantographs": {"a": {"model": keys}}})
            == []
        )


@pytest.mark.parametrize(
    "data",
    [
        {"sped": 1},
        {"catenary": {"contact_wire": {"tention": 1}}},
        {"coupling": {"scheme": "seidel"}},
        {"pantographs": {"front": {"model": {"masses": 3}}}},
    ],
)
def test_the_schema_marks_a_mistake(data):
    assert faults(SCENARIO, data)


def test_init_writes_a_scenario_that_is_ready_to_run_and_never_replaces_it(tmp_path):
    assert "pantolink run line.yaml" in pantolink("init", cwd=tmp_path).stdout
    text = (file := tmp_path / "line.yaml").read_text()
    schema = json.loads((tmp_path / text.partition("$schema=")[2].split()[0]).read_text())
    assert faults(Draft7Validator(schema), read(file)) == check(file)["warnings"] == []
    file.write_text(
        edited := text.replace("# rear", "rear")
        .replace("# vehicle", "vehicle")
        .replace("# wind", "wind")
    )
    assert check(file)["components"] == ["vehicle", "wind", "catenary", "front", "rear"]
    with pytest.raises(InputError, match=r"line.yaml cannot be written: it is there already"):
        init(file)
    assert file.read_text() == edited


def test_init_writes_a_study(tmp_path):
    file = init(tmp_path / "new/study.yaml", study=True)[0]
    assert list(load_study(file, {}).study.sweep) == ["speed"]
