import contextlib
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.orchestrator import InputError, check, presets
from pantolink.orchestrator.results.folder import scenario_text
from pantolink.orchestrator.scenario.loading import load, parse_assignments
from pantolink.orchestrator.scenario.origin import dotted, parse_key
from pantolink.orchestrator.scenario.shipped import shipped_scenarios
from pantolink.orchestrator.scenario.units import quantity

BENCHMARK = shipped_scenarios()["benchmark"].read_text()


def load_text(folder, text, encoding="utf-8"):
    (folder / "line.yaml").write_bytes(text.encode(encoding))
    return load(folder / "line.yaml").scenario


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "encumbrance",
            "encumberance",
            ":9 catenary.encumberance is not a known key: did you mean encumbrance?",
        ),
        (
            "tension: 22 kN",
            "tension: 22 kg",
            ":11 catenary.contact_wire.tension is 22 kg, but its unit must convert to N",
        ),
        ("tension: 22 kN", "tension: 22 kNn", "'kNn' is not a known unit"),
        (
            "[7.5, 9, 6]",
            "[7.5, -9, 6]",
            ":29 pantographs.front.model.masses[1] is -9 kg, but must be positive",
        ),
        ("50.5]", "56]", ":14 catenary.droppers.positions[8] is 56 m, but the span is 55 m long"),
        ("10.25, 16,", "16, 10.25,", "positions[2] is 10.25 m, but must lie past the one at 16 m"),
        (
            "24 mm, 0]",
            "24 mm]",
            ":15 catenary.droppers.sag has 8 values, but there are 9 positions",
        ),
        ("[45, 0.1, 100]", "[45, 100]", "dampers has 2 values, but there are 3 masses"),
        ("[7000, 15500,", "[0, 15500,", "springs[0] is 0 N/m, so nothing would carry"),
        ("spans: 20", "spans: 2.5", "catenary.spans is 2.5, but must be a whole number"),
        ("spans: 20", "spans: 20\n  spans: 10", ":8 catenary.spans is given twice"),
        ("spans: 20", "spans: 2000", "the limit is 1500000"),
        ("speed: 300 km/h", "speed: .nan", "speed is nan, but must be a finite number"),
        ("speed: 300 km/h", "speed: 300", "speed is 300 m/s, but must be at most 250 m/s"),
        ("speed: 300 km/h", "", "line.yaml speed is missing"),
        ("stagger: 0.2 m", "stagger: 0,2 m", "write decimals with a point"),
        ("mass: 1.35 kg/m", "mass: 1,35", "if a decimal comma has split a number"),
        ("[7.5, 9, 6]", "[7,5, 9, 6]", ":29 pantographs.front.model.masses has 7,5"),
        ("offset: 0 m", "mean_force: 150 N", "mean_force and uplift_force are both given"),
        ("EA: 200 kN", "", "catenary.droppers needs either EA or stiffness"),
        (
            "[6, 15]",
            "[6, 21]",
            "analysis.spans is [6, 21], but must be the first and the last span",
        ),
        (
            "gauss-seidel",
            "seidel",
            "coupling.scheme is 'seidel', but must be 'jacobi', 'gauss-seidel' or",
        ),
        ("format: 1", "format: 2", ":2 format is 2, but this release reads format 1"),
        ("  front:", "  wind:", "pantographs.wind has the name of another part"),
        ("  front:", "  ../front:", "is not a usable name"),
        (
            "kind: lumped",
            "preset: nope",
            "model.preset is 'nope', but the presets are arnold-simeon, benchmark",
        ),
        ("contact: {", "contact: {[", "is not valid YAML"),
        ("name: 2015", "a: &a [*a]\nname: 2015", "holds more than"),
    ],
)
def test_a_mistake_gets_one_message_with_file_key_and_cause(tmp_path, old, new, message):
    assert old in BENCHMARK
    with pytest.raises(InputError) as caught:
        load_text(tmp_path, BENCHMARK.replace(old, new))
    (line,) = str(caught.value).splitlines()
    assert line.startswith(str(tmp_path / "line.yaml"))
    assert message in line


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_common_encodings_and_line_ends_give_the_same_scenario(tmp_path, encoding):
    text = BENCHMARK.replace("name: 2015", "name: Côte 2015").replace("\n", "\r\n")
    expected = load("benchmark", {"name": "Côte 2015 benchmark at 300 km/h"}).scenario
    assert load_text(tmp_path, text, encoding) == expected


@pytest.mark.parametrize("name", shipped_scenarios())
def test_every_shipped_scenario_checks_cleanly_and_its_resolved_form_is_the_same(tmp_path, name):
    # Three published cases count their end spans, and the real section has a faulty dropper.
    meant = {"arnold-simeon": "end span", "danish": "end span", "real-section": "slack at rest"}
    meant["jensen"] = "end span"
    assert [meant[name] in text for text in check(name)["warnings"]] == [True] * (name in meant)
    scenario = load(name).scenario
    assert load_text(tmp_path, scenario_text(scenario)) == scenario


@pytest.mark.parametrize(
    "limits", [{"preset": "dc-3kv"}, {"preset": "dc-1.5kv"}, {"max_uplift": None}]
)
def test_a_limit_that_is_absent_stays_absent_in_the_resolved_scenario(tmp_path, limits):
    scenario = load("benchmark", {"limits": limits}).scenario
    assert (
        load_text(tmp_path, scenario_text(scenario)).limits
        == scenario.limits
        != load("benchmark").scenario.limits
    )


@pytest.mark.parametrize("name", ["benchmark", "en50318-2002"])
def test_presets_hold_the_data_of_the_published_cases(name):
    by_preset = {"catenary": {"preset": name}, "pantographs.front.preset": name}
    assert load(name, by_preset).scenario == load(name).scenario
    assert name in presets()["catenaries"]


def test_keys_beside_a_preset_override_it_and_its_alternatives():
    changes = [
        "catenary.droppers.stiffness=90 kN/m",
        "catenary.support=null",
        "pantographs.front.model.masses[1]=11",
    ]
    scenario = load("crosswind", parse_assignments(changes)).scenario
    droppers = scenario.catenary.droppers
    assert (scenario.catenary.spans, scenario.catenary.support) == (12, None)
    assert (droppers.stiffness, droppers.EA, droppers.mass) == (90e3, None, 0.117)
    assert scenario.pantographs["front"].model.masses == [7.5, 11, 6]


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("speed", "must read key=value"),
        ("speed.x=1", "--set speed.x cannot be set"),
        ("catenary..spans=1", "is not a key"),
        ("catenary.droppers.sag[9]=0", "the list has 9 items"),
        ("catenary.span=1", "--set catenary.span is not a known key"),
        ("wind={speed: 5, yaw: 90}", "--set wind.yaw is 90 rad, but must be at most"),
    ],
)
def test_a_faulty_override_is_blamed_and_not_the_file(assignment, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load("benchmark", parse_assignments([assignment]))


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("300 km/h", "m/s", 300 / 3.6),
        ("195 N*m^2", "N*m^2", 195),
        ("195 N m²", "N*m^2", 195),
        ("195 Nm2", "N*m^2", 195),
        ("1 kNs/m", "N*s/m", 1000),
        ("15°", "rad", math.radians(15)),
        ("1/60 s", "s", 1 / 60),
        ("1e-4", "s", 1e-4),
        ("2 1/s", "1/s", 2),
        ("30 %", "1", 0.3),
    ],
)
def test_quantities_are_read_as_engineers_write_them(text, unit, value):
    assert quantity(text, unit) == pytest.approx(value, rel=1e-14)


@given(st.floats(-1e9, 1e9), st.sampled_from([("N", 1), ("kN", 1e3), ("MN", 1e6), ("daN", 10)]))
def test_a_prefix_scales_any_number(number, unit):
    assert quantity(f"{number!r} {unit[0]}", "N") == pytest.approx(
        number * unit[1], rel=1e-13, abs=1e-300
    )


@given(st.text("0123456789.e-+*/^() mkNsg", max_size=25) | st.text(max_size=10))
def test_any_text_is_a_finite_quantity_or_a_value_error(text):
    with contextlib.suppress(ValueError):
        assert math.isfinite(quantity(text, "N"))


names = st.from_regex(r"[a-z_]{1,6}", fullmatch=True).filter(lambda name: name != "ports")


@given(names, st.lists(names | st.integers(0, 99), max_size=5))
def test_a_key_reads_back_as_it_is_printed(first, rest):
    assert parse_key(dotted((first, *rest))) == (first, *rest)


KEYS = sorted({dotted(key) for key in load("crosswind").origin.places})
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=2),
    max_leaves=4,
)


@given(st.sampled_from(KEYS), values)
def test_any_value_at_any_key_is_accepted_or_explained(key, value):
    try:
        assert load("crosswind", {key: value}).scenario.speed >= 0
    except InputError as error:
        assert str(error).startswith(("--set", "crosswind.yaml", "presets/"))
