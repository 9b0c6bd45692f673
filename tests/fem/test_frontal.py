"""The compiled solver against dense NumPy, and SciPy's solver in its place."""

from itertools import takewhile

import numpy as np
import pytest
from scipy import linalg, sparse

from fem.shell.geometry import Shells
from fem.shell.model import ShellModel
from fem.shell.structure import ShellStructure, Ties
from fem.solvers.buckling import lowest_modes
from fem.solvers.descent import Descent
from fem.solvers.factorization import indefinite_factors, positive_factors
from fem.solvers.frontal.fallback import SciPyFactors
from fem.solvers.frontal.matrix import BlockMatrix, FrontalFactors
from fem.solvers.frontal.plan import Plan
from validation.published.sheets import Sheet, along_edge

SOLVERS = {"compiled": FrontalFactors, "scipy": SciPyFactors}


@pytest.fixture(params=SOLVERS)
def solver(request, monkeypatch):
    monkeypatch.setenv("BRACING_SOLVER", request.param)
    return SOLVERS[request.param]


def graph(name):
    random = np.random.default_rng(0)
    grid = Sheet(lambda s, t: (s, t, 0.0), 9, 6)
    sides = grid.quads[:, np.triu_indices(4, 1)].transpose(1, 0, 2).reshape(2, -1)
    chain = np.array([np.arange(29), np.arange(1, 30)])
    return {
        "grid": (grid.coordinates, sides),
        "far links": (grid.coordinates, np.hstack([sides, random.integers(70, size=(2, 12))])),
        "scattered": (random.random((40, 3)), random.integers(40, size=(2, 70))),
        "two pieces": (np.arange(30.0)[:, None], np.delete(chain, 14, axis=1)),
        "one place": (np.zeros((30, 2)), chain),
        "two nodes": (np.eye(2), chain[:, :1]),
    }[name]


def random_matrix(places, edges, negative_share=0.0):
    """As blocks and dense. A dominant diagonal keeps elimination without pivoting accurate."""
    random = np.random.default_rng(1)
    count = len(places)
    joined = np.eye(count)
    joined[*edges] = 1
    dense = np.kron(joined, np.ones((6, 6))) * random.normal(size=(6 * count, 6 * count))
    dense += dense.T
    signs = np.where(random.random(6 * count) < negative_share, -1, 1)
    np.fill_diagonal(dense, signs * abs(dense).sum(axis=1))
    plan = Plan(places, edges)
    blocks = dense.reshape(count, 6, count, 6)[plan.rows, :, plan.columns]
    return BlockMatrix(plan, np.ascontiguousarray(blocks)), dense


def assert_solves(matrix, dense):
    solve, negative = indefinite_factors(matrix)
    loads = np.random.default_rng(2).normal(size=(len(dense), 3))
    assert solve(loads) == pytest.approx(np.linalg.solve(dense, loads), abs=1e-10)
    assert solve(loads[:, 0]) == pytest.approx(np.linalg.solve(dense, loads[:, 0]), abs=1e-10)
    assert negative == (np.linalg.eigvalsh(dense) < 0).sum()


@pytest.mark.parametrize("negative_share", [0.0, 0.3])
@pytest.mark.parametrize(
    "name", ["grid", "far links", "scattered", "two pieces", "one place", "two nodes"]
)
def test_solutions_and_inertia_match_dense_algebra(name, negative_share, solver):
    matrix, dense = random_matrix(*graph(name), negative_share)
    assert isinstance(matrix.factors(), solver)
    assert np.array_equal(matrix.whole.toarray(), dense)
    assert np.array_equal(matrix.diagonal(), dense.diagonal())
    assert_solves(matrix, dense)
    assert (positive_factors(matrix) is None) == bool(negative_share)


@pytest.mark.parametrize("threads", [1, 2, 3, 8])
@pytest.mark.parametrize("name", ["grid", "far links", "two pieces", "two nodes"])
def test_the_work_may_be_split_among_any_number_of_threads(name, threads, monkeypatch):
    monkeypatch.setattr("fem.solvers.frontal.plan.threads", lambda: threads)
    assert_solves(*random_matrix(*graph(name), 0.3))


def test_the_two_substitutions_are_transposes_that_diagonalize(solver):
    matrix, dense = random_matrix(*graph("scattered"), 0.3)
    factors = matrix.factors()
    unit = np.eye(len(dense))
    inverse = factors.backward(unit)
    assert abs(factors.forward(unit).T - inverse).max() < 1e-12
    assert abs(inverse @ dense @ inverse.T - np.diag(factors.pivots)).max() < 1e-10


def test_factors_outlive_later_ones_on_the_same_plan():
    matrix, dense = random_matrix(*graph("grid"))
    positive_factors(matrix)  # leaves its memory for the next
    first = positive_factors(matrix)
    positive_factors(matrix.plus(1.0, matrix))
    assert first(dense[0]) == pytest.approx(np.eye(len(dense))[0], abs=1e-12)


@pytest.mark.parametrize("value", [0.0, np.nan])
def test_a_singular_or_broken_matrix_has_no_factors(value, solver):
    matrix, _ = random_matrix(*graph("grid"))
    matrix.data[(matrix.plan.rows == 20) | (matrix.plan.columns == 20)] = value
    assert indefinite_factors(matrix) is None


def tied(sheet, springs, restraints, loads):
    count = len(sheet.quads)
    steel = np.tile([1000.0, 0.3, np.inf, 0, 0, 0], (count, 1))
    shells = Shells(sheet.quads, np.full(count, 0.2), steel, np.zeros((count, 4)), np.zeros(count))
    ties = (Ties(sparse.csr_array(rows), rates) for rows, rates in (springs, restraints))
    structure = ShellStructure(sheet.quads, sheet.coordinates, *ties)
    return ShellModel(structure, shells, sheet.coordinates, loads)


@pytest.mark.parametrize("threads", [1, 3])
def test_restraints_and_springs_match_lagrange_multipliers(threads, solver, monkeypatch):
    monkeypatch.setattr("fem.shell.element.threads", lambda: threads)
    sheet = Sheet(lambda s, t: (3 * s, 2 * t, s * t), 6, 4)
    random = np.random.default_rng(3)
    size = sheet.held.size
    none = (np.zeros((0, sheet.held.size)), np.zeros(0))
    mixed = np.zeros((9, size))  # each row joins freedoms of distant nodes
    for row in mixed:
        row[random.choice(np.arange(30, size), 4, replace=False)] = random.uniform(0.5, 2, 4)
    springs = mixed[:4] + mixed[4:8]
    rigid = np.vstack([np.eye(size)[:30], mixed[4:]])
    rates = random.uniform(1, 50, 4)
    loads = random.normal(size=size)
    bare = tied(sheet, none, none, loads).at(np.zeros(size), None).tangent.whole.toarray()
    K = bare + springs.T * rates @ springs
    whole = np.block([[K, rigid.T], [rigid, np.zeros((len(rigid), len(rigid)))]])
    exact, multipliers = np.split(np.linalg.solve(whole, np.pad(loads, (0, len(rigid)))), [size])

    model = tied(sheet, (springs, rates), (rigid, np.ones(len(rigid))), loads)
    state = model.first_order()[0]
    assert state.displacements == pytest.approx(exact, abs=1e-8)
    forces = -np.append(rates * (springs @ exact), multipliers)
    assert model.tie_forces(state, 1.0) == pytest.approx(forces, abs=1e-7)


def compressed_plate(bow, steel):
    """Simply supported, 50 times as wide as thick, at 50 for a unit of area."""
    sheet = Sheet(lambda s, t: (s, t, bow * np.sin(np.pi * s) * np.sin(np.pi * t)), 6, 6)
    sheet.held[[0, -1], :, 2] = sheet.held[:, [0, -1], 2] = True
    sheet.held[0, 3, :2] = sheet.held[-1, 3, 1] = True
    sheet.loads[0, :, 0] = along_edge(6)
    sheet.loads[-1, :, 0] = -along_edge(6)
    return sheet.model(0.02, steel)


def test_buckling_loads_match_dense_algebra(solver):
    _, elastic, geometric = compressed_plate(0.0, (29_000, 0.3)).first_order()
    inverse = linalg.eigvalsh(-geometric.whole.toarray(), elastic.whole.toarray())
    found = lowest_modes(elastic, geometric, 3, 1.0, 100.0)
    assert found.values == pytest.approx(1 / inverse[::-1][:3], rel=1e-7)


def test_both_solvers_follow_the_same_path_over_a_peak(monkeypatch):
    paths = []
    for name in SOLVERS:
        monkeypatch.setenv("BRACING_SOLVER", name)
        points = Descent(compressed_plate(0.004, (29_000, 0.3, 50.0))).follow(0.1)
        paths.append(np.array([p[:2] for p in takewhile(lambda p: p.travel < 0.005, points)]))
    loads = paths[0][:, 0]
    assert loads[-1] < 0.95 * loads.max()
    assert paths[1] == pytest.approx(paths[0], rel=1e-5)
