import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.models.catenary.statics.construction import build_line
from pantolink.models.catenary.structure import assembly, substitution
from pantolink.models.catenary.structure.cholesky import (
    Factor,
    assembled,
    decompose_plain,
    factorise,
)
from pantolink.models.catenary.structure.elimination import eliminate
from pantolink.models.catenary.structure.segments import Segments, cut_segments
from pantolink.models.numerics.compiled import inner_kernel
from pantolink.models.numerics.complementarity import make_gaps, solve_indenting
from support.lines import benchmark_design

seeds = st.integers(0, 2**32 - 1)


def only_joints(count):
    nothing = np.zeros((0, 2), dtype=int)
    return Segments(nothing, nothing, nothing, nothing[:, 0], np.arange(count))


def random_network(seed):
    random = np.random.default_rng(seed)
    count = random.integers(2, 25)
    pairs = np.array(
        [random.choice(count, 2, replace=False) for _ in range(random.integers(1, 40))]
    )
    roots = random.normal(size=(len(pairs), 12, 12))
    matrix = assembly.NodalMatrix(pairs, roots @ roots.mT, 0.1 + random.random((count, 6)))
    fixed = random.random((count, 6)) < 0.2
    pattern = eliminate(pairs, only_joints(count))
    return matrix, fixed, pattern, factorise(matrix, fixed, pattern), random.normal(size=(count, 6))


def substitute(pattern, factor, load, solution):
    substitution.forward(pattern, factor, load, 0)
    substitution.backward(pattern, factor, load, solution, 0, len(pattern.rounds) - 1)


@inner_kernel
def along_path(pattern, factor, pair, load, path, values):
    return substitution.forward_along_path(pattern, factor, pair, load, path, values)


@pytest.mark.parametrize("solve", [substitute, inner_kernel(substitute)], ids=["plain", "compiled"])
@given(seed=seeds)
def test_the_block_factor_solves_any_network_as_a_dense_solver_does(solve, seed):
    matrix, fixed, pattern, factor, load = random_network(seed)
    free, expected = ~fixed.ravel(), np.zeros(load.size)
    expected[free] = np.linalg.solve(
        matrix.to_sparse().toarray()[free][:, free], load.ravel()[free]
    )
    solution = np.zeros_like(load)
    solve(pattern, factor, load, solution)
    np.testing.assert_allclose(solution.ravel(), expected, atol=1e-9)


@given(seeds)
def test_the_compiled_factor_equals_the_plain_one(seed):
    matrix, fixed, pattern, factor, _ = random_network(seed)
    store = assembled(pattern, matrix.pairs, matrix.blocks, matrix.diagonal)
    assert decompose_plain(pattern, ~fixed, Factor(store, np.zeros((0, 2, 2))))
    # The rows of fixed coordinates are never used.
    free = ~fixed[np.append(pattern.nodes, pattern.rows)]
    np.testing.assert_allclose(factor.blocks[free], store[free], atol=1e-9)


@given(seeds)
def test_a_load_on_one_element_reaches_only_its_path_to_the_root(seed):
    matrix, _, pattern, factor, load = random_network(seed)
    pair, full = matrix.pairs[0].astype(np.uint32), np.zeros_like(load)
    full[pair] = load[:2]
    substitution.forward_plain(pattern, factor, full, 0)
    path, values = np.zeros(len(load), np.uint32), np.zeros_like(load)
    length = along_path(pattern, factor, pair, load[:2], path, values)
    sparse = np.zeros_like(load)
    sparse[path[:length]] = values[:length]
    np.testing.assert_allclose(sparse, full, atol=1e-10)


def test_the_elimination_tree_of_a_line_grows_slowly_with_its_length():
    def depth(spans):
        network = build_line(benchmark_design(spans, element_length=3.0)).runs[0].network
        segments = cut_segments(network)
        return eliminate(assembly.element_pairs(network), segments).depth.max()

    assert depth(32) < 2 * depth(4)


@given(seeds, st.integers(1, 6))
def test_pivoting_finds_the_one_solution_that_trying_every_set_does(seed, size):
    random = np.random.default_rng(seed)
    root, skew = random.normal(size=(2, size, size))
    matrix, offset = root @ root.T + 0.1 * np.eye(size) + skew - skew.T, random.normal(size=size)
    solutions = []
    for active in map(np.array, itertools.product([False, True], repeat=size)):
        force = np.zeros(size)
        force[active] = np.linalg.solve(matrix[active][:, active], -offset[active])
        if force.min() >= 0 and (matrix @ force + offset).min() > -1e-9:
            solutions.append(force)
    gaps = make_gaps(size)
    gaps.matrix[:], gaps.offset[:], gaps.active[:] = matrix, offset, random.random(size) < 0.5
    assert solve_indenting(gaps, size)
    np.testing.assert_allclose([gaps.force], solutions, atol=1e-8)
