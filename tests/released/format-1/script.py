"""A user's program, as it was written against the release that stored the files beside it."""

from pantolink.orchestrator import (
    Case,
    InputError,
    Result,
    RunError,
    check,
    compare,
    export,
    init,
    inspect,
    load,
    presets,
    read_result,
    run,
    statics,
)

case = load(scenario="line.yaml", overrides={"vehicle": None, "wind": None})
assert isinstance(case, Case) and case["catenary.contact_wire.tension"] == 22e3
case.changed({"speed": "200 km/h"}).save(file="slow.yaml")
assert {"name", "components", "duration", "dofs", "warnings"} <= set(check("slow.yaml"))

result = run("slow.yaml", out="slow", overrides=None, resume=False, progress=lambda *_: None)
assert isinstance(result, Result) and result.folder.name == "slow"
assert result.units["front.contact_force"] == "N" and result.scenario["speed"] > 55
assert len(result.filtered("front.contact_force", cutoff=10.0)) == len(result.signals["time"])
assert len(result.plot("front.head_z", "front.wire_z", x="front.position").data) == 2

found = compare([read_result(folder="slow"), case.run(out=None, progress=None)], None, origin=0.0)
assert {"section", "origins", "forces", "warnings"} <= set(found)
assert 0 < statics(case, None, None, force=100.0, modes=2)["stiffness_variation"] < 1

assert {"files", "warnings"} <= set(export(case, out="fmus", progress=None))
assert "contact_force[1]" in inspect("fmus/catenary.fmu", role=None)
assert [path.suffix for path in init("first.yaml", study=False)] == [".yaml", ".json"]
assert any("benchmark" in names for names in presets().values())
try:
    load("line.yaml", {"speed": "fast"})
except (InputError, RunError) as error:
    assert isinstance(error, InputError)
else:
    raise AssertionError("a word was taken for a speed")
