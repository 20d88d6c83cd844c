"""What packages are read as. Their FMU is an unpacked one with a description alone."""

import contextlib
import re
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pantolink.orchestrator import InputError
from pantolink.orchestrator.scenario.ssp.reading import read_ssp
from support.packages import (
    binding,
    component,
    connector,
    description,
    entry,
    file,
    linear,
    link,
    package,
    real,
    system,
    table,
    units,
    values,
    xml,
)

SIZED, MATRIX = '<Dimension valueReference="1"/>', '<Dimension start="2"/><Dimension start="3"/>'
VARIABLES = [
    ("UInt64", "n", 'causality="structuralParameter" start="2"', ""),
    ("UInt64", "three", 'variability="constant" causality="output" start="3"', ""),
    ("Float64", "k", 'causality="parameter" start="1" unit="m"', ""),
    ("Float64", "c.k", 'causality="parameter" start="1"', ""),
    ("Float64", "bare", 'causality="parameter" start="1"', ""),
    ("Float64", "load", 'causality="parameter" start="1" unit="ton"', ""),
    ("Float64", "result", 'causality="calculatedParameter" unit="m"', ""),
    ("Float64", "state", 'causality="local" initial="exact" start="0"', ""),
    ("Float64", "u", 'causality="input" start="7" unit="m"', ""),
    ("Float64", "y", 'causality="output" unit="mm"', ""),
    ("Float64", "v", 'causality="input" start="0"', SIZED),
    ("Float64", "w", 'causality="output"', SIZED),
    ("Float64", "m", 'causality="parameter" start="0"', MATRIX),
    ("String", "names", 'causality="parameter"', '<Dimension start="2"/><Start value=""/>'),
    ("Boolean", "on", 'causality="input" start="false"', ""),
    ("Boolean", "is_on", 'causality="output"', ""),
    ("Int8", "i", 'causality="input" start="0"', ""),
    ("Int8", "j", 'causality="output"', ""),
    ("Enumeration", "gear", 'causality="input" declaredType="Gear" start="1"', ""),
    ("Enumeration", "mode", 'causality="output" declaredType="Mode"', ""),
]
MODEL = f"""<fmiModelDescription fmiVersion="3.0" modelName="model" instantiationToken="m">
<CoSimulation modelIdentifier="model"/><TypeDefinitions>
<EnumerationType name="Gear"><Item name="low" value="1"/><Item name="high" value="2"/>
  <Item name="off" value="3"/></EnumerationType>
<EnumerationType name="Mode"><Item name="off" value="1"/><Item name="fast" value="5"/>
</EnumerationType></TypeDefinitions><ModelVariables>{
    "".join(
        f'<{kind} name="{name}" valueReference="{number}" {more}>{inner}</{kind}>'
        for number, (kind, name, more, inner) in enumerate(VARIABLES, start=1)
    )
}</ModelVariables><ModelStructure/></fmiModelDescription>"""
A, B = component("a"), component("b")
LENGTHS = units(m={"m": 1}, cm={"m": 1, "factor": 0.01}, s={"s": 1})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    (folder / "model.fmu/resources").mkdir(parents=True)
    (folder / "model.fmu/modelDescription.xml").write_text(MODEL)
    (folder / "model.fmu/resources/own.ssv").write_text(file(values({"k": 8})))
    return folder


@pytest.fixture(scope="module")
def read(folder):
    def read_system(*elements, text=None, **keys):
        (folder / "SystemStructure.ssd").write_text(text or description(*elements, **keys))
        data = read_ssp(folder, "made", (), warnings := [])
        return SimpleNamespace(
            data=data,
            warnings=[warning for warning in warnings if "open inputs" not in warning],
            links={keys["to"]: keys for keys in data["connections"]},
            values={
                f"{name}.{variable}": value
                for name, keys in data["components"].items()
                for variable, value in keys.get("parameters", {}).items()
            },
        )

    return read_system


def test_later_and_outer_bindings_take_precedence(read):
    a = component("a", binding({"k": 1, "bare": 1, "u": 1, "state": 1}), binding({"bare": 2}))
    inner = system("box", a, bindings=[binding({"k": 3, "u": 3}, prefix="a.")])
    found = read(inner, bindings=[binding({"box.a.u": 4})]).values
    assert [found[f"box_a.{name}"] for name in ("state", "bare", "k", "u")] == [1, 2, 3, 4]


def test_a_name_applies_to_all_that_it_can_mean(read):
    found = read(A, component("a.c"), bindings=[binding({"a.c.k": 5})]).values
    assert found["a.c.k"] == found["a_c.k"] == 5


def test_with_a_mapping_only_mapped_values_apply(read):
    mapping = [entry("p.x", "k"), entry("p.x", "u", linear(2, 1)), entry("", "state")]
    found = read(component("a", binding({"x": 5, "bare": 100}, prefix="p.", mapping=mapping)))
    assert (found.values["a.k"], found.values["a.u"], found.warnings) == (5, 11, [])
    assert "a.bare" not in found.values


@pytest.mark.parametrize(("suppress", "expected"), [("false", 2 * 0.05 + 1), ("true", 2 * 5 + 1)])
def test_a_unit_is_converted_before_the_transformation(read, suppress, expected):
    mapping = [entry("x", "k", linear(2, 1), suppressUnitConversion=suppress)]
    a = component("a", binding({"x": real(5, unit="cm")}, mapping=mapping))
    assert read(a).values["a.k"] == pytest.approx(expected)


def test_each_files_own_definitions_of_units_hold(read):
    own = units("ssv", cm={"m": 1, "factor": 3}, t={"kg": 1, "factor": 1000})
    given = {"k": real(2, unit="cm"), "load": real(3, unit="t"), "bare": real(4, unit="-")}
    ton = units(cm={"m": 1, "factor": 0.01}, ton={"kg": 1, "factor": 500})
    found = read(component("a", binding(given, own)), definitions=ton).values
    assert [found["a.k"], found["a.load"], found["a.bare"]] == pytest.approx([6, 6, 4])


def test_values_that_cannot_apply_are_named(read):
    found = read(A, bindings=[binding({"a.kk": 1, "other.k": 2, "a.result": 3})])
    assert found.warnings == [
        "parameters that match nothing are passed over: a.kk, other.k",
        "values are passed over for what an FMU computes itself: a.result",
    ]


def test_values_of_every_type_and_shape_are_read(read):
    sizes = xml("ssc:Dimension", size=2), xml("ssc:Dimension", size=3)
    texts = xml("ssv:Value", value="one two"), xml("ssv:Value", value="")
    given = {
        "m": xml("ssv:Float32", value="1 2 3 4 5 6") + "".join(sizes),
        "names": xml("ssv:String", *texts) + sizes[0],
        "v": xml("ssv:Float64", value="1 2 3 4.5"),
        "n": xml("ssv:UInt64", value=4),
        "gear": xml("ssv:Enumeration", value="high"),
        "on": xml("ssv:Boolean", value="true"),
    }
    found = read(component("a", binding(given))).values
    names = "m[2,1]", "names[1]", "names[2]", "v[4]", "gear", "on"
    assert [found[f"a.{name}"] for name in names] == [4, "one two", "", 4.5, 2, True]


def test_values_are_mapped_by_tables(read):
    given = {"b": xml("ssv:Boolean", value="false"), "i": xml("ssv:Integer", value=4)}
    given["e"] = xml("ssv:Enumeration", value="slow")
    mapping = [
        entry("b", "on", table("Boolean", {"false": "true"})),
        entry("i", "i", table("Integer", {4: -4})),
        entry("i", "n", table("Integer", {5: 1})),
        entry("e", "gear", table("Enumeration", {"slow": "off"})),
    ]
    found = read(component("a", binding(given, mapping=mapping))).values
    assert [found[f"a.{name}"] for name in ("on", "i", "n", "gear")] == [True, -4, 4, 3]


def test_a_source_may_lie_inside_its_component(read):
    inside = xml("ssd:ParameterBinding", source="resources/own.ssv", sourceBase="component")
    assert read(component("a", inside)).values["a.k"] == 8


def test_tables_on_connections_are_joined(read):
    links = [
        link("a:j", "count", table("Integer", {1: 2, 7: 8, 1000: 1})),
        link("count", "b:i", table("Integer", {2: 3, 8: 7})),
        link("a:is_on", "b:on", table("Boolean", {"true": "false"})),
        link("a:mode", "b:gear", table("Enumeration", {"fast": "high"})),
    ]
    found = read(A, B, links=links).links
    assert found["b.i"]["map"] == {1: 3, 2: 3, 8: 7}
    assert found["b.on"]["map"] == {True: False}
    assert found["b.gear"]["map"] == {5: 2, 1: 3}


def test_units_are_converted_at_every_level(read):
    out = connector("out", "output", unit="cm")
    box = system("box", A, connectors=[out], links=[link("a:y", "out", linear(offset=2))])
    found = read(box, B, links=[link("b:u", "box:out", linear(3))], definitions=LENGTHS)
    keys = found.links["b.u"]
    assert (keys["from"], keys["convert_units"]) == ("box_a.y", False)
    assert (keys["scale"], keys["offset"]) == pytest.approx((3e-3, 3 * 0.02))


def test_a_connectors_unit_takes_the_place_of_the_fmus_with_a_warning(read):
    b = component("b", connectors=[connector("u", "input", unit="cm")])
    found = read(A, b, links=[link("a:y", "b:u")], definitions=LENGTHS)
    assert found.links["b.u"]["scale"] == pytest.approx(0.1)
    assert found.warnings == ["b.u declares m, but is read in cm as its connector says"]


def test_a_systems_values_reach_parameters_and_inputs(read):
    connectors = [connector("p", "parameter", unit="cm"), connector("q", "parameter")]
    links = [link("p", "a:k"), link("a:u", "p", linear(2)), link("q", "a:bare")]
    a = component("a", binding({"k": 9, "bare": 9}))
    box = system("box", a, connectors=connectors, links=links, bindings=[binding({"p": 1})])
    outer = {"connectors": [connector("g", "parameter")], "bindings": [binding({"g": 50})]}
    found = read(box, links=[link("g", "box:p")], definitions=LENGTHS, **outer).values
    assert [found[f"box_a.{name}"] for name in ("k", "u", "bare")] == [0.5, 1, 9]


def test_a_value_flows_through_connectors_of_no_kind_and_says_what_it_replaces(read):
    links = [link("q", "p"), link("q", "a:k"), link("p", "a:u"), link("b:y", "a:bare")]
    bindings = [binding({"p": 2}), binding({"a.k": 3, "a.bare": 3})]
    found = read(A, B, links=links, bindings=bindings)
    assert (found.values["a.k"], found.values["a.u"]) == (2, 2)
    assert "bound values give way to the connections of: a.k, a.bare" in found.warnings


def test_a_calculated_parameter_and_a_constant_reach_parameters(read):
    out = connector("out", "calculatedParameter")
    box = system("box", A, connectors=[out], links=[link("a:result", "out")])
    links = [link("b:k", "box:out"), link("c:three", "b:n"), link("c:y", "b:v[3]", linear(0, 4))]
    found = read(box, B, component("c"), links=links)
    assert list(found.links) == ["b.k"]
    assert found.links["b.k"]["from"] == "box_a.result"
    assert (found.values["b.n"], found.values["b.v[3]"]) == (3, 4)


@pytest.mark.parametrize("first", [0, 1])
def test_indices_pick_elements_through_a_systems_array(read, first):
    links = [
        link("a:y", "out", endIndices=first + 1),
        link("a:w", "out", startIndices=first + 1, endIndices=first),
    ]
    box = system("box", A, connectors=[connector("out", "output")], links=links)
    found = read(box, B, links=[link("box:out", "b:v")])
    sources = {target: keys["from"] for target, keys in found.links.items()}
    assert sources == {"b.v[1]": "box_a.w[2]", "b.v[2]": "box_a.y"}
    assert len(found.warnings) == 1 - first


def test_a_signal_dictionary_carries_signals_between_levels(read):
    signal = xml("ssb:DictionaryEntry", xml("ssc:Real", unit="cm"), name="lift")
    dictionary = xml("ssd:SignalDictionary", xml("ssb:SignalDictionary", signal), name="bus")
    connectors = xml("ssd:Connectors", connector("lift", "inout"))
    bus = xml("ssd:SignalDictionaryReference", connectors, name="bus", dictionary="bus")
    reader = system("box", B, bus, links=[link("b:u", "bus:lift")])
    extra = xml("ssd:SignalDictionaries", dictionary)
    found = read(reader, A, bus, links=[link("bus:lift", "a:y", linear(offset=1))], extra=extra)
    keys = found.links["box_b.u"]
    assert (keys["from"], keys["scale"], keys["offset"]) == pytest.approx(("a.y", 1e-3, 0.01))


@pytest.mark.parametrize("source", ["inner.ssd", "inner.ssp", "inner.ssp#Other.ssd", "#first"])
def test_a_component_may_be_a_system_from_elsewhere(read, folder, source):
    keys = {"connectors": [connector("out", "output")], "links": [link("a:y", "out")]}
    keys["bindings"] = [binding({"a.k": 2, "a.bare": 2})]
    (folder / "inner.ssd").write_text(text := description(A, **keys))
    files = {"model.fmu/modelDescription.xml": MODEL, "Other.ssd": text}
    package(folder / "inner.ssp", description(B) if "Other" in source else text, files)
    box = component("box", binding({"a.k": 3}), source=source)
    found = read(system("first", A, id="first", **keys), box, B, links=[link("box:out", "b:u")])
    assert found.links["b.u"]["from"] == "box_a.y"
    assert (found.values["box_a.k"], found.values["box_a.bare"]) == (3, 2)


def test_the_systems_outputs_are_recorded_or_named(read):
    connectors = [connector("x", "output"), connector("z", "output")]
    links = [link("a:state", "x"), link("a:y", "z", linear(2)), link("a:y", "typo")]
    found = read(A, connectors=connectors, links=links)
    assert found.data["record"] == ["a.state"]
    assert "output z is recorded as a.y, without" in found.warnings[0]
    assert found.warnings[1] == "connections end at connectors that are not declared: typo"


def test_times_and_steps_are_read(read):
    def note(content):
        return xml("ssd:Annotations", xml("ssc:Annotation", content))

    a = component("a", extra=note(xml("osp:StepSizeHint", value=0.04)))
    extra = note(xml("FixedStepMaster", stepSize=0.02))
    data = read(a, times={"startTime": -0.1, "stopTime": 0.2}, extra=extra).data
    assert (data["start_time"], data["duration"]) == (-0.1, 0.3)
    assert (data["coupling"]["step"], data["coupling"]["steps"]) == (0.02, {"a": 0.04})
    assert "no stop time, so it runs for 1 s" in read(A, times={}).warnings[0]


CLOCKED = component("a", connectors=[connector("tick", "output", xml("ssc:Clock"))])
TIMED = component("b", connectors=[connector("bare", "parameter", unit="s")])
RING = [link("p", "q"), link("q", "r"), link("r", "p"), link("p", "a:u")]


@pytest.mark.parametrize(
    ("elements", "links", "message"),
    [
        ([A, B], [link("a:y", "b:y")], "does not join an output to an input"),
        ([A, B], [link("a:y", "b:u"), link("b:y", "b:u")], "which a.y drives already"),
        ([A, B], [link("a:w", "b:v"), link("a:y", "b:v[1]")], "a.w drives already"),
        ([A, B], [link("a:why", "b:u")], "a has no variable 'why'"),
        ([A], [link("a:y", "c:u")], "names the element 'c'"),
        ([A, B], [link("a:w", "b:u")], "joins an array of 2 to a single value"),
        ([A, B], [link("a:w", "b:u", startIndices=3)], "indices outside a.w"),
        ([A, TIMED], [link("a:y", "b:bare")], "b.bare cannot take its value"),
        ([A, B], [link("a:y", "b:i", table("Integer", {1: 2}))], "no table can map"),
        ([A, B], [link("a:j", "b:n")], "structural parameter, so needs a constant"),
        ([A], RING, "ring of connections"),
        ([CLOCKED, B], [link("a:tick", "b:on")], "clocks are not supported"),
        ([A, A], [], "has the name of another"),
        ([], [], "holds no component"),
        ([component("a", source="SystemStructure.ssd")], [], "contains itself"),
        ([component("a", source="scheme:model.fmu")], [], "only relative ones"),
        ([component("a", type="text/x-modelica; path=A.B")], [], "text/x-modelica"),
        ([component("a", implementation="ScheduledExecution")], [], "ScheduledExecution"),
        ([component("a", binding({"k": 1}, type="text/cdf"))], [], "text/cdf"),
        ([component("a", binding({"k": real("1,5")}))], [], "'1,5', which is not a finite"),
        ([component("a", binding({"k": real(1, unit="s")}))], [], "a.k cannot take its value"),
        ([component("a", binding({"m": real("1 2")}))], [], "but a.m is an array of 2 by 3"),
        ([component("a", binding({"i": 300}))], [], "takes a whole number from -128"),
    ],
)
def test_what_cannot_be_run_is_refused_by_name_and_line(read, elements, links, message):
    with pytest.raises(InputError, match=rf"^made/SystemStructure.ssd:1 .*{re.escape(message)}"):
        read(*elements, links=links)


def test_an_entity_is_refused_and_not_dropped(read):
    text = '<!DOCTYPE x [<!ENTITY more "text">]>' + description(A, "&more;")
    with pytest.raises(InputError, match="entity &more;"):
        read(text=text)


@settings(max_examples=25)
@given(st.lists(st.text("a_ .-/ł", min_size=1, max_size=50), min_size=1, max_size=4, unique=True))
def test_any_legal_names_become_usable_and_distinct(read, names):
    found = list(read(*map(component, names)).data["components"])
    assert len(found) == len(names)
    for given_name, name in zip(names, found, strict=True):
        assert re.fullmatch(r"\w(?:[\w -]{0,38}\w)?", name)
        assert name == given_name or not re.fullmatch(r"[ał]{1,40}", given_name)


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(1, 9), st.integers(-9, 9), st.booleans()), min_size=1))
def test_a_chain_through_nested_systems_applies_each_step_in_turn(read, steps):
    element, end, expected = A, "a:y", 5.0
    for factor, offset, backwards in steps[:10]:
        ends = (end, "out")[:: -1 if backwards else 1]
        element = system("s", element, links=[link(*ends, linear(factor, offset))])
        end, expected = "s:out", factor * expected + offset
    keys = read(element, B, links=[link(end, "b:bare")]).links["b.bare"]
    assert keys["scale"] * 5 + keys["offset"] == pytest.approx(expected)


WHOLE = description(
    system("box", A, connectors=[connector("p", "input", unit="cm")], links=[link("p", "a:u")]),
    component("b", binding({"x": real(1, unit="m")}, mapping=[entry("x", "k", linear(2))])),
    links=[link("b:w", "box:p", linear(2), startIndices=1)],
    definitions=LENGTHS,
)
ATTRIBUTES = list(re.finditer(r' (?!xmlns)(\w+)="[^"]*"', WHOLE))


@given(st.sampled_from(ATTRIBUTES), st.sampled_from([None, "", "0", "-1", "nan", "1 2", "b", "#"]))
def test_a_wrong_attribute_gives_a_message_and_no_traceback(read, attribute, value):
    changed = "" if value is None else f' {attribute[1]}="{value}"'
    with contextlib.suppress(InputError):
        found = read(text=WHOLE[: attribute.start()] + changed + WHOLE[attribute.end() :])
        assert found.links or found.warnings or attribute[1] == "factor"
