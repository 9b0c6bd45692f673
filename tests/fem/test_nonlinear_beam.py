"""The nonlinear beam: its tangent, its objectivity, and its agreement with the linear one."""

import numpy as np
import pytest
from helpers import E, G, held
from scipy.spatial.transform import Rotation
from test_element import DEEP, PLAIN, SHALLOW, TURNED, L, buckling_load, line_of, tip_loads

from fem.beam.corotational import NonlinearBeams
from fem.beam.deformations import MINOR
from fem.beam.kernels import sections
from fem.beam.nonlinear import NonlinearModel
from fem.beam.section_laws import ElasticSections, Fibers
from fem.beam.sensitivity import influence
from fem.beam.structure import Stiffness
from fem.solvers.limit_load import to_limit
from meshing.attachments import MOVEMENTS, LineLoad, Panel, PointLoad, Restraint
from meshing.beam.fibers import FiberLayout, fiber_layout, fiber_stresses
from meshing.beam.imperfections import bow, kink
from meshing.beam.loads import mesh_loads
from meshing.residual_stress import Pattern, balanced, named_pattern, strip_means

ROOT = [Restraint(movement, 0.0, "centroid", np.inf) for movement in MOVEMENTS]


def fibers_of(line, Fy=50.0):
    layout = fiber_layout(line.cuts)
    s = line.cuts.section
    zero = 0 * layout.y
    return Fibers(s, *layout, E, Fy + zero, zero, G * s.J, 0 * s.J)


def system(line, holders, loads, Fy=None, offsets=0.0, softening=None):
    structure = held(line, holders)
    sections = ElasticSections(fibers_of(line)) if Fy is None else fibers_of(line, Fy)
    beams = NonlinearBeams(line.beams, sections)
    model = NonlinearModel(structure, beams, mesh_loads(line, loads), softening=softening)
    return model.shaped(offsets + np.zeros(line.beams.freedoms.shape))


@pytest.mark.parametrize("Fy", [None, 50.0], ids=["elastic", "fibers"])
@pytest.mark.parametrize("rigid", [False, True], ids=["springs", "rigid links on arms"])
def test_the_tangent_matches_finite_differences_far_from_the_start(Fy, rigid):
    line = line_of(DEEP, SHALLOW, "top", 3, TURNED)
    random = np.random.default_rng(0)
    springs = [Restraint("lateral", L, "bottom", 900.0), Panel(0.0, L, 7.0, 500.0)]
    if rigid:
        springs += [Restraint(m, 0.0, h, np.inf) for m, h in (("lateral", "top"), ("vertical", -9))]
    loads = [*tip_loads(), LineLoad(0.0, L, "bottom", (-0.1, -0.4))]
    size = np.array([0.02, 0.05, 0.05, 0.003, 0.003, 0.003, 1e-4])
    offsets = random.standard_normal((3, 14)) * np.tile(size, 2)
    model = system(
        line, springs, loads, Fy, offsets, lambda x: (np.ones(3) - x / 900, -np.ones(3) / 900)
    )
    angle = np.array([0.9, -0.6, 1.2])
    moves = random.standard_normal((4, 7)) * size
    points = line.x[:, None] * line.axes[0]
    moves[:, :3] += Rotation.from_rotvec(angle).apply(points) - points
    moves[:, 3:6] += angle
    basis = model.model.structure.assembler.basis
    history = model.start()[1]
    free = basis.T @ moves.ravel()
    scale = np.sqrt(model.weights)
    at = model.balance(free, 100.0, history)
    assert Fy is None or rigid or 0.05 < at.state.yielded.mean() < 0.95

    def residual(change, load=100.0):
        return model.balance(free + change, load, history).residual

    steps = 1e-7 * np.diag(1 / scale)
    numeric = (
        np.array([residual(step) - residual(-step) for step in steps]).T / 2e-7 / scale[:, None]
    )
    tangent = at.tangent.toarray() / scale / scale[:, None]
    assert abs(numeric - tangent).max() < 3e-6 * abs(tangent).max()
    assert (residual(0, 99.0) - residual(0, 101.0)) / 2 == pytest.approx(
        at.growth, rel=1e-6, abs=1e-7
    )


def test_a_rigid_rotation_of_an_imperfect_beam_strains_nothing():
    line = line_of(DEEP, SHALLOW, "top", 1, TURNED)
    random = np.random.default_rng(1)
    offsets = 0.02 * random.standard_normal((1, 14)) * np.tile([1, 1, 1, 1, 1, 1, 0.01], 2)
    model = system(line, [], [], 50.0, offsets)
    points = line.x[:, None] * line.axes[0] + offsets.reshape(2, 7)[:, :3]
    angle = np.array([2.0, -1.5, 1.2])
    moves = np.zeros((2, 7))
    moves[:, :3] = Rotation.from_rotvec(angle).apply(points) - points + 40
    moves[:, 3:6] = angle
    free = model.model.structure.assembler.basis.T @ moves.ravel()
    assert abs(model.balance(free, 0.0, model.start()[1]).residual).max() < 1e-6


def test_at_rest_it_is_the_linear_beam():
    model = system(line_of(DEEP, SHALLOW, "bottom", 3, TURNED), ROOT, tip_loads())
    linear = model.model.structure.elastic_matrix(Stiffness()).toarray()
    size = np.sqrt(linear.diagonal())
    difference = model.balance(*model.start()[:1], 0.0, model.start()[1]).tangent.toarray() - linear
    assert abs(difference / size / size[:, None]).max() < 1e-9


@pytest.mark.parametrize(
    "load", [PointLoad("vertical", L, "top", -1.0), LineLoad(0.0, L, "top", (-1.0, -1.0))]
)
def test_a_perfect_beam_stops_at_its_bifurcation(load):
    line = line_of(DEEP, SHALLOW, "top", 16)
    critical = buckling_load(line, [load])
    run = to_limit(system(line, ROOT, [load]), 0.7 * critical)
    assert run.ending == "bifurcation"
    # Deflection before buckling adds about Iy/2Ix.
    assert run.load == pytest.approx(critical, rel=0.02)


def test_the_influence_of_a_shape_matches_a_second_analysis():
    line = line_of(DEEP, SHALLOW, "top", 8)
    holders = [*ROOT, Restraint("lateral", L, "top", 2.0)]
    loads = [PointLoad("vertical", L, "top", -10.0), PointLoad("axial", L, "centroid", -40.0)]
    given = 0.05 * bow(line, "bottom", 0, L)
    shapes = np.array([bow(line, "top", 0, L), kink(line, "bottom", [0, 45, L], [0, 1, 0])])

    def solved(offsets):
        model = system(line, holders, loads, offsets=offsets)
        return model, to_limit(model, 0.5, target=1.0).points[-1].state

    model, state = solved(given)
    found = influence(model, state, shapes)
    for index, shape in enumerate(shapes):
        more, less = (solved(given + step * shape) for step in (0.1, -0.1))
        forces = (more[1].spring_forces - less[1].spring_forces) / 0.2
        assert found.spring_forces[index] == pytest.approx(forces, rel=0.02)
        after, before = (m.worked(*state.trial)[1].strained.strains for m, state in (more, less))
        curvature = (after - before)[..., MINOR] / 0.2
        gap = found.strains[1 + index, ..., MINOR] - curvature
        assert abs(gap).max() < 0.02 * abs(curvature).max()


def stretched(yields, before, curve=()):
    """A section's force, its tangent and its plastic strains, at this many yield strains."""
    fibers = fibers_of(line_of(PLAIN, PLAIN, "centroid", 1))
    before = fibers.initial()[0, 0] if before is None else before
    law = (fibers.elastic_tangent[0, 0], fibers.table[0, 0], E, np.reshape(curve, (-1, 2)) * 1.0)
    strain, forces, tangent = yields * 50 / E * np.eye(7)[0], np.empty(7), np.empty((7, 7))
    after, lost = np.empty((2, len(before)))
    sections.respond(
        *law, strain, before, after, np.empty(len(before), bool), forces, tangent, lost
    )
    return forces[0], tangent[0, 0], after


def test_fibers_yield_unload_elastically_and_keep_their_set():
    area = 8 + 18 * 0.3
    force, _, plastic = stretched(3, None)
    assert force == pytest.approx(50 * area)
    force, stiffness, _ = stretched(2, plastic)
    assert force == pytest.approx(0, abs=1e-9)
    assert stiffness == pytest.approx(E * area)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("plastic", [0.5, 3, 12, 40])
def test_fibers_follow_a_curve_with_its_tangent_and_unload_elastically(plastic, sense):
    curve = np.array([[0, 0.8], [1, 1], [9, 1], [30, 1.3]])
    squash = 50 * (8 + 18 * 0.3)
    stress = np.interp(plastic, *curve.T)
    yields = sense * (plastic + stress)
    halfway = stretched(yields / 2, None, curve)[2]
    force, tangent, after = stretched(yields, halfway, curve)
    assert force == pytest.approx(sense * stress * squash)
    further = stretched(yields + 1e-4, halfway, curve)[0]
    assert tangent * 50 / E == pytest.approx((further - force) / 1e-4, abs=1e-5 * squash)
    assert stretched(yields - sense, after, curve)[0] == pytest.approx(force - sense * squash)


@pytest.mark.parametrize("name", ["lehigh", "eccs-rolled", "eccs-welded", "prawel"])
def test_residual_stresses_balance_on_any_section_and_mesh(name):
    pattern = named_pattern(name, 19, 8, 4, 5.4)
    for strips in (1, 3, 7):
        flange, web = (
            strip_means(part, np.linspace(0, 0.5, strips + 1)).mean() for part in pattern
        )
        assert 8 * flange + 5.4 * web == pytest.approx(0, abs=3e-3)
    y, z, area = FiberLayout(*fiber_layout(line_of(DEEP, SHALLOW, "top", 2).cuts))
    stress = balanced(fiber_stresses(pattern) + 0 * y, y, area, 1.0)
    for lever in (1, y, z):
        assert abs((stress * area * lever).sum(axis=-1)).max() < 1e-10
    assert abs(stress).max() <= 1 + 1e-9


def test_a_strip_takes_the_mean_of_the_pattern_over_it():
    tent = Pattern(((0, 0), (0.1, 1), (0.5, 0)), ())
    assert strip_means(tent.flange, np.array([0, 0.3, 0.5])) == pytest.approx([0.2 / 0.3, 0.25])
