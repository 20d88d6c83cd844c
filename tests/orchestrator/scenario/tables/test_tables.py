import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pantolink.orchestrator import InputError
from pantolink.orchestrator.scenario.tables.signals import read_signals


def read(folder, text, encoding="utf-8"):
    (folder / "table.csv").write_bytes(text.encode(encoding))
    return read_signals(folder / "table.csv", hold=False)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    values=st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=5),
    marks=st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), (", ", ".")]),
    title=st.sampled_from(["", "A title\n\n"]),
    line_end=st.sampled_from(["\n", "\r\n", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_table_reads_the_same_however_it_was_saved(
    tmp_path, values, marks, title, line_end, encoding
):
    rows = [("time [ms]", "côte [mm]"), *((f"{i}.5", repr(x)) for i, x in enumerate(values))]
    text = title + line_end.join(
        marks[0].join(cell.replace(".", marks[1]) for cell in row) for row in rows
    )
    table = read(tmp_path, text, encoding)
    np.testing.assert_allclose(table.times, (np.arange(len(values)) + 0.5) / 1000)
    assert table.values[:, 0].tolist() == values
    assert table.units["côte"].factor == 0.001


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1\n1,2\n", "needs a header"),
        ("t,f\n0,1\n1,1,5\n", ":3 has 3 values, and the header has 2"),
        ("t,f\n0,1\n1,nan\n", ":3 has 'nan' for f"),
        ("t,f\n0,1\n0,2\n", ":3 has a time that is not later"),
        ("x [m],f\n0,1\n", "must start with the time"),
        ("t,f,f\n0,1,2\n", "without a name of its own"),
        ("t,f [furlongz]\n0,1\n", "not a known unit"),
    ],
)
def test_a_faulty_table_names_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        read(tmp_path, text)


def test_a_table_that_ends_before_the_run_is_refused(tmp_path, run_system):
    (tmp_path / "short.csv").write_text("t,f\n0,1\n1,2\n")
    with pytest.raises(InputError, match=r"covers 0 s to 1 s, but components.short is needed"):
        run_system(duration=2, components={"short": {"csv": "short.csv"}})
