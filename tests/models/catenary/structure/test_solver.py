import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.models.catenary.statics.construction import build_line
from pantolink.models.catenary.structure import assembly, substitution
from pantolink.models.catenary.structure.cholesky import factorise, fill_factor_plain
from pantolink.models.catenary.structure.elimination import eliminate
from pantolink.models.catenary.structure.segments import Segments, cut_segments
from pantolink.models.numerics.complementarity import solve_complementarity
from support.lines import benchmark_design

seeds = st.integers(0, 2**32 - 1)


def only_joints(count):
    nothing = np.zeros((0, 2), dtype=int)
    return Segments(nothing, nothing, nothing, nothing[:, 0], nothing, np.arange(count))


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


@pytest.mark.parametrize("variant", ["", "_plain"])
@given(seed=seeds)
def test_the_block_factor_solves_any_network_as_a_dense_solver_does(variant, seed):
    matrix, fixed, pattern, factor, load = random_network(seed)
    free, expected = ~fixed.ravel(), np.zeros(load.size)
    expected[free] = np.linalg.solve(
        matrix.to_sparse().toarray()[free][:, free], load.ravel()[free]
    )
    solution = np.zeros_like(load)
    getattr(substitution, "forward" + variant)(pattern, factor, load, 0)
    backward = getattr(substitution, "backward" + variant)
    backward(pattern, factor, load, solution, pattern.late_round, len(pattern.rounds) - 1)
    backward(pattern, factor, load, solution, 0, pattern.late_round)
    np.testing.assert_allclose(solution.ravel(), expected, atol=1e-9)


@given(seeds)
def test_the_compiled_factor_equals_the_plain_one(seed):
    matrix, fixed, pattern, factor, _ = random_network(seed)
    store = np.zeros((len(fixed) + len(pattern.rows), 6, 6))
    assert fill_factor_plain(pattern, matrix.pairs, matrix.blocks, matrix.diagonal, ~fixed, store)
    np.testing.assert_allclose(np.concatenate(factor[:2]), store, atol=1e-9)


@given(seeds)
def test_a_load_on_one_element_reaches_only_its_path_to_the_root(seed):
    matrix, _, pattern, factor, load = random_network(seed)
    pair, full = matrix.pairs[0].astype(np.uint32), np.zeros_like(load)
    full[pair] = load[:2]
    substitution.forward_plain(pattern, factor, full, 0)
    path, values = np.zeros(len(load), np.uint32), np.zeros_like(load)
    length = substitution.forward_along_path(pattern, factor, pair, load[:2], path, values)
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
    found = np.zeros(size)
    assert solve_complementarity(matrix, offset, random.random(size) < 0.5, found)
    np.testing.assert_allclose([found], solutions, atol=1e-8)
