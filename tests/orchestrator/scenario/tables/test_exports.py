# ruff: noqa: RUF001
"""Tables as measuring cars, spreadsheets and asset databases export them."""

import datetime
import re

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from pantolink.orchestrator import InputError, check, load, statics
from pantolink.orchestrator.parts.records import height_profile, track_record, wind_record
from pantolink.orchestrator.results.comparison.measured import read_measured
from pantolink.orchestrator.results.force_record import ForceRecord
from pantolink.orchestrator.scenario.files import contents, digest
from pantolink.orchestrator.scenario.notices import collecting
from pantolink.orchestrator.scenario.schema.defects import Defects
from pantolink.orchestrator.scenario.schema.layout_table import read_layout
from pantolink.orchestrator.scenario.schema.track import Track
from pantolink.orchestrator.scenario.tables import names
from pantolink.orchestrator.scenario.tables.chainage import chainage
from pantolink.orchestrator.scenario.tables.clock import Clock
from pantolink.orchestrator.scenario.tables.columns import Column
from pantolink.orchestrator.scenario.tables.reader import read_table
from pantolink.orchestrator.scenario.tables.signals import read_signals
from pantolink.orchestrator.scenario.text import read_text

MASTS = [
    Column("mast", kind="text", names=names.MAST),
    Column("chainage", "m", "chainage", names.CHAINAGE, required=True),
    Column("stagger", "m", names=names.STAGGER, blank="allowed", plausible=(-1, 1)),
]
SHORT = {"catenary.spans": 3, "catenary.element_length": 2, "analysis": None}


@pytest.fixture
def told():
    with collecting(warnings := []):
        yield warnings


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "a.csv").write_bytes(text.encode(encoding))
        return tmp_path / "a.csv"

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        formats = {"default_date_format": "hh:mm:ss.000"}
        with xlsxwriter.Workbook(tmp_path / "a.xlsx", formats) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for index, row in enumerate(rows, 2):
                    if isinstance(row, tuple):
                        sheet.merge_range(*row)
                    else:
                        sheet.write_row(index, 1, row)
        return tmp_path / "a.xlsx"

    return save


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Mast;Kilometrierung;Seitenlage [mm]\nA;km 7,950;250\nB;km 8,0125;-250", "cp1252"),
        ("Mast;km;Seitenlage\n;;[cm]\nA;7,950;25\nB;8,0125;-25", "cp1252"),
        ("Mast;Kilometrierung;Seitenlage\nA;7,9+50;0,25\nB;8,0+12,5;-0,25", "cp1252"),
        ("Słup;Kilometraż [km];Odsuw [cm]\nA;7,950;25\nB;8,0125;-25", "cp1250"),
        ("Опора;Координата, м;Зигзаг, мм\nA;7 950;250\nB;8\xa0012,5;-250", "cp1251"),
        ("電柱番号,キロ程,偏位（mm）\nA,7k950m,250\nB,８k012.5m,-250", "cp932"),
        ("支柱号,里程,拉出值（毫米）\nA,DK7+950,250\nB,K8+012.5,-250", "gbk"),
        ("MAST_NO|CHAINAGE_KM|STAGGER_MM\nA|7.95|250\nB|8.0125|-250", "utf-8"),
        ("mast,km,m,stagger mm\nA,7,950,250\nB,8,12.5,-250\nEnd of export", "utf-8"),
        ("Stagger,list\n-,km,mm\nmast,chainage,stagger\nA,7.95,250\nB,8.0125,-250", "utf-8"),
        (
            'mast,chainage [km],stagger\nA,"7,950",0.25\n# a bridge\nB,8.0125,-0.25\nMean,,0',
            "utf-8",
        ),
    ],
)
def test_a_table_of_masts_reads_the_same_from_every_railway(saved, text, encoding):
    table = read_table(saved(text, encoding), MASTS)
    assert table.texts["mast"] == ["A", "B"]
    assert [*table["chainage"], *table["stagger"]] == pytest.approx([7950, 8012.5, 0.25, -0.25])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chainage\n7+95\n8+10", r":2 .*stations of 100.*likewise in 1 more row\)$"),
        ("chainage,stagger\n0,0\n1,250\n2,-250\n3,250", r":3 .*250 m.*unit.*2 more rows\)$"),
        ("chainage,stagger\n0,#REF!\n,0", ":2 has '#REF!' for stagger.*\n.*:3 has no chainage"),
        ("chainage,stagger [mm]\nm,cm\n0,1", "two units"),
        ("chainage,Stagger,STAGGER\n0,0,0", "has a column twice"),
        ("km,m\n7.5,20", "part of a kilometre"),
    ],
)
def test_a_doubtful_column_gets_one_message_with_its_place(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_table(saved(text), MASTS)


@given(st.integers(0, 9_999_999))
def test_chainage_is_the_same_in_every_form(decimetres):
    km, metres = decimetres // 10_000, decimetres % 10_000 / 10
    decimal = f"{decimetres / 10_000:.4f}"
    for text in f"{km}+{metres:05.1f}", f"km {decimal}".replace(".", ","), f"{km}k{metres}m":
        assert chainage(text) == pytest.approx(decimetres / 10)
    assert chainage("2m 40ch") == chainage("2mi 880yd") == pytest.approx(2.5 * 1609.344)


@pytest.mark.parametrize(
    "times",
    [
        ["23:59:59,5", "00:00:01"],
        ["11:59:59.5 PM", "12:00:01 AM"],
        ["31.12.2025 23:59:59,5", "01.01.2026 00:00:01"],
        ["2025-12-31T23:59:59.5Z", "2026-01-01T00:00:01Z"],
        ["2025-10-26T02:59:59.5+02:00", "2025-10-26T02:00:01+01:00"],
        ["59:59.5", "00:01.0"],
    ],
)
def test_clock_times_count_on_past_midnight(times):
    assert list(map(Clock().seconds, times)) == [0, 1.5]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Größe der Überhöhung, 20 °C, 5 ‰, m/s²", "cp1252"),
        ("Été à Besançon", "cp1252"),
        ("Słup przy moście, Łódź Główna", "cp1250"),
        ("Перегон Тверь", "cp1251"),
        ("ПЕРЕГОН ТВЕРЬ", "cp1251"),
        ("山陽新幹線の架線", "cp932"),
        ("京沪高速铁路接触网", "gbk"),
        ("台灣高速鐵路電車線", "cp950"),
        ("경부고속선 전차선 높이 측정", "cp949"),
    ],
)
def test_a_code_page_is_found_and_named(saved, told, text, encoding):
    assert read_text(saved(f"name: {text}", encoding), 1000) == f"name: {text}"
    assert "is not in UTF-8, and is read as" in told[0]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Span (m),System height [m]\n47,1.4\n52,1.2\n38,1.4", None),
        ("span,stagger\n47,0.2\n52,-0.2\n38,0.2", ":1 has no length, so span is taken for it"),
        ("span,length\n11,47\n12,52\n13,38\nИтого:,137", ":5 is passed over as a total"),
        ("span,length\n1,47\n2,52\n3,38\nYhteensä,137", ":5 is passed over as a total: 137 m"),
        ("pole,length,owner\nP1,47,x\nP2,52,x\nP3,38,x", ":1 has columns that .*: owner"),
    ],
)
def test_a_layout_has_the_lengths_that_were_meant(saved, told, text, warning):
    assert [row.length for row in read_layout(saved(text))] == [47, 52, 38]
    assert len(told) == bool(warning)
    assert not warning or re.search(warning, told[0])


def test_a_layout_counts_heights_above_the_rails_from_the_first(saved, told):
    rows = read_layout(saved("span [m],CW height [mm]\n50,5300\n50,\n50,5150"))
    assert [row.height for row in rows] == [0, None, -0.15]
    assert "5.3 m, is taken as nominal" in told[0]


@pytest.mark.parametrize("header", ["Pituus [m]", "chainage"])
def test_a_layout_whose_lengths_are_not_found_is_refused(saved, header):
    with pytest.raises(InputError, match="none for the length"):
        read_layout(saved(f"{header},stagger [mm]\n50,200\n100,-200"))


def test_a_sheet_is_chosen_by_name_or_number(workbook, monkeypatch):
    path = workbook(Cover=[["Line 7"]], Up=[["span [m]"], [41.125]], Down=[["span [m]"], ["43,5"]])
    monkeypatch.chdir(path.parent)
    for sheet, length in ("up", 41.125), ("3", 43.5):
        case = load(
            "benchmark", SHORT | {"catenary.layout": f"a.xlsx#{sheet}", "catenary.spans": 1}
        )
        assert case["catenary.layout[0].length"] == length
    up, down = (digest(contents(path.with_name(f"a.xlsx#{x}"))) for x in ("Up", "Down"))
    assert up != down
    with pytest.raises(InputError, match=r"sheets Up, Down: choose one, as in a\.xlsx#Up"):
        read_layout(path)
    with pytest.raises(InputError, match="no sheet 'Side'; it has Cover, Up, Down"):
        read_layout(path.with_name("a.xlsx#Side"))


def test_a_merged_cell_holds_for_its_rows_and_rows_keep_their_numbers(workbook):
    rows = [
        ["Line 7"],
        ["mast", "km", "stagger"],
        [None, None, "mm"],
        ["A", 7.95],
        ["B", "8+012.5"],
    ]
    merged = [(3, 1, 4, 1, "mast"), (3, 2, 4, 2, "km"), (5, 3, 6, 3, 250)]
    table = read_table(workbook(Masts=rows + merged), MASTS)
    assert [*table["chainage"], *table["stagger"]] == [7950, 8012.5, 0.25, 0.25]
    assert table.place(1).endswith("a.xlsx#Masts:7")


def test_a_workbooks_times_are_clock_times(workbook):
    times = datetime.time(23, 59, 59, 500_000), datetime.time(0, 0, 1)
    table = read_signals(workbook(Log=[["time", "f [kN]"], *([x, 1.25] for x in times)]), False)
    assert (table.times.tolist(), table.values.tolist()) == ([0, 1.5], [[1.25], [1.25]])


def lines(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def test_a_height_record_is_laid_along_the_line_against_the_kilometres(saved, told):
    km = np.arange(8200, 7800, -1.0)
    height = np.where(km == 8050, 9999, 5300 + (8100 - km))
    path = saved(lines("km,CW height [mm]", km / 1000, height))
    spec = Defects(height_profile=path, height_profile_origin="8+100", nominal_height=5.3)
    x, found = height_profile(spec, 150).T
    np.testing.assert_allclose([x[0], x[-1], len(x)], [0, 150, 150], atol=1e-6)
    np.testing.assert_allclose(found, x / 1000, atol=1e-9)
    assert "a.csv:152 has a blank or a code" in told[-1]


def test_a_track_record_names_its_gap_and_keeps_its_other_channels(saved, told):
    x = np.arange(100.0)
    vertical = np.where((x > 20) & (x < 60), -999.9, 1.0)
    path = saved(lines("position,top [mm],gauge [mm]", 3000 + x, vertical, 1435 + x / 10))
    record = track_record(Track(file=path, origin="km 3,010"))
    assert (record.start, record.end) == (-10, 89)
    np.testing.assert_allclose(record.channels[0, :, 0], 1e-3)
    assert record.channels[3, :, 0].max() == pytest.approx(9.9e-3, rel=0.01)
    assert "a.csv:62 has a gap of 40 m, from 3020 to 3060 m" in told[1]


def test_a_wind_record_bridges_a_dropout(saved, told):
    path = saved("Uhrzeit;Wind speed [km/h]\n23:59:59;36\n00:00:00;-9999\n00:00:01;72")
    np.testing.assert_allclose(wind_record(path, 0.0)[:2], [[0, 2], [-10, -20]])
    assert told[0].startswith("a.csv:3 has a blank or a code")


X = np.arange(0, 400, 0.23)
FORCE = 140 + 30 * np.sin(X / 3) + 20 * np.sin(X**2 / 900)
RUN, SECTION = ForceRecord("run", X / 50, X, FORCE), (100, 300)


def spoilt(rows, value):
    force = FORCE.astype(object)
    force[rows] = value
    return force


@pytest.mark.parametrize(
    ("header", "columns", "origin"),
    [
        ("km,Kraft [daN]", [((5000 - X) / 1000).round(3), FORCE / 10], 5000),
        ("chainage,F/N", [[f"5+{x:05.1f}" for x in X], FORCE], 5000),
        ("position,force", [5000 + X, spoilt([600, 601], -32768)], None),
        ("position,force", [5000 + X, spoilt(slice(50, 200), "NaN")], 5000),
    ],
)
def test_a_force_record_gives_the_force_that_was_measured(saved, header, columns, origin):
    record, found = read_measured(saved(lines(header, *columns)), origin, RUN, SECTION)
    assert found == pytest.approx(5000, abs=0.06)
    ours, theirs = RUN.inside(SECTION), record.inside(SECTION)
    assert [theirs.mean(), theirs.std()] == pytest.approx([ours.mean(), ours.std()], rel=2e-3)


@pytest.mark.parametrize(
    ("force", "message"),
    [
        (FORCE / 1000, r"about 0.1\d+ N: give its true unit"),
        (-FORCE, "must be positive"),
        (spoilt(slice(600, 700), -9999), ":702 has a gap above it of 23.23 m"),
        (FORCE / 10, "is its unit right"),
        (spoilt(slice(600, 700), 0), ":602 has 0 N unchanged over 22.8 m"),
        (spoilt(600, 1234), ":602 has a spike of 1234 N"),
    ],
)
def test_a_doubtful_force_is_named(saved, told, force, message):
    try:
        read_measured(saved(lines("position,force", X, force)), 0, RUN, SECTION)
    except InputError as error:
        told.append(str(error))
    assert re.search(message, told[0])


@pytest.mark.parametrize("command", [check, statics])
def test_a_tables_warnings_reach_the_user(workbook, command):
    heights = [["position", "height [mm]"], *([x, 1] for x in (*range(10), *range(40, 50)))]
    path = workbook(Spans=[["length", "owner"], *[[50, "x"]] * 3], Heights=heights)
    files = {"layout": f"{path}#Spans", "defects.height_profile": str(path)}
    found = command("benchmark", overrides=SHORT | {f"catenary.{k}": x for k, x in files.items()})
    told = "\n".join(found["warnings"])
    assert "a.xlsx#Spans:3 has columns that are passed over: owner" in told
    assert "a.xlsx#Heights:14 has a gap of 31 m" in told
