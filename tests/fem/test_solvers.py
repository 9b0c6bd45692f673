"""Eigenvalues, factorizations and constraints against dense linear algebra."""

import numpy as np
import pytest
from scipy import linalg, sparse

from fem.beam.links import linear_links
from fem.errors import NotConverged, Unstable
from fem.solvers import buckling
from fem.solvers.buckling import lowest_modes
from fem.solvers.constraints import Elimination
from fem.solvers.factorization import negative_eigenvalues, positive_factors


def pencil(eigenvalues, seed=0):
    """Full matrices whose buckling eigenvalues are the given ones."""
    size = len(eigenvalues)
    mix = np.eye(size) + 0.5 * np.random.default_rng(seed).standard_normal((size, size)) / size**0.5
    inverse = 1 / np.array(eigenvalues, float)
    return sparse.csc_array(mix.T @ mix), sparse.csc_array(-mix.T @ (inverse[:, None] * mix))


SPECTRA = {
    "plain": np.arange(1, 61) ** 2,
    "five equal": [2] * 5 + list(range(3, 58)),
    "more equal than asked for": [2] * 12 + list(range(3, 51)),
    "clustered": 1 + 1e-5 * np.arange(60),
    "reversed load first": [*(-1e-4 * np.arange(1, 41)), *range(5, 25)],
}


@pytest.mark.parametrize("name", SPECTRA)
@pytest.mark.parametrize("guess", [1e-7, 1.0, 1e7])
def test_the_lowest_positive_eigenvalues_are_found(name, guess):
    elastic, geometric = pencil(SPECTRA[name])
    found = lowest_modes(elastic, geometric, 5, guess, 1e9)
    assert found.values == pytest.approx(sorted(v for v in SPECTRA[name] if v > 0)[:5], rel=1e-6)
    assert np.linalg.matrix_rank(found.vectors) == 5


def test_a_start_on_the_wrong_mode_does_not_hide_the_lowest():
    elastic, geometric = pencil([1, 1.001, *range(2, 60)])
    second = linalg.eigh(-geometric.toarray(), elastic.toarray())[1][:, [-2]]
    assert lowest_modes(elastic, geometric, 1, 1.0, 1e9, second).values == pytest.approx([1])


def test_an_eigenvalue_that_fails_its_proof_is_not_returned(monkeypatch):
    monkeypatch.setattr(buckling, "negative_eigenvalues", lambda matrix: 1)
    with pytest.raises(NotConverged):
        lowest_modes(*pencil(range(1, 30)), 1, 1.0, 1e9)


def test_fewer_eigenvalues_than_asked_for_are_all_returned():
    assert len(lowest_modes(*pencil(-np.arange(1, 30)), 3, 1.0, 1e9).values) == 0
    two = lowest_modes(*pencil([4, 7, *-np.arange(1, 30)]), 5, 1.0, 1e9)
    assert two.values == pytest.approx([4, 7])


def test_an_indefinite_elastic_matrix_is_refused():
    elastic, geometric = pencil(range(1, 9))
    with pytest.raises(Unstable):
        lowest_modes(-elastic, geometric, 1, 1.0, 1e9)


@pytest.mark.parametrize("shuffled", [False, True], ids=["band", "sparse"])
def test_both_factorizations_solve_and_count(shuffled):
    size = 300
    order = np.random.default_rng(0).permutation(size) if shuffled else np.arange(size)
    matrix = (
        sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (size, size)).tocsr()[order][:, order].tocsc()
    )
    assert matrix @ positive_factors(matrix)(np.ones(size)) == pytest.approx(np.ones(size))
    shifted = (matrix - 0.3 * sparse.eye(size)).tocsc()
    assert positive_factors(shifted) is None
    exact = 2 - 2 * np.cos(np.pi * np.arange(1, size + 1) / (size + 1))
    assert negative_eigenvalues(shifted) == np.count_nonzero(exact < 0.3)


def test_elimination_spans_the_null_space_and_recovers_reactions():
    random = np.random.default_rng(3)
    nodes = random.integers(0, 5, (12, 2))
    rows = random.standard_normal((12, 14)) * (random.random((12, 14)) < 0.4)
    twice = [*range(12), 0, 5]
    links = linear_links(nodes[twice], rows[twice])
    elimination = Elimination(links.matrix(35), np.ones(35), 1.0, np.arange(len(links)))
    assert elimination.basis.shape == (35, 35 - 12)
    assert abs(links.movement(elimination.basis @ random.standard_normal(23))).max() < 1e-10
    held = links.nodal_forces(random.standard_normal(14), 35)
    assert links.nodal_forces(elimination.reactions(held), 35) == pytest.approx(held, abs=1e-9)
