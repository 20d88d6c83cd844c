"""Makes short records take the paths of long ones."""

import pytest

from pantolink.orchestrator.master import spool


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(spool, "MOST_IN_MEMORY", 4096)
    monkeypatch.setattr(spool, "BLOCK", 300)


def spooled(values):
    store = spool.Spool(values.shape[1:])
    store.append(values)
    return store.array()
