import numpy as np
import pytest

from pantolink.orchestrator import InputError, compare, run
from support.scenarios import pantolink, run_short


@pytest.fixture(scope="module")
def fast(tmp_path_factory):
    errors = {"dropper_length": 0.006}
    return run_short(
        tmp_path_factory.mktemp("runs") / "fast", catenary__defects__installation=errors
    )


def write_record(path, result, origin=0.0, sign=1, gain=1.0, rows=slice(None, None, 2)):
    """As a logger would: in kilometres and decimal commas, with columns that do not matter."""
    x, force = (result.signals[f"front.{name}"][rows] for name in ("position", "contact_force"))
    lines = (
        f"A1;{(origin + sign * a) / 1e3:.7f};{gain * b / 1e3:.6f}".replace(".", ",")
        for a, b in zip(x, force, strict=True)
    )
    path.write_text("\n".join(["Run 7;north", "Track;Position (km);Contact force (KN)", *lines]))
    return path


def test_the_command_compares_runs_and_says_where_they_differ(fast, tmp_path):
    slow = run_short(fast.folder.parent / "slow", speed=60)
    finished = pantolink("report", fast.folder, slow.folder, cwd=tmp_path)
    page = (tmp_path / "comparison.html").read_text()
    for result in fast, slow:
        deviation = f"{result.summary['pantographs']['front']['std']:.1f} N"
        assert deviation in finished.stdout and deviation in page
    assert "<td>speed</td><td>83.3333</td><td>60</td>" in page


@pytest.mark.parametrize(
    ("sign", "origin", "rows"),
    [
        (1, "12.3 km", slice(None)),
        (-1, "auto", slice(None, None, 2)),
        (1, "auto", slice(900, 1700)),
    ],
)
def test_a_record_is_aligned_by_position(fast, tmp_path, sign, origin, rows):
    record = write_record(tmp_path / "measured.csv", fast, 12_300, sign, 1.1, rows)
    found = compare([fast.folder, record], origin=origin)
    ours, theirs = found["forces"].values()
    assert found["origins"]["measured.csv"] == pytest.approx(12_300, abs=0.05)
    assert theirs["correlation"] > 0.99  # a short record's filter has less to go by at its ends
    assert theirs["std"] == pytest.approx(1.1 * ours["std"], rel=0.01)
    assert theirs["rms_difference"] == pytest.approx(
        0.1 * np.hypot(ours["mean"], ours["std"]), rel=0.03
    )


def test_plain_systems_are_compared_by_their_signals(tmp_path):
    results = [run("two-masses", overrides={"duration": time}) for time in (0.1, 0.2)]
    assert compare(results, tmp_path / "page.html")["forces"] == {}
    assert "<h2>light.x</h2>" in (tmp_path / "page.html").read_text()


def test_what_cannot_be_compared_is_named(fast, tmp_path):
    record = write_record(tmp_path / "far.csv", fast, 5000)
    mine = tmp_path / "mine.html"
    mine.write_text("mine")
    for sources, out, message in [
        ([fast, record], None, "far.csv runs from 5000 to 5220 m.* --origin"),
        ([record], None, "at least one folder"),
        ([tmp_path], None, "has no summary.json of a run"),
        ([fast, fast.folder / "signals.csv"], None, "signals.csv:1 lacks the columns position"),
        ([fast], mine, "is not a page of Pantolink's"),
    ]:
        with pytest.raises(InputError, match=message):
            compare(sources, out)
    assert mine.read_text() == "mine"


def test_a_record_with_a_gap_is_refused_and_a_coarse_one_doubted(fast, tmp_path):
    holed = write_record(tmp_path / "gap.csv", fast, rows=np.r_[0:1000, 1400:2600])
    with pytest.raises(InputError, match=r"gap.csv:1003 has a gap above it"):
        compare([fast, holed])
    coarse = write_record(tmp_path / "coarse.csv", fast, rows=slice(None, None, 50))
    assert compare([fast, coarse])["warnings"] == [
        "coarse.csv:2 has columns that are passed over: Track",
        "coarse.csv has 20 samples a second, too few to hold 20 Hz",
    ]
