import json
import math
import re
from dataclasses import replace
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.fmus.ports import Port as DeclaredPort
from pantolink.orchestrator.master.units import Unit, declared_unit
from pantolink.orchestrator.master.variables import Variable
from pantolink.orchestrator.parts import foreign
from pantolink.orchestrator.parts.values import assign
from pantolink.orchestrator.scenario.origin import Problem
from pantolink.orchestrator.scenario.schema.foreign import PortMap
from pantolink.orchestrator.scenario.units import conversion, parse_unit, quantity, understood

TAU = math.tau


def defined(name, **base):
    return declared_unit(name, {key: str(value) for key, value in base.items()})


def unit(given):
    return Unit(given) if isinstance(given, str) else given


HZ, HZ_IN_RAD = defined("Hz", s=-1), defined("Hz", s=-1, rad=1, factor=TAU)
RAD_S, RAD_S_WITHOUT_RAD = defined("rad/s", s=-1, rad=1), defined("rad/s", s=-1)
RPM, RPM_IN_HZ = defined("rpm", s=-1, rad=1, factor=TAU / 60), defined("rpm", s=-1, factor=1 / 60)
INVERTED_DEGREE = defined("deg", rad=1, factor=57.3)


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("rev/min", "rad/s", TAU / 60),
        ("U/min", RPM, 1),
        (defined("mm"), defined("m"), 0.001),
        (defined("deg"), defined("rad"), TAU / 360),
        (defined("mm", factor=0.001), "m", 0.001),
        (defined("mm", m=1, factor=0), "m", 0.001),
        (HZ_IN_RAD, RAD_S, TAU),
        (HZ_IN_RAD, RAD_S_WITHOUT_RAD, TAU),
        (defined("Hz", s=-1, factor=TAU), RAD_S, TAU),
        (HZ_IN_RAD, HZ, 1),
        (HZ_IN_RAD, "1/s", 1),
        (RPM_IN_HZ, RAD_S, TAU / 60),
        (RPM_IN_HZ, RPM, 1),
        (defined("rpm", s=-1, factor=TAU / 60), RAD_S, TAU / 60),
        (defined("1/min", s=-1, rad=1, factor=TAU / 60), RAD_S, TAU / 60),
        ("1/min", "Hz", 1 / 60),
        (RAD_S_WITHOUT_RAD, RAD_S, 1),
        ("kOhm", defined("Ohm", kg=1, m=2, s=-3, A=-2), 1000),
        ("-", "%", 100),
        ("N.m.s/rad", "Nms/deg", TAU / 360),
        ("m.s-1", "km/h", 3.6),
        ("kg/(m.s)", "mPas", 1000),
        ("bar", "N/mm2", 0.1),
        (defined("ton", kg=1, factor=1000), "kg", 1000),
        (defined("g", m=1, s=-2, factor=9.81), "m/s2", 9.81),
        ("widgets", defined("widgets"), 1),
        (INVERTED_DEGREE, INVERTED_DEGREE, 1),
        (None, "mm", 1),
    ],
)
def test_units_convert_both_ways_without_doubt(source, target, factor):
    assert conversion(unit(source), unit(target)) == (pytest.approx(factor), 0, "")
    assert conversion(unit(target), unit(source)) == (pytest.approx(1 / factor), 0, "")


@pytest.mark.parametrize(
    ("source", "target", "factor", "doubt"),
    [
        ("Hz", "rad/s", TAU, "a cycle as 2 pi rad"),
        (HZ, RAD_S_WITHOUT_RAD, TAU, "a cycle as 2 pi rad"),
        (HZ, RPM, 60, "a cycle as 2 pi rad"),
        ("1/min", "rad/s", TAU / 60, "a cycle as 2 pi rad"),
        ("1/min", "rpm", 1, "a cycle as 2 pi rad"),
        ("1/s", "rad/s", 1, "rad as 1"),
        ("N.m/rad", "N.m", 1, "rad as 1"),
        ("g", "m/s2", 9.80665, "g is read as 9.80665 m.s-2"),
        (INVERTED_DEGREE, "rad", 57.3, "defined as 57.3 rad, though its name means 0.0174533"),
        (defined("mm", m=1), "m", 1, "mm is defined as 1 m"),
        ("widgets", "gadgets", 1, "as is.*'widgets' is not a known unit"),
        (defined("widgets"), defined("gadgets"), 1, "as is"),
        ("ton", "kg", 1, "as is; 'ton' may be 1000 kg"),
        ("-", "mm", 1, "as is"),
        (replace(Unit("K"), is_difference=True), "degC", 1, "no offset is applied"),
    ],
)
def test_a_doubtful_conversion_is_reported_both_ways(source, target, factor, doubt):
    for ends, expected in ((source, target), factor), ((target, source), 1 / factor):
        found = conversion(*map(unit, ends))
        assert found[:2] == (pytest.approx(expected), 0)
        assert re.search(doubt, found.doubt)


def test_temperatures_take_their_offsets():
    factor, offset, doubt = conversion(Unit("degC"), defined("°F"))
    assert (100 * factor + offset, doubt) == (pytest.approx(212), "")
    change = replace(Unit("degF"), is_difference=True)
    assert conversion(change, replace(change, name="degC")) == (pytest.approx(5 / 9), 0, "")


@pytest.mark.parametrize(
    ("source", "target"),
    [("N", "m"), (defined("N"), defined("m")), ("1", "m"), (defined("C", A=1, s=1), "K")],
)
def test_other_dimensions_are_refused(source, target):
    with pytest.raises(ValueError, match="does not convert"):
        conversion(unit(source), unit(target))


RATES = [HZ, HZ_IN_RAD, RAD_S, RAD_S_WITHOUT_RAD, RPM, RPM_IN_HZ, Unit("1/min"), Unit("deg/s")]


@given(st.sampled_from(RATES), st.sampled_from(RATES), st.sampled_from(RATES))
def test_a_rate_of_rotation_is_the_same_by_any_route(first, second, third):
    by_way = conversion(first, second).factor * conversion(understood(second), third).factor
    assert by_way == pytest.approx(conversion(first, third).factor)


@pytest.mark.parametrize(
    ("text", "wanted", "value"),
    [
        ("2 kNms/rad", "N*m*s/rad", 2000),
        ("2 rad/kNm", "rad/(N*m)", 0.002),
        ("2 cNm", "N*m", 0.02),
        ("2 kips", "lbf", 2000),
        ("2 kgm2", "kg*m^2", 2),
        ("2 N-m", "N*m", 2),
        ("2 m·s⁻²", "m/s^2", 2),
        ("40 t", "kg", 40e3),
        ("40 to", "kg", 40e3),
        ("1 short_ton", "kg", 907.18474),
        ("10 kp", "N", 98.0665),
        ("1 lb", "N", 4.4482216152605),
        ("5 mN", "N", 0.005),
        ("5 KN/mm", "N/m", 5e6),
        ("36 kmh", "m/s", 10),
        ("36 kph", "m/s", 10),
        ("100 mph", "m/s", 44.704),
        ("100 gon", "rad", TAU / 4),
        ("90º", "rad", TAU / 4),
        ("4 permille", "1", 0.004),
        ("4 ‰", "1", 0.004),
        ("2 min", "s", 120),
        ("0.5 g", "m/s^2", 4.903325),
        ("20 C", "K", 293.15),
        ("20 Grad C", "K", 293.15),
        ("50 F", "degC", 10),
        ("10 Hz", "rad/s", 10 * TAU),
        ("10 rad/s", "Hz", 10 / TAU),
        ("600 rpm", "Hz", 10),
        ("600/min", "rad/s", 10 * TAU),
        ("10 1/s", "rad/s", 10),
        ("10 1/s", HZ_IN_RAD, 10),
        ("3 widgets", Unit("widgets"), 3),
        ("30 deg", INVERTED_DEGREE, 30),
    ],
)
def test_a_quantity_is_what_an_engineer_means(text, wanted, value):
    assert quantity(text, wanted) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "wanted", "message"),
    [
        ("40 ton", "kg", "1000 kg, 907 kg or 1016 kg: write t"),
        ("40 Tons", "kg", "write t"),
        ("40 mt", "kg", "a metric ton or"),
        ("3 Grad", "rad", "a degree or a gon"),
        ("3 grad/s", "rad/s", "a degree or a gon"),
        ("3 mil", "rad", "an inch, a millimetre or an angle"),
        ("3 gal", "m^3", "US or a British"),
        ("3 hp", "W", "746 W or 735 W"),
        ("3 Mm/s", "m/s", "not a known unit"),
        ("3 c", "m/s", "not a known unit"),
        ("3 dB", "1", "not a known unit"),
        ("3 Js", "J", "not a known unit"),
        ("3 m0", "1", "not a unit"),
        ("3 nm", "N*m", "must convert to N"),
        ("3 Ns", "N", "must convert to N"),
        ("3 1/s", "rpm", "revolutions or radians"),
        ("1 rad", INVERTED_DEGREE, "bare number in deg, since deg is defined as 57.3 rad"),
    ],
)
def test_a_doubtful_quantity_is_refused_with_its_doubt(text, wanted, message):
    with pytest.raises(ValueError, match=message):
        quantity(text, wanted)


def test_old_and_damaged_cache_entries_are_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("PANTOLINK_CACHE", str(tmp_path))
    (old := tmp_path / "units" / b"mrad".hex()).mkdir(parents=True)
    (old / "unit.json").write_text(json.dumps([[], 0.001, 0.0]))
    expected = Unit("mrad", (), 0.001, radians=1)
    assert parse_unit.__wrapped__("mrad") == expected
    (entry,) = set(tmp_path.glob("*/*/unit.json")) - {old / "unit.json"}
    entry.write_text("")
    assert parse_unit.__wrapped__("mrad") == expected


def test_a_parameter_is_converted_to_its_variable_or_refused():
    assert assign([Variable("w", 0, unit=defined("rpm"))], "1 Hz") == {"w": 60}
    with pytest.raises(Problem, match="bare number in Grad"):
        assign([Variable("angle", 0, unit=Unit("Grad"))], "30 deg")


def port_factor(declared, stated, wanted):
    warnings, variable = [], Variable("y", 0, unit=unit(declared))
    mapping, port = PortMap(variable="y", unit=stated), DeclaredPort("p", "output", wanted, "")
    to_si = foreign._to_si(SimpleNamespace(name="car"), variable, mapping, port, warnings)
    return to_si.factor, " ".join(warnings)


@pytest.mark.parametrize(
    ("declared", "stated", "wanted", "factor", "warning"),
    [
        (defined("mm"), None, "m", 0.001, "^$"),
        ("1", "mm", "m", 0.001, "^$"),
        ("Grad", "deg", "rad", TAU / 360, "^$"),
        ("g", None, "m/s2", 9.80665, "car.y: g is read as"),
        (HZ, None, "rad/s", TAU, "car.y: Hz and rad/s differ"),
        ("rad", "deg", "rad", TAU / 360, "declares rad, but is read in deg"),
    ],
)
def test_a_port_converts_as_a_connection_does(declared, stated, wanted, factor, warning):
    found, warnings = port_factor(declared, stated, wanted)
    assert found == pytest.approx(factor)
    assert re.search(warning, warnings)


@pytest.mark.parametrize("declared", ["-", "mil", defined("widgets")])
def test_a_port_asks_for_a_unit_that_the_fmu_leaves_open(declared):
    with pytest.raises(Problem, match="needs a `unit`"):
        port_factor(declared, None, "m")
