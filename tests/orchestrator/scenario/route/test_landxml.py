import numpy as np
import pytest

from pantolink.orchestrator import InputError, load
from pantolink.orchestrator.parts.catenary.line import line_design
from pantolink.orchestrator.scenario.notices import collecting
from pantolink.orchestrator.scenario.route.landxml import read_landxml
from support.routes import plain_rows, write_route

CURVE = """<CoordGeom><Line length="100"/>
<Spiral length="80" rot="cw" radiusStart="INF" radiusEnd="2000" spiType="{kind}"/>
<Curve length="320" rot="cw" radius="2000"/></CoordGeom>"""
CANT = """<Cant gauge="1.435"><CantStation station="12100" appliedCant="0" curvature="cw"/>
<CantStation station="12180" appliedCant="90" curvature="cw"/></Cant>"""
PROFILE = """<Profile><ProfAlign><PVI>12000 10</PVI><ParaCurve length="100">12200 12</ParaCurve>
<PVI>12500 9</PVI></ProfAlign></Profile>"""


def write(folder, body, units='<Metric linearUnit="meter"/>', start=12000, more="", head=""):
    (path := folder / "track.xml").write_text(
        f'{head}<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2"><Units>{units}</Units>'
        f'<Alignments><Alignment name="Up" staStart="{start}">{body}</Alignment>{more}'
        "</Alignments></LandXML>"
    )
    return path


def designed(folder, rows):
    return line_design(
        load(write_route(folder, rows, {"alignment": "track.xml"})).loaded.scenario.catenary
    )


def test_a_route_takes_curves_cant_and_gradient_at_its_chainage(tmp_path):
    write(tmp_path, CURVE.format(kind="clothoid") + CANT + PROFILE)
    track = designed(tmp_path, plain_rows(start=12_050)).track.alignment
    x = [0, 50, 90, 130, 400]
    assert track.curvature_at(x) == pytest.approx([0, 0, -1 / 4000, -1 / 2000, -1 / 2000])
    assert track.roll_at(x) == pytest.approx([0, 0, 0.03, 0.06, 0.06])  # the left rail is higher
    assert np.interp([0, 150, 300], track.chainage, track.gradient) == pytest.approx(
        [0.01, 0, -0.01]
    )


def test_a_curve_without_a_transition_is_a_step(tmp_path):
    write(
        tmp_path,
        '<CoordGeom><Line length="75"/><Curve length="400" rot="ccw" radius="5000"/></CoordGeom>',
    )
    track = designed(tmp_path, plain_rows()).track.alignment
    assert track.curvature_at([74.99, 75.01]) == pytest.approx([0, 1 / 5000])


def test_a_bloss_transition_follows_its_cubic(tmp_path):
    knots = np.array(read_landxml(write(tmp_path, CURVE.format(kind="bloss"))).curvature).T
    assert np.interp(12_120, *knots) == pytest.approx(-(3 / 16 - 2 / 64) / 2000)


def test_feet_inches_and_a_curve_given_by_its_points(tmp_path):
    points = "<Start>0 0</Start><Center>1000 0</Center><End>1000 1000</End>"
    body = f'<CoordGeom><Curve rot="ccw">{points}</Curve></CoordGeom>'
    body += '<Cant gauge="4.7083"><CantStation station="200" appliedCant="3"/></Cant>'
    track = read_landxml(write(tmp_path, body, '<Imperial linearUnit="foot"/>', start=100))
    assert track.curvature[-1] == pytest.approx((30.48 + 304.8 * np.pi / 2, 1 / 304.8))
    assert track.roll[0] == pytest.approx((60.96, -0.0762 / 1.5), rel=1e-3)


def test_a_station_equation_closes_the_jump_between_two_masts(tmp_path):
    write(
        tmp_path,
        CURVE.format(kind="clothoid") + '<StaEquation staInternal="12210" staAhead="13000"/>',
    )
    rows = plain_rows()
    for row in rows[5:]:
        row["chainage"] += 790
    assert np.diff(designed(tmp_path, rows).masts) == pytest.approx(50)


def test_one_of_several_alignments_is_chosen_by_name(tmp_path):
    other = '<Alignment name="Down"><CoordGeom><Line length="7"/></CoordGeom></Alignment>'
    path = write(tmp_path, CURVE.format(kind="clothoid"), more=other)
    with pytest.raises(InputError, match=r"Up, Down: choose one, as in track.xml#Up"):
        read_landxml(path)
    assert read_landxml(path.with_name("track.xml#down")).curvature[-1] == (7, 0)


def test_an_alignment_must_reach_under_all_the_masts(tmp_path):
    write(tmp_path, CURVE.format(kind="clothoid"), start=0)
    with pytest.raises(
        ValueError, match=r"runs from 0\+000.0 to 0\+500.0, but the masts stand from 12"
    ):
        designed(tmp_path, plain_rows())


def test_an_entity_is_not_expanded(tmp_path):
    (tmp_path / "point.txt").write_text("0 30")
    head = f'<!DOCTYPE LandXML [<!ENTITY end SYSTEM "{(tmp_path / "point.txt").as_uri()}">]>'
    body = "<CoordGeom><Line><Start>0 0</Start><End>&end;</End></Line></CoordGeom>"
    with pytest.raises(InputError, match=r"track.xml:1 <Line> lacks `length`"):
        read_landxml(write(tmp_path, body, head=head))


def test_what_is_guessed_is_told(tmp_path):
    with collecting(warnings := []):
        read_landxml(write(tmp_path, CURVE.format(kind="wiener") + CANT.replace("90", "0.09")))
    assert "taken as a clothoid" in warnings[0] and "taken as metres" in warnings[1]
