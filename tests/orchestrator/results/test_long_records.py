"""Records that lie on the disk and are read in blocks give the figures of whole arrays."""

import errno
import tempfile
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from pantolink.orchestrator import InputError, RunError, compare, read_result, run
from pantolink.orchestrator.results import folder
from pantolink.orchestrator.results.comfort import weighted_rms
from pantolink.orchestrator.results.force_record import ForceRecord
from pantolink.orchestrator.results.statistics import low_pass
from pantolink.orchestrator.results.vehicle import sliding_mean
from pantolink.orchestrator.running import checkpoints
from support.scenarios import SHORT
from support.spools import small_blocks, spooled  # noqa: F401

TIME = np.arange(60_001) / 512
FORCE = np.random.default_rng(2).normal(150, 90, len(TIME))


def leaves(data, key=()):
    if isinstance(data, dict | list):
        for name, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield from leaves(item, (*key, name))
    elif isinstance(data, float):
        yield key, data


def full_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("cutoff", [2, 20, 80])
@pytest.mark.usefixtures("small_blocks")
def test_a_filter_in_blocks_equals_scipys_on_the_whole(cutoff):
    sections = signal.butter(6, cutoff, fs=512, output="sos")
    both_ways = signal.sosfiltfilt(sections, FORCE, padtype="even", padlen=round(2560 / cutoff))
    once = signal.sosfilt(sections, FORCE, zi=signal.sosfilt_zi(sections) * FORCE[0])[0]
    for kind, expected in {"zero-phase": both_ways, "one-pass": once}.items():
        found = low_pass(spooled(TIME), spooled(FORCE), cutoff, kind)[1]
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)


@pytest.mark.usefixtures("small_blocks")
def test_a_section_is_found_also_where_the_train_rolls_back():
    position = 10 * TIME + 200 * np.sin(TIME / 5)
    record = ForceRecord("", spooled(TIME), spooled(position), spooled(FORCE))
    for start in range(-50, 1100, 97):
        inside = (record.places >= start) & (record.places <= start + 60)
        own, found = record.filtered[inside], record.statistics((start, start + 60))
        lost = 100 * (FORCE[inside] <= 0).mean()
        expected = own.mean(), own.std(), own.max(), own.min(), lost
        assert tuple(vars(found).values()) == pytest.approx(
            expected, rel=1e-3 if start < 0 else 1e-9, abs=0.01 * (start < 0)
        )


def test_a_vehicles_figures_do_not_depend_on_the_blocks(request):
    def figures():
        return np.r_[weighted_rms("y", TIME, FORCE), sliding_mean(30 * TIME, FORCE)]

    whole = figures()
    request.getfixturevalue("small_blocks")
    np.testing.assert_allclose(figures(), whole, rtol=1e-6)


def test_a_thinned_run_from_the_disk_has_the_figures_of_one_in_memory(tmp_path, request):
    whole = run("benchmark", None, SHORT)
    request.getfixturevalue("small_blocks")
    result = run("benchmark", tmp_path, SHORT | {"output.every": "10 ms"})
    for key in "pantographs", "verdict":
        found, expected = (dict(leaves(x.summary[key])) for x in (result, whole))
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-9)
    assert (result.signals["time"] == whole.signals["time"]).all()
    stored, force = read_result(tmp_path), "front.contact_force"
    time = stored.signals["time"]
    assert np.diff(time[:-1]) == pytest.approx(0.01) and time[-1] == whole.signals["time"][-1]
    expected = np.interp(time, whole.signals["time"], whole.filtered(force))
    assert stored.filtered(force) == pytest.approx(expected)
    with pytest.raises(InputError, match=r"a row only every 0\.01 s"):
        stored.filtered(force, 5)
    compared = compare([whole, tmp_path])
    assert "a row only every 0.01 s" in compared["warnings"][0]
    assert compared["forces"][tmp_path.name]["rms_difference"] < 1
    assert not list(tmp_path.glob(".*"))


def test_a_checkpoint_that_finds_no_room_does_not_end_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "write_checkpoint", full_disk)
    summary = run("benchmark", tmp_path, SHORT | {"checkpoint.every": 0.5}).summary
    assert summary["status"] == "completed"
    assert sum("could not be written: No space" in text for text in summary["warnings"]) == 1


def test_a_result_that_finds_no_room_goes_to_the_temporary_folder(tmp_path, monkeypatch):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    write = folder.write_signals
    monkeypatch.setattr(tempfile, "tempdir", str(elsewhere))
    monkeypatch.setattr(
        folder,
        "write_signals",
        lambda to, x: (write if elsewhere in to.parents else full_disk)(to, x),
    )
    with pytest.raises(RunError, match=r"No space left on device\. It is in") as raised:
        run("two-masses", tmp_path / "out", {"duration": 0.1})
    kept = Path(raised.value.message.split("It is in ")[1].removesuffix(" instead"))
    assert read_result(kept).signals["time"][-1] == 0.1
