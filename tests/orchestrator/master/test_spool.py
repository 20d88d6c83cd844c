import errno
import tempfile

import numpy as np
import pytest

from pantolink.orchestrator.master import spool
from pantolink.orchestrator.master.checkpoint import (
    Checkpoint,
    read_checkpoint,
    remove_checkpoint,
    write_checkpoint,
)
from pantolink.orchestrator.master.errors import SetupError
from pantolink.orchestrator.master.recorded_faults import _stair
from support.spools import small_blocks, spooled  # noqa: F401

ROWS = np.random.default_rng(1).normal(size=(5000, 3))

pytestmark = pytest.mark.usefixtures("small_blocks")


def test_rows_come_back_from_the_disk_and_a_users_edits_stay_their_own():
    store = spool.Spool((3,))
    for block in np.array_split(ROWS, 37):
        store.append(block)
    mine, shared = store.array(writable=True), store.array()
    assert not shared.flags.writeable
    mine[:, 1] = 7
    assert (np.concatenate([own for (own,) in spool.blocks(shared)]) == ROWS).all()
    assert (spool.piece(mine[:, 1], 0, 5000) == 7).all() and (mine[:, 1] == 7).all()


@pytest.mark.parametrize("room", [0, 10_001, 50_000])
@pytest.mark.parametrize("is_freed", [False, True])
def test_a_full_disk_loses_no_row(monkeypatch, room, is_freed):
    make, limit = tempfile.TemporaryFile, [room]

    def cramped(**options):
        file = make(**options)
        write = file.write

        def refusing(content):
            if file.tell() >= limit[0]:
                raise OSError(errno.ENOSPC, "No space left on device")
            return write(content[: limit[0] - file.tell()])

        file.write = refusing
        return file

    monkeypatch.setattr(tempfile, "TemporaryFile", cramped)
    store = spool.Spool((3,))
    for block in np.array_split(ROWS, 37):
        store.append(block)
    limit[0] += 10**6 * is_freed
    assert (store.array() == ROWS).all() and store.refusal.errno == errno.ENOSPC


def test_work_in_blocks_equals_that_on_the_whole():
    x, y = np.abs(ROWS[:, 0]).cumsum(), ROWS[:, 1]
    assert (spool.derived(np.gradient, spooled(y), reach=1) == np.gradient(y)).all()
    for at in np.linspace(-5, 5000, 77), x[2000:2100], x[:1]:
        assert (spool.interpolated(at, spooled(x), spooled(y)) == np.interp(at, x, y)).all()
    assert spool.extent(spooled(y)) == (y.min(), y.max())


def test_stairs_are_found_across_blocks():
    time, steps = np.arange(5000) / 1000, np.arange(5000) // 7.0
    assert _stair(time, steps) == pytest.approx(0.007)
    assert _stair(time, np.minimum(steps, 300) + np.maximum(steps, 500)) is None


def checkpoint(count):
    return Checkpoint({}, [], [], {"signals": {"rows": ROWS[:count]}})


def test_a_checkpoint_adds_only_new_rows_and_outlasts_one_that_fails(tmp_path, monkeypatch):
    path = tmp_path / "checkpoint.npz"
    first = write_checkpoint(checkpoint(1000), path)
    edited = Checkpoint({}, [], [], {"signals": {"rows": np.r_[0 * ROWS[:1000], ROWS[1000:3000]]}})
    second = write_checkpoint(edited, path, first)
    assert path.stat().st_size < 2000
    with monkeypatch.context() as patch:
        patch.setattr(np, "savez", lambda *_, **__: (tmp_path / "no/file").touch())
        for earlier in second, None:
            with pytest.raises(FileNotFoundError):
                write_checkpoint(checkpoint(4000), path, earlier)
    assert (read_checkpoint(path).observers["signals"]["rows"] == ROWS[:3000]).all()
    assert set(tmp_path.iterdir()) == {path, second.path(path)}
    anew = write_checkpoint(checkpoint(10), path)
    assert set(tmp_path.iterdir()) == {path, anew.path(path)}
    remove_checkpoint(path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("left", [None, bytes(100), bytes(24_000)])
def test_missing_or_damaged_signals_of_a_checkpoint_are_named(tmp_path, left):
    file = write_checkpoint(checkpoint(1000), path := tmp_path / "checkpoint.npz").path(path)
    file.write_bytes(left) if left else file.unlink()
    with pytest.raises(SetupError, match=f"{file.name} is (missing|damaged)"):
        read_checkpoint(path)
