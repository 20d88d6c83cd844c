import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xlsxwriter import Workbook

from pantolink.orchestrator import InputError, check, init, load
from pantolink.orchestrator.parts.catenary.line import line_design
from pantolink.orchestrator.parts.route import route_of
from pantolink.orchestrator.scenario.route.stationing import Stationing
from pantolink.orchestrator.scenario.tables.chainage import chainage, chainage_text
from support.routes import overlapping_rows, plain_rows, write_route


def scenario_of(folder, rows, catenary=None, **keys):
    return load(write_route(folder, rows, catenary, **keys)).loaded.scenario


def runs_of(folder, rows, catenary=None):
    return line_design(scenario_of(folder, rows, catenary).catenary).runs


def test_the_order_of_the_rows_does_not_count(tmp_path):
    rows = overlapping_rows(3)
    runs = runs_of(tmp_path, rows)
    assert runs_of(tmp_path, rows[::-1]) == runs
    assert runs_of(tmp_path, random.Random(1).sample(rows, len(rows))) == runs
    assert [mast.in_running for mast in runs[1].masts] == [False] * 2 + [True] * 5 + [False] * 2
    assert [mast.in_running for mast in runs[0].masts] == [False] * 2 + [True] * 5 + [False] * 2


def test_a_german_workbook_is_read_as_it_is_kept(tmp_path):
    rows = overlapping_rows()
    with Workbook(tmp_path / "Masten.xlsx") as book:
        book.add_worksheet("Deckblatt").write(0, 0, "Strecke 4010")
        sheet = book.add_worksheet("Gleis 1")
        sheet.write(0, 0, "Masttafel")
        sheet.write_row(
            2, 0, ["Nachspannlänge", "Mast-Nr.", "km", "Art", "Seitenlage [cm]", "FH [m]"]
        )
        for i, row in enumerate(rows):
            side = f"{abs(row['stagger']) * 100:.0f} {'li' if row['stagger'] > 0 else 're'}"
            run = int(row["wire run"][2:]) if i % 9 == 0 else None
            kind = "Abspannung" if row["kind"] == "anchor" else None
            cells = [run, int(row["mast"][1:]), row["chainage"] / 1000, kind, side, row["height"]]
            sheet.write_row(3 + i, 0, cells)
    read = runs_of(tmp_path, rows, {"schedule": "Masten.xlsx#Gleis 1"})
    for row in rows:
        row["wire run"], row["mast"] = row["wire run"][2:], row["mast"][1:]
    assert read == runs_of(tmp_path, rows)


@pytest.mark.parametrize(
    ("value", "told"), [("#REF!", "#REF!"), ("", "a formula with no saved value"), (0.25, None)]
)
def test_a_broken_formula_is_not_taken_for_an_empty_cell(tmp_path, value, told):
    with Workbook(tmp_path / "masts.xlsx") as book:
        book.add_worksheet("Cover")
        sheet = book.add_worksheet("Masts")
        sheet.write_row(1, 26, ["chainage", "stagger"])
        sheet.write_column(2, 26, [12_000 + 50 * i for i in range(7)])
        sheet.write_formula(4, 27, "=Cover!A1", None, value)
    line = {"schedule": "masts.xlsx#Masts"}
    if told:
        with pytest.raises(InputError, match=f"Masts:5 has '{told}' for stagger"):
            runs_of(tmp_path, plain_rows(), line)
    else:
        assert runs_of(tmp_path, plain_rows(), line)[0].masts[2].stagger == value


def test_chainages_alone_give_the_line_of_the_typical_keys(tmp_path):
    (run,) = runs_of(tmp_path, [{"chainage": f"7+{55 * i:03}"} for i in range(7)])
    (typical,) = line_design(
        load("benchmark", {"catenary.spans": 6, "analysis": None}).loaded.scenario.catenary
    ).runs
    assert run.spans == typical.spans
    assert [(m.x, m.stagger, m.height) for m in run.masts] == [
        (m.x, m.stagger, m.height) for m in typical.masts
    ]


def test_a_layout_file_of_chainages_is_a_schedule(tmp_path):
    scenario = scenario_of(tmp_path, plain_rows(), {"schedule": None, "layout": "masts.csv"})
    assert scenario.masts == [50.0 * i for i in range(9)]


def test_empty_cells_at_anchors_lead_the_wire_out_of_running(tmp_path):
    rows = overlapping_rows()
    for row in rows[8:10]:
        row["stagger"] = row["height"] = ""
    first, second = runs_of(tmp_path, rows)
    assert (first.masts[-1].stagger, first.masts[-1].height) == pytest.approx((3, 0.5))
    assert (second.masts[0].stagger, second.masts[0].in_running) == (-3, False)


def test_given_droppers_belong_to_the_span_towards_rising_chainage(tmp_path):
    rows = plain_rows()
    rows[2] |= {"droppers": "5 25 45", "sag [mm]": "0 10 0"}
    rows[3] |= {"droppers": 4}
    (run,) = runs_of(tmp_path, rows[::-1])
    assert [(d.x, d.sag) for d in run.spans[2].droppers] == [(5, 0), (25, 0.01), (45, 0)]
    assert len(run.spans[3].droppers) == 4


def test_fixed_anchors_and_midpoints_hold_the_wire(tmp_path):
    def held(**kinds):
        (run,) = runs_of(tmp_path, [row | {"kind": kinds.get(row["mast"])} for row in plain_rows()])
        return run.midpoint, run.fixed_ends

    assert held(M3="midpoint") == (3, False)
    assert held(M8="fixed anchor") == (8, False)
    assert held(M0="fixed anchor", M8="Fixed-Anchor")[1]


def test_an_equipment_keeps_to_its_own_parts_when_it_is_saved(tmp_path):
    rows = overlapping_rows(3, length=55.0)
    rows[0]["equipment"], rows[-1]["equipment"] = "Preset", "no stitch"
    named = {"preset": {"preset": "benchmark"}, "no-stitch": {"stitch": None}}
    case = load(write_route(tmp_path, rows, {"preset": "stitched", "equipment": named}))
    case.save(tmp_path / "saved.yaml")
    for read in case, load(tmp_path / "saved.yaml"):
        runs = line_design(read.loaded.scenario.catenary).runs
        found = [(run.equipment.contact_wire.tension, bool(run.equipment.stitch)) for run in runs]
        assert found == [(22e3, False), (31.5e3, True), (31.5e3, False)]


def test_the_route_is_the_same_from_either_end(tmp_path):
    rows = overlapping_rows()
    for row in rows:
        row["radius"] = "2500 R" if 12_400 <= row["chainage"] <= 12_450 else ""
    line = {"insulators": [{"position": "12+425", "mass": 10, "length": 2}]}
    for direction in "forward", "backward":
        keys = {"direction": direction, "tunnels": [{"from": "12+500", "to": "12+100"}]}
        scenario = scenario_of(tmp_path, rows, line, **keys)
        route = route_of(scenario, line_design(scenario.catenary))
        stretches = route.overlaps, route.insulators, route.curves, route.tunnels
        assert [sorted(map(route.chainage, (s.start, s.end))) for (s,) in stretches] == [
            [12_200, 12_400], [12_424, 12_426], [12_350, 12_500], [12_100, 12_500],
        ]  # fmt: skip
        assert route.curves[0].name == "R 2500 m right"
        assert {(s.wire_run, s.mast, s.chainage, s.height, s.stagger) for s in route.supports} == {
            tuple(row[key] for key in ("wire run", "mast", "chainage", "height", "stagger"))
            for row in rows
        }
        assert all(route.mast_names[s.number] == s.mast for s in route.supports)
        assert route.place_text(route.position(12_260)) == "12+260.0, near mast M5"


@pytest.mark.parametrize(("direction", "start"), [("forward", 13_100), ("backward", 15_100)])
def test_the_train_starts_a_wire_run_before_the_analysed_stretch(tmp_path, direction, start):
    keys = {"analysis": {"from": "14+010", "to": "14+190"}, "direction": direction}
    case = load(write_route(tmp_path, overlapping_rows(5, spans=24), **keys))
    scenario = case.loaded.scenario
    assert sorted(map(route_of(scenario, None).chainage, scenario.analysis_range)) == [
        14_000,
        14_200,
    ]
    assert scenario.start == start
    case.save(tmp_path / "saved.yaml")
    assert load(tmp_path / "saved.yaml").loaded.scenario.start_position == scenario.start_position


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"start": 100},
            r"start is at the chainage 0\+100.0, but the route runs from 12\+000.0 to",
        ),
        ({"analysis": {"to": "13+000"}}, r"analysis.to is 13\+000.0, but the route runs"),
        ({"catenary": {"overlaps": [{"span": 3}]}}, "overlaps cannot go with a `schedule`"),
    ],
)
def test_keys_that_do_not_suit_a_route_are_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        scenario_of(tmp_path, plain_rows(), **keys)


def test_kilometres_and_millimetres_without_their_unit_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"write `chainage \[km\]`"):
        scenario_of(tmp_path, plain_rows(length=0.05, start=12))
    with pytest.raises(InputError, match="give its unit in the header"):
        scenario_of(tmp_path, [row | {"stagger": 200} for row in plain_rows()])


@given(st.floats(-1e5, 2e6))
def test_a_chainage_reads_back_from_its_text(metres):
    assert chainage(chainage_text(metres)) == pytest.approx(metres, abs=0.0501)


def test_a_chainage_at_a_jump_is_refused():
    stationing = Stationing(((1000, 1200), (2000, 1950)))
    assert [stationing.distance(x) for x in (900, 1300, 2100)] == [900, 1100, 1950]
    assert [stationing.chainage(x) for x in (900, 1100, 1950)] == [900, 1300, 2100]
    for place, cause in (1100, "does not exist"), (1975, "occurs twice"):
        with pytest.raises(ValueError, match=cause):
            stationing.distance(place)


def test_init_writes_a_workbook_that_is_ready_to_run(tmp_path):
    scenario, _, workbook = init(tmp_path / "Gleis 2.xlsx", route=True)
    found = check(scenario, {"catenary.element_length": 2})
    assert (found["ready"], found["findings"], found["warnings"]) == (True, [], [])
    scenario.unlink()
    with pytest.raises(InputError, match=f"{workbook.name} cannot be written: it is there already"):
        init(scenario, route=True)
