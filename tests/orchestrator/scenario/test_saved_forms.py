"""Files as people really save them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.orchestrator import InputError, check
from pantolink.orchestrator.scenario.loading import load, parse_assignments
from pantolink.orchestrator.scenario.schema.layout_table import read_layout
from pantolink.orchestrator.scenario.shipped import FOLDER
from pantolink.orchestrator.scenario.tables.columns import Column
from pantolink.orchestrator.scenario.tables.numerals import Numerals
from pantolink.orchestrator.scenario.tables.reader import read_table

BENCHMARK = (FOLDER / "benchmark.yaml").read_text()


@pytest.fixture
def saved(tmp_path):
    def save(text, name="file.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def record(path):
    columns = read_table(path, [Column("position", "m", required=True), Column("cross_level", "m")])
    return [columns[name].tolist() for name in ("position", "cross_level")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "sep=;\r\nPOSITION [M];Cross Level [MM];\r\n0;2,5;\r\n;;\r\n1250,5;-4;\r\n",
        "Côte, north;\n2026-03-01\nv;300\nposition (m);cross-level (mm)\n0;2,5\n1.250,5;-4",
        'position,cross_level,Remarks\n[m],[mm],\n0,2.5,"a joint, worn"\n"1,250.5",-4\n',
        "# position / m\tcross_level in mm\n0\t2,5\n1 250,5\t-4,0\n",
        '"position\n[km]","cross_level\n[cm]"\n0,0.25\n1.2505,-4E-1\n\x1a',
    ],
)
def test_a_record_reads_the_same_in_every_form(saved, text, encoding):
    position, level = record(saved(text, encoding=encoding))
    assert (position, level) == (pytest.approx([0, 1250.5]), pytest.approx([2.5e-3, -4e-3]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("position;cross_level\n0;2,5\n1.250;4", ":3 has '1.250' for position, whose point may"),
        ("position;cross_level\n0;2\n1.250;4", ":3 has '1.250' for position, whose point may"),
        ("position\tcross_level\n0\t2\n1,250\t4", "whose comma may mark decimals or thousands"),
        ("position,cross_level\n0,2,5\n", ":2 has 3 values, and the header has 2"),
        ("position,cross_level\n0,2\nposition,cross_level\n1,3", ":3 has 'position' for position"),
        ("position,cross_levl\n0,2", "has the column 'cross_levl': did you mean cross_level"),
        ("position [s],cross_level\n0,2", "has position in s, which must convert to m"),
        ("position cross_level\n0 2", "commas, semicolons or tabs"),
        ("PK\x03\x04\0\0", "is a workbook"),
    ],
)
def test_an_ambiguous_record_is_refused_with_its_cause(saved, text, message):
    with pytest.raises(InputError, match=f"file.csv.*{message}"):
        record(saved(text))


@given(
    numbers=st.lists(st.decimals(-1e7, 1e7, places=3), min_size=1, max_size=4),
    places=st.integers(0, 3),
    marks=st.sampled_from([",.", ".,", " ,", "'.", "_.", "_,"]),
)
def test_a_number_is_read_rightly_or_refused(numbers, places, marks):
    """Only whole numbers in thousands, which look like decimals, may be refused."""
    table = str.maketrans({",": marks[0].strip("_"), ".": marks[1]})
    words = [f"{number:,.{places}f}".translate(table) for number in numbers]
    numerals = Numerals(words, marks[1])
    for word, number in zip(words, numbers, strict=True):
        try:
            assert float(numerals.plain(word)) == float(round(number, places))
        except ValueError:
            assert places == 0


def test_a_span_table_reads_the_same_from_a_spreadsheet(saved):
    plain = "repeat,length [m],droppers,radius\n2,52.5,4.5 26 48,0\n1,45,6,2500\n"
    sheet = "Section 4;north\nSpan;Repeat;Length (M);Droppers;Radius;Notes\n"
    sheet += "S1;2,0;52,5;4,5 26 48\nS2;;45 m;6;2 500;new"
    rows = read_layout(saved(sheet, encoding="utf-16"))
    unlabelled = [row.model_copy(update={"span": None}).model_dump() for row in rows]
    assert unlabelled == [row.model_dump() for row in read_layout(saved(plain, "plain.csv"))]
    assert rows[0].span


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('length,droppers\n50,"10,40"', ":2 has '10,40' for droppers, whose comma may"),
        ("length,radius\n-5,0\n50,3", r":2 length is -5 m.*\n.*:3 radius is 3 m"),
        ("length;notes\n50;\n;a bridge", ":3 does not look like a span"),
        ("length\tstagger\n50\t1,250 mm", "whose comma may mark decimals or thousands"),
        ("span,length\nA,50\nspan,length\nB,40", ":3 has 'length' for length"),
    ],
)
def test_a_span_table_names_all_its_faults(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_layout(saved(text))


@pytest.mark.parametrize(
    "changes",
    [
        {"  ": "\t"},
        {": ": ":\N{NO-BREAK SPACE}", "  ": "\N{NO-BREAK SPACE} "},
        {"speed": "Speed", "EA": "ea", "lumped": "LUMPED", "kN": "KN", "km/h\n\n": "KM/H\n\n"},
    ],
)
def test_a_scenario_reads_the_same_with_tabs_pasted_spaces_or_other_case(saved, changes):
    text = BENCHMARK
    for old, new in changes.items():
        text = text.replace(old, new)
    name = {"name": "a"}
    assert load(saved(text, "line.yaml"), name).scenario == load("benchmark", name).scenario


@pytest.mark.parametrize(
    "text",
    [
        "length;droppers\n50,00;9,00\n45,00;",
        ",length,droppers\n0,50.0,9.0\n1,45.0,",
        'Line;Paris-Lyon\n2026-03-01\nlength,droppers,notes\n50,9,\n45,,"mast; end"',
        "length\tdroppers\n50\t9\n45\t",
    ],
)
def test_a_count_stays_a_count_whatever_has_saved_it(saved, text):
    assert [(row.length, row.droppers) for row in read_layout(saved(text))] == [(50, 9), (45, None)]


def test_set_takes_any_case_but_keeps_that_of_an_fmus_parameters():
    given = ["Direction=Backward", "catenary.temperature_change=25 °C"]
    scenario = load("benchmark", parse_assignments(given)).scenario
    assert (scenario.direction, scenario.catenary.temperature_change) == ("backward", 25)
    assert parse_assignments(["vehicle.parameters={Mass: 1}"]) == {
        "vehicle.parameters": {"Mass": 1}
    }


def test_names_keep_their_case(saved):
    text = BENCHMARK.replace("  front:", "  Speed:")
    assert list(load(saved(text, "line.yaml")).scenario.pantographs) == ["Speed"]


def test_tabs_whose_width_would_matter_are_refused(saved):
    with pytest.raises(InputError, match=r"line.yaml:3 mixes tabs and spaces"):
        load(saved("catenary:\n    support:\n\tstiffness: 1\n", "line.yaml"))


def test_all_mistakes_come_at_once_with_their_lines(saved):
    text = BENCHMARK
    for old, new in {
        "  spans: 20": "  spans: 20\n  Spans: 10",
        "encumbrance": "encumberance",
        "stagger: 0.2 m": "stagger: .nan",
        "element_length: 0.5 m": "element_length: 1,35",
        "[7.5, 9, 6]": "[7,5, 9, 6]",
    }.items():
        text = text.replace(old, new)
    with pytest.raises(InputError) as caught:
        load(saved(text, "line.yaml"))
    lines = [line.partition("line.yaml:")[2].split()[0] for line in str(caught.value).splitlines()]
    assert sorted(map(int, lines)) == [8, 10, 11, 24, 30]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BENCHMARK + "#" * 1_000_000, "larger than the limit of 1 MB"),
        ("a: " + "[" * 5000, "20 levels"),
        (
            "a0: &a0 [1, 1]\n"
            + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12)),
            "100000 values",
        ),
        (BENCHMARK.replace("spans: 20", "spans: 900000"), "unknowns; the limit"),
        (BENCHMARK.replace("step: 1 ms", "step: 1e-8"), "steps; the limit"),
    ],
    ids=["size", "nesting", "aliases", "unknowns", "steps"],
)
def test_a_file_past_a_limit_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        check(saved(text, "line.yaml"))
