"""The mechanism, on a toy that adds up numbers which it has to fetch page by page."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.fmus.core_slave import CoreSlave
from pantolink.fmus.native.building import compiler
from pantolink.fmus.native.platforms import find_platform
from pantolink.fmus.ports import Group, Port, gives
from pantolink.models.errors import ModelError
from pantolink.models.numerics import core as mechanism
from pantolink.models.numerics import linear_algebra as dense
from pantolink.models.numerics.block import Slots, memory_of, place, span
from pantolink.models.numerics.compiled import numba
from pantolink.models.numerics.core import Blueprint, Runner, ask_for_page, identifiers
from support.natives import exported, instances

RUN_OUT = mechanism.FIRST_FAILURE


class Page(NamedTuple):
    number: int
    values: np.ndarray


@dataclass
class Ports:
    total: np.ndarray
    doubled: np.ndarray


class Reader(NamedTuple):
    steps: np.ndarray
    slots: Slots


@numba.njit(_nrt=False, error_model="numpy")
def entry(core, action, step):
    reader, total = core.model, core.ports.total
    if action == mechanism.OBSERVE:
        core.ports.doubled[0] = 2 * total[0]
    elif action == mechanism.ADVANCE:
        wanted = int(reader.steps[0])
        if wanted == 4:
            core.details[0], core.details[1] = total[0], 1
            return RUN_OUT
        page = reader.slots[wanted % 2]
        if page.number != wanted + 1:
            return ask_for_page(core.details, wanted, wanted % 2)
        total[0] += dense.dot(page.values, page.values)
        reader.steps[0] += 1
    return mechanism.DONE


class ToySlave(CoreSlave):
    model_name = "toy"
    layout = staticmethod(lambda data: {})

    @staticmethod
    def declare(layout):
        own = gives("total", "1", "The sum"), Port("doubled", "local", "1", "Twice the sum")
        return {port.name: Group((port,)) for port in own}

    @staticmethod
    def blueprint(data):
        pages = [Page(n, np.arange(1.0, n + 1)) for n in range(1, 5)]
        reader = Reader(np.zeros(1), Slots(pages[0], 2, len(memory_of(place(pages[-1])))))
        ports, message = Ports(*np.zeros((2, 1))), "{1:who} has run out at {0:.1f}, 100% #1"
        words = {"messages": {RUN_OUT: message}, "names": {"who": ["nobody", "{0:.1f} %s"]}}
        return Blueprint(entry, ports, reader, span([reader.steps]), pages=pages, **words)


def test_python_loads_the_pages_that_a_core_asks_for_and_words_its_failure():
    runner, totals = Runner(ToySlave.blueprint(None)), []
    for _ in range(4):
        runner.advance(1.0)
        totals.append(runner.ports.total[0])
    assert totals == [1, 6, 20, 50]
    with pytest.raises(ModelError, match=r"^\{0:.1f\} %s has run out at 50.0, 100% #1$"):
        runner.advance(1.0)


@pytest.mark.skipif(not compiler(find_platform("host")), reason="no linker")
def test_the_native_wrapper_does_the_same_also_after_going_back(tmp_path, capsys):
    with instances() as driven:
        fmu = driven(exported(ToySlave, None, 3, tmp_path)).start()
        start = fmu.saved()
        assert (fmu.shake(steps=4), fmu.get(["doubled"])) == ([50], [100])
        fmu.restore(start)
        assert fmu.shake(steps=2) == [6]
        with pytest.raises(Exception, match="error"):
            fmu.shake(steps=3)
    assert "{0:.1f} %s has run out at 50.0, 100% #1" in capsys.readouterr().out


def test_a_block_keeps_its_arrays_shared_and_a_span_lays_them_end_to_end():
    @dataclass
    class Tree:
        first: np.ndarray
        again: np.ndarray
        flat: np.ndarray
        page: Page

    first, second = np.arange(6.0).reshape(2, 3), np.arange(8.0)[::4]
    tree = place(Tree(first, first, span([second, first]), Page(7, second)))
    tree.again[1, 2], tree.page.number = 9.0, 8
    assert tree.flat.tolist() == [0, 4, 0, 1, 2, 3, 4, 9]
    assert (tree.first[1, 2], first[1, 2], place(tree).page.number) == (9.0, 5.0, 8)


@given(st.lists(st.text(max_size=4), unique=True, max_size=6))
def test_any_names_become_distinct_identifiers(names):
    found = identifiers(names)
    assert len(set(found)) == len(names)
    assert all(name.isascii() and name.isidentifier() for name in found)


@numba.njit
def compiled_least_squares(columns, side, scratch, x):
    dense.least_squares(columns, side, scratch, x)


@given(st.integers(1, 7), st.integers(1, 7), st.integers(0, 7), st.integers(0, 99))
def test_the_compiled_least_squares_are_lapacks_at_any_rank(rows, columns, rank, seed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(rows, rank)) @ random.normal(size=(rank, columns))
    side, x = random.normal(size=rows), np.empty(columns)
    compiled_least_squares(matrix.T.copy(), side.copy(), np.empty((8, 8)), x)
    assert x == pytest.approx(np.linalg.lstsq(matrix, side, rcond=1e-9)[0], rel=1e-7, abs=1e-9)
