"""Wires by name, and the lines of real railways."""

import re

import pytest

from pantolink.orchestrator import InputError, check, load, presets
from pantolink.orchestrator.api.catalogue import entries_named
from pantolink.orchestrator.scenario.marks import MARKS, scenario_marks
from pantolink.orchestrator.scenario.shipped import FOLDER, shipped_presets
from pantolink.orchestrator.scenario.wire_types import wire_types
from support.scenarios import pantolink

LINES = [name for name in shipped_presets("catenaries") if re.match("adif|sicat|norway", name)]
TRAIN = {"speed": 40, "pantographs.front": {"model": "dsa250", "uplift_force": 100}}


def line(preset, **keys):
    catenary = {"preset": preset} | keys
    return load(FOLDER / "templates/preset-line.yaml", TRAIN | {"catenary": catenary})


@pytest.mark.parametrize("name", ["AC-120 CuMg0.5", "ac120 cumg", "Ri 120 CuMg 0,5"])
def test_a_type_replaces_the_values_of_the_wire_beneath_it(name):
    wire = line("benchmark", contact_wire={"type": name, "tension": "27 kN"})[
        "catenary.contact_wire"
    ]
    expected = {"type": "AC-120 CuMg0.5", "mass": 1.067, "EA": 14.4e6, "breaking_load": 54.9e3}
    assert {key: wire[key] for key in expected} == expected
    by_set = load("benchmark", {"catenary.contact_wire.type": name})
    assert (by_set["catenary.contact_wire.mass"], by_set.loaded.warnings) == (1.067, [])


def test_a_key_beside_a_type_holds_and_another_mass_is_warned_of():
    case = line("sicat-h1.0", contact_wire={"mass": 0.9, "EI": 100})
    assert (case["catenary.contact_wire.mass"], case["catenary.contact_wire.EI"]) == (0.9, 100)
    assert "not its type's 1.067 kg/m" in case.loaded.warnings[0]
    keys = {own.key for own in scenario_marks(case.loaded, ("catenary",))}
    assert {"contact_wire.mass", "contact_wire.EI", "contact_wire.EA"} & keys == {"contact_wire.EA"}


def test_tension_is_held_against_the_breaking_load():
    with pytest.raises(
        InputError, match=r"messenger.tension is 40 kN, .* breaking load of 35.2 kN"
    ):
        line("adif-c-350", messenger={"tension": "40 kN"})
    (warning,) = line("adif-c-350", messenger={"tension": "21 kN"}).loaded.warnings
    assert "the Cu 95 at 21 kN stands at 60% of its breaking load" in warning
    with pytest.raises(InputError, match="reaches the wire's breaking load of 20 kN"):
        line("benchmark", contact_wire={"breaking_load": "20 kN"})


@pytest.mark.parametrize("name", ["AC-120 CuSn0.2", "AC-100 CuMg0.5", 120])
def test_a_wire_without_a_source_is_not_in_the_catalogue(name):
    with pytest.raises(InputError, match=r"contact_wire.type is .* not in the catalogue"):
        line("benchmark", contact_wire={"type": name})


@pytest.mark.parametrize("wire", wire_types().values(), ids=wire_types())
def test_a_wire_has_the_density_and_strength_of_a_copper_alloy(wire):
    """Which would show a slip in copying a figure."""
    area = float(re.search(r"([\d.]+) mm²", wire.values["EA"].source)[1]) * 1e-6
    assert 8850 < wire.values["mass"].value / area < 9200
    assert 300e6 < wire.values["breaking_load"].value / area < 600e6
    assert {own.mark for own in wire.values.values()} <= set(MARKS)


@pytest.mark.parametrize("name", LINES)
def test_every_value_of_a_line_has_its_mark(name):
    for text in shipped_presets("catenaries")[name].read_text().splitlines()[2:]:
        is_heading = text.endswith(":") or text.startswith("preset:")
        assert is_heading or re.search(rf"  # ({'|'.join(MARKS)})(:|$)", text), text
    assert line(name).loaded.warnings == []
    assert {own.mark for entry in entries_named(name) for own in entry.marks} > {"assumed"}


@pytest.mark.parametrize(
    ("name", "span", "count", "first", "presag"),
    [
        ("adif-ca-160-a", 60, 18, 4.75, 0.036),
        ("adif-ca-160-b", 42, 14, 4.7, 0.0252),
        ("adif-ca-220-3kv", 55, 16, 5.2, 0.0275),
        ("adif-ca-200", 47, 5, 5, 0.0188),
        ("norway-20b", 66, 7, 5, 0),
    ],
)
def test_the_droppers_follow_the_span(name, span, count, first, presag):
    droppers = line(name, span_length=span)["catenary.droppers"]
    x = droppers["positions"]
    assert (len(x), x[0], x[-1]) == (count, first, pytest.approx(span - first))
    assert max(droppers["sag"] or [0]) == pytest.approx(presag, rel=0.03)


def test_droppers_that_the_user_places_or_sags_leave_the_rule(tmp_path):
    case = line("adif-ca-200", droppers={"positions": [10, 30, 50]})
    assert case["catenary.droppers.sag"] == pytest.approx([0, 0.024, 0])
    assert case["catenary.droppers.rule.first"] is None
    case = line("adif-ca-200", droppers={"presag": "10 mm"})
    assert (case["catenary.droppers.sag"], case["catenary.droppers.rule.presag_ratio"]) == (
        None,
        None,
    )
    line("adif-ca-160-a").save(tmp_path / "saved.yaml")
    assert load(tmp_path / "saved.yaml")["catenary"] == line("adif-ca-160-a")["catenary"]


@pytest.mark.parametrize("name", LINES)
@pytest.mark.parametrize("share", [1, pytest.param(0.7, marks=pytest.mark.long)])
def test_a_line_finds_its_shape_without_a_warning(name, share):
    span = share * line(name)["catenary.span_length"]
    assert check(line(name, spans=4, span_length=span, element_length=1))["warnings"] == []


def test_presets_are_found_by_words_and_shown_with_their_sources():
    assert list(presets("3 kV twin lines")["catenaries"]) == [
        name for name in LINES if re.search("160|200h|3kv", name)
    ]
    assert list(presets("wires")) == ["wires"]
    assert "dsa380" in presets("dsa3")["pantographs"]
    shown = pantolink("presets", "Bz", "II", "70").stdout
    assert "breaking_load: 38.6 kN  [computed: by the formulas of Adif" in shown
    with pytest.raises(InputError, match="nothing that is shipped matches"):
        entries_named("re330")
